//! The graph while it is finished: the stored edges, and the changes so far.

use std::borrow::Cow;
use std::ops::Range;

use abcd_base::common::common_places;
use abcd_base::edge::{Edge, edge_hash, mix};
use abcd_base::random::Key;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner, Sink};
use abcd_system::spread::spread;
use rayon::prelude::*;

use super::hidden::Hidden;
use super::switching::Switching;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::graph::{Finished, Finishing, Graph, SavedFinishing};
use crate::plan::Plan;
use crate::wiring::{Changes, Inside, Part, Tally};

/// The proposals that one item of a parallel loop takes.
const PROPOSALS_PER_ITEM: usize = if cfg!(test) { 3 } else { 1 << 11 };
/// How many edges ahead the cache is asked for a far end.
pub(super) const AHEAD: usize = 24;

/// The edges that one item of a scan takes, and those that it shows at once.
const EDGES_PER_ITEM: usize = if cfg!(test) { 100 } else { 1 << 18 };
const EDGES_PER_BATCH: usize = if cfg!(test) { 30 } else { 1 << 11 };

/// Which edges a scan must show. It may show others too.
#[derive(Clone, Copy)]
pub(super) enum Reach<'a> {
    All,
    /// Those between communities.
    Crossing,
    /// Those with an end in one of these communities.
    Around(&'a [bool]),
}

pub(super) struct Draft<'a> {
    pub graph: &'a Graph,
    pub plan: &'a Plan,
    pub runner: &'a Runner<'a>,
    /// Each vertex's communities, by their places in the plan. A *node* is a vertex in one of them: a place among the labels.
    pub homes: Cow<'a, Communities>,
    /// The edges between communities.
    pub crossing: u64,
    inside: Option<Inside<'a>>,
    parts: Vec<Part<'a>>,
    hidden: Hidden,
    /// The hidden edges that both the stored graph and this draft have.
    restored: Vec<Edge>,
    changes: Changes,
    switchings: u64,
}

impl<'a> Draft<'a> {
    pub fn new(graph: &'a Graph, runner: &'a Runner<'a>) -> Self {
        let plan = graph.plan();
        let (removed, parts): (Vec<Part>, _) = graph.layers().parts(plan).into_iter().partition(|part| part.is_removed);
        let mut hidden = Vec::new();
        for part in removed {
            part.rows.append_to(&mut hidden);
        }
        let mut draft = Self {
            graph,
            plan,
            runner,
            homes: graph.homes(),
            crossing: graph.tally().crossing,
            inside: graph.layers().inside(plan),
            parts,
            hidden: Hidden::new(hidden),
            restored: Vec::new(),
            changes: Changes::default(),
            switchings: 0,
        };
        let present = |edges: &[Edge]| edges.iter().copied().filter(|&edge| draft.contains(edge)).collect::<Vec<_>>();
        draft.restored = spread(draft.hidden.edges().chunks(EDGES_PER_BATCH), present).concat();
        draft
    }

    pub fn community_count(&self) -> usize {
        self.plan.communities.len()
    }

    pub fn node_count(&self) -> usize {
        self.homes.labels().len()
    }

    #[inline(always)]
    pub fn nodes_of(&self, vertex: u32) -> Range<u32> {
        match self.homes.bounds() {
            Some(bounds) => bounds[vertex as usize]..bounds[vertex as usize + 1],
            None => vertex..vertex + 1,
        }
    }

    /// The vertex's node in a community, if it is a member.
    #[inline]
    pub fn node(&self, vertex: u32, community: u32) -> Option<u32> {
        let place = self.homes.of(vertex).binary_search(&community).ok()?;
        Some(self.nodes_of(vertex).start + place as u32)
    }

    /// Calls `visit` with each community that holds both ends, and their nodes in it. The outliers count as one.
    #[inline(always)]
    pub fn for_each_shared(&self, edge: Edge, mut visit: impl FnMut(u32, [u32; 2])) {
        let labels = self.homes.labels();
        if self.homes.is_cover() {
            let firsts = edge.ends().map(|end| self.nodes_of(end).start);
            for places in common_places(edge.ends().map(|end| self.homes.of(end))) {
                let nodes = [0, 1].map(|end| firsts[end] + places[end] as u32);
                visit(labels[nodes[0] as usize], nodes);
            }
        } else if labels[edge.low() as usize] == labels[edge.high() as usize] {
            visit(labels[edge.low() as usize], edge.ends());
        }
    }

