//! A bit for the hash of each of some edges. It spares most other edges a search.

use abcd_base::edge::{Edge, GOLDEN};

/// It is full with an edge for so many bits.
const BITS_PER_EDGE: usize = 8;

#[derive(Clone)]
pub(super) struct Filter {
    /// Their number is a power of two.
    words: Vec<u64>,
    edges: usize,
}

impl Filter {
    /// An empty one, which so many edges fill at most half.
    pub fn with_room(edges: usize) -> Self {
        Self { words: vec![0; (2 * BITS_PER_EDGE * edges).div_ceil(64).next_power_of_two()], edges: 0 }
    }

    pub fn has_room(&self, edges: usize) -> bool {
        BITS_PER_EDGE * (self.edges + edges) <= 64 * self.words.len()
    }

    pub fn extend(&mut self, edges: &[Edge]) {
        for &edge in edges {
            let bit = self.bit_of(edge);
            self.words[bit / 64] |= 1 << (bit % 64);
        }
        self.edges += edges.len();
    }

    #[inline(always)]
    pub fn may_have(&self, edge: Edge) -> bool {
        let bit = self.bit_of(edge);
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    fn bit_of(&self, edge: Edge) -> usize {
        (edge.0.wrapping_mul(GOLDEN) >> (58 - self.words.len().trailing_zeros())) as usize
    }
}
