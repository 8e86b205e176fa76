//! The two ways to tell whether a community has an edge: a bit matrix, or the sorted edges and a list of changes.

use super::{Pair, Wirer, ends, is_loop};
use crate::cuts::between;
use crate::wiring::expand::{front, zeroed};

pub(super) trait EdgeSet {
    /// Whether the pair is a loop or an edge: either way it cannot be added.
    fn is_taken(&self, pair: Pair) -> bool;
    fn is_either_taken(&self, first: Pair, second: Pair) -> bool {
        self.is_taken(first) || self.is_taken(second)
    }

    /// Adds an absent edge, or removes a present one.
    fn toggle(&mut self, pair: Pair);
}

/// One bit for each pair, with the diagonal set. Between communities every bit is clear.
#[derive(Default)]
pub(super) struct Matrix {
    words: Vec<u64>,
    size: usize,
}

impl Matrix {
    #[inline(always)]
    fn place(size: usize, pair: Pair) -> (usize, u64) {
        let (low, high) = ends(pair);
        let bit = low * size + high;
        (bit / 64, 1 << (bit % 64))
    }

    pub fn open(&mut self, size: usize) {
        self.size = size;
        front(&mut self.words, (size * size).div_ceil(64));
        (0..size).for_each(|vertex| self.toggle(super::pair(vertex, vertex)));
    }

    /// Clears the matrix, which holds exactly `edges`.
    pub fn close(&mut self, edges: &[Pair]) {
        let (size, words) = (self.size, &mut self.words[..(self.size * self.size).div_ceil(64)]);
        if words.len() <= 8 * edges.len() {
            return words.fill(0);
        }
        let diagonal = (0..size).map(|vertex| super::pair(vertex, vertex));
        diagonal.chain(edges.iter().copied()).for_each(|pair| words[Self::place(size, pair).0] = 0);
    }

    /// Adds the edges, and moves the loops and repeats among them to `pending`.
    pub fn admit(&mut self, edges: &mut Vec<Pair>, pending: &mut Vec<Pair>) {
        let (size, words) = (self.size, &mut self.words[..]);
        sift(edges, pending, |pair| {
            let (word, bit) = Self::place(size, pair);
            let old = words[word];
            words[word] = old | bit;
            old & bit != 0
        });
    }
}

impl EdgeSet for Matrix {
    #[inline(always)]
    fn is_either_taken(&self, first: Pair, second: Pair) -> bool {
        self.is_taken(first) | self.is_taken(second)
    }

    #[inline(always)]
    fn is_taken(&self, pair: Pair) -> bool {
        let (word, bit) = Self::place(self.size, pair);
        self.words[word] & bit != 0
    }

    #[inline(always)]
    fn toggle(&mut self, pair: Pair) {
        let (word, bit) = Self::place(self.size, pair);
        self.words[word] ^= bit;
    }
}

/// Moves the pairs that collide to `pending`, without a branch on each.
#[inline(always)]
fn sift(edges: &mut Vec<Pair>, pending: &mut Vec<Pair>, mut collides: impl FnMut(Pair) -> bool) {
    const BATCH: usize = 256;
    pending.clear();
    let (all, mut kept, mut rejects) = (&mut edges[..], 0, [0; BATCH]);
    for start in (0..all.len()).step_by(BATCH) {
        let mut rejected = 0;
        for index in start..(start + BATCH).min(all.len()) {
            let pair = all[index];
            let collides = collides(pair);
            (all[kept], rejects[rejected % BATCH]) = (pair, pair);
            (kept, rejected) = (kept + usize::from(!collides), rejected + usize::from(collides));
        }
        pending.extend(&rejects[..rejected]);
    }
    edges.truncate(kept);
}

/// What [`Sorted`] keeps from one community to the next.
#[derive(Default)]
pub(super) struct Buffers {
    drawn: Vec<Pair>,
    distinct: Vec<Pair>,
    toggles: Vec<Pair>,
    table: Vec<Pair>,
}

