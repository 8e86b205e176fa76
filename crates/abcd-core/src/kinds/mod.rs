//! A graph's edges by *kind*: those inside a community, and those that cross. Finishing and weights read them so.
//!
//! They are read where they are stored, which spares the merge and keeps a block's vertices in the cache. What the
//! patches have removed is *hidden* from the stored rows, and what they have added is *loose*.

mod amendments;
mod filter;
pub(crate) mod lottery;
pub(crate) mod marks;
mod stored;

use std::borrow::Cow;

use abcd_base::common::common_places;
use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;
use amendments::Amendments;
use stored::{Item, Stored};

use crate::communities::{Communities, CommunitiesInternals as _};
use crate::graph::Graph;
use crate::plan::Plan;
use crate::wiring::Changes;

/// The index of each kind.
pub(crate) const INSIDE: usize = 0;
pub(crate) const CROSSING: usize = 1;
pub(crate) const KINDS: [usize; 2] = [INSIDE, CROSSING];

/// The edges that one item of a parallel loop takes.
const EDGES_PER_ITEM: usize = if cfg!(test) { 128 } else { 1 << 18 };
/// The most edges that a scan shows at once.
pub(crate) const EDGES_PER_BATCH: usize = if cfg!(test) { 64 } else { 1 << 11 };
/// How many items ahead the cache is asked for their data. The memory takes as long as a tight loop does for so many.
const AHEAD: usize = 96;

/// Which edges a scan must show.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    All,
    /// Those inside one of these communities. It may show others too.
    Within(&'a [bool]),
    /// Exactly those that [`Kinds::for_each_batch_in`] shows for no group.
    Strays,
}

pub(crate) struct Kinds<'a> {
    pub plan: &'a Plan,
    pub runner: &'a Runner<'a>,
    /// Each vertex's communities, by their places in the plan.
    pub homes: Cow<'a, Communities>,
    stored: Stored<'a>,
    amendments: Amendments,
}

impl<'a> Kinds<'a> {
    pub fn new(graph: &'a Graph, runner: &'a Runner<'a>) -> Result<Self> {
        let plan = graph.plan();
        let homes = graph.homes();
        let stored = Stored::new(graph, &homes, runner)?;
        let amendments = Amendments::new(graph.patch_changes(), &stored, plan, &homes);
        Ok(Self { plan, runner, homes, stored, amendments })
    }

    #[inline(always)]
    pub fn kind_of(&self, edge: Edge) -> usize {
        kind_of(&self.homes, edge)
    }

    /// Asks the cache for the start of a vertex's communities.
    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        prefetch_home(&self.homes, vertex);
    }

    /// Asks the cache for the first of what [`contains`](Self::contains) reads about an edge whose smaller end this is.
    #[inline]
    pub fn prefetch_row(&self, vertex: u32) {
        self.stored.prefetch_row(vertex);
    }

    pub fn contains(&self, edge: Edge) -> bool {
        let kind = self.kind_of(edge);
        self.amendments.verdict(edge, kind).unwrap_or_else(|| self.stored.copies(edge, kind, &self.homes) > 0)
    }

    /// Changes the graph. Each kind has its own changes, which are settled.
    pub fn amend(&mut self, changes: [Changes; 2]) {
        self.amendments.apply(changes, self.plan, &self.homes);
    }

    /// How the graph now differs from its stored rows, for [`changes_since`](Self::changes_since).
    pub fn state(&self) -> Changes {
        self.amendments.clone().into_changes()
    }

    /// The settled changes since the graph had this [`state`](Self::state).
    pub fn changes_since(self, state: Changes) -> Changes {
        self.amendments.into_changes().followed_by(Changes { added: state.removed, removed: state.added })
    }

    /// Reads the edges of a kind in parallel, in sorted batches. Each item of the work has a state, and those are returned.
    pub fn scan<State: Default + Send>(
        &self,
        kind: usize,
        reach: Reach,
        visit: impl Fn(&mut State, &[Edge]) + Sync,
    ) -> Result<Vec<State>> {
        let is_reached = |item: &&Item| match (reach, item.group) {
            (Reach::Within(is_wanted), Some(group)) => {
                self.plan.groups.communities.range(group).any(|community| is_wanted[community as usize])
            }
            (Reach::Strays, Some(_)) => false,
            (Reach::All, _) | (_, None) => true,
        };
        let items = self.stored.items.iter().filter(|item| item.has(kind)).filter(is_reached);
        let mut states = spread(items, |item| {
            self.runner.check_cancelled()?;
            let mut state = State::default();
            self.read(item, kind, &mut |edges| visit(&mut state, edges));
            Ok(state)
        });
        states.extend(spread(self.amendments.loose(kind).chunks(EDGES_PER_ITEM), |edges| {
            let mut state = State::default();
            for batch in edges.chunks(EDGES_PER_BATCH) {
                visit(&mut state, batch);
            }
            Ok(state)
        }));
        states.into_iter().collect()
    }

    /// Shows the edges that one group's own rows hold, on this thread. All of them lie inside.
    pub fn for_each_batch_in(&self, group: usize, mut visit: impl FnMut(&[Edge])) {
        for item in self.stored.items_of(group) {
            self.read(item, INSIDE, &mut visit);
        }
    }

    fn read(&self, item: &Item, kind: usize, visit: &mut dyn FnMut(&[Edge])) {
        let mut hidden = self.amendments.hidden(kind, item.group);
        item.for_each_batch(kind, |edges| {
            let kept = amendments::leave_out(edges, &mut hidden);
            visit(&edges[..kept]);
        });
    }
}

/// The outliers count as one community.
#[inline(always)]
fn kind_of(homes: &Communities, edge: Edge) -> usize {
    let crosses = if homes.is_cover() {
        common_places([homes.of(edge.low()), homes.of(edge.high())]).next().is_none()
    } else {
        homes.labels()[edge.low() as usize] != homes.labels()[edge.high() as usize]
    };
    usize::from(crosses)
}

#[inline(always)]
fn prefetch_home(homes: &Communities, vertex: u32) {
    prefetch(&homes.bounds().unwrap_or(homes.labels())[vertex as usize]);
}

/// Calls `visit` with each item in turn, and `ahead` with each a little earlier, to ask the cache for its data.
#[inline(always)]
pub(crate) fn looking_ahead<T: Copy>(items: &[T], ahead: impl Fn(T), mut visit: impl FnMut(T)) {
    for &item in items.iter().take(AHEAD) {
        ahead(item);
    }
    for (place, &item) in items.iter().enumerate() {
        if let Some(&later) = items.get(place + AHEAD) {
            ahead(later);
        }
        visit(item);
    }
}

/// [`looking_ahead`] for data that is two steps away. `near` sees an item once what `far` asked for has come.
#[inline(always)]
pub(crate) fn looking_twice_ahead<T: Copy>(items: &[T], far: impl Fn(T), near: impl Fn(T), mut visit: impl FnMut(T)) {
    let mut nearer = items.iter().skip(AHEAD / 4);
    looking_ahead(items, far, |item| {
        if let Some(&later) = nearer.next() {
            near(later);
        }
        visit(item);
    });
}
