//! Drawing edges again, by switchings within a cluster graph or within the background.
//!
//! In a round, all threads propose switchings against the graph as the round found it. Of those that share an edge, old
//! or new, the first wins. The winners touch different slots, so all threads then make them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Rng};
use rayon::prelude::*;

use crate::log::Log;
use crate::membership::Membership;
use crate::rows::{Part, Rows, Stub};
use crate::tuning::{
    DRAWS_OF_A_STUB, EDGES_PER_SWITCHING, MOST_FRUITLESS_ROUNDS, MOST_SWITCHINGS_PER_ROUND, SWITCHINGS_PER_RNG,
    TRIES_PER_TURN,
};

/// The edges a–b and c–d become a–c and b–d. These are the stubs of a, b, c and d.
#[derive(Clone, Copy)]
struct Switching([Stub; 4]);

impl Switching {
    /// The switching that joins these stubs of two edges in one part, unless it would make a loop or a repeat.
    fn of(a: Stub, c: Stub, rows: &Rows) -> Option<Self> {
        let far_end = |stub: Stub| {
            let vertex = rows.get(stub.slot);
            Stub { vertex, slot: rows.find(rows.slots(vertex), stub.vertex).expect("each edge is in both its rows") }
        };
        let is_possible = rows.can_join(a.vertex, c.vertex) && rows.can_join(rows.get(a.slot), rows.get(c.slot));
        is_possible.then(|| Self([a, far_end(a), c, far_end(c)]))
    }

    /// The two old edges, and then the two new ones.
    fn edges(&self) -> [Edge; 4] {
        let [a, b, c, d] = self.0.map(|stub| stub.vertex);
        [Edge::new(a, b), Edge::new(c, d), Edge::new(a, c), Edge::new(b, d)]
    }
}

/// A bit for each slot, which is set while its edge is one that this step's churn has made.
#[derive(Default)]
pub struct Churn {
    is_new: Vec<AtomicU64>,
}

impl Churn {
    /// Makes so many switchings of different edges, or as many as it can. Returns their number.
    pub fn switch(&mut self, wanted: u64, rows: &Rows, membership: &Membership, key: Key, log: &mut Log) -> u64 {
        if wanted == 0 {
            return 0;
        }
        self.is_new.resize_with(rows.volume().div_ceil(64) as usize, AtomicU64::default);
        let most = (rows.volume() / 2 / EDGES_PER_SWITCHING).clamp(1, MOST_SWITCHINGS_PER_ROUND);
        let mut marked_words = Vec::new();
        let mut made = 0;
        let mut fruitless = 0;
        for round in 0.. {
            let asked = most.min(wanted - made);
            if asked == 0 || fruitless == MOST_FRUITLESS_ROUNDS {
                break;
            }
            let switchings = without_rivals(self.propose_all(asked, rows, membership, key.at(round)));
            switchings
                .par_iter()
                .with_min_len(SWITCHINGS_PER_RNG as usize)
                .for_each(|switching| self.make(switching, rows));
            for switching in &switchings {
                let edges = switching.edges();
                log.removed.extend(&edges[..2]);
                log.added.extend(&edges[2..]);
                if marked_words.len() < self.is_new.len() {
                    marked_words.extend(switching.0.map(|stub| stub.slot / 64));
                }
            }
            made += switchings.len() as u64;
            fruitless = if 8 * (switchings.len() as u64) < asked { fruitless + 1 } else { 0 };
        }
        if marked_words.len() >= self.is_new.len() {
            self.is_new.clear();
        } else {
            for word in marked_words {
                *self.is_new[word].get_mut() = 0;
            }
        }
        made
    }

    fn is_old(&self, stub: &Stub) -> bool {
        self.is_new[stub.slot / 64].load(Relaxed) >> (stub.slot % 64) & 1 == 0
    }

    fn propose_all(&self, count: u64, rows: &Rows, membership: &Membership, key: Key) -> Vec<Switching> {
        let by_item = (0..count.div_ceil(SWITCHINGS_PER_RNG)).into_par_iter().flat_map_iter(|item| {
            let own = SWITCHINGS_PER_RNG.min(count - item * SWITCHINGS_PER_RNG);
            self.propose(own, rows, membership, &mut key.at(item).rng())
        });
        by_item.collect()
    }

    /// Up to so many switchings. Each stage is a loop of its own over all of them, so that their cache misses overlap.
    fn propose(&self, count: u64, rows: &Rows, membership: &Membership, rng: &mut Rng) -> Vec<Switching> {
        let far_ends =
            |stubs: &mut dyn Iterator<Item = Stub>| stubs.map(|stub| rows.get(stub.slot)).collect::<Vec<u32>>();
        let mut seekers =
            self.draw_each(count as usize, |_| Some(rows.random_stub(rng))).into_iter().flatten().collect::<Vec<_>>();
        rows.prefetch(&far_ends(&mut seekers.iter().copied()));
        let mut switchings = Vec::new();
        for _ in 0..TRIES_PER_TURN {
            let homes: Vec<_> =
                seekers.iter().map(|&stub| (rows.part_of(stub), membership.home(stub.vertex))).collect();
            let partners = self.draw_each(seekers.len(), |seeker| match homes[seeker] {
                (Part::Cluster, home) => membership.get(home).try_stub(rows, rng),
                (part, _) => Some(rows.random_stub(rng)).filter(|&stub| rows.part_of(stub) == part),
            });
            rows.prefetch(&far_ends(&mut partners.iter().flatten().copied()));
            for (seeker, partner) in std::mem::take(&mut seekers).into_iter().zip(partners) {
                match partner.and_then(|partner| Switching::of(seeker, partner, rows)) {
                    Some(switching) => switchings.push(switching),
                    None => seekers.push(seeker),
                }
            }
        }
        switchings
    }

    /// For each of so many seekers, the first stub of an old edge that `draw` gives it, if it gives one soon.
    fn draw_each(&self, count: usize, mut draw: impl FnMut(usize) -> Option<Stub>) -> Vec<Option<Stub>> {
        let mut found = vec![None; count];
        let mut open: Vec<usize> = (0..count).collect();
        for _ in 0..DRAWS_OF_A_STUB {
            for &seeker in &open {
                found[seeker] = draw(seeker);
            }
            for &seeker in &open {
                found[seeker] = found[seeker].filter(|stub| self.is_old(stub));
            }
            open.retain(|&seeker| found[seeker].is_none());
        }
        found
    }

    fn make(&self, &Switching([a, b, c, d]): &Switching, rows: &Rows) {
        for [stub, other] in [[a, c], [c, a], [b, d], [d, b]] {
            rows.set(stub.slot, other.vertex);
            self.is_new[stub.slot / 64].fetch_or(1 << (stub.slot % 64), Relaxed);
        }
    }
}

/// The switchings that share no edge with an earlier one.
fn without_rivals(mut switchings: Vec<Switching>) -> Vec<Switching> {
    let by_place = switchings.iter().zip(0u32..);
    let mut claims: Vec<(Edge, u32)> =
        by_place.flat_map(|(switching, place)| switching.edges().map(|edge| (edge, place))).collect();
    claims.par_sort_unstable();
    let mut has_won = vec![true; switchings.len()];
    for pair in claims.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        has_won[pair[1].1 as usize] = false;
    }
    let mut has_won = has_won.into_iter();
    switchings.retain(|_| has_won.next() == Some(true));
    switchings
}
