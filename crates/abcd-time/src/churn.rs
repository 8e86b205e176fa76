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
            let mut rng = key.at(item).rng();
            let own = SWITCHINGS_PER_RNG.min(count - item * SWITCHINGS_PER_RNG);
            (0..own).filter_map(move |_| self.propose(rows, membership, &mut rng))
        });
        by_item.collect()
    }

    fn propose(&self, rows: &Rows, membership: &Membership, rng: &mut Rng) -> Option<Switching> {
        let a = (0..DRAWS_OF_A_STUB).map(|_| rows.random_stub(rng)).find(|stub| self.is_old(stub))?;
        let part = rows.part_of(a);
        let community = membership.get(membership.home(a.vertex));
        let mut draw = || match part {
            Part::Cluster => community.try_stub(rows, rng),
            Part::Background => Some(rows.random_stub(rng)).filter(|&stub| rows.part_of(stub) == part),
        };
        let partners =
            (0..DRAWS_OF_A_STUB * TRIES_PER_TURN as usize).filter_map(|_| draw()).filter(|stub| self.is_old(stub));
        let is_possible =
            |c: &Stub| rows.can_join(a.vertex, c.vertex) && rows.can_join(rows.get(a.slot), rows.get(c.slot));
        let c = partners.take(TRIES_PER_TURN as usize).find(is_possible)?;
        let far_end = |stub: Stub| {
            let vertex = rows.get(stub.slot);
            Stub {
                vertex,
                slot: rows.find(rows.slots_in(vertex, part), stub.vertex).expect("each edge is in both its rows"),
            }
        };
        Some(Switching([a, far_end(a), c, far_end(c)]))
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
