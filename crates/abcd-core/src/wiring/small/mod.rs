//! One community of at most 65,535 vertices, wired in the cache with 16-bit vertex numbers.

mod chung_lu;
mod configuration;
mod hubs;
mod matrix;
mod sort;
mod sorted;
mod switch;

use abcd_base::buffers::front;
use abcd_base::edge::Edge;
use abcd_base::random::Alias;
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use hubs::Hubs;
use matrix::Matrix;
use sort::Sorter;
use sorted::{PADDING, Sorted, WINDOW};

use super::ring::{Geometry, Ring};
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

/// A bit for each possible vertex, so that a test needs no bounds check. Past the community's size it holds other rows.
type BitRow = [u64; ROW_WORDS];
const ROW_WORDS: usize = (1 << 16) / 64;

#[inline(always)]
fn has_bit(row: &BitRow, vertex: usize) -> bool {
    row[vertex / 64 % ROW_WORDS] >> (vertex % 64) & 1 == 1
}

fn widen(pair: Pair) -> Edge {
    Edge::new(pair >> 16, pair & 0xffff)
}

fn narrow(edge: Edge) -> Pair {
    edge.low() << 16 | edge.high()
}

#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    /// Asked now and then whether to stop.
    pub runner: &'a Runner<'a>,
    pub multigraph: bool,
    /// Whether every stub should stay inside, at any price.
    pub closed: bool,
    pub matrix_size: usize,
    /// The community's own geometry, if it has one.
    pub geometry: Option<Geometry>,
}

impl Rules<'_> {
    /// A matrix must fit the cache, or be no larger than a few copies of the edges.
    fn use_matrix(self, size: usize, edges: usize) -> bool {
        size <= self.matrix_size
            || (size * size) as f64 <= DENSE_PAIRS_PER_STUB * 2.0 * edges as f64 && self.matrix_size > 0
    }
}

/// A number for each possible vertex, so that indexing by a half of a pair needs no bounds check.
#[derive(Default)]
pub(super) struct ByVertex(Vec<u32>);

impl ByVertex {
    pub fn get(&mut self) -> &mut [u32; 1 << 16] {
        if self.0.is_empty() {
            self.0 = vec![0; 1 << 16];
        }
        self.0.first_chunk_mut().expect("the vector has that length")
    }
}

trait EdgeSet {
    /// Whether its community's pairs are likely to exceed the nearest cache.
    const IS_LARGE: bool;

    /// A bit for each vertex that this one cannot be joined to, if the set keeps such a row.
    fn row(&self, vertex: usize) -> Option<&BitRow>;

    /// Whether the vertices are one, or joined: either way no edge can be added.
    fn is_taken(&self, a: usize, b: usize) -> bool;

    /// Adds an absent edge, or removes a present one.
    fn toggle(&mut self, pair: Pair);
}

/// Something that turns loops and repeats into edges.
trait Mender {
    /// The first `placed` pairs are the set's edges, and the rest collide. Returns how many are edges in the end.
    fn mend(self, set: &mut impl EdgeSet, pairs: &mut [Pair], placed: usize) -> Result<usize>;
}

/// The buffers, which are reused from one community to the next.
#[derive(Default)]
pub(super) struct Wirer {
    /// The first `count` are the graph.
    pairs: Vec<Pair>,
    count: usize,
    lengths: ByVertex,
    /// Loops and repeats that found no place.
    pending: Vec<Pair>,
    stubs: Vec<u16>,
    ring: Ring,
    /// The stubs that the ring has left.
    left: Vec<u32>,
    alias: Alias,
    sorter: Sorter,
    matrix: Vec<u64>,
    hubs: hubs::Buffers,
    toggles: Vec<Pair>,
    /// What a step writes before it takes the place of `pairs`, or the matrix's rejects.
    spare: Vec<Pair>,
    /// The pairs while a mender works on them.
    mended: Vec<Pair>,
    /// The hash table of `toggles`.
    table: Vec<Pair>,
}

impl Wirer {
    /// The last graph wired, sorted.
    pub fn edges(&self) -> &[Pair] {
        &self.pairs[..self.count]
    }

    /// The community's edges, with the length of each vertex's row.
    pub fn rows(&mut self) -> (&[Pair], &[u32]) {
        (&self.pairs[..self.count], self.lengths.get())
    }

    fn sort(&mut self, size: usize, degrees: Option<&[u32]>) {
        self.sorter.sort(&mut self.pairs[..self.count], size, degrees);
        let lengths = self.lengths.get();
        let row_ends = &self.sorter.row_ends.get()[..size];
        lengths[0] = row_ends[0];
        for (length, ends) in lengths[1..].iter_mut().zip(row_ends.windows(2)) {
            *length = ends[1] - ends[0];
        }
    }

    /// Turns the drawn pairs into a sorted simple graph. What the mender cannot place goes to `pending`.
    fn simplify(&mut self, size: usize, degrees: Option<&[u32]>, rules: Rules, mender: impl Mender) -> Result<()> {
        let total = self.count;
        self.pending.clear();
        if rules.use_matrix(size, total) {
            let mut matrix = Matrix::open(&mut self.matrix, size);
            let pairs = &mut self.pairs[..total];
            let rejects = &mut self.spare;
            self.count = vector::widest(
                #[inline(always)]
                || {
                    let placed = matrix.admit(pairs, rejects);
                    mender.mend(&mut matrix, pairs, placed)
                },
            )?;
            matrix.close(&pairs[..self.count]);
            self.pending.extend(&pairs[self.count..]);
            self.sort(size, degrees.filter(|_| self.count == total));
            return Ok(());
        }

        self.sort(size, degrees);
        let Self { pairs, pending, toggles, spare: distinct, mended, table, hubs, .. } = self;
        let placed = vector::distinct(&pairs[..total], front(distinct, total), pending);
        if placed == total {
            return Ok(());
        }
        let lengths = self.lengths.get();
        let mended = front(mended, total);
        for &pair in pending.iter() {
            lengths[ends(pair).0] -= 1;
        }
        mended[..placed].copy_from_slice(&distinct[..placed]);
        mended[placed..].copy_from_slice(pending);
        front(pairs, total + WINDOW)[total..].fill(PADDING);
        let row_ends = self.sorter.row_ends.get();
        let edges = vector::widest(
            #[inline(always)]
            || {
                let hubs = Hubs::new(hubs, size, &distinct[..placed], pending);
                let mut set = Sorted::new(pairs, row_ends, hubs, toggles, table, pending.len());
                mender.mend(&mut set, mended, placed)
            },
        )?;
        pending.clear();
        pending.extend(&mended[edges..]);
        std::mem::swap(pairs, distinct);
        self.count = placed;
        self.apply_toggles(size);
        Ok(())
    }

    /// Applies `toggles` to the sorted graph.
    fn apply_toggles(&mut self, size: usize) {
        let Self { pairs, count, lengths, sorter, toggles, spare: out, .. } = self;
        sorter.sort(toggles, size, None);
        front(pairs, *count + vector::MERGE_SLACK)[*count..].fill(PADDING);
        let lengths = lengths.get();
        let merged = front(out, *count + toggles.len() + vector::MERGE_SLACK);
        *count = vector::merge(pairs, *count, toggles, merged, |toggle, removed| {
            lengths[ends(toggle).0] = lengths[ends(toggle).0] + 1 - 2 * u32::from(removed);
        });
        std::mem::swap(pairs, out);
    }
}
