//! A count for each community, to which all threads add.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Threads would fight over the counters of a few communities, so there are copies, up to about this many counters in all.
const MOST_COUNTERS: usize = 1 << 18;
const MOST_COPIES: usize = 64;
/// The counters in a cache line.
const LINE: usize = 8;

pub(super) struct Counters {
    communities: usize,
    copies: Vec<Vec<AtomicU64>>,
}

impl Counters {
    pub fn new(communities: usize) -> Self {
        let copies = (MOST_COUNTERS / (communities + LINE)).clamp(1, MOST_COPIES.min(rayon::current_num_threads()));
        let zeros = |_| std::iter::repeat_with(AtomicU64::default).take(communities + LINE).collect();
        Self { communities, copies: (0..copies).map(zeros).collect() }
    }

    /// For one thread's use.
    pub fn adder(&self) -> impl Fn(u32, u64) {
        let own = &self.copies[rayon::current_thread_index().unwrap_or(0) % self.copies.len()];
        |community, amount| _ = own[community as usize].fetch_add(amount, Relaxed)
    }

    pub fn totals(self) -> Vec<u64> {
        (0..self.communities)
            .map(|community| self.copies.iter().map(|own| own[community].load(Relaxed)).sum())
            .collect()
    }
}
