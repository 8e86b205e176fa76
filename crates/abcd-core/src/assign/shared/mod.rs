//! Shared vertices, as in LFR's benchmark: a plan goes in, and each vertex's communities come out. It all happens in memory.
//!
//! The plan's [`Seating`] says how many vertices of each degree are shared. `deal` gives every seat a community, as the
//! paper's Algorithm 3 gives one to every vertex. `part` then moves each seat that is its vertex's second in a community.

mod deal;
mod part;

use abcd_base::cuts::{between, carve};
use abcd_base::random::{Key, Purpose};
use abcd_engine::{Result, Runner};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::cover::{self, Listed};
use super::{Assignment, Cover, STAGE, seats};
use crate::plan::{Plan, Seating};

/// The first seat of an outlier, which has none.
const NO_SEAT: u32 = u32::MAX;

pub(super) fn assign(plan: &Plan, seating: &Seating, runner: &Runner) -> Result<Assignment> {
    let key = plan.key.of(Purpose::Sharing);
    let first = plan.first_community() as u32;
    let mut homes = runner.once(STAGE, || Ok(deal::deal(seating, first, key)))?;
    runner.once(STAGE, || part::part(seating, first, &mut homes, key.of(Purpose::Repair), runner))?;
    let misfits = runner.once(STAGE, || Ok(count_misfits(seating, &homes)))?;
    let first_seats = runner.once(STAGE, || Ok(first_seats(seating, key.of(Purpose::Members))))?;

    let sharing = seating.sharing;
    let (lists, primaries) = cover::collect(plan, runner, STAGE, |ids, Listed { counts, communities, primary }| {
        let mut starts = Vec::with_capacity(ids.len());
        plan.numbering.ranks(ids, &mut starts);
        for rank in &mut starts {
            *rank = first_seats[*rank as usize];
        }
        for start in starts {
            let count = if start < sharing.seats() { sharing.by } else { 1 };
            let own = if start == NO_SEAT { &[0] } else { &homes[start as usize..][..count as usize] };
            counts.push(count);
            communities.extend(own.iter().copied());
            // A vertex's largest community stands for its primary one.
            primary.push(own[0]);
        }
    })?;
    drop((homes, first_seats));

    let kinds = seating
        .cohorts
        .iter()
        .flat_map(|cohort| [(cohort.shared, cohort.degree, sharing.by), (cohort.unshared(), cohort.degree, 1)]);
    seats::assign(plan, Cover::new(plan, lists, cover::correlation(kinds)), primaries, misfits, runner)
}

/// Chooses which of each cohort's ranks are shared and which are outliers. Returns each rank's first seat.
fn first_seats(seating: &Seating, key: Key) -> Vec<u32> {
    let Seating { cohorts, seats, sharing, .. } = seating;
    let lengths = || cohorts.iter().map(|cohort| cohort.ranks.len());
    let mut all = zeroed(lengths().sum());
    spread(carve(&mut all, lengths()).enumerate(), |(index, own)| {
        let shared = seats.range(index).step_by(sharing.by as usize);
        let unshared = seats.range(cohorts.len() + index);
        for (first, seat) in own.iter_mut().zip(shared.chain(unshared).chain(std::iter::repeat(NO_SEAT))) {
            *first = seat;
        }
        key.at(index as u64).rng().shuffle(own);
    });
    all
}

/// The vertices that have a seat in a community that cannot hold it.
fn count_misfits(seating: &Seating, homes: &[u32]) -> u32 {
    let counts = spread(seating.benches.iter().enumerate(), |(index, bench)| {
        let each = if index < seating.cohorts.len() { seating.sharing.by } else { 1 };
        let vertices = homes[between(seating.seats.bounds(), index)].chunks(each as usize);
        // The lists ascend, so the last community is the smallest.
        vertices.filter(|own| own[own.len() - 1] >= bench.admitting).count() as u32
    });
    counts.into_iter().sum()
}
