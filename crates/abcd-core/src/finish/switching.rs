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

    pub fn removed(&self) -> impl Iterator<Item = Edge> + Clone {
        self.edges_from(0)
    }

    pub fn added(&self) -> impl Iterator<Item = Edge> + Clone {
        self.edges_from(1)
    }

    /// Whether it makes no loop, and names no edge twice.
    pub fn is_simple(&self) -> bool {
        let edges = self.removed().chain(self.added());
        edges
            .clone()
            .enumerate()
            .all(|(place, edge)| !edge.is_loop() && edges.clone().take(place).all(|earlier| earlier != edge))
    }

    fn edges_from(&self, start: usize) -> impl Iterator<Item = Edge> + Clone {
        let walk = &self.walk[..2 * usize::from(self.len)];
        (start..walk.len()).step_by(2).map(|step| Edge::new(walk[step], walk.get(step + 1).copied().unwrap_or(walk[0])))
    }
}
