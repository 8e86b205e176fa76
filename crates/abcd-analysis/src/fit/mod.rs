//! A twin of a real network. A network goes in, and the parameters of a graph with its degrees, communities and mixing come
//! out. A faithful twin also has its inside degrees, its edges between each two communities and its clustering coefficient.

mod blocks;
mod laws;
mod mixing;
mod twin;
mod warnings;

use std::cmp::Reverse;

use abcd_base::message::{Compose as _, Message};
use abcd_core::internal::{CommunitiesInternals as _, ParametersInternals as _, refusal};
use abcd_core::{Builder, Communities, MAX_VERTICES, Observer, Parameters};
use abcd_engine::Runner;
use abcd_io::Error;
use abcd_read::identity::VertexNames;
use abcd_read::ids::NONE;
use abcd_read::network::{Direction, SimpleNetwork};
use blocks::Blocks;
pub use laws::Laws;
pub use twin::{Fit, FitOptions, Twin, TwinModel};

use crate::edges::{Edges, failure};
use crate::measure::{Figures, Measured};
use crate::network::Network;

/// What a twin takes for each vertex and membership, before it is generated.
const BYTES_PER_MEMBER: u64 = 24;
/// What a faithful twin takes for each pair of communities that edges join, before it is generated.
const BYTES_PER_PAIR: u64 = 48;
/// ξ is solved on at most this many copies, or on as many as have this many edges.
const TRIAL_COPIES: u32 = 32;
const TRIAL_EDGES: u64 = 1 << 21;

/// What kind of twin is asked for.
#[derive(Clone, Copy, Debug)]
struct Request {
    /// Whether the vertices are assigned at random, to communities of the network's sizes.
    pub reassign: bool,
    /// The copies of every vertex and community.
    pub scale: u32,
    /// Whether each community has a ξ of its own.
    pub local: bool,
    pub connected: bool,
    pub exact_mixing: bool,
    /// Whether it keeps the clustering coefficient, and in a partition the [`Blocks`].
    pub faithful: bool,
    /// The twin's seed. It has no part in ξ.
    pub seed: u64,
}

impl Request {
    /// Refuses options that no network can have together.
    fn validate(self) -> Result<(), Error> {
        if self.faithful && self.reassign {
            let cause = "cannot be combined with `faithful`, which keeps each vertex in its community; leave one out";
            return Err(refusal("reassign", cause.to_owned()).into());
        }
        if self.faithful && self.local {
            let cause = "adds nothing to `faithful`, which keeps each community's mixing too; leave it out";
            return Err(refusal("local", cause.to_owned()).into());
        }
        Ok(())
    }
}

/// A measured network, without its edges.
struct Original {
    /// The network's figures.
    pub figures: Figures,
    /// Each vertex's id in the input.
    pub names: VertexNames,
    /// What was assumed, what was dropped, and whether the mixing is out of a twin's reach.
    pub notes: Vec<Message>,
    degrees: Vec<u32>,
    /// Numbered as in a run: the outliers first, if they have a slot, and then by descending size.
    communities: Communities,
    /// The edge ends that leave each community, if each is to have its own ξ.
    leaving: Vec<u64>,
    /// What a faithful twin keeps in place of a ξ, unless the communities overlap.
    blocks: Option<Blocks>,
}

impl Original {
    /// A vertex with no community, or alone in one, becomes an outlier.
    pub fn new(network: Network, request: Request, observer: &dyn Observer) -> Result<Self, Error> {
        let SimpleNetwork { edges, communities, names, mut notes, .. } = network.examined(Direction::Dropped, None)?;
        let communities = renumber(&communities);
        let edges = &Edges::List(&edges);
        let (figures, degrees) = Measured { edges, communities: &communities, simple: true }.figures(observer)?;
        if figures.outliers > 0 {
            notes.push(Message::new(format!(
                "{} vertices have no community, or are alone in one, so they are outliers",
                figures.outliers
            )));
        }
        let leaving = if request.local && !communities.is_cover() {
            mixing::leaving(edges, &communities, observer)?
        } else {
            Vec::new()
        };
        let mut blocks = None;
        if request.faithful && communities.is_cover() {
            notes.push(Message::new(
                "the communities overlap, so a faithful twin keeps the clustering coefficient and the mixing, but \
                 neither the inside degrees nor the edges between each two communities",
            ));
        } else if request.faithful {
            blocks = Some(Blocks::new(edges, &communities, observer)?);
        }
        Ok(Self { figures, names, notes, degrees, communities, leaving, blocks })
    }

