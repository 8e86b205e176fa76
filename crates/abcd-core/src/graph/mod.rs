//! A finished graph.

mod batch;
mod both_ways;
mod clustering;
mod csr;
mod finishing;
mod macros;
mod memberships;
mod merge;
mod mixing;
mod snapshot;
mod strays;
mod warnings;
mod weights;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use abcd_base::message::{Message, Warnings};
use abcd_engine::{Observer, Runner};
pub use batch::RowBatch;
pub use both_ways::{BothWays, SpanBuffers, Transposed, UpperRows};
pub use csr::{Csr, fill_csr};
pub(crate) use csr::{require_length, take_front};
pub(crate) use finishing::{Finished, Finishing, SavedFinishing};
pub use snapshot::{FirstGraph, Snapshot};
pub(crate) use weights::{Factors, STRENGTH_TOLERANCE, SavedWeights, WeightFigures, Weights, parts_of};
pub use weights::{WEIGHT_PARTS, WeighEdges, weight_hash};

use crate::assign::{Cover, Shares};
use crate::error::Error;
use crate::params::Parameters;
use crate::plan::Plan;
use crate::wiring::affinity::Strays;
use crate::wiring::{Inside, Layers, Roster, Spill, Tally, Vertices};

/// A chunk has at most about this many edges and vertices together, unless one vertex has more.
const CHUNK: u64 = if cfg!(test) { 200 } else { 1 << 18 };

/// A generated graph. Vertices and communities are numbered from 0.
///
/// Each edge is stored once, in about four bytes. The methods that take a range of vertices panic if it reaches past
/// the last vertex.
pub struct Graph {
    plan: Arc<Plan>,
    roster: Roster,
    cover: Option<Arc<Cover>>,
    layers: Layers,
    finishing: Option<SavedFinishing>,
    macro_figures: Option<macros::MacroFigures>,
    weights: Option<SavedWeights>,
    clustering_coefficient: Option<f64>,
    spill: Spill,
    strays: Option<Strays>,
    checksum: u64,
    budget: Option<u64>,
    tally: Tally,
    xi: Option<f64>,
    sizes: Vec<u32>,
    community_xi: Vec<f64>,
    warnings: Warnings,
}

/// How many edges each step after a community's own switchings placed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Repairs {
    /// Edges that a cluster graph could not hold, and left to the background.
    pub moved_to_background: u64,
    /// Collisions in the background that were switched with another background edge, and the same in macro graphs.
    pub background_switchings: u64,
    /// Collisions in the background that were switched with any edge.
    pub any_edge_switchings: u64,
    /// Edges that alternating trails placed.
    pub trails: u64,
    /// With `connected`, the switchings that joined the pieces of communities and of the graph.
    pub connecting_switchings: u64,
    /// With `exact_mixing`, the switchings that moved the mixing.
    pub mixing_switchings: u64,
    /// With `affinity` or `inside_degrees`, the background's edges that lie elsewhere than those ask.
    pub stray_edges: u64,
}

/// A range of vertices whose rows make one piece of work.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chunk {
    /// The vertices.
    pub vertices: Range<u32>,
    /// The number of edges whose smaller end is among them.
    pub edges: u64,
}

/// What the pipeline has made.
pub(crate) struct Outcome<'a> {
    pub shares: Shares<'a>,
    pub roster: Roster,
    pub cover: Option<Arc<Cover>>,
    pub layers: Layers,
    pub spill: Spill,
    /// What the background has missed, if it was steered.
    pub strays: Option<Strays>,
    /// The checksum of the memberships.
    pub checksum: u64,
}

