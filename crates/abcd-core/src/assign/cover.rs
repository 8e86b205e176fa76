//! Each vertex's communities, when it can have several.

use std::ops::Range;

use abcd_base::common::common_places;
use abcd_base::cuts::{between, carve};
use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner, result};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use crate::communities::{Communities, CommunitiesInternals as _};
use crate::plan::Plan;

pub(crate) struct Cover {
    /// Each vertex's communities, by their places in the plan. Those may differ from the numbers that users see.
    pub places: Communities,
    /// The mean number of communities of a vertex that is no outlier.
    pub eta: f64,
    /// The correlation of that number and the degree.
    pub rho: f64,
}

/// The community that each vertex had before the communities grew.
pub(crate) struct Primaries(pub Vec<u32>);

impl Cover {
    pub(super) fn new(plan: &Plan, places: Communities, rho: f64) -> Self {
        let outliers = plan.parameters.outliers;
        let memberships = places.labels.len() - outliers as usize;
        Self { eta: memberships as f64 / f64::from((plan.parameters.vertices - outliers).max(1)), places, rho }
    }

    #[inline(always)]
    pub fn bounds(&self) -> &[u32] {
        self.places.bounds().expect("a cover has a list for each vertex")
    }

    /// The number of communities of each of these vertices, summed.
    pub(super) fn membership_count(&self, vertices: &Range<u32>) -> usize {
        (self.bounds()[vertices.end as usize] - self.bounds()[vertices.start as usize]) as usize
    }

    /// The edges whose ends have no community in common.
    #[inline(always)]
    pub fn count_crossing(&self, edges: &[Edge]) -> u64 {
        const AHEAD: usize = 12;
        let bounds = self.bounds();
        let labels = self.places.labels();
        let mut crossing = 0;
        for (index, edge) in edges.iter().enumerate() {
            if let Some(far) = edges.get(index + 2 * AHEAD) {
                prefetch(&bounds[far.high() as usize]);
                prefetch(&labels[bounds[edges[index + AHEAD].high() as usize] as usize]);
            }
            crossing += u64::from(!share_any(bounds, labels, *edge));
        }
        crossing
    }
}

/// Pearson's correlation of degree and number of communities, or 0 if either is constant.
///
/// Each item has a number of vertices, their degree, and their number of communities.
pub(super) fn correlation(vertices: impl Iterator<Item = (u32, f64, u32)>) -> f64 {
    let mut sums = [0i128; 6];
    for (count, degree, communities) in vertices {
        let x = degree as i128;
        let y = i128::from(communities);
        for (sum, term) in sums.iter_mut().zip([1, x, y, x * x, y * y, x * y]) {
            *sum += i128::from(count) * term;
        }
    }
    let [n, x, y, xx, yy, xy] = sums;
    let spread = (n * xx - x * x) as f64 * (n * yy - y * y) as f64;
    if spread > 0.0 { (n * xy - x * y) as f64 / spread.sqrt() } else { 0.0 }
}

/// Whether an edge's ends have a community in common.
#[inline(always)]
fn share_any(bounds: &[u32], labels: &[u32], edge: Edge) -> bool {
    let own = &labels[between(bounds, edge.low() as usize)];
    let others = between(bounds, edge.high() as usize);
    // The last few lists have no whole window.
    if others.len() > WINDOW || own.len() > LONG || others.start + WINDOW > labels.len() {
        return common_places([own, &labels[others]]).next().is_some();
    }
    let window = &labels[others.start..others.start + WINDOW];
    let equal = |own: &u32| (0..WINDOW).fold(0u32, |bits, place| bits | u32::from(window[place] == *own) << place);
    own.iter().map(equal).fold(0, |all, bits| all | bits) & ((1 << others.len()) - 1) != 0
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
    /// The whole lists of communities of one range of vertices.
    struct RangeLists as SavedRangeLists {
        counts: [u32],
        communities: [u32],
        primary: [u32],
    }
}

/// Calls `list` to fill an empty [`Listed`] for each range of ids.
pub(super) fn collect(
    plan: &Plan,
    runner: &Runner,
    stage: &'static str,
    list: impl Fn(Range<u32>, &mut Listed) + Sync,
) -> Result<(Communities, Primaries)> {
    let ranges = runner.stage(stage, plan.assign_ranges.len(), |range, listed: &mut Listed, sink| {
        listed.counts.clear();
        listed.communities.clear();
        listed.primary.clear();
        list(plan.assign_ranges.range(range), listed);
        RangeLists { counts: &listed.counts, communities: &listed.communities, primary: &listed.primary }.save(sink)
    })?;
    runner.once(stage, || Ok(join(plan, &ranges.iter().map(SavedRangeLists::get).collect::<Vec<_>>())))
}

fn join(plan: &Plan, ranges: &[RangeLists]) -> (Communities, Primaries) {
    let vertices = || ranges.iter().map(|range| range.counts.len());
    let memberships = || ranges.iter().map(|range| range.communities.len());
    let mut bounds = zeroed(vertices().sum::<usize>() + 1);
    let mut communities = zeroed(memberships().sum());
    let mut primary = zeroed(vertices().sum());
    let mut starts: Vec<u32> = memberships().map(|count| count as u32).collect();
    abcd_base::cuts::counts_to_starts(&mut starts);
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
    let places = Communities::of_cover(bounds, communities, plan.communities.len() as u32);
    (places.with_outlier_slot(plan.first_community() > 0), Primaries(primary))
}
