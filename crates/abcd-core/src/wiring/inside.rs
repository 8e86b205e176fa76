//! The cluster graphs of all communities together.

use abcd_base::cuts::between;
use abcd_base::edge::Edge;

use super::clusters::{Cluster, SavedCluster};
use super::repair::{Patch, SavedPatch};
use super::rows::{Ids, Rows, Tally};
use super::sharded::SavedPaired;
use crate::plan::{Kind, Plan};

pub(crate) struct ClusterGraphs {
    /// One for each portion.
    pub clusters: Vec<SavedCluster>,
    /// The rows of each portion of each giant.
    pub giant_rows: Vec<SavedPaired>,
    /// One for each giant of a simple graph.
    pub giant_patches: Vec<SavedPatch>,
}

/// What the cluster graphs' own switchings did not place.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spill {
    /// The stubs that were left to the background.
    pub moved_stubs: u64,
    /// The edges that trails placed.
    pub trails: u64,
    /// In a directed graph, the inside in-stubs for which their community had no out-stub.
    pub unmatched: u64,
}

impl ClusterGraphs {
    pub fn tally(&self) -> Tally {
        let blocks = self.clusters.iter().map(|cluster| cluster.get().tally);
        let giants = self.giant_rows.iter().map(|rows| rows.get().tally);
        let patches = self.giant_patches.iter().map(|patch| patch.get().tally);
        blocks.chain(giants).chain(patches).sum()
    }

    pub fn membership_checksum(&self) -> u64 {
        self.clusters.iter().map(|cluster| cluster.get().figures.checksum).fold(0, u64::wrapping_add)
    }

    /// The first community whose cluster graph left stubs to the background.
    pub fn first_spilling(&self, plan: &Plan) -> Option<u32> {
        let figures = self.clusters.iter().map(|cluster| cluster.get().figures);
        let small = figures.filter(|figures| figures.moved_stubs > 0).map(|figures| figures.first_spilling as u32);
        let giants =
            plan.groups.giants().zip(&self.giant_patches).filter(|(_, patch)| !patch.get().leftover.is_empty());
        small.chain(giants.map(|(group, _)| plan.groups.communities.range(group).start)).min()
    }

    pub fn spill(&self) -> Spill {
        let mut spill = Spill::default();
        for figures in self.clusters.iter().map(|cluster| cluster.get().figures) {
            spill.moved_stubs += figures.moved_stubs;
            spill.trails += figures.trails;
            spill.unmatched += figures.unmatched;
        }
        for patch in self.giant_patches.iter().map(SavedPatch::get) {
            spill.moved_stubs += patch.leftover.len() as u64;
            spill.trails += patch.counts.trails;
        }
        spill
    }
}

/// The cluster graphs, opened for reading.
pub(crate) struct Inside<'a> {
    pub plan: &'a Plan,
    /// Each portion's rows, before any patch.
    pub portions: Vec<Rows<'a>>,
    clusters: Vec<Cluster<'a>>,
    /// For each portion, a bound on its ids that no later portion of its group is below.
    ends: Vec<u32>,
    /// Each group's patch.
    pub(super) patches: Vec<Option<Patch<'a>>>,
}

impl<'a> Inside<'a> {
    pub fn new(plan: &'a Plan, graphs: &'a ClusterGraphs) -> Self {
        let clusters: Vec<Cluster> = graphs.clusters.iter().map(SavedCluster::get).collect();
        let mut giant_rows = graphs.giant_rows.iter().map(SavedPaired::get);
        let mut giant_patches = graphs.giant_patches.iter().map(SavedPatch::get);
        let mut portions = Vec::new();
        let mut ends = Vec::new();
        let mut patches = Vec::new();
        for (group, &kind) in plan.groups.kinds.iter().enumerate() {
            let own = &clusters[plan.groups.portions_of(group)];
            ends.extend(ends_of(own.iter().map(|cluster| cluster.ids)));
            for cluster in own {
                let paired = if kind == Kind::Giant { giant_rows.next() } else { None };
                portions.push(paired.map_or(cluster.rows(), |paired| paired.rows(Ids::Listed(cluster.ids))));
            }
            patches.push(if kind == Kind::Giant { giant_patches.next() } else { None });
        }
        Self { plan, portions, clusters, ends, patches }
    }