impl Graph {
    pub(crate) fn new(plan: Arc<Plan>, outcome: Outcome, budget: Option<u64>) -> Self {
        let Outcome { shares, roster, cover, layers, spill, strays, checksum } = outcome;
        // The plan may keep a number for the outliers even when there are none.
        let count = plan.communities.iter().map(|community| community.number as usize + 1).max().unwrap_or(0);
        let mut sizes = vec![0; count];
        let mut community_xi = vec![1.0; count];
        for (community, &xi) in plan.communities.iter().zip(shares.xi) {
            sizes[community.number as usize] = community.size;
            community_xi[community.number as usize] = xi;
        }
        let tally = layers.tally();
        let xi = shares.global_xi();
        let warnings = Warnings::default();
        Self {
            plan,
            roster,
            cover,
            layers,
            finishing: None,
            macro_figures: None,
            weights: None,
            clustering_coefficient: None,
            spill,
            strays,
            checksum,
            budget,
            tally,
            xi,
            sizes,
            community_xi,
            warnings,
        }
    }

    /// The graph with no ξ, since its edges were given.
    pub(crate) fn without_xi(self) -> Self {
        Self { xi: None, community_xi: Vec::new(), ..self }
    }

    /// The parameters that made it.
    pub fn parameters(&self) -> &Parameters {
        &self.plan.parameters
    }

    /// The memory budget that it was generated under, which its writers keep to.
    pub fn memory_budget(&self) -> Option<u64> {
        self.budget
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.plan.parameters.vertices
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        self.tally.edges
    }

    /// The wrapping sum of [`edge_hash`](crate::edge_hash) over the edges.
    pub fn fingerprint(&self) -> u64 {
        self.tally.fingerprint
    }

    /// The share of edges between communities, or 0 with no edges. The outliers count as one community.
    pub fn mixing(&self) -> f64 {
        self.tally.crossing as f64 / self.tally.edges.max(1) as f64
    }

    /// The ξ that was used, unless each community has its own, or the graph was imported.
    pub fn xi(&self) -> Option<f64> {
        self.xi
    }

    /// The ξ that was used in each community. The outliers' is 1. An imported graph has none.
    pub fn community_xi(&self) -> &[f64] {
        &self.community_xi
    }

    /// Each community's size: the outliers first, if there are any or communities overlap, and then descending.
    ///
    /// In a `snapshot` each community keeps its number, so the sizes have no order, and one that has ended has 0.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// Where the graph departs from what was asked. The parameters' own warnings come first.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// The warnings, each with its fact and its remedies.
    pub fn messages(&self) -> &[Message] {
        self.warnings.messages()
    }

    /// What it took to make the graph simple, and to finish it.
    pub fn repairs(&self) -> Repairs {
        let last = self.layers.last_patch().map(|patch| patch.counts).unwrap_or_default();
        let finished = self.finishing().map(|finishing| finishing.figures).unwrap_or_default();
        let (upper, clashes) =
            self.layers.macro_graphs().map(|graphs| (graphs.spill, graphs.switchings)).unwrap_or_default();
        Repairs {
            moved_to_background: (self.spill.moved_stubs + upper.moved_stubs) / 2,
            background_switchings: last.own_switchings + clashes,
            any_edge_switchings: last.any_edge_switchings,
            trails: self.spill.trails + upper.trails + last.trails,
            connecting_switchings: finished.connecting_switchings,
            mixing_switchings: finished.mixing_switchings,
            stray_edges: self.strays.as_ref().map_or(0, |strays| strays.edges),
        }
    }

