//! Which pairs are edges of a graph under repair.
//!
//! A few lookups are cheapest in the rows as they are stored. A long repair first spends a few bytes an edge, if the
//! memory is there: on a [`Staircase`] for the likely pairs, and a [`Filter`] for the rest. Those answer nearly every
//! lookup with one read. The answers are the same either way.
//!
//! The background must not repeat the cluster graphs either. They are loaded too only if many pairs lie inside a
//! community. Otherwise those few pairs are searched.
//!
//! Every edge that goes in or out here is between [`Names`].

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::filter::{self, Filter};
use super::names::Names;
use super::search_cost::{SearchCost, Searches};
use super::staircase::{self, NO_BIT, Staircase};
use super::table::Table;
use super::{EDGES_PER_ITEM, Patch};
use crate::lockstep::count_up_to;
use crate::wiring::rows::{Ids, NumberedEdges, Rows};

/// Searching the stored rows for a try's new edges costs about as much as loading this many.
const LOADS_PER_TRY: u64 = if cfg!(test) { 4 } else { 48 };
/// Searching for one pair inside a large community, whose hubs have long rows, costs as much as loading this many edges.
const LOADS_PER_INSIDE_PAIR: f64 = if cfg!(test) { 2.0 } else { 200.0 };
/// The pairs whose cache misses overlap.
const BATCH: usize = 256;

/// The graph before the repair.
pub(in crate::wiring) struct Unrepaired<'a> {
    pub ids: Ids<'a>,
    pub vertex_count: usize,
    /// About how many edges each vertex has.
    pub weights: &'a (dyn Fn() -> Vec<f32> + Sync),
    /// Each vertex's community, if there are cluster graphs.
    pub communities: &'a (dyn Fn() -> Vec<u32> + Sync),
    /// The graph's own shards, and then any cluster graphs that it must not repeat.
    pub numbered: NumberedEdges<'a>,
    pub own_shards: usize,
    /// What has changed in those cluster graphs.
    pub patches: Vec<Patch<'a>>,
    /// The macro graphs, which are among those too. They may hold an edge that a patch has removed from a cluster graph.
    pub macro_rows: Vec<Rows<'a>>,
    /// Which of the graph's own shards has a vertex.
    pub shard_of: &'a (dyn Fn(u32) -> usize + Sync),
    /// Whether a graph that it must not repeat has the edge.
    pub is_elsewhere: &'a (dyn Fn(Edge) -> bool + Sync),
}

impl Unrepaired<'_> {
    pub(super) fn own_edges(&self) -> u64 {
        self.numbered.len_of(self.own_shards)
    }

    fn own_row(&self, id: u32) -> &[u32] {
        let rows = &self.numbered.shards[(self.shard_of)(id)];
        rows.row(rows.index_of(id))
    }

    fn contains(&self, edge: Edge) -> bool {
        self.own_row(edge.low()).binary_search(&edge.high()).is_ok() || (self.is_elsewhere)(edge)
    }

    /// Whether it contains each of the edges. Their searches overlap.
    fn contains_each(&self, edges: &[Edge]) -> Vec<bool> {
        let searches: Vec<_> = edges.iter().map(|edge| (self.own_row(edge.low()), edge.high())).collect();
        let is_found = |(&(row, high), count): (&(&[u32], u32), usize)| row[..count].last() == Some(&high);
        let are_own: Vec<bool> = searches.iter().zip(count_up_to(&searches)).map(is_found).collect();
        edges.iter().zip(are_own).map(|(&edge, is_own)| is_own || (self.is_elsewhere)(edge)).collect()
    }
}

pub(super) struct Lookup<'a> {
    stored: &'a Unrepaired<'a>,
    pub names: Names,
    pub staircase: Staircase,
    /// It holds the edges that the staircase leaves out.
    filter: Filter,
    /// Every edge that was removed, and every added one that the staircase leaves out.
    table: Table,
    /// Each rank's community, while the cluster graphs are not loaded and the rest is. Otherwise empty.
    communities: Vec<u32>,
    /// The most edges that can change.
    room: u64,
    search_cost: SearchCost,
}

impl<'a> Lookup<'a> {
    pub fn new(stored: &'a Unrepaired<'a>, room: u64) -> Result<Self> {
        let staircase = Staircase::new(&[], 0.0, 0)?;
        let table = Table::new(room)?;
        Ok(Self {
            stored,
            names: Names::Ids,
            staircase,
            filter: Filter::full()?,
            table,
            communities: Vec::new(),
            room,
            search_cost: SearchCost::default(),
        })
    }

    /// The most that loading takes.
    pub fn bytes(vertices: u64, edges: u64) -> u64 {
        20 * vertices + edges * staircase::BITS_PER_EDGE / 8 + 8 * edges / filter::EDGES_PER_WORD
    }

