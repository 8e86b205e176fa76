//! Sorting pairs in two counting passes.

use super::{Pair, ends};
use crate::cuts::counts_to_starts;
use crate::wiring::expand::{front, zeroed};

#[derive(Default)]
pub(super) struct Sorter {
    spare: Vec<Pair>,
    by_low: Vec<u32>,
    by_high: Vec<u32>,
}

impl Sorter {
    /// Sorts pairs among `size` vertices, and returns the bounds of each vertex's row.
    pub fn sort(&mut self, pairs: &mut [Pair], size: usize) -> &[u32] {
        let (bounds, by_high) = (zeroed(&mut self.by_low, size + 1), zeroed(&mut self.by_high, size));
        let (by_low, spare) = (&mut bounds[1..], front(&mut self.spare, pairs.len()));
        for &pair in pairs.iter() {
            let (low, high) = ends(pair);
            by_low[low] += 1;
            by_high[high] += 1;
        }
        counts_to_starts(by_low);
        counts_to_starts(by_high);
        for &pair in pairs.iter() {
            let cursor = &mut by_high[ends(pair).1];
            spare[*cursor as usize] = pair;
            *cursor += 1;
        }
        for &pair in spare.iter() {
            let cursor = &mut by_low[ends(pair).0];
            pairs[*cursor as usize] = pair;
            *cursor += 1;
        }
        bounds
    }
}
