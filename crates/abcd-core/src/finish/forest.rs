//! Disjoint sets that threads can join at once. A set's root is its least node, whatever the order of the joins.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_system::memory::with_capacity;
use rayon::prelude::*;

use super::draft::Draft;
use crate::kinds::marks::Marks;
use crate::kinds::{EDGES_PER_BATCH, looking_ahead};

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
    pub fn prefetch_parent(&self, node: u32) {
        self.prefetch(self.parent(node));
    }

    #[inline(always)]
    fn parent(&self, node: u32) -> u32 {
        self.0[node as usize].load(Relaxed)
    }

    #[inline(always)]
    pub fn is_root(&self, node: u32) -> bool {
        self.parent(node) == node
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

    /// [`join`](Self::join) for nodes whose sets no other thread touches meanwhile.
    #[inline(always)]
    pub fn join_alone(&self, [a, b]: [u32; 2]) -> bool {
        let [a, b] = [self.root(a), self.root(b)];
        self.0[a.max(b) as usize].store(a.min(b), Relaxed);
        a != b
    }

    /// Joins the nodes of these inside edges, in each community that holds one and that `takes`.
    ///
    /// `members` are those of the communities that it takes.
    #[inline(always)]
    pub fn join_inside(&self, draft: &Draft, edges: &[Edge], members: &Marks, mut takes: impl FnMut(u32) -> bool) {
        let mut among = [Edge(0); EDGES_PER_BATCH];
        let mut count = 0;
        for &edge in edges {
            among[count] = edge;
            count += usize::from(members.has(edge.low()));
        }
        let ask = |edge: Edge| {
            draft.prefetch_holders(edge);
            self.prefetch(edge.low());
            self.prefetch(edge.high());
        };
        looking_ahead(&among[..count], ask, |edge| {
            draft.for_each_holder(edge, |community, nodes| {
                if takes(community) {
                    self.join(nodes);
                }
            });
        });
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