    /// Replaces `taken` by whether each pair is an edge or a loop: either way it cannot be added.
    #[inline(always)]
    pub fn are_taken(&self, pairs: &[Edge], taken: &mut Vec<bool>) {
        let steps = self.staircase.open();
        let filter_view = self.filter.open();
        let mut bits = [NO_BIT; BATCH];
        let mut is_inside = [false; BATCH];
        taken.clear();
        taken.resize(pairs.len(), false);
        let mut unknown = Vec::new();
        for (first, (pairs, taken)) in (0..).step_by(BATCH).zip(pairs.chunks(BATCH).zip(taken.chunks_mut(BATCH))) {
            for (bit, &pair) in bits.iter_mut().zip(pairs) {
                *bit = steps.find(pair);
                filter_view.prefetch(std::hint::select_unpredictable(*bit == NO_BIT, pair, Edge(0)));
            }
            if !self.communities.is_empty() {
                for (is_inside, &pair) in is_inside.iter_mut().zip(pairs) {
                    *is_inside = self.is_inside(pair);
                }
            }
            for (offset, (&pair, taken)) in pairs.iter().zip(taken).enumerate() {
                let bit = bits[offset];
                *taken = steps.is_set(bit) | pair.is_loop();
                let asked = std::hint::select_unpredictable(bit == NO_BIT, pair, Edge(0));
                if !*taken & ((bit == NO_BIT) & filter_view.may_have(asked) | is_inside[offset]) {
                    self.table.prefetch(pair);
                    unknown.push(first + offset);
                }
            }
        }
        if !unknown.is_empty() {
            self.search_all(pairs, &unknown, taken);
        }
    }

    /// Sets `taken` for the pairs at these places.
    #[inline(never)]
    fn search_all(&self, pairs: &[Edge], places: &[usize], taken: &mut [bool]) {
        let mut unchanged = Vec::with_capacity(places.len());
        for &place in places {
            match self.table.get(pairs[place]) {
                Some(is_present) => taken[place] = is_present,
                None => unchanged.push(place),
            }
        }
        let edges: Vec<Edge> = unchanged.iter().map(|&place| self.names.edge(pairs[place])).collect();
        for (place, is_stored) in unchanged.into_iter().zip(self.stored.contains_each(&edges)) {
            taken[place] = is_stored;
        }
    }

    #[inline(always)]
    fn is_inside(&self, pair: Edge) -> bool {
        self.communities[pair.low() as usize] == self.communities[pair.high() as usize]
    }

    /// Whether each pair is still an edge. All were edges when the repair began, which spares every search.
    #[inline(always)]
    pub fn are_still_taken(&self, pairs: &[Edge]) -> Vec<bool> {
        let steps = self.staircase.open();
        let mut bits = vec![NO_BIT; pairs.len()];
        for (bit, &pair) in bits.iter_mut().zip(pairs) {
            *bit = steps.find(pair);
            self.table.prefetch(std::hint::select_unpredictable(*bit == NO_BIT, pair, Edge(0)));
        }
        let is_taken =
            |(&bit, &pair): (&u64, &Edge)| steps.is_set(bit) | pair.is_loop() || self.table.get(pair).unwrap_or(true);
        bits.iter().zip(pairs).map(is_taken).collect()
    }

    pub fn contains(&self, edge: Edge) -> bool {
        let steps = self.staircase.open();
        let bit = steps.find(edge);
        let is_unknown =
            bit == NO_BIT && self.filter.open().may_have(edge) || !self.communities.is_empty() && self.is_inside(edge);
        steps.is_set(bit) || is_unknown && self.search(edge)
    }

    #[inline(never)]
    fn search(&self, edge: Edge) -> bool {
        self.table.get(edge).unwrap_or_else(|| self.stored.contains(self.names.edge(edge)))
    }

    /// Adds or removes edges that no other thread is changing.
    pub fn set_all(&self, edges: &[Edge], present: bool) {
        if present {
            self.mark(edges, true, &|others| self.table.set_all(others, true));
        } else {
            self.mark(edges, false, &|_| {});
            for edges in edges.chunks(BATCH) {
                self.table.set_all(edges, false);
            }
        }
    }

