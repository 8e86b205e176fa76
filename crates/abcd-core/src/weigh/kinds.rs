//! The edges of each kind, read where they are stored.

use std::ops::Range;

use abcd_base::common::common_places;
use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use crate::communities::{Communities, CommunitiesInternals as _};
use crate::graph::Graph;
use crate::plan::Kind;
use crate::wiring::Rows;

/// The index of each kind: the edges inside a community, and those that cross.
pub(super) const INSIDE: usize = 0;
pub(super) const CROSSING: usize = 1;
pub(super) const KINDS: [usize; 2] = [INSIDE, CROSSING];

/// The edges that one item of a parallel loop takes, and those that it shows at once.
pub(super) const EDGES_PER_ITEM: usize = if cfg!(test) { 128 } else { 1 << 18 };
const EDGES_PER_BATCH: usize = if cfg!(test) { 64 } else { 1 << 11 };
/// How many edges ahead the cache is asked for an end.
pub(super) const AHEAD: usize = 24;

/// Some edges of one kind.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub edges: &'a [Edge],
    /// It is −1 for edges that are stored elsewhere, and were removed.
    pub sign: i64,
    /// Whether no other thread is shown an edge at any of their ends meanwhile.
    pub is_alone: bool,
}

pub(super) struct Kinds<'a> {
    runner: &'a Runner<'a>,
    /// The cluster graphs of the blocks, which have no vertex in common.
    blocks: Vec<Item<'a>>,
    others: Vec<Item<'a>>,
}

struct Item<'a> {
    source: Source<'a>,
    places: Range<usize>,
    sign: i64,
    /// A bit for each edge that crosses. It is empty if none does.
    crossing: Vec<u64>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Rows(Rows<'a>),
    List(&'a [Edge]),
}

impl<'a> Kinds<'a> {
    pub fn new(graph: &'a Graph, homes: &Communities, runner: &'a Runner<'a>) -> Result<Self> {
        let plan = graph.plan();
        let mut blocks = Vec::new();
        let mut others = Vec::new();
        let mut cut = |source, len: usize, sign, may_cross| {
            let places = (0..len).step_by(EDGES_PER_ITEM).map(|first| first..len.min(first + EDGES_PER_ITEM));
            others.extend(places.map(|places| (Item { source, places, sign, crossing: Vec::new() }, may_cross)));
        };
        for part in graph.layers().parts(plan) {
            let source = Source::Rows(part.rows);
            let group = part.within.map(|communities| plan.groups.of_community[communities.start] as usize);
            if group.is_some_and(|group| plan.groups.kinds[group] == Kind::Block) {
                blocks.push(Item { source, places: 0..part.rows.len(), sign: 1, crossing: Vec::new() });
            } else {
                cut(source, part.rows.len(), if part.is_removed { -1 } else { 1 }, group.is_none());
            }
        }
        for (edges, sign) in graph.finishing_changes(&(0..graph.vertex_count())).into_iter().zip([1, -1]) {
            cut(Source::List(edges), edges.len(), sign, true);
        }
        let others = spread(others, |(item, may_cross)| {
            runner.check_cancelled()?;
            Ok(if may_cross { item.classified(homes) } else { item })
        });
        Ok(Self { runner, blocks, others: others.into_iter().collect::<Result<_>>()? })
    }

    /// Shows each edge of a kind, in parallel. Each item of the work has a state, and those are returned.
    pub fn scan<State: Default + Send>(
        &self,
        kind: usize,
        visit: impl Fn(&mut State, Batch) + Sync,
    ) -> Result<Vec<State>> {
        let scan_item = |item: &Item, is_alone| {
            self.runner.check_cancelled()?;
            let mut state = State::default();
            item.for_each_batch(kind, |edges| visit(&mut state, Batch { edges, sign: item.sign, is_alone }));
            Ok(state)
        };
        let blocks = if kind == INSIDE { &self.blocks[..] } else { &[] };
        let mut states = spread(blocks, |item| scan_item(item, true));
        states.extend(spread(&self.others, |item| scan_item(item, false)));
        states.into_iter().collect()
    }
}

impl Item<'_> {
    fn classified(self, homes: &Communities) -> Self {
        let labels = homes.labels();
        let crosses = |edge: &Edge| match homes.is_cover() {
            true => common_places(edge.ends().map(|end| homes.of(end))).next().is_none(),
            false => labels[edge.low() as usize] != labels[edge.high() as usize],
        };
        let mut crossing = Vec::with_capacity(self.places.len().div_ceil(64));
        self.for_each_batch(INSIDE, |edges| {
            for (index, own) in edges.chunks(64).enumerate() {
                for later in edges.iter().skip(64 * (index + 1)).take(64) {
                    prefetch(&homes.bounds().unwrap_or(labels)[later.high() as usize]);
                }
                crossing.push(own.iter().rev().fold(0, |word, edge| word << 1 | u64::from(crosses(edge))));
            }
        });
        Self { crossing, ..self }
    }

    fn for_each_batch(&self, kind: usize, mut visit: impl FnMut(&[Edge])) {
        if self.crossing.is_empty() && kind == CROSSING {
            return;
        }
        let mut buffer = [Edge(0); EDGES_PER_BATCH];
        let mut words = self.crossing.chunks(EDGES_PER_BATCH / 64);
        for first in self.places.clone().step_by(EDGES_PER_BATCH) {
            let edges = &mut buffer[..EDGES_PER_BATCH.min(self.places.end - first)];
            let bits = words.next().unwrap_or_default();
            let crossing: usize = bits.iter().map(|word| word.count_ones() as usize).sum();
            let wanted = [edges.len() - crossing, crossing][kind];
            if wanted == 0 {
                continue;
            }
            match self.source {
                Source::Rows(rows) => rows.fill(first, edges),
                Source::List(list) => edges.copy_from_slice(&list[first..first + edges.len()]),
            }
            if wanted < edges.len() {
                keep_kind(edges, bits, kind);
            }
            visit(&edges[..wanted]);
        }
    }
}

/// Moves the edges of a kind to the front.
fn keep_kind(edges: &mut [Edge], crossing: &[u64], kind: usize) {
    let mut kept = 0;
    for place in 0..edges.len() {
        edges[kept] = edges[place];
        kept += usize::from((crossing[place / 64] >> (place % 64) & 1) as usize == kind);
    }
}
