//! Each vertex's inside degree in each of its communities, when it can have several.
//!
//! The vertices draw from one generator, in the order of their ids. Each takes a known number of words, so every range of
//! ids can start where the ranges before it will end.

use std::ops::Range;

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::random::{Purpose, Rng};
use abcd_base::sort::scatter;
use abcd_engine::{Result, Runner, Sink, result};
use bytemuck::{Pod, Zeroable};

use super::members::Columns;
use super::{Assignment, Cover, Primaries, STAGE, SavedMembers, shares};
use crate::plan::{Kind, Plan};

/// A vertex in one of its communities.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Seat {
    id: u32,
    community: u32,
    degree: u32,
}

/// What makes a community's sum of degrees even: if it is odd, the first of the heaviest seats loses a stub.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Parity {
    is_odd: u32,
    heaviest: u32,
    id: u32,
}

impl Parity {
    fn of(seat: &Seat) -> Self {
        Self { is_odd: seat.degree % 2, heaviest: seat.degree, id: seat.id }
    }

    fn then(self, later: Self) -> Self {
        Self { is_odd: self.is_odd ^ later.is_odd, ..if later.heaviest > self.heaviest { later } else { self } }
    }
}

result! {
    /// The seats of one assign range, by group and then by id.
    struct Seated as SavedSeated {
        /// Whether its draws ended where the next range's were taken to start. A rejected word would shift them.
        is_in_step: u32,
        bounds: [u32],
        seats: [Seat],
        /// For each group that is one giant.
        parities: [Parity],
    }
}

/// The assignment of a cover. A member's level, and so its weight, is its degree in that community.
pub(super) fn assign(
    plan: &Plan,
    cover: Cover,
    primaries: Primaries,
    misfits: u32,
    runner: &Runner,
) -> Result<Assignment> {
    let largest = plan.communities.get(plan.first_community()).map_or(1, |largest| largest.size);
    let weights: Vec<f64> = (0..largest).map(f64::from).collect();
    let seated = seat(plan, &cover, runner)?;
    let members = gather(plan, &seated, &weights, runner)?;
    let shares = shares::of_cover(plan, runner, &members)?;
    Ok(Assignment { members, weights, shares, cover: Some(cover), primaries: Some(primaries), misfits })
}

fn seat(plan: &Plan, cover: &Cover, runner: &Runner) -> Result<Vec<SavedSeated>> {
    let mut rng = plan.key.of(Purpose::Shuffle).rng();
    let mut starts = vec![rng.clone()];
    for ids in plan.assign_ranges.ranges() {
        for _ in 0..ids.len() + cover.membership_count(&ids) {
            rng.word();
        }
        starts.push(rng.clone());
    }
    let ranges = plan.assign_ranges.len();
    let seated = runner.stage(STAGE, ranges, |range, buffers: &mut Buffers, sink| {
        let mut rng = starts[range].clone();
        buffers.share_degrees(plan, cover, plan.assign_ranges.range(range), &mut rng);
        buffers.save(plan, rng == starts[range + 1], sink)
    })?;
    if seated.iter().all(|range| range.get().is_in_step == 1) {
        return Ok(seated);
    }
    // About one graph in 10¹⁰ comes here.
    let mut rng = starts.swap_remove(0);
    let mut buffers = Buffers::default();
    let sink = Sink::default();
    let in_turn = |ids| {
        buffers.share_degrees(plan, cover, ids, &mut rng);
        buffers.save(plan, true, &sink)
    };
    plan.assign_ranges.ranges().map(in_turn).collect()
}

#[derive(Default)]
struct Buffers {
    ranks: Vec<u32>,
    by_id: Vec<Seat>,
    by_group: Vec<Seat>,
}

impl Buffers {
    /// Shares each vertex's inside degree evenly, and gives the remainder to a random choice of its communities.
    fn share_degrees(&mut self, plan: &Plan, cover: &Cover, ids: Range<u32>, rng: &mut Rng) {
        self.ranks.clear();
        plan.numbering.ranks(ids.clone(), &mut self.ranks);
        self.by_id.clear();
        for (id, &rank) in ids.zip(&self.ranks) {
            let communities = cover.places.of(id);
            let kept = 1.0 - plan.communities[communities[0] as usize].mixing;
            let inside = rng.round(kept * plan.levels.weight_of(rank)) as u32;
            let count = communities.len() as u32;
            let mut remainder = inside % count;
            self.by_id.extend(communities.iter().enumerate().map(|(place, &community)| {
                let extra = u32::from(rng.below((communities.len() - place) as u64) < remainder.into());
                remainder -= extra;
                Seat {
                    id,
                    community,
                    degree: (inside / count + extra).min(plan.communities[community as usize].size - 1),
                }
            }));
        }
    }

    fn save(&mut self, plan: &Plan, is_in_step: bool, sink: &Sink) -> Result<SavedSeated> {
        let group_of = |seat: &Seat| plan.groups.of_community[seat.community as usize] as usize;
        let mut bounds = vec![0; plan.groups.len() + 1];
        let cursors = &mut bounds[1..];
        for seat in &self.by_id {
            cursors[group_of(seat)] += 1;
        }
        counts_to_starts(cursors);
        let seats = front(&mut self.by_group, self.by_id.len());
        let by_id = &self.by_id[..];
        scatter(by_id.len(), |place| &by_id[place], group_of, cursors, |at, seat| seats[at] = *seat);
        let mut parities = vec![Parity::default(); plan.groups.len()];
        for giant in plan.groups.giants() {
            parities[giant] =
                seats[between(&bounds, giant)].iter().map(Parity::of).fold(Parity::default(), Parity::then);
        }
        Seated { is_in_step: is_in_step.into(), bounds: &bounds, seats, parities: &parities }.save(sink)
    }
}

/// The members of each portion.
fn gather(plan: &Plan, seated: &[SavedSeated], weights: &[f64], runner: &Runner) -> Result<Vec<SavedMembers>> {
    let seated: Vec<Seated> = seated.iter().map(SavedSeated::get).collect();
    runner.stage(STAGE, plan.groups.portion_count(), |index, columns: &mut [Vec<u32>; 3], sink| {
        let portion = plan.groups.portion(index);
        let ranges = &seated[portion.assign_ranges.clone()];
        let stretches = || ranges.iter().map(|range| &range.seats[between(range.bounds, portion.group)]);
        let place = |seat: &Seat| seat.community as usize - portion.communities.start;
        let mut parities = vec![Parity::default(); portion.communities.len()];
        if portion.kind == Kind::Giant {
            parities[0] =
                seated.iter().map(|range| range.parities[portion.group]).fold(Parity::default(), Parity::then);
        } else {
            for seats in stretches() {
                for seat in seats {
                    parities[place(seat)] = parities[place(seat)].then(Parity::of(seat));
                }
            }
        }
        let even_degree = |seat: &Seat| {
            let parity = parities[place(seat)];
            seat.degree - (parity.is_odd & u32::from(parity.id == seat.id))
        };
        for column in columns.iter_mut() {
            column.clear();
        }
        let [ids, levels, communities] = columns;
        for seats in stretches() {
            ids.extend(seats.iter().map(|seat| seat.id));
            levels.extend(seats.iter().map(even_degree));
            communities.extend(seats.iter().map(|seat| seat.community));
        }
        Columns { ids, levels, communities }.save(plan, &portion, weights, sink)
    })
}
