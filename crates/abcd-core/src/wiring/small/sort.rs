//! Sorting pairs in two counting passes.

use abcd_base::buffers::front;
use abcd_base::cuts::counts_to_starts;

use super::{ByVertex, Pair, ends};

#[derive(Default)]
pub(super) struct Sorter {
    spare: Vec<Pair>,
    by_high: ByVertex,
    /// After a sort, where each vertex's row ends.
    pub row_ends: ByVertex,
}

impl Sorter {
    /// Sorts pairs among `size` vertices. Their degrees, if known, spare half of the counting.
    pub fn sort(&mut self, pairs: &mut [Pair], size: usize, degrees: Option<&[u32]>) {
        let by_low = self.row_ends.get();
        let by_high = self.by_high.get();
        let spare = front(&mut self.spare, pairs.len());
        by_low[..size].fill(0);
        if let Some(degrees) = degrees {
            for &pair in pairs.iter() {
                by_low[ends(pair).0] += 1;
            }
            for (high, (all, low)) in by_high.iter_mut().zip(degrees.iter().zip(by_low.iter())) {
                *high = all - low;
            }
        } else {
            by_high[..size].fill(0);
            for (low, high) in pairs.iter().copied().map(ends) {
                by_low[low] += 1;
                by_high[high] += 1;
            }
        }
        counts_to_starts(&mut by_low[..size]);
        counts_to_starts(&mut by_high[..size]);
        scatter::<0>(pairs, by_high, spare);
        scatter::<16>(spare, by_low, pairs);
    }
}

#[inline(never)]
fn scatter<const SHIFT: u32>(from: &[Pair], cursors: &mut [u32; 1 << 16], to: &mut [Pair]) {
    let key = |pair: Pair| usize::from((pair >> SHIFT) as u16);
    abcd_base::sort::scatter(from.len(), |place| from[place], key, cursors, |at, pair| to[at] = pair);
}
