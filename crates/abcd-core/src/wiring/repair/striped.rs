//! Who claimed each edge in a round: the lowest index that asked for it, whatever the order of arrival.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use abcd_base::cuts::counts_to_starts;
use abcd_base::edge::{Edge, GOLDEN};
use abcd_base::sort::scatter;
use abcd_base::vector::prefetch;
use crossbeam::utils::CachePadded;

const STRIPE_BITS: u32 = 4;
const STRIPES: usize = 1 << STRIPE_BITS;

/// An edge, and the index within the round of whoever asks for it.
pub(super) type Claim = (Edge, u32);

/// Each stripe has its own lock, on its own cache line.
pub(super) struct Claims {
    stripes: [CachePadded<Mutex<Stripe>>; STRIPES],
    has_lost: Vec<AtomicBool>,
    /// Counted from 1. What an earlier round left in a stripe counts as free.
    round: u64,
}

/// Open addressing, at most a quarter full.
#[derive(Default)]
struct Stripe {
    entries: Vec<Entry>,
    round: u64,
    /// At least the round's entries.
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// It stands for the edge, since no two have the same.
    hash: u64,
    /// The round, above the lowest index that has asked.
    holder: u64,
}

const INDEX_BITS: u32 = 20;

impl Claims {
    /// For rounds of at most this many claimants.
    pub fn new(claimants: usize) -> Self {
        assert!(claimants <= 1 << INDEX_BITS);
        let has_lost = (0..claimants).map(|_| AtomicBool::new(false)).collect();
        Self { stripes: Default::default(), has_lost, round: 1 }
    }

    /// Makes the claims, with one visit to each stripe.
    pub fn claim_all(&self, claims: &[Claim]) {
        let entry = |place: usize| {
            let (edge, index) = claims[place];
            Entry { hash: edge.0.wrapping_mul(GOLDEN), holder: self.round << INDEX_BITS | u64::from(index) }
        };
        let stripe_of = |entry: Entry| (entry.hash >> (64 - STRIPE_BITS)) as usize;
        let mut ends = [0; STRIPES];
        for place in 0..claims.len() {
            ends[stripe_of(entry(place))] += 1;
        }
        counts_to_starts(&mut ends);
        let starts = ends;
        let mut by_stripe = vec![Entry::default(); claims.len()];
        scatter(claims.len(), entry, stripe_of, &mut ends, |at, entry| by_stripe[at] = entry);
        // Threads start at different stripes, so that they do not queue behind one another.
        let first = if claims.is_empty() { 0 } else { stripe_of(entry(0)) };
        for stripe in (first..STRIPES).chain(0..first).filter(|&stripe| starts[stripe] < ends[stripe]) {
            let asked = &by_stripe[starts[stripe] as usize..ends[stripe] as usize];
            let mut stripe = self.stripes[stripe].lock().unwrap_or_else(PoisonError::into_inner);
            stripe.make_room(self.round, asked.len());
            stripe.insert_all(asked, |loser| self.defeat(loser));
        }
    }

    pub fn defeat(&self, index: usize) {
        self.has_lost[index].store(true, Relaxed);
    }

    /// Whether a lower index has claimed one of this one's edges. Ask once all the round's claims are made.
    pub fn has_lost(&self, index: usize) -> bool {
        self.has_lost[index].load(Relaxed)
    }

    /// Ends a round of this many claimants.
    pub fn clear(&mut self, claimants: usize) {
        self.round += 1;
        for has_lost in &mut self.has_lost[..claimants] {
            *has_lost.get_mut() = false;
        }
    }
}

impl Stripe {
    fn make_room(&mut self, round: u64, more: usize) {
        if self.round != round {
            self.round = round;
            self.count = 0;
        }
        self.count += more;
        if 4 * self.count > self.entries.len() {
            let larger = vec![Entry::default(); (4 * self.count).next_power_of_two()];
            let mut held = std::mem::replace(&mut self.entries, larger);
            held.retain(|entry| entry.holder >> INDEX_BITS == round);
            self.insert_all(&held, |_| {});
        }
    }

    #[inline(always)]
    fn insert_all(&mut self, asked: &[Entry], defeat: impl Fn(usize)) {
        let entries = &mut self.entries[..];
        let mask = entries.len() - 1;
        let home = |entry: &Entry| (entry.hash << STRIPE_BITS >> (mask as u64).leading_zeros()) as usize & mask;
        for entry in asked {
            prefetch(&entries[home(entry)]);
        }
        for entry in asked {
            let mut at = home(entry);
            while entries[at].holder >> INDEX_BITS == self.round && entries[at].hash != entry.hash {
                at = (at + 1) & mask;
            }
            let held = &mut entries[at];
            if held.holder >> INDEX_BITS != self.round {
                *held = *entry;
            } else if held.holder != entry.holder {
                defeat(held.holder.max(entry.holder) as usize % (1 << INDEX_BITS));
                held.holder = held.holder.min(entry.holder);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        #[test]
        fn the_lowest_index_wins_in_any_order(asked in prop::collection::vec((0u64..60, 0u32..40), 0..100)) {
            let asked: Vec<Claim> = asked.into_iter().map(|(edge, index)| (Edge(edge), index)).collect();
            let claims = Claims::new(40);
            abcd_system::spread::spread(asked.chunks(7), |some| claims.claim_all(some));
            for index in 0..40 {
                let is_beaten = |&(edge, own): &Claim| own == index && asked.iter().any(|&(other, by)| other == edge && by < index);
                prop_assert_eq!(claims.has_lost(index as usize), asked.iter().any(is_beaten));
            }
        }
    }
}
