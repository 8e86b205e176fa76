//! Each vertex's communities, when it can have several.

use std::ops::Range;

use abcd_engine::memory::zeroed;
use abcd_engine::{Result, Runner, result, spread};

use crate::common::common_places;
use crate::cuts::{between, carve};
use crate::edge::Edge;
use crate::plan::Plan;
use crate::vector::prefetch;

pub(crate) struct Cover {
    pub lists: Lists,
    /// The mean number of communities of a vertex that is no outlier.
    pub eta: f64,
    /// The correlation of that number and the degree.
    pub rho: f64,
}

impl Cover {
    pub(super) fn new(plan: &Plan, lists: Lists, rho: f64) -> Self {
        let outliers = plan.parameters.outliers;
        let memberships = lists.of_all(&(0..plan.parameters.vertices)).len() - outliers as usize;
        Self { eta: memberships as f64 / f64::from((plan.parameters.vertices - outliers).max(1)), lists, rho }
    }

    /// The edges whose ends have no community in common.
    #[inline(always)]
    pub fn count_crossing(&self, edges: &[Edge]) -> u64 {
        const AHEAD: usize = 12;
        let Lists { bounds, communities, .. } = &self.lists;
        let mut crossing = 0;
        for (index, edge) in edges.iter().enumerate() {
            if let Some(far) = edges.get(index + 2 * AHEAD) {
                prefetch(&bounds[far.high() as usize]);
                prefetch(&communities[bounds[edges[index + AHEAD].high() as usize] as usize]);
            }
            crossing += u64::from(!self.lists.share_any(edge.low(), edge.high()));
        }
        crossing
    }
}

/// Each vertex's communities, ascending.
pub(crate) struct Lists {
    bounds: Vec<u32>,
    /// [`WINDOW`] more places follow the last list.
    communities: Vec<u32>,
    /// The one that each vertex had before the communities grew. It is dropped once the roster has it.
    pub primary: Vec<u32>,
}

/// Short lists are compared this many communities at once, without a branch on their lengths.
const WINDOW: usize = 8;
/// A longer list is searched, and not walked past the window.
const LONG: usize = 32;

/// The lists of one range of ids, as they are made.
#[derive(Default)]
pub(super) struct Listed {
    pub counts: Vec<u32>,
    pub communities: Vec<u32>,
    pub primary: Vec<u32>,
}

result! {
    /// The same, when they are whole.
    struct RangeLists as SavedRangeLists {
        counts: [u32],
        communities: [u32],
        primary: [u32],
    }
}

impl Lists {
    /// Calls `list` to fill an empty [`Listed`] for each range of ids.
    pub(super) fn collect(
        plan: &Plan,
        runner: &Runner,
        stage: &'static str,
        list: impl Fn(Range<u32>, &mut Listed) + Sync,
    ) -> Result<Self> {
        let ranges = runner.stage(stage, plan.assign_ranges.len(), |range, listed: &mut Listed, sink| {
            listed.counts.clear();
            listed.communities.clear();
            listed.primary.clear();
            list(plan.assign_ranges.range(range), listed);
            RangeLists { counts: &listed.counts, communities: &listed.communities, primary: &listed.primary }.save(sink)
        })?;
        runner.once(stage, || Ok(Self::join(&ranges.iter().map(SavedRangeLists::get).collect::<Vec<_>>())))
    }

    fn join(ranges: &[RangeLists]) -> Self {
        let vertices = || ranges.iter().map(|range| range.counts.len());
        let memberships = || ranges.iter().map(|range| range.communities.len());
        let mut bounds = zeroed(vertices().sum::<usize>() + 1);
        let mut communities = zeroed(memberships().sum::<usize>() + WINDOW);
        let mut primary = zeroed(vertices().sum());
        let mut starts: Vec<u32> = memberships().map(|count| count as u32).collect();
        crate::cuts::counts_to_starts(&mut starts);
        let columns = carve(&mut bounds[1..], vertices()).zip(carve(&mut communities, memberships()));
        let items = ranges.iter().zip(starts).zip(columns.zip(carve(&mut primary, vertices())));
        spread(items, |((range, mut end), ((ends, communities), primary))| {
            for (slot, count) in ends.iter_mut().zip(range.counts) {
                end += count;
                *slot = end;
            }
            communities.copy_from_slice(range.communities);
            primary.copy_from_slice(range.primary);
        });
        Self { bounds, communities, primary }
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> &[u32] {
        &self.communities[between(&self.bounds, vertex as usize)]
    }

    /// The communities of all these vertices, end to end.
    pub fn of_all(&self, vertices: &Range<u32>) -> &[u32] {
        &self.communities[self.bounds[vertices.start as usize] as usize..self.bounds[vertices.end as usize] as usize]
    }

    #[inline(always)]
    fn share_any(&self, u: u32, v: u32) -> bool {
        let others = between(&self.bounds, v as usize);
        if others.len() > WINDOW || self.get(u).len() > LONG {
            return common_places([self.get(u), self.get(v)]).next().is_some();
        }
        let window = &self.communities[others.start..others.start + WINDOW];
        let equal = |own: &u32| (0..WINDOW).fold(0u32, |bits, place| bits | u32::from(window[place] == *own) << place);
        self.get(u).iter().map(equal).fold(0, |all, bits| all | bits) & ((1 << others.len()) - 1) != 0
    }
}
