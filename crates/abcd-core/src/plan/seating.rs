//! With shared vertices: how many of each degree are shared, and which communities admit their seats.
//!
//! A vertex has a seat in each of its communities, and its seats share its degree evenly.

use std::ops::Range;

use abcd_base::cuts::Cuts;
use abcd_base::laws::Levels;
use abcd_base::message::Warnings;
use abcd_base::random::{Key, Purpose, multivariate_hypergeometric};

use super::cohorts::choose_outliers;
use super::communities::SLACK;
use super::{Cohorts, Community};
use crate::error::{Result, refuse};
use crate::params::{Parameters, Sharing};
use crate::tuning::LABEL_CHUNKS;

pub(crate) struct Seating {
    pub sharing: Sharing,
    /// The most ranks in a cohort, and the slots that one item deals.
    pub chunk: u32,
    /// By rank.
    pub cohorts: Vec<SharingCohort>,
    /// The seats of each cohort's shared vertices, and then those of each cohort's other members.
    pub benches: Vec<Bench>,
    /// The numbers of each bench's seats. So those of the shared vertices come first, M for each.
    pub seats: Cuts,
    /// The benches that have seats, heaviest first.
    pub turns: Vec<Turn>,
    /// Each community's slots, without the outliers'.
    pub slots: Cuts,
}

/// Consecutive ranks of one degree.
pub(crate) struct SharingCohort {
    pub ranks: Range<u32>,
    pub degree: f64,
    pub outliers: u32,
    pub shared: u32,
}

/// Seats of one weight.
pub(crate) struct Bench {
    weight: f64,
    /// The communities before this place in the plan can hold such a seat.
    pub admitting: u32,
}

pub(crate) struct Turn {
    pub bench: usize,
    /// Its seats take free slots below this. If too few of those admit them, it reaches on to the next roomiest.
    pub bound: u32,
}

impl SharingCohort {
    /// Its vertices that are in just one community.
    pub fn unshared(&self) -> u32 {
        self.ranks.len() as u32 - self.outliers - self.shared
    }
}

impl Seating {
    /// `communities` are the plan's, whose sizes descend after the outliers.
    pub(super) fn new(
        parameters: &Parameters,
        sharing: Sharing,
        levels: &Levels,
        communities: &[Community],
        warnings: &mut Warnings,
    ) -> Self {
        let first = usize::from(parameters.outliers > 0);
        let proper = &communities[first..];
        let slots = Cuts::from_lengths(proper.iter().map(|community| community.size));
        let chunk = slots.total().div_ceil(LABEL_CHUNKS).max(parameters.tuning.label_chunk);
        let cohorts = draw_cohorts(parameters, sharing, levels, chunk, warnings);

        let kept = 1.0 - parameters.mixing.asked(0);
        let bench = |weight: f64| {
            let count = proper.partition_point(|community| kept * weight <= f64::from(community.size - 1) * SLACK);
            Bench { weight, admitting: (first + count) as u32 }
        };
        let shared =
            cohorts.iter().map(|cohort| (bench(cohort.degree / f64::from(sharing.by)), cohort.shared * sharing.by));
        let unshared = cohorts.iter().map(|cohort| (bench(cohort.degree), cohort.unshared()));
        let (benches, lengths): (Vec<Bench>, Vec<u32>) = shared.chain(unshared).unzip();

        let mut by_weight: Vec<usize> = (0..benches.len()).filter(|&bench| lengths[bench] > 0).collect();
        by_weight.sort_by(|&a, &b| benches[b].weight.total_cmp(&benches[a].weight));
        let mut turns = Vec::with_capacity(by_weight.len());
        let mut seated = 0;
        for bench in by_weight {
            seated += lengths[bench];
            let admissible = slots.bounds()[benches[bench].admitting as usize - first];
            turns.push(Turn { bench, bound: admissible.max(seated) });
        }
        Self { sharing, chunk, cohorts, benches, seats: Cuts::from_lengths(lengths), turns, slots }
    }

