//! The least that a configuration model does for an edge: one xoshiro draw, which picks a stub from a pool that stays
//! in cache, and one store to the next place in memory.
//!
//! There are no communities, no search for collisions and no sorting. A time given as a multiple of the floor carries
//! over between machines better than seconds do.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain::Edge;

/// 64 KiB of stubs.
const POOL: usize = 1 << 14;
const DEGREE: usize = 32;

/// Overwrites `edges` with uniform pairings of one pool of stubs after another.
pub fn fill(edges: &mut [Edge], seed: u64) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let full: Vec<u32> = (0..POOL).map(|stub| (stub / DEGREE) as u32).collect();
    let mut pool = [0; POOL];
    for batch in edges.chunks_mut(POOL / 2) {
        pool.copy_from_slice(&full);
        let stubs = 2 * batch.len();
        // The stubs before `first` are paired. The remainders, which change no index, spare the bounds checks.
        for (edge, first) in batch.iter_mut().zip((0..).step_by(2)) {
            let others = (stubs - first - 1) as u64;
            let partner = (first + 1 + (((random.next_u64() >> 32) * others) >> 32) as usize) % POOL;
            *edge = (pool[first % POOL], pool[partner]);
            pool[partner] = pool[(first + 1) % POOL];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stub_is_used_once() {
        for count in [POOL / 2, 5 * DEGREE] {
            let mut edges = vec![(0, 0); count];
            fill(&mut edges, 1);
            let mut degrees = vec![0; 2 * count / DEGREE];
            edges.iter().flat_map(|&(u, v)| [u, v]).for_each(|vertex| degrees[vertex as usize] += 1);
            assert!(degrees.iter().all(|&degree| degree == DEGREE));
        }
    }
}