    /// Notes the edges in the staircase or else the filter, and tells `left_out` those that the staircase leaves out.
    fn mark(&self, edges: &[Edge], present: bool, left_out: &dyn Fn(&[Edge])) {
        vector::widest(
            #[inline(always)]
            || {
                let steps = self.staircase.open();
                let filter_view = self.filter.open();
                let mut bits = [NO_BIT; BATCH];
                let mut others = [Edge(0); BATCH];
                for edges in edges.chunks(BATCH) {
                    let mut count = 0;
                    for (place, &edge) in edges.iter().enumerate() {
                        let bit = steps.find(edge);
                        bits[count % BATCH] = bit;
                        others[(place - count) % BATCH] = edge;
                        count += usize::from(bit != NO_BIT);
                    }
                    let others = &others[..edges.len() - count];
                    // The filter cannot forget an edge.
                    let filtered = if present && self.is_loaded() { others } else { &[] };
                    for &edge in filtered {
                        filter_view.prefetch(edge);
                    }
                    for &bit in &bits[..count] {
                        steps.set(bit, present);
                    }
                    for &edge in filtered {
                        filter_view.add(edge);
                    }
                    left_out(others);
                }
            },
        );
    }

    fn is_loaded(&self) -> bool {
        matches!(self.names, Names::Ranks { .. })
    }

    /// Frees its memory, and leaves only the names. No lookup may follow.
    pub fn end(&mut self) -> Result<Names> {
        Ok(std::mem::replace(self, Self::new(self.stored, 0)?).names)
    }

    /// Whether loading the graph now pays, and the memory is there.
    pub fn should_load(&mut self, tries: Searches, runner: &Runner) -> bool {
        let vertices = self.stored.vertex_count as u64;
        let bytes = Self::bytes(vertices, self.stored.numbered.len() + self.room / 2);
        self.search_cost.first_exceeds(tries, (self.stored.own_edges() + vertices) / LOADS_PER_TRY)
            && runner.has_room(2 * bytes).is_ok()
    }

    /// Loads the graph. From then on the names are ranks.
    pub fn load(&mut self, runner: &Runner) -> Result<()> {
        let edges = self.stored.numbered.len() + self.room / 2;
        let [mut absent, mut present] = self.table.take_all();
        let weights = (self.stored.weights)();
        let classes;
        (self.names, classes) = Names::ranked(self.stored.ids, &weights);
        let others = self.stored.numbered.len() - self.stored.own_edges();
        let communities = if others > 0 { (self.stored.communities)() } else { Vec::new() };
        let searches = chance_inside(&communities, &weights) * self.room as f64;
        let loads_others = searches * LOADS_PER_INSIDE_PAIR + self.room as f64 >= others as f64;
        let edges = if loads_others { edges } else { edges - others };
        self.staircase = Staircase::new(&classes, weights.into_iter().map(f64::from).sum(), edges)?;
        self.filter = Filter::new(edges)?;
        if loads_others {
            self.load_others(runner)?;
        } else {
            self.communities = self.names.by_rank(&communities);
        }
        // These come last. They may hold an edge that a patch has removed from a cluster graph.
        self.load_rows(&self.stored.numbered, 0..self.stored.own_edges(), true, runner)?;
        self.names.name_keys(&mut present);
        self.names.name_keys(&mut absent);
        self.set_all(&present, true);
        self.set_all(&absent, false);
        Ok(())
    }

    fn load_others(&self, runner: &Runner) -> Result<()> {
        let numbered = &self.stored.numbered;
        self.load_rows(numbered, self.stored.own_edges()..numbered.len(), true, runner)?;
        let removed = NumberedEdges::new(self.stored.patches.iter().map(Patch::removed).collect());
        self.load_rows(&removed, 0..removed.len(), false, runner)?;
        let added = NumberedEdges::new(
            self.stored.patches.iter().map(Patch::added).chain(self.stored.macro_rows.clone()).collect(),
        );
        self.load_rows(&added, 0..added.len(), true, runner)
    }

    fn load_rows(&self, numbered: &NumberedEdges, indices: Range<u64>, present: bool, runner: &Runner) -> Result<()> {
        const EDGES: usize = 2048;
        let loaded = spread(indices.clone().step_by(EDGES_PER_ITEM), |first| {
            runner.check_cancelled()?;
            let end = indices.end.min(first + EDGES_PER_ITEM as u64);
            let mut buffer = [Edge(0); EDGES];
            for first in (first..end).step_by(EDGES) {
                let edges = &mut buffer[..EDGES.min((end - first) as usize)];
                numbered.fill(first, edges);
                self.names.name_keys(edges);
                self.mark(edges, present, &|_| {});
            }
            Ok(())
        });
        loaded.into_iter().collect()
    }
}

/// The chance that two vertices drawn by weight are in one community.
fn chance_inside(communities: &[u32], weights: &[f32]) -> f64 {
    let mut volumes = vec![0.0; communities.iter().max().map_or(0, |&last| last as usize + 1)];
    for (&community, &weight) in communities.iter().zip(weights) {
        volumes[community as usize] += f64::from(weight);
    }
    let total = volumes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    volumes.iter().map(|volume| (volume / total).powi(2)).sum()
}
