//! Edges marked present or absent, in a fixed table that many threads can use at once.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use abcd_base::edge::{Edge, mix};
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::Words;

/// Open addressing. An absent edge is stored with its ends swapped, and 0, a loop, marks a free place.
pub(super) struct Table {
    words: Words,
    is_empty: AtomicBool,
}

impl Table {
    /// A table for at most `entries` different edges.
    pub fn new(entries: u64) -> Result<Self> {
        Ok(Self { words: Words::zeroed((entries + entries / 6) as usize + 1)?, is_empty: true.into() })
    }

    /// Empties it. Returns the absent edges, and the present ones.
    pub fn take_all(&mut self) -> [Vec<Edge>; 2] {
        let mut taken = [Vec::new(), Vec::new()];
        if !std::mem::replace(self.is_empty.get_mut(), true) {
            for place in self.words.iter().filter(|place| place.load(Relaxed) != 0) {
                let marked = Edge(place.swap(0, Relaxed));
                taken[usize::from(marked.low() < marked.high())].push(Edge::new(marked.low(), marked.high()));
            }
        }
        taken
    }

    #[inline(always)]
    fn home(&self, edge: Edge) -> usize {
        ((u128::from(mix(edge.0)) * self.words.len() as u128) >> 64) as usize
    }

    fn probe(&self, edge: Edge) -> impl Iterator<Item = &AtomicU64> {
        let (before, after) = self.words.split_at(self.home(edge));
        after.iter().chain(before)
    }

    #[inline(always)]
    pub fn prefetch(&self, edge: Edge) {
        prefetch(&self.words[self.home(edge)]);
    }

    pub fn get(&self, edge: Edge) -> Option<bool> {
        let mut words = self.probe(edge).map(|place| place.load(Relaxed)).take_while(|&word| word != 0);
        words.find(|&word| word == edge.0 || word == edge.0.rotate_left(32)).map(|word| word == edge.0)
    }

    /// Marks an edge, which no other thread is marking.
    fn set(&self, edge: Edge, present: bool) {
        let marked = if present { edge.0 } else { edge.0.rotate_left(32) };
        for place in self.probe(edge) {
            match place.load(Relaxed) {
                0 if place.compare_exchange(0, marked, Relaxed, Relaxed).is_ok() => return,
                word if word == edge.0 || word == edge.0.rotate_left(32) => return place.store(marked, Relaxed),
                _ => {}
            }
        }
    }

    /// Marks a batch of edges, with their cache misses overlapped.
    pub fn set_all(&self, edges: &[Edge], present: bool) {
        if self.is_empty.load(Relaxed) {
            self.is_empty.store(false, Relaxed);
        }
        for &edge in edges {
            self.prefetch(edge);
        }
        for &edge in edges {
            self.set(edge, present);
        }
    }
}
