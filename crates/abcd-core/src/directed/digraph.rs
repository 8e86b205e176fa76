//! A finished directed graph.

use std::fmt;
use std::ops::Range;

use abcd_base::message::Message;
use abcd_engine::Observer;

use super::generate;
use super::vertices::OutDegreesByRange;
use crate::communities::Communities;
use crate::error::Error;
use crate::graph::{Chunk, Graph, Repairs, RowBatch, UpperRows};
use crate::in_memory::InMemory as _;
use crate::params::Parameters;
use crate::scratch::{Scratch, ScratchInternals as _};

/// A generated directed graph. No arc is a loop or a repeat. Vertices and communities are numbered from 0.
///
/// Each arc is stored once, in about four bytes. The methods that take a range of vertices panic if it reaches past the
/// last vertex.
///
/// ```
/// use abcd_core::{Digraph, Parameters};
///
/// let parameters = Parameters::builder().vertices(1_000).directed(true).seed(1).build()?;
/// let digraph = Digraph::generate(&parameters, &())?;
/// let into_first = digraph.arcs().filter(|&(_, target)| target == 0).count();
/// assert_eq!(digraph.in_degrees(0..1), [into_first as u32]);
/// # Ok::<(), abcd_core::Error>(())
/// ```
pub struct Digraph {
    /// Its rows hold each source's targets, and its degrees are the in-degrees.
    rows: Graph,
    out_degrees: OutDegreesByRange,
}

impl Digraph {
    pub(super) fn new(rows: Graph, out_degrees: OutDegreesByRange) -> Self {
        Self { rows, out_degrees }
    }

    /// Generates the graph of `directed` parameters, on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] if it would not fit the available memory, or if no directed graph has the degrees.
    pub fn generate(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, Error> {
        Ok(generate(parameters, &parameters.runner(observer)?)?)
    }

    /// Generates the graph on the files of a scratch folder, from which it then reads its arcs.
    pub fn generate_on(scratch: &Scratch, observer: &dyn Observer) -> Result<Self, Error> {
        scratch.run(generate, observer)
    }

    /// The parameters that made it.
    pub fn parameters(&self) -> &Parameters {
        self.rows.parameters()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.rows.vertex_count()
    }

    /// The number of arcs.
    pub fn arc_count(&self) -> u64 {
        self.rows.edge_count()
    }

    /// The wrapping sum of [`edge_hash`](crate::edge_hash) over the arcs, each as its source and its target.
    pub fn fingerprint(&self) -> u64 {
        self.rows.fingerprint()
    }

    /// The share of arcs between communities, or 0 with no arcs. The outliers count as one community.
    pub fn mixing(&self) -> f64 {
        self.rows.mixing()
    }

    /// The ξ that was used, unless each community has its own.
    pub fn xi(&self) -> Option<f64> {
        self.rows.xi()
    }

    /// Each community's size: the outliers first, if there are any, and then descending.
    pub fn sizes(&self) -> &[u32] {
        self.rows.sizes()
    }

    /// Where the graph departs from what was asked. The parameters' own warnings come first.
    pub fn messages(&self) -> &[Message] {
        self.rows.messages()
    }

    /// What it took to make the graph simple, and to meet its mixing.
    pub fn repairs(&self) -> Repairs {
        self.rows.repairs()
    }

    /// The community of each of these vertices.
    pub fn communities(&self, vertices: Range<u32>) -> Vec<u32> {
        self.rows.communities(vertices)
    }

    /// A copy of every vertex's community, numbered as [`sizes`](Self::sizes) is.
    pub fn to_communities(&self) -> Communities {
        self.rows.to_communities()
    }

    /// The in-degree of each of these vertices.
    pub fn in_degrees(&self, vertices: Range<u32>) -> Vec<u32> {
        self.rows.degrees(vertices).into_iter().map(|degree| degree as u32).collect()
    }

    /// The out-degree of each of these vertices.
    pub fn out_degrees(&self, vertices: Range<u32>) -> Vec<u32> {
        assert!(vertices.end <= self.vertex_count(), "vertices {vertices:?} of a graph with {}", self.vertex_count());
        let ranges = &self.rows.plan().ranges;
        let mut degrees = Vec::with_capacity(vertices.len());
        for (range, ids) in ranges.overlaps(vertices) {
            let first = (ids.start - ranges.range(range).start) as usize;
            degrees.extend(&self.out_degrees.of_range(range)[first..first + ids.len()]);
        }
        degrees
    }

    /// All the vertices, cut into chunks for parallel calls of [`for_each_row`](Self::for_each_row).
    ///
    /// A chunk's edges are the arcs from its vertices. Where the cuts fall may change between versions.
    pub fn chunks(&self) -> Vec<Chunk> {
        self.rows.chunks()
    }

    /// Calls `visit` with each of these vertices in turn, and the sorted targets of its arcs.
    pub fn for_each_row(&self, vertices: Range<u32>, visit: impl FnMut(u32, &[u32])) {
        self.rows.for_each_row(vertices, visit);
    }

    /// Every arc as its source and its target, sorted. Only a chunk of them is held at a time.
    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.rows.edges()
    }

    /// The weight of an arc, if the graph has weights and has both vertices. It does not look whether the arc is there.
    pub fn weight(&self, source: u32, target: u32) -> Option<f64> {
        self.rows.weight(source, target)
    }

    /// The share of all weight that is on arcs between communities, if the graph has weights.
    pub fn weight_mixing(&self) -> Option<f64> {
        self.rows.weight_mixing()
    }
}

impl UpperRows for Digraph {
    fn vertex_count(&self) -> u32 {
        self.vertex_count()
    }

    fn edge_count(&self) -> u64 {
        self.arc_count()
    }

    /// Each is the in-degree and the out-degree together.
    fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        let both = self.rows.degrees(vertices.clone()).into_iter().zip(self.out_degrees(vertices));
        both.map(|(into, out)| into + f64::from(out)).collect()
    }

    fn for_each_batch(&self, vertices: Range<u32>, visit: &mut dyn FnMut(RowBatch)) {
        self.rows.for_each_batch(vertices, visit);
    }

    fn has_arcs(&self) -> bool {
        true
    }
}

impl fmt::Debug for Digraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Digraph")
            .field("vertices", &self.vertex_count())
            .field("arcs", &self.arc_count())
            .field("fingerprint", &format_args!("{:016x}", self.fingerprint()))
            .finish_non_exhaustive()
    }
}

/// What abcd's other crates need of a directed graph. It is not promised to users.
pub trait DigraphInternals {
    /// The store of its arcs, for code that only reads rows.
    ///
    /// A row has all its vertex's targets, an edge is a source and a target, and the degrees are the in-degrees. Nothing
    /// that takes the rows both ways may be asked of it.
    fn rows(&self) -> &Graph;
}

impl DigraphInternals for Digraph {
    fn rows(&self) -> &Graph {
        &self.rows
    }
}
