//! The graph while it is finished: the stored edges, and the changes so far.

use std::ops::Range;

use abcd_base::common::common_places;
use abcd_base::edge::{Edge, mix};
use abcd_base::random::Key;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner, Sink};
use abcd_system::spread::spread;

use super::claims;
use super::hubs::HubRows;
use super::switching::Switching;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::graph::{Finished, Finishing, Graph, SavedFinishing};
use crate::kinds::{CROSSING, KINDS, Kinds, looking_ahead, looking_twice_ahead};
use crate::plan::Plan;
use crate::wiring::{Changes, Tally};

/// The proposals that one item of a parallel loop takes.
pub(super) const PROPOSALS_PER_ITEM: usize = if cfg!(test) { 3 } else { 1 << 12 };

pub(super) struct Draft<'a> {
    pub graph: &'a Graph,
    pub plan: &'a Plan,
    pub runner: &'a Runner<'a>,
    /// The edges as they are now.
    pub edges: Kinds<'a>,
    /// The edges between communities.
    pub crossing: u64,
    /// How the graph differed from its stored rows before any switching.
    patches: Changes,
    hubs: Option<HubRows>,
    switchings: u64,
}

/// The kind of each edge that a switching removes, and of each that it adds: a bit for each, in that order.
#[derive(Clone, Copy)]
struct Crossings(u8);

impl Crossings {
    fn of(switching: &Switching, edges: &Kinds) -> Self {
        Self(switching.touched().enumerate().map(|(place, edge)| (edges.kind_of(edge) as u8) << place).sum())
    }

    /// What a switching that removes so many edges adds to the edges between communities.
    fn gain(self, removed: usize) -> i64 {
        2 * i64::from((self.0 >> removed).count_ones()) - i64::from(self.0.count_ones())
    }

    fn kind(self, place: usize) -> usize {
        usize::from(self.0 >> place & 1)
    }
}

impl<'a> Draft<'a> {
    pub fn new(graph: &'a Graph, runner: &'a Runner<'a>) -> Result<Self> {
        let edges = Kinds::new(graph, runner)?;
        let patches = edges.state();
        let crossing = graph.tally().crossing;
        Ok(Self { graph, plan: graph.plan(), runner, edges, crossing, patches, hubs: None, switchings: 0 })
    }

    /// Each vertex's communities, by their places in the plan. A *node* is a vertex in one of them: a place among the labels.
    #[inline(always)]
    pub fn homes(&self) -> &Communities {
        &self.edges.homes
    }

    pub fn community_count(&self) -> usize {
        self.plan.communities.len()
    }

    pub fn node_count(&self) -> usize {
        self.homes().labels().len()
    }

    #[inline(always)]
    pub fn nodes_of(&self, vertex: u32) -> Range<u32> {
        match self.homes().bounds() {
            Some(bounds) => bounds[vertex as usize]..bounds[vertex as usize + 1],
            None => vertex..vertex + 1,
        }
    }

    /// The vertex's node in a community, if it is a member.
    #[inline]
    pub fn node(&self, vertex: u32, community: u32) -> Option<u32> {
        let place = self.homes().of(vertex).binary_search(&community).ok()?;
        Some(self.nodes_of(vertex).start + place as u32)
    }

    /// The node of a vertex that is known to be a member. In a partition that needs no look-up.
    #[inline(always)]
    pub fn member_node(&self, vertex: u32, community: u32) -> u32 {
        if self.homes().is_cover() { self.node(vertex, community).expect("it is a member") } else { vertex }
    }

    /// Calls `visit` with each community that holds an inside edge, and its ends' nodes there. The outliers count as one.
    #[inline(always)]
    pub fn for_each_holder(&self, edge: Edge, mut visit: impl FnMut(u32, [u32; 2])) {
        let labels = self.homes().labels();
        if !self.homes().is_cover() {
            return visit(labels[edge.low() as usize], edge.ends());
        }
        let firsts = [self.nodes_of(edge.low()).start, self.nodes_of(edge.high()).start];
        for [low, high] in common_places([self.homes().of(edge.low()), self.homes().of(edge.high())]) {
            let nodes = [firsts[0] + low as u32, firsts[1] + high as u32];
            visit(labels[nodes[0] as usize], nodes);
        }
    }

