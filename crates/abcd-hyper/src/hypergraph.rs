//! A finished hypergraph. Its edges stay as they were wired, and a reader lays the repair's patch over them.

use std::fmt;
use std::ops::Range;

use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Parameters};

use crate::assign::{Roster, SavedQuotas};
use crate::plan::{EdgeSize, Plan};
use crate::repair::{Effort, SavedPatch};
use crate::wiring::Wired;

/// The most members in a batch, unless one edge has more.
const MEMBERS_PER_BATCH: usize = if cfg!(test) { 50 } else { 1 << 18 };
/// A repair that raises the mixing by more than this gets a warning.
const MOST_QUIET_RISE: f64 = 0.03;
/// So does a greater share of the stubs in edges of other sizes than were asked.
const MOST_QUIET_SHIFT: f64 = 0.03;

/// A hypergraph with planted communities.
pub struct Hypergraph {
    plan: Plan,
    quotas: SavedQuotas,
    roster: Roster,
    wired: Wired,
    patch: SavedPatch,
    /// The edges before each bucket, and then all of them.
    starts: Vec<u64>,
    warnings: Warnings,
    budget: Option<u64>,
}

/// Consecutive edges of one size, which are read together.
#[derive(Clone, Debug)]
pub struct Batch {
    /// The number of each one's members.
    pub size: usize,
    /// Their numbers among all edges.
    pub edges: Range<u64>,
    bucket: usize,
}

impl Hypergraph {
    pub(crate) fn new(
        plan: Plan,
        quotas: SavedQuotas,
        roster: Roster,
        wired: Wired,
        patch: SavedPatch,
        budget: Option<u64>,
    ) -> Self {
        let starts = wired.starts();
        let warnings = plan.warnings.clone();
        let mut hypergraph = Self { plan, quotas, roster, wired, patch, starts, warnings, budget };
        hypergraph.warnings.extend(hypergraph.departures());
        hypergraph
    }

    /// The parameters that it was made from.
    pub fn parameters(&self) -> &Parameters {
        &self.plan.parameters
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.plan.vertices()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        self.starts[self.starts.len() - 1]
    }

    /// Calls `visit` with each edge's vertices, ascending. The edges come by ascending size, and otherwise in no order.
    pub fn for_each_edge(&self, mut visit: impl FnMut(&[u32])) {
        let mut members = Vec::new();
        for batch in self.batches() {
            self.read(&batch, &mut members);
            for edge in members.chunks_exact(batch.size) {
                visit(edge);
            }
        }
    }

    /// The community of each of these vertices. Communities are numbered by descending size.
    ///
    /// # Panics
    /// If the range goes past the last vertex.
    pub fn communities(&self, vertices: Range<u32>) -> Vec<u32> {
        vertices.map(self.roster.communities()).collect()
    }

    /// Every vertex's community.
    pub fn to_communities(&self) -> Communities {
        Communities::of_partition(self.communities(0..self.vertex_count()), self.sizes().len() as u32)
    }

    /// The degree of each of these vertices. It is the one that was asked, unless the vertex pads the last edge.
    ///
    /// # Panics
    /// If the range goes past the last vertex.
    pub fn degrees(&self, vertices: Range<u32>) -> Vec<u32> {
        let mut degrees = self.asked_degrees(vertices.clone());
        for vertex in self.wired.leftover.get().padding.iter().filter(|vertex| vertices.contains(vertex)) {
            degrees[(vertex - vertices.start) as usize] += 1;
        }
        degrees
    }

    /// Each community's size.
    pub fn sizes(&self) -> &[u32] {
        &self.plan.sizes
    }

    /// The share of the edges that have no majority community; 0 with no edges.
    pub fn mixing(&self) -> f64 {
        self.share_of_edges(self.noisy_before_repair().wrapping_add_signed(self.patch.get().noisy))
    }

    /// A number that identifies the edges, whatever their order.
    pub fn fingerprint(&self) -> u64 {
        self.wired
            .edges
            .iter()
            .map(|edges| edges.get().fingerprint)
            .fold(self.patch.get().fingerprint, u64::wrapping_add)
    }

