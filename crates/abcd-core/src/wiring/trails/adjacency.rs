//! A graph whose edges can be added and removed in constant time.

use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::zeroed;
use bytemuck::{Pod, Zeroable};

use super::Watch;
use crate::wiring::changes::Changes;

/// One end of an edge: the vertex at the other end, and that end's place in its list.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Link {
    pub to: u32,
    twin: u32,
}

/// A vertex's links, with room for its full degree.
#[derive(Clone, Copy)]
struct List {
    start: usize,
    len: u32,
    degree: u32,
}

pub(super) struct Adjacency {
    lists: Vec<List>,
    links: Vec<Link>,
    pub changes: Changes,
}

impl Adjacency {
    pub fn new(edges: &[Edge], missing: &[u32], watch: Watch) -> Result<Self> {
        const AHEAD: usize = 16;
        let mut degrees = missing.to_vec();
        for edge in edges {
            for end in edge.ends() {
                degrees[end as usize] += 1;
            }
        }
        let mut total = 0;
        let list = |degree: u32| {
            total += degree as usize;
            List { start: total - degree as usize, len: 0, degree }
        };
        let lists = degrees.into_iter().map(list).collect();
        let mut graph = Self { lists, links: zeroed(total), changes: Changes::expecting(total - 2 * edges.len()) };
        for edges in edges.chunks(1 << 20) {
            watch(0)?;
            for (index, edge) in edges.iter().enumerate() {
                if let Some(later) = edges.get(index + AHEAD) {
                    graph.prefetch_end(later.high());
                }
                graph.link(edge.low(), edge.high());
            }
        }
        Ok(graph)
    }

    pub fn vertex_count(&self) -> usize {
        self.lists.len()
    }

    /// The sum of the full degrees.
    pub fn volume(&self) -> usize {
        self.links.len()
    }

    pub fn degree(&self, vertex: u32) -> u32 {
        self.lists[vertex as usize].degree
    }

    pub fn missing(&self, vertex: u32) -> u32 {
        self.degree(vertex) - self.lists[vertex as usize].len
    }

    pub fn list(&self, vertex: u32) -> &[Link] {
        let List { start, len, .. } = self.lists[vertex as usize];
        &self.links[start..start + len as usize]
    }

    /// Asks for where the vertex's list is to be brought into the cache.
    pub fn prefetch_place(&self, vertex: u32) {
        prefetch(&self.lists[vertex as usize]);
    }

    /// Prefetches the first links of a vertex's list.
    pub fn prefetch_list(&self, vertex: u32) {
        self.list(vertex).iter().step_by(8).take(3).for_each(prefetch);
        self.prefetch_end(vertex);
    }

    fn prefetch_end(&self, vertex: u32) {
        let List { start, len, .. } = self.lists[vertex as usize];
        if let Some(ahead) = self.links.get(start + len as usize) {
            prefetch(ahead);
        }
    }

    pub fn into_edges(self) -> Vec<Edge> {
        let above = |u: u32| self.list(u).iter().filter(move |link| link.to > u).map(move |link| Edge::new(u, link.to));
        (0..self.lists.len() as u32).flat_map(above).collect()
    }

    #[inline(always)]
    fn link(&mut self, a: u32, b: u32) {
        let of_a = self.lists[a as usize];
        let of_b = self.lists[b as usize];
        self.links[of_a.start + of_a.len as usize] = Link { to: b, twin: of_b.len };
        self.links[of_b.start + of_b.len as usize] = Link { to: a, twin: of_a.len };
        self.lists[a as usize].len = of_a.len + 1;
        self.lists[b as usize].len = of_b.len + 1;
    }

    #[inline]
    pub fn add(&mut self, a: u32, b: u32) {
        self.link(a, b);
        self.changes.added.push(Edge::new(a, b));
    }

    /// Removes the edge at this place of the vertex's list. In both lists, the last link fills the gap.
    #[inline]
    pub fn remove(&mut self, vertex: u32, place: usize) {
        let Link { to, twin } = self.list(vertex)[place];
        self.unlink(vertex, place as u32);
        self.unlink(to, twin);
        self.changes.removed.push(Edge::new(vertex, to));
    }

    #[inline(always)]
    fn unlink(&mut self, vertex: u32, place: u32) {
        self.lists[vertex as usize].len -= 1;
        let List { start, len, .. } = self.lists[vertex as usize];
        if place < len {
            let last = self.links[start + len as usize];
            self.links[start + place as usize] = last;
            self.links[self.lists[last.to as usize].start + last.twin as usize].twin = place;
        }
    }
}