    /// Asks the cache for what [`for_each_holder`](Self::for_each_holder) reads first.
    #[inline(always)]
    pub fn prefetch_holders(&self, edge: Edge) {
        self.edges.prefetch(edge.low());
        if self.homes().is_cover() {
            self.edges.prefetch(edge.high());
        }
    }

    #[inline(always)]
    pub fn crosses(&self, edge: Edge) -> bool {
        self.edges.kind_of(edge) == CROSSING
    }

    #[inline]
    pub fn contains(&self, edge: Edge) -> bool {
        self.hubs.as_ref().and_then(|hubs| hubs.verdict(edge)).unwrap_or_else(|| self.edges.contains(edge))
    }

    /// Whether the graph would stay simple. The edges that it removes must be there.
    #[inline]
    pub fn allows(&self, switching: &Switching) -> bool {
        !switching.added().any(|edge| self.contains(edge)) && switching.is_simple()
    }

    /// Makes [`contains`](Self::contains) quick for edges at a hub, at the cost of a scan.
    pub fn index_hubs(&mut self) -> Result<()> {
        if self.hubs.is_none() {
            self.hubs = Some(HubRows::new(self.graph, &self.edges)?);
        }
        Ok(())
    }

    /// Makes the allowed proposals that `accept` takes. It sees them in a random order, each with its gain and the homes.
    ///
    /// Of those that touch one edge, it sees only the first.
    pub fn commit(
        &mut self,
        proposals: Vec<Switching>,
        key: Key,
        mut accept: impl FnMut(&Switching, i64, &Communities) -> bool,
    ) -> Result<()> {
        self.runner.check_cancelled()?;
        let salt = key.rng().word();
        let rank = |place: u32| mix(salt ^ u64::from(place)) << 32 | u64::from(place);
        let is_lost = claims::losers(&proposals, rank);
        let crossings = spread(proposals.chunks(PROPOSALS_PER_ITEM), |own| {
            let mut crossings = Vec::with_capacity(own.len());
            let ask =
                |switching: Switching| switching.vertices().iter().for_each(|&vertex| self.edges.prefetch(vertex));
            looking_ahead(own, ask, |switching| crossings.push(Crossings::of(&switching, &self.edges)));
            crossings
        })
        .concat();
        let mut order: Vec<u64> =
            (0..proposals.len() as u32).filter(|&place| !is_lost[place as usize]).map(rank).collect();
        abcd_base::sort::sort(&mut order);

        let mut is_made = vec![false; proposals.len()];
        let place_of = |rank: u64| rank as u32 as usize;
        let ask_homes = |rank| proposals[place_of(rank)].vertices().iter().for_each(|&end| self.edges.prefetch(end));
        looking_twice_ahead(
            &order,
            |rank| prefetch(&proposals[place_of(rank)]),
            ask_homes,
            |rank| {
                let switching = &proposals[place_of(rank)];
                let gain = crossings[place_of(rank)].gain(switching.removed().count());
                if accept(switching, gain, &self.edges.homes) {
                    is_made[place_of(rank)] = true;
                    self.crossing = self.crossing.wrapping_add_signed(gain);
                    self.switchings += switching.count();
                }
            },
        );
        drop(order);

        let mut changes = KINDS.map(|_| Changes::default());
        for ((switching, crossings), _) in
            proposals.into_iter().zip(crossings).zip(is_made).filter(|&(_, is_made)| is_made)
        {
            let removed = switching.removed().count();
            for (place, edge) in switching.touched().enumerate() {
                let own = &mut changes[crossings.kind(place)];
                if place < removed { own.removed.push(edge) } else { own.added.push(edge) }
            }
        }
        for changes in &mut changes {
            changes.settle();
            if let Some(hubs) = &self.hubs {
                hubs.toggle(&changes.added);
                hubs.toggle(&changes.removed);
            }
        }
        self.edges.amend(changes);
        Ok(())
    }

    /// The switchings since the last call.
    pub fn take_count(&mut self) -> u64 {
        std::mem::take(&mut self.switchings)
    }

    pub fn save(self, figures: Finished, sink: &Sink) -> Result<SavedFinishing> {
        let Changes { added, removed } = &self.edges.changes_since(self.patches);
        let tally = Tally::of_changes(added, removed, self.crossing.wrapping_sub(self.graph.tally().crossing));
        Finishing { tally, figures, added, removed }.save(sink)
    }
}
