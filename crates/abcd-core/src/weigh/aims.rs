//! The strength that each vertex should have on its edges of each kind.
//!
//! A vertex with edges of one kind has no choice. Nor has an outlier, whose edges all weigh alike, so that weights make no
//! community of the outliers. The others are *free*. They all give their crossing edges one share of their strength,
//! which makes the whole graph's share the one that was asked.

use abcd_base::cuts::carve;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use crate::communities::Communities;
use crate::kinds::{CROSSING, INSIDE, KINDS};
use crate::params::Weighting;
use crate::plan::Plan;

/// The free vertices' share keeps at least this part of the distance from 0 to the asked share, and from that to 1.
const LEAST_PART: f64 = 0.01;
/// The degrees whose strength is looked up.
const TABULATED: u32 = 1 << 10;

pub(super) struct Aims {
    /// Each vertex's, for each kind.
    pub by_kind: [Vec<f32>; 2],
    /// The sum of the strengths on each kind that gives the mixing that was asked.
    pub totals: [f64; 2],
    /// The mean weight of each kind that follows.
    pub means: [f64; 2],
}

/// Sums of strengths.
#[derive(Clone, Copy, Default)]
struct Sums {
    all: f64,
    free: f64,
    /// What the vertices with no choice put on crossing edges.
    fixed_crossing: f64,
    edge_ends: [f64; 2],
}

impl Aims {
    /// `counts` holds each vertex's edges of each kind.
    pub fn new(plan: &Plan, asked: Weighting, homes: &Communities, counts: &[Vec<u32>; 2]) -> Self {
        let power = |degree: f32| if degree > 0.0 { libm::pow(degree.into(), asked.exponent) } else { 0.0 };
        let table: Vec<f64> = (0..TABULATED).map(|degree| power(degree as f32)).collect();
        let counts_of = |id: u32| KINDS.map(|kind| counts[kind][id as usize] as f32);
        // A vertex's strength, and the share of it that must cross, if it has no choice.
        let of_vertex = |id: u32| {
            let [inside, crossing] = counts_of(id);
            let degree = inside + crossing;
            let strength = table.get(degree as usize).copied().unwrap_or_else(|| power(degree));
            let is_fixed = inside == 0.0 || crossing == 0.0 || homes.is_outlier(id);
            (strength, is_fixed.then(|| f64::from(crossing / degree.max(1.0))))
        };

        let by_range = spread(plan.ranges.ranges(), |ids| {
            let mut sums = Sums::default();
            for id in ids {
                let (strength, share) = of_vertex(id);
                sums.all += strength;
                match share {
                    Some(share) => sums.fixed_crossing += share * strength,
                    None => sums.free += strength,
                }
                for (sum, count) in sums.edge_ends.iter_mut().zip(counts_of(id)) {
                    *sum += f64::from(count);
                }
            }
            sums
        });
        let total = |part: fn(&Sums) -> f64| by_range.iter().map(part).sum::<f64>();
        let all = total(|sums| sums.all);
        let wanted = (asked.mu * all - total(|sums| sums.fixed_crossing)) / total(|sums| sums.free).max(1.0);
        let free_share = wanted.clamp(LEAST_PART * asked.mu, 1.0 - LEAST_PART * (1.0 - asked.mu));

        let mut by_kind = KINDS.map(|_| zeroed(plan.ranges.total() as usize));
        let [inside, crossing] = by_kind.each_mut().map(|aims| carve(aims, plan.ranges.ranges().map(|ids| ids.len())));
        spread(inside.zip(crossing).zip(plan.ranges.ranges()), |((inside, crossing), ids)| {
            for ((inside, crossing), id) in inside.iter_mut().zip(crossing).zip(ids) {
                let (strength, share) = of_vertex(id);
                let share = share.unwrap_or(free_share);
                *inside = ((1.0 - share) * strength) as f32;
                *crossing = (share * strength) as f32;
            }
        });
        let ends = [total(|sums| sums.edge_ends[INSIDE]), total(|sums| sums.edge_ends[CROSSING])];
        let totals = if ends.contains(&0.0) { [all; 2] } else { [(1.0 - asked.mu) * all, asked.mu * all] };
        let means = KINDS.map(|kind| totals[kind].max(1.0) / ends[kind].max(1.0));
        Self { by_kind, totals, means }
    }

    #[inline(always)]
    pub fn strength(&self, id: usize) -> f64 {
        f64::from(self.by_kind[INSIDE][id]) + f64::from(self.by_kind[CROSSING][id])
    }
}