/// The pairs as drawn, sorted, with a hash table of the edges toggled since.
pub(super) struct Sorted<'a> {
    drawn: &'a [Pair],
    bounds: &'a [u32],
    toggles: &'a mut Vec<Pair>,
    /// Open addressing. A pair is stored once for each toggle, and 0, a loop, marks a free place.
    table: &'a mut Vec<Pair>,
    bits: u32,
}

impl Sorted<'_> {
    fn home(&self, pair: Pair) -> usize {
        (u64::from(pair).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.bits)) as usize
    }

    fn store(&mut self, pair: Pair) {
        let mut at = self.home(pair);
        while self.table[at] != 0 {
            at = (at + 1) & ((1 << self.bits) - 1);
        }
        self.table[at] = pair;
    }
}

impl EdgeSet for Sorted<'_> {
    #[inline]
    fn is_taken(&self, pair: Pair) -> bool {
        let mut present = self.drawn[between(self.bounds, ends(pair).0)].binary_search(&pair).is_ok();
        let mut at = self.home(pair);
        while self.table[at] != 0 {
            present ^= self.table[at] == pair;
            at = (at + 1) & ((1 << self.bits) - 1);
        }
        present || is_loop(pair)
    }

    #[inline]
    fn toggle(&mut self, pair: Pair) {
        self.toggles.push(pair);
        if self.toggles.len() <= 1 << (self.bits - 2) {
            return self.store(pair);
        }
        self.bits += 1;
        zeroed(self.table, 1 << self.bits);
        (0..self.toggles.len()).for_each(|index| self.store(self.toggles[index]));
    }
}

/// Something that places pending pairs, and keeps the set and the list of edges in step.
pub(super) trait Mender {
    fn mend(self, set: &mut impl EdgeSet, edges: &mut Vec<Pair>, pending: &mut Vec<Pair>);
}

impl Wirer {
    /// Turns the drawn pairs in `edges` into a sorted simple graph. What the mender cannot place stays in `pending`.
    pub(super) fn simplify(&mut self, size: usize, use_matrix: bool, mender: impl Mender) {
        let Self { edges, pending, sorter, matrix, sorted, .. } = self;
        if use_matrix {
            matrix.open(size);
            matrix.admit(edges, pending);
            mender.mend(matrix, edges, pending);
            matrix.close(edges);
            sorter.sort(edges, size);
            return;
        }
        let Buffers { drawn, distinct, toggles, table } = sorted;
        let bounds = sorter.sort(edges, size);
        drawn.clone_from(edges);
        let mut previous = 0;
        sift(edges, pending, |pair| (std::mem::replace(&mut previous, pair) == pair) | is_loop(pair));
        if pending.is_empty() {
            return;
        }
        distinct.clone_from(edges);
        toggles.clear();
        let bits = (16 * pending.len()).next_power_of_two().ilog2();
        zeroed(table, 1 << bits);
        mender.mend(&mut Sorted { drawn, bounds, toggles, table, bits }, edges, pending);
        sorter.sort(toggles, size);
        apply(distinct, toggles, edges);
    }
}

/// Writes to `out` the pairs that the two sorted lists together hold an odd number of times.
pub(super) fn apply(distinct: &[Pair], toggles: &[Pair], out: &mut Vec<Pair>) {
    out.resize(distinct.len() + toggles.len(), 0);
    let (mut read, mut written) = (0, 0);
    for &toggle in toggles {
        while read < distinct.len() && distinct[read] <= toggle {
            out[written] = distinct[read];
            (read, written) = (read + 1, written + 1);
        }
        let cancels = written > 0 && out[written - 1] == toggle;
        out[written] = toggle;
        written = if cancels { written - 1 } else { written + 1 };
    }
    out.truncate(written);
    out.extend(&distinct[read..]);
}
