//! A lock-free union-find. A parent is never above its child, so no order of updates can close a cycle.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// A union-find forest of the nodes whose parents a function finds.
#[derive(Clone, Copy)]
pub(super) struct Forest<Parents>(pub Parents);

impl<'a, Parents: Fn(u32) -> &'a AtomicU32> Forest<Parents> {
    /// Puts two nodes in one tree.
    pub fn join(&self, mut u: u32, mut v: u32) {
        loop {
            u = self.root(u);
            v = self.root(v);
            let low = u.min(v);
            let high = u.max(v);
            if low == high || self.0(high).compare_exchange(high, low, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }

    pub fn is_root(&self, node: u32) -> bool {
        self.0(node).load(Relaxed) == node
    }

    /// Halves the path on the way. A racing store is harmless: any ancestor is a valid parent.
    fn root(&self, mut node: u32) -> u32 {
        loop {
            let parent = self.0(node).load(Relaxed);
            let grandparent = self.0(parent).load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0(node).store(grandparent, Relaxed);
            node = grandparent;
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn racing_joins_find_every_component() {
        const N: u32 = 100_000;
        let parents: Vec<_> = (0..N).map(AtomicU32::new).collect();
        let forest = Forest(|node: u32| &parents[node as usize]);
        // Seven interleaved paths, joined in a scattered order. One lost join would split a path.
        let starts = (0..N).into_par_iter().map(|step| step * 7_919 % N);
        starts.filter(|u| u + 7 < N).for_each(|u| forest.join(u + 7, u));
        assert_eq!((0..N).filter(|&node| forest.is_root(node)).count(), 7);
    }
}
