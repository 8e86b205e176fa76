//! Disjoint sets that threads can join at once. A set's root is its least node, whatever the order of the joins.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_system::memory::with_capacity;
use rayon::prelude::*;

pub(super) struct Forest(Vec<AtomicU32>);

impl Forest {
    pub fn new(nodes: usize) -> Self {
        let mut parents = with_capacity(nodes);
        parents.par_extend((0..nodes as u32).into_par_iter().with_min_len(1 << 16).map(AtomicU32::new));
        Self(parents)
    }

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        abcd_base::vector::prefetch(&self.0[node as usize]);
    }

    #[inline(always)]
    fn parent(&self, node: u32) -> u32 {
        self.0[node as usize].load(Relaxed)
    }

    #[inline]
    pub fn root(&self, mut node: u32) -> u32 {
        loop {
            let parent = self.parent(node);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            // Only a root's parent is ever joined, so a race here loses no more than a short cut.
            self.0[node as usize].store(grandparent, Relaxed);
            node = grandparent;
        }
    }

    /// Whether the two were apart.
    #[inline(always)]
    pub fn join(&self, [a, b]: [u32; 2]) -> bool {
        self.parent(a) != self.parent(b) && self.join_roots(a, b)
    }

    fn join_roots(&self, mut a: u32, mut b: u32) -> bool {
        loop {
            (a, b) = (self.root(a), self.root(b));
            if a == b {
                return false;
            }
            if self.0[a.max(b) as usize].compare_exchange(a.max(b), a.min(b), Relaxed, Relaxed).is_ok() {
                return true;
            }
        }
    }
}
