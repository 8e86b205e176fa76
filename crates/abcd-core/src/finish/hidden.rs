//! The edges that were ever removed. A scan passes over them wherever they are stored.

use abcd_base::edge::{Edge, GOLDEN};

/// So few edges that are not hidden then need a search.
const BITS_PER_EDGE: usize = 32;

pub(super) struct Hidden {
    /// Sorted.
    edges: Vec<Edge>,
    /// A bit for each edge's hash.
    filter: Vec<u64>,
    shift: u32,
}

impl Hidden {
    pub fn new(mut edges: Vec<Edge>) -> Self {
        abcd_base::edge::sort(&mut edges);
        edges.dedup();
        let bits = (BITS_PER_EDGE * edges.len()).next_power_of_two().max(64);
        let mut hidden = Self { edges: Vec::new(), filter: vec![0; bits / 64], shift: 64 - bits.ilog2() };
        for &edge in &edges {
            let bit = hidden.bit(edge);
            hidden.filter[bit / 64] |= 1 << (bit % 64);
        }
        Self { edges, ..hidden }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline(always)]
    fn bit(&self, edge: Edge) -> usize {
        (edge.0.wrapping_mul(GOLDEN) >> self.shift) as usize
    }

    /// Takes the hidden ones out of sorted edges.
    pub fn remove_from(&self, edges: &mut Vec<Edge>) {
        let (Some(&first), Some(&last)) = (edges.first(), edges.last()) else { return };
        let near = &self.edges
            [self.edges.partition_point(|&edge| edge < first)..self.edges.partition_point(|&edge| edge <= last)];
        if !near.is_empty() {
            edges.retain(|&edge| {
                self.filter[self.bit(edge) / 64] >> (self.bit(edge) % 64) & 1 == 0 || near.binary_search(&edge).is_err()
            });
        }
    }
}