    /// The twin's parameters but for ξ. They tell what it will take.
    pub fn draft(&self, request: Request) -> Result<Parameters, Error> {
        let vertices = self.figures.vertices * u64::from(request.scale);
        let members = self.communities.labels().len() as u64 * u64::from(request.scale);
        let refuse = |name, cause: String| Err(refusal(name, cause).into());
        if request.scale == 0 || members > MAX_VERTICES {
            return refuse(
                "scale",
                format!(
                    "is {}; it must be from 1 to {}",
                    request.scale,
                    MAX_VERTICES / self.communities.labels().len() as u64
                ),
            );
        }
        let pairs = self.blocks.as_ref().map_or(0, |blocks| blocks.pairs.len() as u64) * u64::from(request.scale);
        let bytes = BYTES_PER_MEMBER * (vertices + members) + BYTES_PER_PAIR.saturating_mul(pairs);
        if let Err(shortage) = Runner::new(&()).has_room(bytes) {
            return refuse("scale", format!("is {}, and {vertices} vertices need {shortage}; lower it", request.scale));
        }
        if request.local && self.communities.is_cover() {
            return refuse("local", "needs communities that do not overlap; leave it out".to_owned());
        }
        if request.exact_mixing && self.blocks.is_some() {
            let cause = "adds nothing to `faithful`, which keeps the edges between each two communities; leave it out";
            return refuse("exact_mixing", cause.to_owned());
        }
        let mut builder = self.builder(request).connected(request.connected).exact_mixing(request.exact_mixing);
        if request.faithful {
            builder = builder.clustering_coefficient(self.clustering_coefficient());
        }
        if request.exact_mixing && request.local {
            builder = builder.community_xi(copied(&self.mixing_by_community(), request.scale));
        } else if request.exact_mixing {
            builder = builder.mu(self.figures.mixing);
        }
        Ok(builder.seed(request.seed).build()?)
    }

    /// The draft with the ξ that gives twins the network's mixing on average, and a warning if none does. A draft that
    /// needs no ξ stays as it is.
    pub fn solve(
        &self,
        draft: &Parameters,
        request: Request,
        observer: &dyn Observer,
    ) -> Result<(Parameters, Option<String>), Error> {
        if request.exact_mixing || self.blocks.is_some() {
            return Ok((draft.clone(), None));
        }
        let copies = request.scale.min(TRIAL_COPIES.max((TRIAL_EDGES / self.figures.edges) as u32));
        let is_own_trial = copies == request.scale && !request.connected && !request.faithful;
        let other = if is_own_trial {
            None
        } else {
            Some(self.draft(Request { scale: copies, connected: false, faithful: false, ..request })?)
        };
        let solver = mixing::Solver {
            original: self,
            trial: other.as_ref().unwrap_or(draft),
            copies,
            scale: request.scale,
            observer,
        };
        let (xi, warning) =
            Runner::new(observer).once("fit", || Ok(solver.solve(request.local))).map_err(failure)??;
        let xi = copied(&xi, if request.local { request.scale } else { 1 });
        Ok((draft.varied(&xi, request.seed).fitted_to(self.figures.mixing), warning))
    }

    /// The clustering coefficient that a faithful twin is asked for: the network's, to four decimals.
    fn clustering_coefficient(&self) -> f64 {
        (self.figures.clustering_coefficient * 1e4).round() / 1e4
    }

    /// The share of each community's edge ends that leave it, without the outliers.
    fn mixing_by_community(&self) -> Vec<f64> {
        let volumes = mixing::volumes(&self.communities, self.degrees.iter().map(|&degree| degree.into()));
        let share = |number: u32| self.leaving[number as usize] as f64 / volumes[number as usize].max(1.0);
        self.communities.numbers().map(share).collect()
    }

    /// Each community's size, without the outliers.
    fn sizes(&self) -> Vec<u32> {
        self.communities.sizes().split_off(self.communities.numbers().start as usize)
    }

