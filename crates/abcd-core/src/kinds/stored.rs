//! The stored rows, before any patch, with the kind of each edge.

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::filter::Filter;
use super::{CROSSING, EDGES_PER_BATCH, EDGES_PER_ITEM, INSIDE, kind_of, looking_ahead, prefetch_home};
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::graph::Graph;
use crate::plan::Plan;
use crate::wiring::{Inside, Rows};

/// More strays than one for so many edges are not worth a filter, which one thread makes.
const LEAST_EDGES_PER_STRAY: u64 = if cfg!(test) { 16 } else { 1 << 14 };

pub(super) struct Stored<'a> {
    plan: &'a Plan,
    /// The groups' in their order, and then the ranges'.
    pub items: Vec<Item<'a>>,
    clusters: Option<Inside<'a>>,
    /// A bit for the hash of each inside edge that the ranges' rows hold, unless those are many.
    strays: Option<Filter>,
    /// The background's rows for each range, and any macro graphs'.
    ranges: Vec<(Rows<'a>, Option<Rows<'a>>)>,
}

/// Consecutive edges of one set of rows.
pub(super) struct Item<'a> {
    rows: Rows<'a>,
    places: Range<usize>,
    /// The group whose cluster graphs hold them, if one does.
    pub group: Option<usize>,
    /// A bit for each edge that crosses. It is empty if none does.
    crossing: Vec<u64>,
    /// Its edges of each kind.
    counts: [usize; 2],
}

impl<'a> Stored<'a> {
    pub fn new(graph: &'a Graph, homes: &Communities, runner: &Runner) -> Result<Self> {
        let plan = graph.plan();
        let layers = graph.layers();
        let clusters = layers.inside(plan);
        let of_range = |range| (layers.range_rows(plan, range), layers.macro_rows(plan, range));
        let ranges: Vec<_> = (0..plan.ranges.len()).map(of_range).collect();

        let mut items = Vec::new();
        for (portion, &rows) in clusters.iter().flat_map(|clusters| &clusters.portions).enumerate() {
            items.extend(Item::cut(rows, Some(plan.groups.portion(portion).group)));
        }
        let anywhere = ranges.iter().flat_map(|&(background, macros)| [background].into_iter().chain(macros));
        let classified = spread(anywhere.flat_map(|rows| Item::cut(rows, None)), |item| {
            runner.check_cancelled()?;
            Ok(item.classified(homes))
        });
        items.extend(classified.into_iter().collect::<Result<Vec<_>>>()?);
        let strays = filter_strays(&items, graph.edge_count());
        Ok(Self { plan, items, clusters, strays, ranges })
    }

    pub fn items_of(&self, group: usize) -> &[Item<'a>] {
        let before = |bound: usize| self.items.partition_point(|item| item.group.is_some_and(|own| own < bound));
        &self.items[before(group)..before(group + 1)]
    }

    /// Whether each community's own edges are stored with its group.
    pub fn has_groups(&self) -> bool {
        self.clusters.is_some()
    }

    #[inline]
    pub fn prefetch_row(&self, vertex: u32) {
        let (rows, _) = &self.ranges[self.plan.ranges.find(vertex)];
        if let Some(bound) = rows.bounds.get(rows.index_of(vertex)) {
            prefetch(bound);
        }
    }

    /// How many sets of rows hold this edge, which is of this kind.
    pub fn copies(&self, edge: Edge, kind: usize, homes: &Communities) -> usize {
        let range = self.plan.ranges.find(edge.low());
        let (background, macros) = &self.ranges[range];
        let is_in_cluster = |clusters: &Inside| {
            let group = self.plan.groups.of_community[homes.labels()[edge.low() as usize] as usize];
            clusters.rows_in(clusters.portion_of(group as usize, edge.low()), range).contains(edge)
        };
        let may_be_in_range = kind == CROSSING || self.strays.as_ref().is_none_or(|strays| strays.may_have(edge));
        usize::from(may_be_in_range && background.contains(edge))
            + usize::from(may_be_in_range && macros.is_some_and(|rows| rows.contains(edge)))
            + usize::from(kind == INSIDE && self.clusters.as_ref().is_some_and(is_in_cluster))
    }
}

/// A filter of the inside edges that no group holds, if those are a small share of all the edges.
fn filter_strays(items: &[Item], edges: u64) -> Option<Filter> {
    let holders = || items.iter().filter(|item| item.group.is_none() && item.has(INSIDE));
    let count: usize = holders().map(|item| item.counts[INSIDE]).sum();
    if count as u64 * LEAST_EDGES_PER_STRAY > edges {
        return None;
    }
    let mut filter = Filter::with_room(count);
    for item in holders() {
        item.for_each_batch(INSIDE, |edges| filter.extend(edges));
    }
    Some(filter)
}

impl<'a> Item<'a> {
    /// The items of these rows. All their edges count as inside.
    fn cut(rows: Rows<'a>, group: Option<usize>) -> impl Iterator<Item = Self> {
        (0..rows.len()).step_by(EDGES_PER_ITEM).map(move |first| {
            let places = first..rows.len().min(first + EDGES_PER_ITEM);
            Self { rows, group, crossing: Vec::new(), counts: [places.len(), 0], places }
        })
    }

    fn classified(self, homes: &Communities) -> Self {
        let mut crossing = vec![0; self.places.len().div_ceil(64)];
        let mut place = 0;
        self.for_each_batch(INSIDE, |edges| {
            looking_ahead(
                edges,
                |edge| prefetch_home(homes, edge.high()),
                |edge| {
                    crossing[place / 64] |= (kind_of(homes, edge) as u64) << (place % 64);
                    place += 1;
                },
            );
        });
        let count = count_ones(&crossing);
        Self { crossing, counts: [self.places.len() - count, count], ..self }
    }

    pub fn has(&self, kind: usize) -> bool {
        self.counts[kind] > 0
    }

    pub fn for_each_batch(&self, kind: usize, mut visit: impl FnMut(&mut [Edge])) {
        let mut buffer = [Edge(0); EDGES_PER_BATCH];
        let mut words = self.crossing.chunks(EDGES_PER_BATCH / 64);
        for first in self.places.clone().step_by(EDGES_PER_BATCH) {
            let edges = &mut buffer[..EDGES_PER_BATCH.min(self.places.end - first)];
            let bits = words.next().unwrap_or_default();
            let wanted = if kind == CROSSING { count_ones(bits) } else { edges.len() - count_ones(bits) };
            if wanted == 0 {
                continue;
            }
            self.rows.fill(first, edges);
            if wanted < edges.len() {
                keep_kind(edges, bits, kind);
            }
            visit(&mut edges[..wanted]);
        }
    }
}

fn count_ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Moves the edges of a kind to the front.
fn keep_kind(edges: &mut [Edge], crossing: &[u64], kind: usize) {
    let mut kept = 0;
    for (start, &word) in (0..).step_by(64).zip(crossing) {
        let len = (edges.len() - start).min(64);
        let mut wanted = (if kind == CROSSING { word } else { !word }) & u64::MAX >> (64 - len);
        if wanted == u64::MAX {
            edges.copy_within(start..start + 64, kept);
            kept += 64;
            continue;
        }
        while wanted != 0 {
            edges[kept] = edges[start + wanted.trailing_zeros() as usize];
            kept += 1;
            wanted &= wanted - 1;
        }
    }
}
