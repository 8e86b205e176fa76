//! Cohorts of ranks whose vertices may take the same slots, and the choice of outliers.

use abcd_base::cuts::Cuts;
use abcd_base::laws::Levels;
use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};
use abcd_base::random::{Key, Purpose, Rng, hypergeometric, multivariate_hypergeometric};

use super::Community;
use super::communities::mean_xi;
use crate::params::{Parameters, Sizes};

pub(crate) struct Cohorts {
    pub ranks: Cuts,
    pub list: Vec<Cohort>,
    /// The vertices that fit no community with room. Each goes to the roomiest that has a free slot.
    pub misfits: u32,
}

pub(crate) struct Cohort {
    /// The cohort's vertices may take the slots below this. The outliers' slots come first, and are not for them.
    pub bound: u32,
    /// How many of the cohort's vertices take a slot in a community.
    pub members: u32,
    pub outliers: u32,
    /// The members' total weight.
    volume: f64,
    outlier_volume: f64,
}

impl Cohorts {
    pub fn none() -> Self {
        Self { ranks: Cuts::from_lengths([]), list: Vec::new(), misfits: 0 }
    }

    /// Cohorts of seats and not of ranks, which only tell their expected volumes.
    ///
    /// Each item of `seats` has a bound that leaves out the outliers' slots, a number of seats, and the weight of each.
    pub fn of_seats(outliers: u32, outlier_volume: f64, seats: impl Iterator<Item = (u32, u32, f64)>) -> Self {
        let mut list = vec![Cohort { bound: outliers, members: 0, outliers, volume: 0.0, outlier_volume }];
        for (bound, members, weight) in seats {
            let volume = weight * f64::from(members);
            list.push(Cohort { bound: outliers + bound, members, outliers: 0, volume, outlier_volume: 0.0 });
        }
        Self::of_list(list, 0)
    }

    fn of_list(list: Vec<Cohort>, misfits: u32) -> Self {
        Self { ranks: Cuts::from_lengths(list.iter().map(|cohort| cohort.members + cohort.outliers)), list, misfits }
    }

    pub fn new(parameters: &Parameters, levels: &Levels, communities: &[Community], warnings: &mut Warnings) -> Self {
        let rng = &mut Key::new(parameters.seed).of(Purpose::Outliers).rng();
        let (first_eligible, outliers, forced) = choose_outliers(parameters, levels, rng, warnings);
        let slots = Cuts::from_lengths(communities.iter().map(|community| community.size));
        let mut list = Vec::<Cohort>::new();
        let mut misfits = 0;
        let mut is_apart = false;
        let mut admitting = 0;
        let mut seated = parameters.outliers;
        let mut community_of = slots.finder();
        for (level, (weight, count)) in levels.iter().enumerate() {
            admitting += communities[admitting..].partition_point(|community| community.capacity >= weight);
            let admissible = slots.bounds()[admitting];
            let mut outliers = level.checked_sub(first_eligible).map_or(0, |index| outliers[index] as u32);
            let mut left = count - outliers;
            // Any vertex of a cohort may become its outlier, so a cohort ends where the chance of that changes.
            let mut fresh =
                std::mem::take(&mut is_apart) || level == first_eligible || forced && level == first_eligible + 1;
            while left + outliers > 0 {
                let fits = seated < admissible;
                let bound = if fits || left == 0 { admissible } else { slots.range(community_of(seated)).end };
                let bound = bound.max(list.last().map_or(0, |cohort| cohort.bound));
                let room = if fits { admissible } else { bound }.saturating_sub(seated);
                let is_new = list.last().is_none_or(|cohort| cohort.bound != bound);
                // A cohort that exists only because its level has a member must not trade outliers with later levels.
                is_apart |= level >= first_eligible && (left > room || is_new && !fits && left > 0);
                // Where the level outlasts the room, the next `room` ranks get their own draw of its outliers.
                let (members, taken) = if left <= room {
                    (left, outliers)
                } else {
                    let taken = hypergeometric(rng, (left + outliers).into(), outliers.into(), room.into()) as u32;
                    (room - taken, taken)
                };
                if fresh || is_apart || is_new {
                    list.push(Cohort { bound, members: 0, outliers: 0, volume: 0.0, outlier_volume: 0.0 });
                }
                let cohort = list.last_mut().expect("a run was just pushed if there was none");
                cohort.members += members;
                cohort.outliers += taken;
                cohort.volume += weight * f64::from(members);
                cohort.outlier_volume += weight * f64::from(taken);
                misfits += if fits { 0 } else { members };
                seated += members;
                left -= members;
                outliers -= taken;
                fresh = false;
            }
        }
        Self::of_list(list, misfits)
    }

    /// Each community's expected sum of degrees, by which the work is cut.
    pub fn expected_volumes(&self, communities: &[Community]) -> Vec<f64> {
        let outliers: u32 = self.list.iter().map(|cohort| cohort.outliers).sum();
        // The expected weight in a slot that is still free when a cohort starts.
        let mut later = 0.0;
        let mut seated = self.ranks.total();
        let mut in_slot = vec![0.0; self.list.len()];
        for (cohort, in_slot) in self.list.iter().zip(&mut in_slot).rev() {
            seated -= cohort.members;
            if cohort.members > 0 {
                later += (cohort.volume - f64::from(cohort.members) * later) / f64::from(cohort.bound - seated);
            }
            *in_slot = later;
        }
        let mut end = 0;
        let mut opening = 0;
        let volume = |community: &Community| {
            end += community.size;
            if end <= outliers {
                return self.list.iter().map(|cohort| cohort.outlier_volume).sum();
            }
            opening += self.list[opening..].partition_point(|cohort| cohort.bound < end);
            in_slot[opening] * f64::from(community.size)
        };
        communities.iter().map(volume).collect()
    }
}

/// The first level that may hold outliers, how many each level from there on holds, and whether the choice was forced.
pub(super) fn choose_outliers(
    parameters: &Parameters,
    levels: &Levels,
    rng: &mut Rng,
    warnings: &mut Warnings,
) -> (usize, Vec<u64>, bool) {
    let vertices = parameters.vertices;
    let outliers = parameters.outliers;
    if outliers == 0 {
        return (levels.weights.len(), Vec::new(), false);
    }
    let given: &[u32] = if let Sizes::Given(sizes) = &parameters.sizes { sizes } else { &[] };
    let xi = mean_xi(parameters, given.iter().copied());
    // ABCD+o's L: the expected number of vertices with a background edge.
    let active: f64 = levels.iter().map(|(weight, count)| (xi * weight).min(1.0) * f64::from(count)).sum();
    let limit = active + f64::from(outliers) - active * f64::from(outliers) / f64::from(vertices) - 1.0;
    let eligible = levels.weights.partition_point(|&weight| weight > limit + 1e-9);
    let lightest = levels.ranks.find(vertices - outliers);
    let mut counts: Vec<u64> = levels.iter().skip(eligible.min(lightest)).map(|(_, count)| count.into()).collect();
    if lightest >= eligible {
        return (eligible, multivariate_hypergeometric(rng, &counts, outliers.into()), false);
    }
    let fact = format!(
        "too few vertices have a degree of at most {}, as an outlier should; the {outliers} of lowest degree were taken",
        limit.floor()
    );
    warnings.push(
        Message::new(fact)
            .stating(Fact::HeavyOutliers { limit: limit.floor() })
            .with_remedies([Remedy::Raise("xi"), Remedy::Lower("outliers")]),
    );
    counts[0] = (levels.ranks.range(lightest).end - (vertices - outliers)).into();
    (lightest, counts, true)
}