    /// Vertex v of copy k is vertex k·n + v. The copies of a community follow one another.
    fn builder(&self, Request { reassign, scale, local, .. }: Request) -> Builder {
        let degrees = (0..scale).flat_map(|_| &self.degrees).map(|&degree| degree.into()).collect();
        let mut builder = Parameters::builder().degrees(degrees).outliers(self.figures.outliers * u64::from(scale));
        if local {
            builder = builder.community_xi(vec![0.0; self.figures.communities as usize * scale as usize]);
        }
        if let Some(blocks) = &self.blocks {
            builder = builder.inside_degrees(blocks.inside_degrees.repeat(scale as usize));
            if !blocks.pairs.is_empty() {
                builder = builder.affinity(blocks.affinity(scale));
            }
        }
        if !reassign {
            return builder.communities(self.copies(scale));
        }
        let sizes = |sizes: Vec<u32>| copied(&sizes, scale).into_iter().map(u64::from).collect();
        match self.overlap() {
            None => builder.sizes(sizes(self.sizes())),
            Some([eta, rho]) => builder.sizes(sizes(self.primary_sizes(eta))).overlap(eta).rho(rho),
        }
    }

    fn copies(&self, scale: u32) -> Communities {
        let labels = self.communities.labels();
        let is_outlier = |label: u32| self.communities.outlier_number() == Some(label);
        let copy =
            |copy: u32| labels.iter().map(move |&label| if is_outlier(label) { 0 } else { label * scale + copy });
        let ends = |bounds: &[u32]| {
            (0..scale)
                .flat_map(|copy| bounds[1..].iter().map(move |end| copy * labels.len() as u32 + end))
                .collect::<Vec<_>>()
        };
        let labels = (0..scale).flat_map(copy).collect();
        let count = self.communities.label_count() * scale;
        let copies = match self.communities.bounds() {
            Some(bounds) => Communities::of_cover([vec![0], ends(bounds)].concat(), labels, count),
            None => Communities::of_partition(labels, count),
        };
        copies.with_outlier_slot(self.communities.outlier_number().is_some())
    }

    /// In a cover: η, and ρ, the correlation of degree and number of communities. The outliers are left aside.
    fn overlap(&self) -> Option<[f64; 2]> {
        if !self.communities.is_cover() {
            return None;
        }
        let members = self
            .degrees
            .iter()
            .zip(0..)
            .filter(|&(_, vertex)| !self.communities.is_outlier(vertex))
            .map(|(&degree, vertex)| (degree, self.communities.of(vertex)));
        let points: Vec<[f64; 2]> = members.map(|(degree, own)| [degree.into(), own.len() as f64]).collect();
        let mean = |term: &dyn Fn(&[f64; 2]) -> f64| points.iter().map(term).sum::<f64>() / points.len() as f64;
        let means = [0, 1].map(|side| mean(&|point| point[side]));
        let covariance = |a: usize, b: usize| mean(&|point| (point[a] - means[a]) * (point[b] - means[b]));
        let spread = (covariance(0, 0) * covariance(1, 1)).sqrt();
        Some([means[1], if spread > 0.0 { (covariance(0, 1) / spread).clamp(-1.0, 1.0) } else { 0.0 }])
    }

    /// Sizes that sum to the members, and grow to about the network's. One that would be empty is left out.
    fn primary_sizes(&self, eta: f64) -> Vec<u32> {
        let mut total = 0u64;
        let shrunk = |size: u32| {
            let [before, after] = [total, total + u64::from(size)].map(|sum| (sum as f64 / eta).round() as u32);
            total += u64::from(size);
            after - before
        };
        self.sizes().into_iter().map(shrunk).filter(|&size| size > 0).collect()
    }
}

/// Each value so many times in a row.
fn copied<T: Copy>(values: &[T], times: u32) -> Vec<T> {
    values.iter().flat_map(|&value| std::iter::repeat_n(value, times as usize)).collect()
}

/// The communities as a run numbers them.
fn renumber(given: &Communities) -> Communities {
    let sizes = given.sizes();
    let mut by_size: Vec<u32> = (0..given.label_count()).filter(|&label| sizes[label as usize] > 1).collect();
    by_size.sort_by_key(|&label| Reverse(sizes[label as usize]));
    let mut numbers = vec![NONE; sizes.len()];
    for (&label, number) in by_size.iter().zip(1..) {
        numbers[label as usize] = number;
    }
    let communities = given.rewritten(0..given.vertex_count(), by_size.len() as u32 + 1, |own, list| {
        let start = list.len();
        list.extend(own.iter().map(|&label| numbers[label as usize]).filter(|&number| number != NONE));
        if list.len() == start {
            list.push(0);
        }
    });
    if communities.is_cover() || communities.labels().contains(&0) {
        return communities.with_outlier_slot(true);
    }
    let (_, mut labels) = communities.into_arrays();
    for label in &mut labels {
        *label -= 1;
    }
    Communities::of_partition(labels, by_size.len() as u32)
}
