//! The figures by which a network and its twin are compared. Edges and communities go in, and [`Figures`] come out.

mod coefficients;
mod triangles;

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Graph, Model, Observer};
use abcd_io::Error;
use abcd_io::internal::{Strengths, Vertices};
pub(crate) use coefficients::local_coefficients;
use rayon::prelude::*;
use serde::Serialize;

use crate::edges::Edges;

const STAGE: &str = "measure";
/// It picks the sample for a large graph's clustering coefficient, so that the figures follow from the edges alone.
const SAMPLE_SEED: u64 = 0;

/// A graph's figures. In `mixing` and `modularity` the outliers count as one community.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The number of vertices.
    pub vertices: u64,
    /// The number of edges.
    pub edges: u64,
    /// The number of communities, the outliers aside.
    pub communities: u64,
    /// The number of vertices in no community.
    pub outliers: u64,
    /// The share of edges whose ends have no community in common.
    pub mixing: f64,
    /// Newman's modularity of the communities. It alone uses the weights, if there are any.
    pub modularity: f64,
    /// The share of paths of two edges that a third closes, if there are any. Loops and repeats do not count.
    pub transitivity: Option<f64>,
    /// The mean local clustering coefficient, in which a vertex of degree under 2 counts as 0. Loops and repeats do not
    /// count. It alone is not always exact: past 2²⁰ edges it comes from a sample, to within about 0.002.
    pub clustering_coefficient: f64,
    /// The correlation of the degrees at an edge's ends, unless all are equal.
    pub assortativity: Option<f64>,
    /// The number of connected components, isolated vertices included.
    pub components: u64,
    /// The number of communities whose own edges do not connect them.
    pub disconnected_communities: u64,
}

/// Measures a graph. It takes about 4 bytes an edge and 32 a vertex.
pub fn measure(graph: &Graph, observer: &dyn Observer) -> Result<Figures, Error> {
    let communities = graph.to_communities();
    let simple = !graph.parameters().multigraph();
    Ok(Measured { edges: &Edges::Graph(graph), communities: &communities, simple }.figures(observer)?.0)
}

/// Measures a graph that is held as sorted edges.
pub fn measure_arrays(
    edges: &[[u32; 2]],
    weights: Option<&[f64]>,
    communities: &Communities,
    observer: &dyn Observer,
) -> Result<Figures, Error> {
    let simple = edges.par_iter().all(|[u, v]| u != v) && edges.par_windows(2).all(|pair| pair[0] != pair[1]);
    Ok(Measured { edges: &Edges::of_arrays(edges, weights), communities, simple }.figures(observer)?.0)
}

pub(crate) struct Measured<'a> {
    pub edges: &'a Edges<'a>,
    /// Every vertex is in one.
    pub communities: &'a Communities,
    pub simple: bool,
}

/// What only the passes that know the degrees can tell.
struct Counts {
    /// The sum over the edges of their ends' product of degrees.
    products: u128,
    transitivity: Option<f64>,
    clustering_coefficient: f64,
}

impl Measured<'_> {
    /// The figures, and each vertex's degree.
    pub fn figures(&self, observer: &dyn Observer) -> Result<(Figures, Vec<u32>), Error> {
        let mut vertices = Vertices::of(self.communities);
        if let Edges::Graph(graph) = self.edges
            && graph.parameters().model() == Model::Configuration
        {
            vertices.set_degrees(graph.degrees(0..graph.vertex_count()).into_iter().map(|degree| degree as u32));
        }
        let crossing = AtomicU64::new(0);
        let strengths = self.edges.has_weights().then(|| Strengths::new(self.communities.vertex_count()));
        let of = |vertex| self.communities.of(vertex);
        self.edges.weighted_pass(STAGE, observer, &|edges, weights| {
            crossing.fetch_add(vertices.count(edges, 0), Relaxed);
            if let Some(strengths) = &strengths {
                strengths.add(edges, weights, 0, of);
            }
        })?;
        let weighted_modularity = strengths.map(|own| own.modularity(self.communities.label_count() as usize, of));
        let shape = vertices.shape(self.communities.numbers());
        let degrees = vertices.degrees();
        drop(vertices);

        let moment = |power: u32| degrees.par_iter().map(|&degree| u128::from(degree).pow(power)).sum::<u128>();
        let [volume, squares, cubes] = [1, 2, 3].map(moment);
        let Counts { products, transitivity, clustering_coefficient } = if self.simple {
            self.count_simple(self.edges, &degrees, observer)?
        } else {
            self.count_multigraph(&degrees, observer)?
        };
        let less_chance = |sum: u128| (volume * sum) as i128 - (squares * squares) as i128;
        let edges = (volume / 2) as u64;
        let mixing = crossing.into_inner() as f64 / edges.max(1) as f64;
        let sizes = self.communities.sizes();
        let living = self.communities.numbers().filter(|&number| sizes[number as usize] > 0).count();
        let figures = Figures {
            vertices: degrees.len() as u64,
            edges,
            communities: living as u64,
            outliers: self.communities.outlier_count().into(),
            mixing,
            modularity: weighted_modularity.unwrap_or(if edges > 0 {
                1.0 - mixing - shape.inside_by_chance
            } else {
                0.0
            }),
            transitivity,
            clustering_coefficient,
            assortativity: (less_chance(cubes) > 0)
                .then(|| less_chance(2 * products) as f64 / less_chance(cubes) as f64),
            components: shape.components,
            disconnected_communities: shape.disconnected_communities,
        };
        Ok((figures, degrees))
    }

    fn count_simple(&self, edges: &Edges, degrees: &[u32], observer: &dyn Observer) -> Result<Counts, Error> {
        let (products, transitivity) = triangles::count(edges, degrees, self.communities, observer)?;
        let clustering_coefficient = local_coefficients(edges, degrees, SAMPLE_SEED, observer)?.mean();
        Ok(Counts { products, transitivity, clustering_coefficient })
    }

    /// The products are those of all edges, and the triangles those of the graph without its loops and repeats.
    fn count_multigraph(&self, degrees: &[u32], observer: &dyn Observer) -> Result<Counts, Error> {
        let all = Mutex::new(Vec::<[u32; 2]>::new());
        self.edges.pass(STAGE, observer, &|edges| {
            all.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).extend(edges)
        })?;
        let mut edges = all.into_inner().unwrap_or_default();
        let products = edges
            .par_iter()
            .map(|edge| edge.iter().map(|&end| u128::from(degrees[end as usize])).product::<u128>())
            .sum();
        edges.retain(|[u, v]| u != v);
        edges.par_sort_unstable();
        edges.dedup();
        let mut simple_degrees = vec![0; degrees.len()];
        for &end in edges.as_flattened() {
            simple_degrees[end as usize] += 1;
        }
        Ok(Counts { products, ..self.count_simple(&Edges::List(&edges), &simple_degrees, observer)? })
    }
}
