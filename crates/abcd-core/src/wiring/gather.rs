//! What the portions know of each vertex, brought together by range of ids.

use std::ops::Range;

use abcd_base::cuts::between;
use abcd_base::vector::{prefetch, prefetch_start};
use abcd_engine::{Result, result};

use super::clusters::Cluster;
use super::giants::Leader;
use super::packed::{Packed, pack};
use super::{ClusterGraphs, WiringInputs};
use crate::assign::{Members, Primaries, SavedMembers, Shares};
use crate::params::{Model, Order};
use crate::plan::Plan;

result! {
    /// One range's vertices, by id.
    pub(crate) struct Vertices as SavedVertices {
        /// The sum of the background degrees or weights.
        pub(super) volume: f64,
        /// Each one's community, or the primary one of several.
        pub communities: [u32],
        /// Kept only where the plan cannot tell them, or Chung-Lu needs them.
        pub levels: [u32],
        pub(super) degree_bytes: [u8],
        pub(super) degree_large: [[u32; 2]],
    }
}

/// The [`Vertices`] of each range.
pub(crate) struct Roster(pub Vec<SavedVertices>);

impl<'a> Vertices<'a> {
    /// In the configuration model, the background degrees.
    #[inline(always)]
    pub(super) fn degrees(&self) -> Packed<'a> {
        Packed { bytes: self.degree_bytes, large: self.degree_large }
    }

    /// Vertices whose background stubs are not kept with them.
    pub fn without_stubs(communities: &'a [u32], levels: &'a [u32]) -> Self {
        Self { volume: 0.0, communities, levels, degree_bytes: &[], degree_large: &[] }
    }

    /// The degree asked of each of these ids, which have these places among them.
    pub fn asked_degrees(&self, plan: &Plan, ids: Range<u32>, places: Range<usize>) -> Vec<f64> {
        if Self::keep_levels(plan) {
            return self.levels[places].iter().map(|&level| plan.levels.weights[level as usize]).collect();
        }
        let mut ranks = Vec::new();
        plan.numbering.ranks(ids, &mut ranks);
        ranks.into_iter().map(|rank| plan.levels.weight_of(rank)).collect()
    }

    /// Whether they have `levels`.
    pub fn keep_levels(plan: &Plan) -> bool {
        plan.parameters.model != Model::Configuration || plan.parameters.order == Order::Community
    }

    /// Chung-Lu's background weights: the paper's z.
    pub(super) fn weights(self, plan: &Plan, shares: Shares) -> impl Iterator<Item = f64> {
        self.levels.iter().zip(self.communities).map(move |(&level, &community)| {
            let weight = plan.levels.weights[level as usize];
            weight - shares.inside(plan, community as usize)(weight)
        })
    }
}

/// `leftovers` are sorted stubs that go to the background, beside those that the giants left.
pub(crate) fn gather(
    setting: WiringInputs,
    members: &[SavedMembers],
    inside: &ClusterGraphs,
    leaders: &[Leader],
    leftovers: &[&[u32]],
    primaries: Option<&Primaries>,
) -> Result<Roster> {
    let WiringInputs { plan, runner, shares, .. } = setting;
    let portions: Vec<_> =
        members.iter().zip(&inside.clusters).map(|(members, own)| (members.get(), own.get())).collect();
    let is_exact = plan.parameters.model == Model::Configuration;
    let keeps_levels = Vertices::keep_levels(plan);
    let ranges = runner.stage("shuffle", plan.ranges.len(), |index, columns: &mut Columns, sink| {
        let ids = plan.ranges.range(index);
        columns.communities.resize(ids.len(), 0);
        columns.levels.resize(if keeps_levels { ids.len() } else { 0 }, 0);
        columns.degrees.resize(if is_exact { ids.len() } else { 0 }, 0);
        match primaries {
            None => columns.copy(plan, index, &portions),
            Some(primaries) => columns.add_up(plan, index, &portions, primaries),
        }
        let Columns { communities, levels, degrees } = columns;
        for leader in leaders.iter().filter(|leader| ids.contains(&leader.id)) {
            let degree = &mut degrees[(leader.id - ids.start) as usize];
            *degree = degree.wrapping_add_signed(-leader.gain);
        }
        for leftover in inside.giant_patches.iter().map(|patch| patch.get().leftover).chain(leftovers.iter().copied()) {
            let stubs = leftover[leftover.partition_point(|&id| id < ids.start)..].iter();
            for id in stubs.take_while(|&&id| id < ids.end) {
                degrees[(id - ids.start) as usize] += 1;
            }
        }
        let (degree_bytes, degree_large) = &pack(degrees);
        let mut vertices = Vertices { volume: 0.0, communities, levels, degree_bytes, degree_large };
        vertices.volume = if is_exact {
            degrees.iter().copied().map(u64::from).sum::<u64>() as f64
        } else {
            vertices.weights(plan, shares).sum()
        };
        vertices.save(sink)
    })?;
    Ok(Roster(ranges))
}

#[derive(Default)]
struct Columns {
    communities: Vec<u32>,
    levels: Vec<u32>,
    degrees: Vec<u32>,
}

impl Columns {
    /// Fills them when each vertex is a member of one portion.
    fn copy(&mut self, plan: &Plan, range: usize, portions: &[(Members, Cluster)]) {
        let ids = plan.ranges.range(range);
        for_each_stretch(portions, range, |members, cluster, within| {
            for (from, to) in [(members.communities, &mut self.communities), (members.levels, &mut self.levels)] {
                if !to.is_empty() {
                    for (id, &value) in members.ids[within.clone()].iter().zip(&from[within.clone()]) {
                        to[(id - ids.start) as usize] = value;
                    }
                }
            }
            if !self.degrees.is_empty() {
                let background = cluster.background();
                for (id, member) in members.ids[within.clone()].iter().zip(within) {
                    self.degrees[(id - ids.start) as usize] = background.get(member);
                }
            }
        });
    }

    /// Fills them when a vertex can be a member of several: each of its cluster graphs takes what it placed from the
    /// whole degree.
    fn add_up(&mut self, plan: &Plan, range: usize, portions: &[(Members, Cluster)], primaries: &Primaries) {
        let ids = plan.ranges.range(range);
        self.degrees.clear();
        plan.numbering.ranks(ids.clone(), &mut self.degrees);
        for rank in &mut self.degrees {
            *rank = plan.levels.weight_of(*rank) as u32;
        }
        self.communities.copy_from_slice(&primaries.0[ids.start as usize..ids.end as usize]);
        for_each_stretch(portions, range, |members, cluster, within| {
            for at in within {
                self.degrees[(members.ids[at] - ids.start) as usize] -= members.levels[at] - cluster.background_of(at);
            }
        });
    }
}

/// Calls `visit` with each portion, and the places of its members that are in the range.
#[inline]
fn for_each_stretch(
    portions: &[(Members, Cluster)],
    range: usize,
    mut visit: impl FnMut(&Members, &Cluster, Range<usize>),
) {
    let stretches: Vec<_> = portions.iter().map(|(_, cluster)| between(cluster.by_range, range)).collect();
    for (portion, ((members, cluster), within)) in portions.iter().zip(&stretches).enumerate() {
        if let (Some((members, cluster)), Some(ahead)) = (portions.get(portion + 2), stretches.get(portion + 2)) {
            for column in [members.ids, members.communities] {
                prefetch_start(column.get(ahead.clone()).unwrap_or_default());
            }
            cluster.background().bytes.get(ahead.start).map(prefetch);
        }
        visit(members, cluster, within.clone());
    }
}
