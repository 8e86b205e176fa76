//! One range's rows, when each is made of several sorted runs: one for each graph that the vertex has edges in.

use std::ops::Range;

use abcd_base::buffers::{expand, front};
use abcd_base::cuts::between;
use abcd_base::edge::Edge;
use abcd_base::vector::{self, prefetch};
use abcd_engine::{Result, Sink};

use super::changes::Changes;
use super::rows::{Rows, close_gaps, drop_collisions, find_collisions};
use super::sharded::{Paired, SavedPaired};
use super::{Inside, Tally};

/// Targets are copied and compared in whole blocks of this many, to spare a branch on each length.
const BLOCK: usize = 16;
/// A longer row is not sorted by counting, whose cost is quadratic.
const MOST_COUNTED: usize = if cfg!(test) { 20 } else { 256 };
/// How many runs ahead the cache is asked for one.
const AHEAD: usize = 8;

/// What the rows are made of.
pub(super) struct Sources<'a> {
    pub range: usize,
    pub graphs: &'a Inside<'a>,
    /// Further rows of the range.
    pub background: Option<Rows<'a>>,
    /// What changes after the graphs' own patches.
    pub changes: Changes,
}

/// The first `len` of `onward`.
#[derive(Clone, Copy, Default)]
struct RowPiece<'a> {
    onward: &'a [u32],
    len: u32,
    /// The row's run before this one, or 0.
    earlier: u32,
}

/// Each row's runs, as a linked list.
struct Runs<'a> {
    first_id: u32,
    /// The first stands for none.
    all: Vec<RowPiece<'a>>,
    last_of_row: Vec<u32>,
    edges: usize,
}

impl<'a> Runs<'a> {
    fn new(ids: &Range<u32>, most: usize) -> Self {
        let mut all = Vec::with_capacity(1 + most);
        all.push(RowPiece::default());
        Self { first_id: ids.start, all, last_of_row: vec![0; ids.len()], edges: 0 }
    }

    #[inline(always)]
    fn add(&mut self, id: u32, onward: &'a [u32], len: u32) {
        let last = &mut self.last_of_row[(id - self.first_id) as usize];
        let place = self.all.len();
        self.all.push(RowPiece { onward, len, earlier: *last });
        // Many runs are empty, and a branch could not guess which.
        *last = std::hint::select_unpredictable(len > 0, place as u32, *last);
        self.all.truncate(place + usize::from(len > 0));
        self.edges += len as usize;
    }

    fn add_rows(&mut self, rows: Rows<'a>) {
        for (row, bounds) in rows.bounds.windows(2).enumerate() {
            self.add(rows.ids.get(row), &rows.targets[bounds[0] as usize..], bounds[1] - bounds[0]);
        }
    }

    /// Puts a row's runs end to end, and returns their length and their number. It may overwrite a block after them.
    #[inline(always)]
    fn join(&self, row: usize, out: &mut [u32]) -> (usize, usize) {
        let mut filled = 0;
        let mut count = 0;
        let mut next = self.last_of_row[row];
        while next != 0 {
            let RowPiece { onward, len, earlier } = self.all[next as usize];
            let len = len as usize;
            if let Some(later) = onward.get(len + BLOCK) {
                prefetch(later);
            }
            if let Some(later) = self.all.get(next as usize + AHEAD) {
                prefetch(later);
            }
            match onward.first_chunk::<BLOCK>() {
                Some(block) if len <= BLOCK => out[filled..filled + BLOCK].copy_from_slice(block),
                _ => out[filled..filled + len].copy_from_slice(&onward[..len]),
            }
            filled += len;
            count += 1;
            next = earlier;
        }
        (filled, count)
    }
}

/// A thread's buffers.
#[derive(Default)]
pub(super) struct RangeRows {
    bounds: Vec<u32>,
    lows: Vec<u32>,
    highs: Vec<u32>,
    unsorted: Vec<u32>,
}