    #[inline(always)]
    pub fn crosses(&self, edge: Edge) -> bool {
        let mut is_shared = false;
        self.for_each_shared(edge, |_, _| is_shared = true);
        !is_shared
    }

    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        prefetch(&self.homes.bounds().unwrap_or(self.homes.labels())[vertex as usize]);
    }

    pub fn contains(&self, edge: Edge) -> bool {
        let is_stored = self.graph.stores(edge, self.inside.as_ref(), &self.homes);
        let toggled = if is_stored { &self.changes.removed } else { &self.changes.added };
        is_stored != toggled.binary_search(&edge).is_ok()
    }

    /// Whether the graph would stay simple. The edges that it removes must be there.
    pub fn allows(&self, switching: &Switching) -> bool {
        switching.is_simple() && !switching.added().any(|edge| self.contains(edge))
    }

    /// What it adds to the edges between communities.
    pub fn gain(&self, switching: &Switching) -> i64 {
        let added = switching.added().filter(|&edge| self.crosses(edge)).count();
        added as i64 - switching.removed().filter(|&edge| self.crosses(edge)).count() as i64
    }

    /// Reads the edges in parallel, in batches. Each item of the work has a state, and those are returned.
    pub fn scan<State: Default + Send>(
        &self,
        reach: Reach,
        visit: impl Fn(&mut State, &[Edge]) + Sync,
    ) -> Result<Vec<State>> {
        let is_needed = |part: &&Part| match (reach, &part.within) {
            (Reach::Crossing, Some(_)) => false,
            (Reach::Around(is_wanted), Some(communities)) => is_wanted[communities.clone()].contains(&true),
            _ => true,
        };
        let items = self.parts.iter().filter(is_needed).flat_map(|part| {
            let len = part.rows.len();
            (0..len).step_by(EDGES_PER_ITEM).map(move |first| (part.rows, first..len.min(first + EDGES_PER_ITEM)))
        });
        let mut states = spread(items, |(rows, places)| {
            self.runner.check_cancelled()?;
            let mut state = State::default();
            let mut edges = Vec::new();
            for first in places.clone().step_by(EDGES_PER_BATCH) {
                edges.resize(EDGES_PER_BATCH.min(places.end - first), Edge(0));
                rows.fill(first, &mut edges);
                self.hidden.remove_from(&mut edges);
                visit(&mut state, &edges);
            }
            Ok(state)
        });
        let unstored = [&self.restored[..], &self.changes.added].concat();
        states.extend(spread(unstored.chunks(EDGES_PER_ITEM), |edges| {
            let mut state = State::default();
            visit(&mut state, edges);
            Ok(state)
        }));
        states.into_iter().collect()
    }

    /// Makes the allowed proposals that `accept` takes, which sees them in a random order, each with its gain and the homes. Of those that
    /// touch one edge, it sees only the first.
    pub fn commit(
        &mut self,
        proposals: Vec<Switching>,
        key: Key,
        mut accept: impl FnMut(&Switching, i64, &Communities) -> bool,
    ) -> Result<()> {
        self.runner.check_cancelled()?;
        let salt = key.rng().word();
        let rank = |place: usize| mix(salt ^ place as u64) << 32 | place as u64;
        let mut order: Vec<u64> = (0..proposals.len()).map(rank).collect();
        abcd_base::sort::sort(&mut order);
        let proposals: Vec<Switching> = order.par_iter().map(|&rank| proposals[rank as u32 as usize]).collect();
        let mut is_lost = vec![false; proposals.len()];
        for claims in claims(&proposals).chunk_by(|a, b| a.0 == b.0) {
            for &(_, loser) in &claims[1..] {
                is_lost[loser as usize] = true;
            }
        }
        let gains = spread(proposals.chunks(PROPOSALS_PER_ITEM), |own| {
            own.iter().map(|own| self.gain(own)).collect::<Vec<_>>()
        });

        let mut changes = Changes::default();
        for ((switching, gain), is_lost) in proposals.iter().zip(gains.concat()).zip(is_lost) {
            if !is_lost && accept(switching, gain, &self.homes) {
                changes.removed.extend(switching.removed());
                changes.added.extend(switching.added());
                self.crossing = self.crossing.wrapping_add_signed(gain);
                self.switchings += switching.count();
            }
        }
        changes.settle();
        // An edge that was stored, removed and now added again is no change, and stays hidden.
        self.restored.retain(|edge| changes.removed.binary_search(edge).is_err());
        self.restored.extend(changes.added.iter().filter(|edge| self.changes.removed.binary_search(edge).is_ok()));
        self.hidden = Hidden::new([self.hidden.edges(), &changes.removed].concat());
        self.changes = std::mem::take(&mut self.changes).followed_by(changes);
        Ok(())
    }

    /// The proposals that the graph allows.
    pub fn allowed(&self, proposals: &[Switching]) -> Vec<Switching> {
        let of_item = |own: &[Switching]| own.iter().filter(|own| self.allows(own)).copied().collect::<Vec<_>>();
        spread(proposals.chunks(PROPOSALS_PER_ITEM), of_item).concat()
    }

    /// The switchings since the last call.
    pub fn take_count(&mut self) -> u64 {
        std::mem::take(&mut self.switchings)
    }

    pub fn save(self, figures: Finished, sink: &Sink) -> Result<SavedFinishing> {
        let sum =
            |edges: &[Edge]| edges.iter().map(|edge| edge_hash(edge.low(), edge.high())).fold(0, u64::wrapping_add);
        let tally = Tally {
            edges: 0,
            crossing: self.crossing.wrapping_sub(self.graph.tally().crossing),
            fingerprint: sum(&self.changes.added).wrapping_sub(sum(&self.changes.removed)),
        };
        Finishing { tally, figures, added: &self.changes.added, removed: &self.changes.removed }.save(sink)
    }
}

/// Each edge that a proposal touches, with that proposal's place, sorted.
fn claims(proposals: &[Switching]) -> Vec<(Edge, u32)> {
    let mut claims = Vec::with_capacity(4 * proposals.len());
    for (switching, place) in proposals.iter().zip(0..) {
        claims.extend(switching.removed().chain(switching.added()).map(|edge| (edge, place)));
    }
    claims.par_sort_unstable();
    claims
}
