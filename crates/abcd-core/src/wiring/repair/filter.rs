//! A Bloom filter that keeps each edge's bits in one word. It tells of nearly every free pair that it is free.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::{Edge, GOLDEN};
use abcd_engine::Result;
use abcd_system::memory::Words;

/// When it is full, about one free pair in fifty passes for an edge. The staircase takes many edges, so it seldom is.
pub(super) const EDGES_PER_WORD: u64 = 6;

pub(super) struct Filter(Words);

/// A filter, opened for a loop.
#[derive(Clone, Copy)]
pub(super) struct FilterView<'a>(&'a [AtomicU64]);

impl Filter {
    pub fn new(edges: u64) -> Result<Self> {
        Ok(Words::zeroed((edges / EDGES_PER_WORD) as usize + 1).map(Self)?)
    }

    /// One for which any pair may be an edge.
    pub fn full() -> Result<Self> {
        Self::new(0).inspect(|filter| filter.0[0].store(u64::MAX, Relaxed))
    }

    #[inline(always)]
    pub fn open(&self) -> FilterView<'_> {
        FilterView(&self.0)
    }
}

impl<'a> FilterView<'a> {
    #[inline(always)]
    fn find(self, edge: Edge) -> (&'a AtomicU64, u64) {
        let product = u128::from(edge.0) * u128::from(GOLDEN);
        let hash = product as u64 ^ (product >> 64) as u64;
        let word = (u128::from(product as u64) * self.0.len() as u128) >> 64;
        (&self.0[word as usize], 1 << ((hash >> 14) % 64) | 1 << ((hash >> 20) % 64) | 1 << ((hash >> 26) % 64))
    }

    #[inline(always)]
    pub fn prefetch(self, edge: Edge) {
        abcd_base::vector::prefetch(self.find(edge).0);
    }

    #[inline(always)]
    pub fn may_have(self, edge: Edge) -> bool {
        let (word, mask) = self.find(edge);
        word.load(Relaxed) & mask == mask
    }

    #[inline(always)]
    pub fn add(self, edge: Edge) {
        let (word, mask) = self.find(edge);
        word.fetch_or(mask, Relaxed);
    }
}