    /// Where it departs from what was asked.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    fn noisy_before_repair(&self) -> u64 {
        self.wired.edges.iter().map(|edges| edges.get().noisy).sum()
    }

    fn share_of_edges(&self, count: u64) -> f64 {
        count as f64 / self.edge_count().max(1) as f64
    }

    fn departures(&self) -> Vec<Message> {
        let mut messages = Vec::new();
        let larger_communities =
            if self.parameters().beta().is_some() { Remedy::Raise("min_size") } else { Remedy::Change("sizes") };
        let lower_degrees =
            if self.parameters().gamma().is_some() { Remedy::Lower("max_degree") } else { Remedy::Change("degrees") };
        let remedies = [larger_communities.clone(), lower_degrees];
        if let misfits @ 1.. = self.quotas.get().misfits() {
            let fact = format!(
                "{misfits} of {} vertices fit no community with room, so they went to the largest that had some",
                self.vertex_count()
            );
            messages.push(
                Message::new(fact).stating(Fact::Misfits { vertices: misfits.into() }).with_remedies(remedies.clone()),
            );
        }
        let [before, after] = [self.mixing_before_repair(), self.mixing()];
        if after - before > MOST_QUIET_RISE {
            let fact =
                format!("repairing repeated vertices and edges raised the mixing from {before:.4} to {after:.4}");
            messages.push(
                Message::new(fact)
                    .stating(Fact::RepairRaisedMixing { before, reached: after })
                    .with_remedies(remedies)
                    .remedy(Remedy::Give("multigraph")),
            );
        }
        let classes = self.quotas.get().classes;
        let singletons: f64 = classes.iter().map(|class| f64::from(class.singletons) * f64::from(class.count)).sum();
        let asked = (self.plan.singleton_share * self.plan.levels.volume()).floor();
        if singletons < asked {
            let rest = format!(
                "asks for {asked} edges of one vertex, and only {singletons} different ones exist; the other sizes get their stubs"
            );
            messages.push(
                Message::of_option("edge_sizes", rest)
                    .stating(Fact::TooFewSingletons { expected: asked as u64, reached: singletons as u64 }),
            );
        } else if self.misplaced_share() > MOST_QUIET_SHIFT {
            let percent = 100.0 * self.misplaced_share();
            let rest = format!(
                "is missed: {percent:.0}% of the stubs are in edges of other sizes, since each community rounds its edges down"
            );
            messages.push(
                Message::of_option("edge_sizes", rest)
                    .stating(Fact::MissedEdgeSizes { share: self.misplaced_share() })
                    .remedy(larger_communities),
            );
        }
        messages
    }

    /// The share of the stubs that would have to change their size of edge, for the shares to be those asked.
    fn misplaced_share(&self) -> f64 {
        let mut stubs = vec![0.0; self.wired.buckets.sizes().last().map_or(0, |largest| largest + 1)];
        for (bounds, &size) in self.starts.windows(2).zip(self.wired.buckets.sizes()) {
            stubs[size] += (bounds[1] - bounds[0]) as f64 * size as f64;
        }
        let all: f64 = stubs.iter().sum();
        let shortfall = |own: &EdgeSize| (own.share * all - stubs[own.size]).max(0.0);
        self.plan.edge_sizes.iter().map(shortfall).sum::<f64>() / all.max(1.0)
    }
}

impl Hypergraph {
    /// The sum of the degrees.
    pub fn stub_count(&self) -> u64 {
        self.wired.edges.iter().map(|edges| edges.get().members.len() as u64).sum()
    }

    /// The wrapping sum of `edge_hash` over each vertex with its community.
    pub fn membership_checksum(&self) -> u64 {
        self.roster.checksum()
    }

    /// The warnings, each with its fact and its remedies.
    pub fn messages(&self) -> &[Message] {
        self.warnings.messages()
    }

    /// The bound on private memory under which it was made.
    pub fn memory_budget(&self) -> Option<u64> {
        self.budget
    }
}

impl fmt::Debug for Hypergraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hypergraph")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .finish_non_exhaustive()
    }
}

/// What abcd's other crates need of a hypergraph. It is not promised to users.
pub trait HypergraphInternals: Sized {
    /// All edges, in the order of [`for_each_edge`](Hypergraph::for_each_edge).
    fn batches(&self) -> Vec<Batch>;

    /// Replaces `members` by those of a batch's edges, end to end.
    fn read(&self, batch: &Batch, members: &mut Vec<u32>);

    /// The degree that was asked of each of these vertices.
    fn asked_degrees(&self, vertices: Range<u32>) -> Vec<u32>;

    /// The mixing of the edges as they were wired.
    fn mixing_before_repair(&self) -> f64;

    /// What the repair took.
    fn effort(&self) -> Effort;

    /// The stubs that were too few for another edge in their community.
    fn moved_to_background(&self) -> u64;
}

impl HypergraphInternals for Hypergraph {
    fn batches(&self) -> Vec<Batch> {
        let mut batches = Vec::new();
        for (bucket, (bounds, &size)) in self.starts.windows(2).zip(self.wired.buckets.sizes()).enumerate() {
            let step = (MEMBERS_PER_BATCH / size).max(1);
            let batch = |first: u64| Batch { size, edges: first..bounds[1].min(first + step as u64), bucket };
            batches.extend((bounds[0]..bounds[1]).step_by(step).map(batch));
        }
        batches
    }

    fn read(&self, batch: &Batch, members: &mut Vec<u32>) {
        let Batch { size, ref edges, bucket } = *batch;
        let [start, end] = [edges.start, edges.end].map(|place| (place - self.starts[bucket]) as usize * size);
        members.clear();
        members.extend(&self.wired.edges[bucket].get().members[start..end]);
        let patch = self.patch.get();
        let [first, last] = [edges.start, edges.end].map(|bound| patch.places.partition_point(|&place| place < bound));
        for (place, &start) in patch.places[first..last].iter().zip(&patch.starts[first..last]) {
            let new = &patch.members[start as usize..][..size];
            members[(place - edges.start) as usize * size..][..size].copy_from_slice(new);
        }
    }

    fn asked_degrees(&self, vertices: Range<u32>) -> Vec<u32> {
        let classes = self.quotas.get().classes;
        vertices.map(self.roster.classes()).map(|class| classes[class as usize].degree()).collect()
    }

    fn mixing_before_repair(&self) -> f64 {
        self.share_of_edges(self.noisy_before_repair())
    }

    fn effort(&self) -> Effort {
        self.patch.get().effort
    }

    fn moved_to_background(&self) -> u64 {
        self.wired.moved_to_background
    }
}
