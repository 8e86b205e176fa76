//! Parts the seats that one vertex has in one community, by trading each repeat with a random other seat.
//!
//! A community is *overfull* while it has more seats of shared vertices than there are shared vertices. Every trade lowers
//! the sum of the repeats and of the overfull seats. A trade always exists. If the repeat's community is overfull, the
//! sizes' test leaves an unshared vertex in a community that can take another shared one. Otherwise some shared vertex is
//! not in the repeat's community, and it has a seat that the other lacks, or a repeat of its own.

use std::ops::Range;

use abcd_base::random::{Key, Rng};
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use crate::plan::Seating;
use crate::tuning::TRIES_PER_FITTING_SLOT;

/// Sorts each shared vertex's seats in `homes`, and leaves none of them twice in a community.
pub(super) fn part(seating: &Seating, first: u32, homes: &mut [u32], key: Key, runner: &Runner) -> Result<()> {
    let by = seating.sharing.by as usize;
    let shared = &mut homes[..seating.sharing.seats() as usize];
    let per_item = (seating.chunk as usize).div_ceil(by) * by;
    let with_repeats = spread(shared.chunks_mut(per_item).zip((0..).step_by(per_item)), |(seats, start)| {
        let mut starts = Vec::new();
        for (own, start) in seats.chunks_mut(by).zip((start..).step_by(by)) {
            own.sort_unstable();
            if own.windows(2).any(|pair| pair[0] == pair[1]) {
                starts.push(start);
            }
        }
        starts
    });
    let mut shared_seats = vec![0; first as usize + seating.slots.len()];
    for &community in &*shared {
        shared_seats[community as usize] += 1;
    }

    let mut trades = Trades { seating, first, homes, shared_seats, rng: key.rng() };
    for starts in with_repeats {
        for start in starts {
            runner.check_cancelled()?;
            let own: Range<usize> = start..start + by;
            while let Some(place) = trades.homes[own.clone()].windows(2).position(|pair| pair[0] == pair[1]) {
                trades.trade_away(start + place);
            }
        }
    }
    Ok(())
}

struct Trades<'a> {
    seating: &'a Seating,
    /// The place of the first community that is not the outliers.
    first: u32,
    /// Each seat's community.
    homes: &'a mut [u32],
    /// How many seats of shared vertices each community has.
    shared_seats: Vec<u32>,
    rng: Rng,
}

impl Trades<'_> {
    /// For some tries it takes only a partner with which both seats still fit. The fewer slots fit, the more tries.
    fn trade_away(&mut self, repeat: usize) {
        let admitting = self.admitting(repeat).max(self.homes[repeat] + 1);
        let fitting_slots = self.seating.slots.bounds()[(admitting - self.first) as usize];
        let patience = TRIES_PER_FITTING_SLOT * (self.homes.len() as u64).div_ceil(fitting_slots.into());
        for tries in 0.. {
            let drawn = self.rng.index(self.homes.len());
            let Some(partner) = self.partner_at(drawn, repeat) else { continue };
            let [leaving, entering] = [repeat, partner].map(|seat| self.homes[seat]);
            // A seat that moves to a larger community fits it no worse.
            let both_fit = entering < admitting && (leaving < entering || leaving < self.admitting(partner));
            if both_fit || tries >= patience {
                self.move_seat(repeat, entering);
                self.move_seat(partner, leaving);
                return;
            }
        }
    }

    /// A seat of the vertex that has `drawn`, with which `repeat` may be traded.
    fn partner_at(&self, drawn: usize, repeat: usize) -> Option<usize> {
        let leaving = self.homes[repeat];
        let own = &self.homes[self.seats_with(repeat)];
        let is_new = |seat: usize| own.binary_search(&self.homes[seat]).is_err();
        if !self.is_shared(drawn) {
            let most = self.seating.sharing.vertices;
            let has_room = self.shared_seats[self.homes[drawn] as usize] < most;
            let is_overfull = self.shared_seats[leaving as usize] > most;
            return (has_room && (is_overfull || is_new(drawn))).then_some(drawn);
        }
        let others = self.seats_with(drawn);
        if self.homes[others.clone()].binary_search(&leaving).is_ok() {
            return None;
        }
        let is_repeat = |seat: usize| seat + 1 < others.end && self.homes[seat] == self.homes[seat + 1];
        (drawn..others.end).chain(others.start..drawn).find(|&seat| is_new(seat) || is_repeat(seat))
    }

    /// Keeps its vertex's seats sorted.
    fn move_seat(&mut self, seat: usize, community: u32) {
        let old = std::mem::replace(&mut self.homes[seat], community);
        if !self.is_shared(seat) {
            return;
        }
        self.shared_seats[old as usize] -= 1;
        self.shared_seats[community as usize] += 1;
        let own = self.seats_with(seat);
        if community < old {
            let place = own.start + self.homes[own.start..seat].partition_point(|&other| other < community);
            self.homes[place..=seat].rotate_right(1);
        } else {
            let passed = self.homes[seat + 1..own.end].partition_point(|&other| other < community);
            self.homes[seat..=seat + passed].rotate_left(1);
        }
    }

    fn is_shared(&self, seat: usize) -> bool {
        seat < self.seating.sharing.seats() as usize
    }

    /// All the seats of the shared vertex that has this one.
    fn seats_with(&self, seat: usize) -> Range<usize> {
        let by = self.seating.sharing.by as usize;
        let start = seat - seat % by;
        start..start + by
    }

    /// The communities before this place can hold the seat.
    fn admitting(&self, seat: usize) -> u32 {
        self.seating.benches[self.seating.seats.find(seat as u32)].admitting
    }
}
