//! The mixing that is asked for, and how far the graph is from it.

use abcd_base::random::{Key, Rng};

use super::ends::Ends;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::finish::draft::Draft;
use crate::finish::switching::Switching;
use crate::tuning::surplus;

pub(super) enum Goal {
    /// The edges between communities that the graph lacks. It is below 0 if there are too many.
    Overall(i64),
    /// The outside ends that each community lacks, which is an even number. The outliers have no goal.
    Local { gaps: Vec<i64>, first: usize },
}

/// Whether each community has a goal of its own.
pub(super) fn is_local(draft: &Draft) -> bool {
    draft.plan.parameters.local() || draft.plan.parameters.community_xi().is_some()
}

/// The outside ends that are asked of a community.
pub(super) fn ideal(draft: &Draft, ends: &Ends, community: usize) -> f64 {
    draft.plan.communities[community].mixing * ends.volumes[community] as f64
}

impl Goal {
    pub fn new(draft: &Draft, ends: &Ends, key: Key) -> Self {
        if !is_local(draft) {
            let asked = draft.plan.parameters.mixing.asked(0) * draft.graph.edge_count() as f64;
            return Self::Overall(asked.round() as i64 - draft.crossing as i64);
        }
        // A community's outside ends change by twos, so its goal is one of the two such counts about its ideal. Those that
        // are nearest to the upper one get it, and so many of them that the sum is right too.
        let first = draft.plan.first_community();
        let mut gaps = vec![0; ends.outside.len()];
        let mut fractions = Vec::new();
        for (community, gap) in gaps.iter_mut().enumerate().skip(first) {
            let steps = (ideal(draft, ends, community) - ends.outside[community] as f64) / 2.0;
            *gap = 2 * steps.floor() as i64;
            let is_below_none = *gap + (ends.outside[community] as i64) < 0;
            fractions.push((steps - steps.floor(), is_below_none, community));
        }
        let raised = fractions.iter().map(|&(fraction, ..)| fraction).sum::<f64>().round() as usize;
        key.rng().shuffle(&mut fractions);
        fractions.sort_by(|a, b| b.1.cmp(&a.1).then(b.0.total_cmp(&a.0)));
        for (place, &(_, is_below_none, community)) in fractions.iter().enumerate() {
            gaps[community] += if is_below_none || place < raised { 2 } else { 0 };
        }
        Self::Local { gaps, first }
    }

    /// Each community's outside ends once a local goal is met, if it has these now. An overall goal has none.
    pub fn aims(&self, ends: &Ends) -> Vec<i64> {
        let Self::Local { gaps, .. } = self else { return Vec::new() };
        gaps.iter().zip(&ends.outside).map(|(gap, &outside)| gap + outside as i64).collect()
    }

    pub fn is_met(&self) -> bool {
        match self {
            Self::Overall(gap) => *gap == 0,
            Self::Local { gaps, .. } => gaps.iter().all(|&gap| gap == 0),
        }
    }

    /// The switchings that each community should propose. A quota below 0 is for lowering.
    pub fn quotas(&self, ends: &Ends, is_open: impl Fn(usize) -> bool, round: u64, rng: &mut Rng) -> Vec<i64> {
        let communities = 0..ends.outside.len();
        let gap = match self {
            Self::Overall(gap) => *gap,
            Self::Local { gaps, .. } => {
                let quota = |gap: i64| gap.signum() * surplus(gap.unsigned_abs() / 2) as i64;
                return communities
                    .map(|community| if is_open(community) { quota(gaps[community]) } else { 0 })
                    .collect();
            }
        };
        // Each community's share is that of the switchings that it could make. One offset rounds all the running sums.
        let room = |community: usize| match is_open(community) {
            false => 0,
            true if gap < 0 => ends.outside[community] / 2,
            true => ends.inside_edges(community),
        };
        let all: u64 = communities.clone().map(room).sum();
        // If the gap lasts, most communities can do nothing, so ever more are asked.
        let asked = surplus(gap.unsigned_abs()).saturating_mul(1 << (round / 2)).min(all);
        let mut sum = u128::from(rng.below(all.max(1)));
        let share = |community: usize| {
            sum += u128::from(room(community)) * u128::from(asked);
            let quota = sum / u128::from(all.max(1));
            sum %= u128::from(all.max(1));
            gap.signum() * quota as i64
        };
        communities.map(share).collect()
    }

    /// Counts the switching as made, if it brings the mixing nearer.
    pub fn take_if_nearer(&mut self, switching: &Switching, gain: i64, homes: &Communities) -> bool {
        let (gaps, first) = match self {
            Self::Local { gaps, first } => (gaps, *first),
            Self::Overall(gap) => {
                let is_nearer = (*gap - gain).abs() < gap.abs();
                *gap -= if is_nearer { gain } else { 0 };
                return is_nearer;
            }
        };
        // Each edge that it adds within a community takes two outside ends from that, and each that it removes gives two.
        let changed = switching.added().map(|edge| (edge, 2)).chain(switching.removed().map(|edge| (edge, -2)));
        let shifts = changed.filter_map(|(edge, shift)| {
            let [own, other] = edge.ends().map(|end| homes.labels()[end as usize] as usize);
            (own == other && own >= first).then_some((own, shift))
        });
        let mut squares = 0;
        for (community, shift) in shifts.clone() {
            squares += shift * (2 * gaps[community] + shift);
            gaps[community] += shift;
        }
        if squares >= 0 {
            for (community, shift) in shifts {
                gaps[community] -= shift;
            }
        }
        squares < 0
    }
}