    /// The community of each of these vertices. With overlap it is the primary one, or the largest; see
    /// [`for_each_membership`](Self::for_each_membership).
    pub fn communities(&self, vertices: Range<u32>) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(vertices.len());
        for (stored, _, offsets) in self.by_range(vertices) {
            numbers.extend(stored.communities[offsets].iter().map(|&at| self.plan.communities[at as usize].number));
        }
        numbers
    }

    /// The degree asked of each of these vertices. In the configuration model it is also the degree it has.
    pub fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
        let mut degrees = Vec::with_capacity(vertices.len());
        for (stored, ids, offsets) in self.by_range(vertices) {
            degrees.extend(stored.asked_degrees(&self.plan, ids, offsets));
        }
        degrees
    }

    /// All the vertices, cut into chunks for parallel calls of [`for_each_row`](Self::for_each_row).
    ///
    /// Where the cuts fall may change between versions.
    pub fn chunks(&self) -> Vec<Chunk> {
        self.chunks_with(&()).expect("nothing cancels it")
    }

    /// Cuts the edges into [`chunks`](Self::chunks), in a stage that the observer can follow and cancel.
    pub fn chunks_with(&self, observer: &dyn Observer) -> Result<Vec<Chunk>, Error> {
        let inside = self.layers.inside(&self.plan);
        let by_range = Runner::new(observer).each("write", self.plan.ranges.len(), |range, ()| {
            let vertices = self.plan.ranges.range(range);
            let whole = Chunk { edges: self.edges_in_range(inside.as_ref(), range, &vertices), vertices };
            let mut chunks = Vec::new();
            self.halve(inside.as_ref(), range, whole, &mut chunks);
            Ok(chunks)
        })?;
        Ok(by_range.concat())
    }

    /// Calls `visit` with each of these vertices in turn, and its sorted neighbours from itself up.
    ///
    /// So each edge is seen once, in the row of its smaller end.
    pub fn for_each_row(&self, vertices: Range<u32>, mut visit: impl FnMut(u32, &[u32])) {
        self.merge_batches(vertices, &mut |batch| batch.rows().for_each(|(vertex, row)| visit(vertex, row)));
    }

    /// Every edge as (u, v) with u ≤ v, sorted. Only a chunk of them is held at a time.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.chunks().into_iter().flat_map(|chunk| {
            let mut edges = Vec::with_capacity(chunk.edges as usize);
            self.for_each_row(chunk.vertices, |u, row| edges.extend(row.iter().map(|&v| (u, v))));
            edges
        })
    }

    /// The stored ranges that hold these vertices, each with the ids that it holds and their offsets in it.
    fn by_range(&self, vertices: Range<u32>) -> impl Iterator<Item = (Vertices<'_>, Range<u32>, Range<usize>)> {
        assert!(vertices.end <= self.vertex_count(), "vertices {vertices:?} of a graph with {}", self.vertex_count());
        self.plan.ranges.overlaps(vertices).map(|(range, ids)| {
            let offset = (ids.start - self.plan.ranges.range(range).start) as usize;
            (self.roster.0[range].get(), ids.clone(), offset..offset + ids.len())
        })
    }

    fn halve(&self, inside: Option<&Inside>, range: usize, chunk: Chunk, chunks: &mut Vec<Chunk>) {
        let Range { start, end } = chunk.vertices;
        if chunk.edges + u64::from(end - start) <= CHUNK || end - start == 1 {
            return chunks.push(chunk);
        }
        let middle = start.midpoint(end);
        let edges = self.edges_in_range(inside, range, &(start..middle));
        self.halve(inside, range, Chunk { vertices: start..middle, edges }, chunks);
        self.halve(inside, range, Chunk { vertices: middle..end, edges: chunk.edges - edges }, chunks);
    }

    /// The edges whose smaller end is among `ids`, which lie in one range.
    fn edges_in_range(&self, inside: Option<&Inside>, range: usize, ids: &Range<u32>) -> u64 {
        let background = self.layers.range_rows(&self.plan, range);
        let clusters = inside.into_iter().flat_map(|inside| inside.all_rows_in(range));
        let stored: u64 =
            clusters.chain(self.layers.macro_rows(&self.plan, range)).map(|rows| rows.edges_from(ids)).sum();
        let patched = self.layers.patches().map(|patch| patch.narrowed(ids));
        let change: i64 = patched.map(|patch| patch.added().len() as i64 - patch.removed().len() as i64).sum();
        let [added, removed] = self.finishing_changes(ids).map(|edges| edges.len() as i64);
        (stored + background.edges_from(ids)).wrapping_add_signed(change + added - removed)
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .field("fingerprint", &format_args!("{:016x}", self.fingerprint()))
            .finish_non_exhaustive()
    }
}
