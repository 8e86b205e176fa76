//! A count for each community, to which all threads add.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The copies hold about this many counters in all, at most.
const MOST_COUNTERS: usize = 1 << 24;

/// Each thread adds to a copy of its own, as far as the memory allows.
pub struct Counters(Vec<Mutex<Vec<u64>>>);

impl Counters {
    /// All at 0.
    pub fn new(communities: usize) -> Self {
        let copies = (MOST_COUNTERS / communities.max(1)).clamp(1, rayon::current_num_threads());
        Self((0..copies).map(|_| Mutex::new(vec![0; communities])).collect())
    }

    /// This thread's copy.
    #[inline]
    pub fn own(&self) -> MutexGuard<'_, Vec<u64>> {
        let copy = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[copy].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The sums over all copies.
    pub fn totals(self) -> Vec<u64> {
        let mut copies = self.0.into_iter().map(|copy| copy.into_inner().unwrap_or_else(PoisonError::into_inner));
        let mut totals = copies.next().unwrap_or_default();
        for copy in copies {
            for (total, count) in totals.iter_mut().zip(copy) {
                *total += count;
            }
        }
        totals
    }
}
