//! A community's edges as a sorted list and a table of changes. It serves large sparse communities.

use abcd_base::buffers::zeroed;

use super::hubs::Hubs;
use super::{BitRow, EdgeSet, Pair, has_bit, pair};

/// A search ends by comparing this many pairs at once. The list must be padded with as many.
pub(super) const WINDOW: usize = 64;
/// A loop on a vertex that no community has, so greater than every pair.
pub(super) const PADDING: Pair = Pair::MAX;
/// The table starts with room for at most this many collisions, and grows.
const FIRST_ROOM: usize = if cfg!(test) { 1 } else { 1 << 11 };

pub(super) struct Sorted<'a> {
    pairs: &'a [Pair],
    row_ends: &'a [u32; 1 << 16],
    hubs: Option<Hubs<'a>>,
    toggles: &'a mut Vec<Pair>,
    /// Open addressing, for pairs without a hub. A pair is stored once for each toggle, and 0, a loop, marks a free place.
    table: &'a mut Vec<Pair>,
    bits: u32,
    stored: usize,
}

impl<'a> Sorted<'a> {
    pub fn new(
        pairs: &'a [Pair],
        row_ends: &'a [u32; 1 << 16],
        hubs: Option<Hubs<'a>>,
        toggles: &'a mut Vec<Pair>,
        table: &'a mut Vec<Pair>,
        collisions: usize,
    ) -> Self {
        // Placing a collision takes at most three toggles, and a search is quickest in a table that is nearly empty.
        let bits = (24 * collisions.min(FIRST_ROOM)).next_power_of_two().ilog2();
        toggles.clear();
        zeroed(table, 1 << bits);
        Self { pairs, row_ends, hubs, toggles, table, bits, stored: 0 }
    }

    #[inline(always)]
    fn home(&self, pair: Pair) -> usize {
        (u64::from(pair).wrapping_mul(abcd_base::edge::GOLDEN) >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    fn store(&mut self, pair: Pair) {
        let mut at = self.home(pair);
        while self.table[at] != 0 {
            at = (at + 1) & ((1 << self.bits) - 1);
        }
        self.table[at] = pair;
    }

    #[cold]
    fn grow(&mut self) {
        let mut stored = vec![0; self.stored + 1];
        let mut count = 0;
        for &pair in &self.table[..1 << self.bits] {
            stored[count] = pair;
            count += usize::from(pair != 0);
        }
        self.bits += 2;
        zeroed(self.table, 1 << self.bits);
        for &pair in &stored[..count] {
            self.store(pair);
        }
    }

    #[inline(always)]
    fn search(&self, a: usize, b: usize) -> bool {
        let pair = pair(a, b);
        let low = a.min(b);
        let mut start = if low == 0 { 0 } else { self.row_ends[low - 1] as usize };
        let mut len = self.row_ends[low] as usize - start;
        while len > WINDOW {
            let half = len / 2;
            start = std::hint::select_unpredictable(self.pairs[start + half] <= pair, start + half, start);
            len -= half;
        }
        let mut present = self.pairs[start..start + WINDOW].iter().fold(false, |found, &other| found | (other == pair));
        let mut at = self.home(pair);
        while self.table[at] != 0 {
            present ^= self.table[at] == pair;
            at = (at + 1) & ((1 << self.bits) - 1);
        }
        present | (a == b)
    }
}

impl EdgeSet for Sorted<'_> {
    const IS_LARGE: bool = true;

    #[inline(always)]
    fn row(&self, vertex: usize) -> Option<&BitRow> {
        self.hubs.as_ref()?.row(vertex)
    }

    #[inline(always)]
    fn is_taken(&self, a: usize, b: usize) -> bool {
        match (self.row(a), self.row(b)) {
            (Some(row), _) => has_bit(row, b),
            (_, Some(row)) => has_bit(row, a),
            _ => self.search(a, b),
        }
    }

    #[inline(always)]
    fn toggle(&mut self, pair: Pair) {
        self.toggles.push(pair);
        if self.hubs.as_mut().is_some_and(|hubs| hubs.toggle(pair)) {
            return;
        }
        self.store(pair);
        self.stored += 1;
        if self.stored > 1 << (self.bits - 2) {
            self.grow();
        }
    }
}