    /// Each community's expected sum of its seats' weights.
    pub(super) fn expected_volumes(&self, communities: &[Community]) -> Vec<f64> {
        let outliers = self.cohorts.iter().map(|cohort| cohort.outliers).sum();
        let outlier_volume = self.cohorts.iter().map(|cohort| cohort.degree * f64::from(cohort.outliers)).sum();
        let seats =
            |turn: &Turn| (turn.bound, self.seats.range(turn.bench).len() as u32, self.benches[turn.bench].weight);
        Cohorts::of_seats(outliers, outlier_volume, self.turns.iter().map(seats)).expected_volumes(communities)
    }

    /// The ξ that was asked for, or that is expected to give μ. `volumes` are the communities', without the outliers'.
    pub(super) fn xi(&self, parameters: &Parameters, volumes: &[f64]) -> Result<f64> {
        let Some(mu) = parameters.mu().filter(|&mu| mu > 0.0) else { return Ok(parameters.mixing.asked(0)) };
        let most = self.chance_apart(volumes);
        // Switchings can go beyond a random graph.
        if mu > most + 1e-12 && !parameters.exact_mixing {
            refuse!(
                "mu",
                "is {mu}, which needs more edges between these communities than a random graph has; the largest that \
                 works is {}, or make the communities smaller",
                ((most + 1e-12) * 1e4).floor() / 1e4
            );
        }
        Ok(if mu < most { mu / most } else { 1.0 })
    }

    /// About the chance that the vertices of two random stubs have no community in common.
    ///
    /// It takes the communities for equal ones, so many that two seats meet as often as they really do.
    fn chance_apart(&self, volumes: &[f64]) -> f64 {
        let volume: f64 = volumes.iter().sum();
        if volume == 0.0 {
            return 1.0;
        }
        let count = 1.0 / volumes.iter().map(|own| (own / volume) * (own / volume)).sum::<f64>();
        let shared = self.cohorts.iter().map(|cohort| cohort.degree * f64::from(cohort.shared)).sum::<f64>() / volume;
        // The chance that none of one vertex's `seats` is in one of another's `taken` communities.
        let apart = |seats: u32, taken: u32| -> f64 {
            let misses = |seat: u32| {
                let open = count - f64::from(seat);
                if open > taken.into() { 1.0 - f64::from(taken) / open } else { 0.0 }
            };
            (0..seats).map(misses).product()
        };
        let by = self.sharing.by.min(volumes.len() as u32);
        let unshared = 1.0 - shared;
        unshared * unshared * apart(1, 1) + 2.0 * shared * unshared * apart(1, by) + shared * shared * apart(by, by)
    }
}

/// Cuts the ranks into cohorts of at most `chunk`, and draws how many of each are outliers, and how many are shared.
fn draw_cohorts(
    parameters: &Parameters,
    sharing: Sharing,
    levels: &Levels,
    chunk: u32,
    warnings: &mut Warnings,
) -> Vec<SharingCohort> {
    let key = Key::new(parameters.seed);
    let rng = &mut key.of(Purpose::Outliers).rng();
    let (first_eligible, outliers, _) = choose_outliers(parameters, levels, rng, warnings);
    let mut cohorts = Vec::new();
    for (level, (all, &degree)) in levels.ranks.ranges().zip(&levels.weights).enumerate() {
        let cut = |start: u32| start..start.saturating_add(chunk).min(all.end);
        let pieces: Vec<Range<u32>> = all.clone().step_by(chunk as usize).map(cut).collect();
        let lengths: Vec<u64> = pieces.iter().map(|ranks| ranks.len() as u64).collect();
        let of_level = level.checked_sub(first_eligible).map_or(0, |index| outliers[index]);
        for (ranks, outliers) in pieces.into_iter().zip(multivariate_hypergeometric(rng, &lengths, of_level)) {
            cohorts.push(SharingCohort { ranks, degree, outliers: outliers as u32, shared: 0 });
        }
    }
    let members: Vec<u64> = cohorts.iter().map(|cohort| cohort.unshared().into()).collect();
    let shared = multivariate_hypergeometric(&mut key.of(Purpose::Sharing).rng(), &members, sharing.vertices.into());
    for (cohort, shared) in cohorts.iter_mut().zip(shared) {
        cohort.shared = shared as u32;
    }
    cohorts
}