impl RangeRows {
    /// Saves the rows, and adds their repeats to the collisions.
    pub fn save(&mut self, sources: Sources, crossing: u64, collisions: &[Edge], sink: &Sink) -> Result<SavedPaired> {
        let Sources { range, graphs, background, mut changes } = sources;
        let ids = graphs.plan.ranges.range(range);
        for patch in graphs.patches.iter().flatten() {
            patch.narrowed(&ids).append_to(&mut changes);
        }
        changes.settle();
        let added: Vec<u32> = changes.added.iter().map(|edge| edge.high()).collect();
        let stored = || graphs.all_rows_in(range).chain(background);
        let mut runs = Runs::new(&ids, added.len() + stored().map(|rows| rows.bounds.len()).sum::<usize>());
        for rows in stored() {
            runs.add_rows(rows);
        }
        for (place, edge) in changes.added.iter().enumerate() {
            runs.add(edge.low(), &added[place..], 1);
        }
        vector::widest(
            #[inline(always)]
            || self.merge(&runs),
        );

        let removals = self.places_of(&changes.removed, ids.start);
        let count = close_gaps(&mut self.bounds, &mut self.highs[..runs.edges], &removals);
        let lengths = self.bounds.windows(2).map(|bounds| bounds[1] - bounds[0]);
        let lows = expand::<_, 8>(&mut self.lows, count, ids.zip(lengths));
        let highs = &mut self.highs[..count];
        let mut places = Vec::new();
        find_collisions(lows, highs, &mut places);
        let kept = drop_collisions(&mut self.bounds, lows, highs, &places);

        let tally = Tally { edges: kept.edges as u64, crossing, fingerprint: kept.fingerprint };
        let collisions = &[collisions, &kept.collisions].concat();
        Paired { tally, siblings: 0, bounds: &self.bounds, targets: &highs[..kept.edges], collisions }.save(sink)
    }

    /// Fills `bounds` and `highs`.
    #[inline(always)]
    fn merge(&mut self, runs: &Runs) {
        let highs = front(&mut self.highs, runs.edges + BLOCK);
        self.bounds.clear();
        self.bounds.push(0);
        let mut start = 0;
        for row in 0..runs.last_of_row.len() {
            let (len, count) = runs.join(row, &mut highs[start..]);
            if count > 1 && len <= MOST_COUNTED {
                sort_by_counting(&mut highs[start..], len, &mut self.unsorted);
            } else if count > 1 {
                highs[start..start + len].sort();
            }
            start += len;
            self.bounds.push(start as u32);
        }
    }

    /// The places of sorted edges, ascending. `first` is the id of the first row.
    fn places_of(&self, edges: &[Edge], first: u32) -> Vec<u32> {
        let mut places = Vec::with_capacity(edges.len());
        for copies in edges.chunk_by(|a, b| a == b) {
            let row = between(&self.bounds, (copies[0].low() - first) as usize);
            let start = row.start + self.highs[row].partition_point(|&high| high < copies[0].high());
            places.extend(start as u32..(start + copies.len()) as u32);
        }
        places
    }
}

/// Sorts the first `len` values, and may overwrite a block after them. A value's place is the number of smaller ones,
/// which vector instructions count without a branch.
#[inline(always)]
fn sort_by_counting(values: &mut [u32], len: usize, buffer: &mut Vec<u32>) {
    let unsorted = &mut front(buffer, MOST_COUNTED + BLOCK).as_chunks_mut::<BLOCK>().0[..len.div_ceil(BLOCK)];
    for ((copy, block), first) in unsorted.iter_mut().zip(values.as_chunks_mut::<BLOCK>().0).zip((0..).step_by(BLOCK)) {
        *copy = std::array::from_fn(|lane| if first + (lane as u32) < len as u32 { block[lane] } else { u32::MAX });
        *block = [0; BLOCK];
    }
    let all = &unsorted.as_flattened()[..len];
    for (block, own) in unsorted.iter().zip(all.chunks(BLOCK)) {
        let mut places = [0u32; BLOCK];
        for &other in all {
            places = std::array::from_fn(|lane| places[lane] + u32::from(other < block[lane]));
        }
        for (&value, mut place) in own.iter().zip(places) {
            // Equal values have one count.
            while values[place as usize] != 0 {
                place += 1;
            }
            values[place as usize] = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn counting_sorts_equal_and_extreme_values(
            values in prop::collection::vec(prop_oneof![0u32..9, u32::MAX - 3..=u32::MAX], 0..=MOST_COUNTED),
        ) {
            let mut sorted = [&values[..], &[5; BLOCK]].concat();
            sort_by_counting(&mut sorted, values.len(), &mut Vec::new());
            let mut expected = values;
            expected.sort_unstable();
            prop_assert_eq!(&sorted[..expected.len()], &expected);
        }
    }
}
