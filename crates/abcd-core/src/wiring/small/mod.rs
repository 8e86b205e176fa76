//! One community of at most 65,535 vertices, wired in the cache with 16-bit vertex numbers.

mod chung_lu;
mod configuration;
mod sets;
mod sort;

use sets::Matrix;
use sort::Sorter;

use crate::edge::Edge;
use crate::random::Alias;
use crate::tuning::DENSE_PAIRS_PER_STUB;

/// An edge between local vertices: the smaller in the upper half.
pub(super) type Pair = u32;

#[inline(always)]
fn pair(a: usize, b: usize) -> Pair {
    (a.min(b) << 16 | a.max(b)) as u32
}

#[inline(always)]
pub(super) fn ends(pair: Pair) -> (usize, usize) {
    ((pair >> 16) as usize, (pair & 0xffff) as usize)
}

#[inline(always)]
fn is_loop(pair: Pair) -> bool {
    pair >> 16 == pair & 0xffff
}

fn widen(pair: Pair) -> Edge {
    Edge::new(pair >> 16, pair & 0xffff)
}

fn narrow(edge: Edge) -> Pair {
    edge.low() << 16 | edge.high()
}

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub multigraph: bool,
    /// Whether every stub should stay inside, at any price.
    pub closed: bool,
    pub matrix_size: usize,
}

impl Rules {
    /// A matrix must fit the cache, or be no larger than a few copies of the edges.
    fn use_matrix(self, size: usize, edges: usize) -> bool {
        size <= self.matrix_size
            || (size * size) as f64 <= DENSE_PAIRS_PER_STUB * 2.0 * edges as f64 && self.matrix_size > 0
    }
}

/// The buffers, which are reused from one community to the next.
#[derive(Default)]
pub(super) struct Wirer {
    edges: Vec<Pair>,
    /// Loops and repeats that wait for a place.
    pending: Vec<Pair>,
    stubs: Vec<u16>,
    alias: Alias,
    sorter: Sorter,
    matrix: Matrix,
    sorted: sets::Buffers,
}

impl Wirer {
    /// The last graph wired, sorted.
    pub fn edges(&self) -> &[Pair] {
        &self.edges
    }
}
