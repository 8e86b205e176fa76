//! A change of edges that keeps every degree.

use abcd_base::edge::Edge;

/// A closed walk whose edges are in turn removed and added.
#[derive(Clone, Copy)]
pub(super) struct Switching {
    walk: [u32; 6],
    /// The edges that it removes, and also those that it adds.
    len: u8,
    /// The community that it is for.
    pub community: u32,
}

impl Switching {
    /// u–x and v–y become u–v and x–y.
    pub fn new(community: u32, [u, x]: [u32; 2], [v, y]: [u32; 2]) -> Self {
        Self { walk: [x, u, v, y, 0, 0], len: 2, community }
    }

    /// u–x, v–y and w–z become u–w, v–z and x–y. It is two switchings, of which the first alone would gain nothing.
    pub fn through(community: u32, [u, x]: [u32; 2], [v, y]: [u32; 2], [w, z]: [u32; 2]) -> Self {
        Self { walk: [x, u, w, z, v, y], len: 3, community }
    }

    /// The plain switchings that it stands for.
    pub fn count(&self) -> u64 {
        u64::from(self.len) - 1
    }

    #[inline(always)]
    pub fn vertices(&self) -> &[u32] {
        &self.walk[..2 * usize::from(self.len)]
    }

    #[inline(always)]
    pub fn removed(&self) -> impl Iterator<Item = Edge> + Clone {
        self.vertices().as_chunks().0.iter().map(|&[u, v]| Edge::new(u, v))
    }

    #[inline(always)]
    pub fn added(&self) -> impl Iterator<Item = Edge> + Clone {
        let [_, b, c, d, e, _] = self.walk;
        let second = if self.len == 2 { self.closing_edge() } else { Edge::new(d, e) };
        [Edge::new(b, c), second, self.closing_edge()].into_iter().take(self.len.into())
    }

    /// The added edge x–y, which closes the walk.
    #[inline(always)]
    pub fn closing_edge(&self) -> Edge {
        Edge::new(self.walk[2 * usize::from(self.len) - 1], self.walk[0])
    }

    /// The edges that it removes, and then those that it adds.
    #[inline(always)]
    pub fn touched(&self) -> impl Iterator<Item = Edge> {
        self.removed().chain(self.added())
    }

    /// Whether it makes no loop, and names no edge twice.
    pub fn is_simple(&self) -> bool {
        let mut edges = [Edge(0); 6];
        for (slot, edge) in edges.iter_mut().zip(self.touched()) {
            *slot = edge;
        }
        let edges = &edges[..self.vertices().len()];
        edges.iter().enumerate().all(|(place, edge)| !edge.is_loop() && !edges[..place].contains(edge))
    }
}