    /// The ids of a portion's members.
    pub fn ids(&self, portion: usize) -> &'a [u32] {
        self.clusters[portion].ids
    }

    /// The portion that holds a vertex of this group.
    #[inline]
    pub fn portion_of(&self, group: usize, id: u32) -> usize {
        let portions = self.plan.groups.portions_of(group);
        portions.start + self.ends[portions.start..portions.end - 1].partition_point(|&end| end <= id)
    }

    /// A portion's rows for the vertices of one range.
    pub fn rows_in(&self, portion: usize, range: usize) -> Rows<'a> {
        let rows = self.portions[portion];
        let cluster = &self.clusters[portion];
        let within = between(cluster.by_range, range);
        let bounds = rows.bounds.get(within.start..=within.end).unwrap_or_default();
        Rows { ids: Ids::Listed(&cluster.ids[within]), bounds, targets: rows.targets }
    }

    /// Every portion's rows for the vertices of one range.
    pub fn all_rows_in(&self, range: usize) -> impl Iterator<Item = Rows<'a>> {
        (0..self.portions.len()).map(move |portion| self.rows_in(portion, range))
    }

    /// [`contains`](Self::contains) for edges in ascending order. It walks each portion's rows once, with no search.
    pub fn scan(&self, range: usize) -> impl FnMut(u32, Edge) -> bool {
        let mut opened = vec![None; self.portions.len()];
        move |community, edge| {
            let group = self.plan.groups.of_community[community as usize] as usize;
            let portion = self.portion_of(group, edge.low());
            let (rows, ids, next, patch) = opened[portion].get_or_insert_with(|| {
                let cluster = &self.clusters[portion];
                let ids = self.plan.ranges.range(range);
                let within = between(cluster.by_range, range);
                (
                    self.portions[portion],
                    cluster.ids,
                    within.start,
                    self.patches[group].map(|patch| patch.narrowed(&ids)),
                )
            });
            *next += ids[*next..].iter().take_while(|&&id| id < edge.low()).count();
            rows.prefetch(*next + 16);
            let stored = rows.row_has(*next, edge.high());
            patch.map_or(stored, |patch| patch.leaves(edge, stored))
        }
    }

    /// The edges that the cluster graphs have, of these that lie within the community that `home` gives.
    ///
    /// Each step is a loop of its own over a few edges, so that their cache misses overlap.
    pub fn found_among(&self, edges: &[Edge], home: impl Fn(Edge) -> u32) -> Vec<Edge> {
        const AT_ONCE: usize = 32;
        let mut found = Vec::new();
        let mut places = Vec::new();
        let mut range_of = self.plan.ranges.finder();
        for edges in edges.chunks(AT_ONCE) {
            places.clear();
            for &edge in edges {
                let group = self.plan.groups.of_community[home(edge) as usize] as usize;
                let rows = self.rows_in(self.portion_of(group, edge.low()), range_of(edge.low()));
                places.push((group, rows, 0));
            }
            for ((_, rows, row), edge) in places.iter_mut().zip(edges) {
                *row = rows.index_of(edge.low());
            }
            for (_, rows, row) in &places {
                rows.prefetch(*row);
            }
            for (&(group, rows, row), &edge) in places.iter().zip(edges) {
                let stored = rows.row_has(row, edge.high());
                if self.patches[group].map_or(stored, |patch| patch.leaves(edge, stored)) {
                    found.push(edge);
                }
            }
        }
        found
    }

    /// Whether the community's cluster graph has this edge between two of its members, the smaller in `range`.
    pub fn contains(&self, community: u32, range: usize, edge: Edge) -> bool {
        let group = self.plan.groups.of_community[community as usize] as usize;
        let stored = self.rows_in(self.portion_of(group, edge.low()), range).contains(edge);
        self.patches[group].map_or(stored, |patch| patch.leaves(edge, stored))
    }
}

/// One more than the last id of each of a group's portions. A portion with no id ends where the one before does.
pub(crate) fn ends_of<'a>(portions: impl Iterator<Item = &'a [u32]>) -> impl Iterator<Item = u32> {
    portions.scan(0, |end, ids| {
        *end = ids.last().map_or(*end, |last| last + 1);
        Some(*end)
    })
}
