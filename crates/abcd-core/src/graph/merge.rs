//! The final rows: each vertex's cluster row, background row and any macro row merged, and then patched.

use std::ops::Range;

use abcd_base::buffers::{expand, front};
use abcd_base::edge::Edge;
use abcd_base::vector::{self, INSERT_SLACK};

use super::{Graph, RowBatch};
use crate::wiring::Rows;

/// Rows are copied in whole blocks of this many targets, to spare a branch on each length.
const BLOCK: usize = 16;

impl Graph {
    /// The edges from these vertices that the patches add or remove, sorted.
    fn toggles(&self, vertices: &Range<u32>) -> Vec<Edge> {
        let mut toggles = self.finishing_changes(vertices).concat();
        for patch in self.layers.patches().map(|patch| patch.narrowed(vertices)) {
            patch.added().append_to(&mut toggles);
            patch.removed().append_to(&mut toggles);
        }
        toggles.sort();
        toggles
    }
}

/// A portion's rows that are still to come.
struct Cursor<'a> {
    bounds: &'a [u32],
    targets: &'a [u32],
}

/// A cluster row: the first `len` of `onward`.
#[derive(Clone, Copy, Default)]
struct Found<'a> {
    onward: &'a [u32],
    len: usize,
}

impl<'a> Cursor<'a> {
    fn at(rows: Rows<'a>, id: u32) -> Self {
        Self { bounds: rows.bounds.get(rows.index_of(id)..).unwrap_or_default(), targets: rows.targets }
    }

    /// Finding a batch's rows before reading any lets their cache misses overlap.
    #[inline(always)]
    fn advance(&mut self) -> Found<'a> {
        let &[start, end, ..] = self.bounds else { return Found::default() };
        self.bounds = &self.bounds[1..];
        self.bounds.get(BLOCK).map(vector::prefetch);
        let onward = &self.targets[start as usize..];
        onward.first().map(vector::prefetch);
        onward.get(BLOCK).map(vector::prefetch);
        Found { onward, len: (end - start) as usize }
    }
}

#[derive(Default)]
struct Merger {
    /// The cluster rows.
    inside: Vec<u32>,
    bounds: Vec<u32>,
    /// The row of each background edge.
    rows: Vec<u32>,
    merged: Vec<u32>,
}

impl Merger {
    /// The cluster rows that were found, merged with as many background rows from `first_row` on.
    fn merge(&mut self, first: u32, found: &[Found], background: Rows, first_row: usize) -> RowBatch<'_> {
        let inside = self.copy(found);
        self.insert(first, inside, background, first_row)
    }

    /// Merges these rows of two sets that both go by range.
    fn merge_rows(&mut self, first: u32, own: Rows, background: Rows, rows: Range<usize>) -> RowBatch<'_> {
        self.bounds.clear();
        self.bounds.resize(rows.len() + 1, 0);
        let bounds = own.bounds.get(rows.start..=rows.end).unwrap_or(&[0]);
        for (bound, stored) in self.bounds.iter_mut().zip(bounds) {
            *bound = stored - bounds[0];
        }
        let targets = &own.targets[bounds[0] as usize..bounds[bounds.len() - 1] as usize];
        front(&mut self.inside, targets.len() + INSERT_SLACK)[..targets.len()].copy_from_slice(targets);
        self.insert(first, targets.len(), background, rows.start)
    }

    /// Merges background rows into those that were copied, which have `inside` targets.
    #[inline(always)]
    fn insert(&mut self, first: u32, inside: usize, background: Rows, first_row: usize) -> RowBatch<'_> {
        let count = self.bounds.len() - 1;
        if background.targets.is_empty() {
            return RowBatch { first, bounds: &self.bounds, targets: &self.inside[..inside] };
        }
        let bounds = &background.bounds[first_row..=first_row + count];
        let others = &background.targets[bounds[0] as usize..bounds[count] as usize];
        let lengths = bounds.windows(2).map(|bounds| bounds[1] - bounds[0]);
        let rows = expand::<_, 8>(&mut self.rows, others.len(), (0..).zip(lengths));
        let total = inside + others.len();
        vector::insert(&self.inside, &self.bounds, others, rows, front(&mut self.merged, total + INSERT_SLACK));
        for (merged, own) in self.bounds.iter_mut().zip(bounds) {
            *merged += own - bounds[0];
        }
        RowBatch { first, bounds: &self.bounds, targets: &self.merged[..total] }
    }

    /// Puts the rows end to end, and returns their length.
    fn copy(&mut self, found: &[Found]) -> usize {
        let total = found.iter().map(|row| row.len).sum::<usize>();
        let out = front(&mut self.inside, total + BLOCK.max(INSERT_SLACK));
        self.bounds.resize(found.len() + 1, 0);
        let mut at = 0;
        for (&Found { onward, len }, end) in found.iter().zip(&mut self.bounds[1..]) {
            match onward.first_chunk::<BLOCK>() {
                Some(block) if len <= BLOCK => out[at..at + BLOCK].copy_from_slice(block),
                _ => out[at..at + len].copy_from_slice(&onward[..len]),
            }
            at += len;
            *end = at as u32;
        }
        total
    }
}

#[derive(Default)]
struct Patcher {
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

impl Patcher {
    /// The batch after the sorted `toggles`. An edge that a patch removes from one layer may stand in the other too, so
    /// it stays if its copies and its toggles are odd in number.
    fn apply(&mut self, batch: RowBatch, toggles: &[Edge]) -> RowBatch<'_> {
        self.bounds.clear();
        self.bounds.push(0);
        self.targets.clear();
        let mut toggles = toggles.chunk_by(|a, b| a == b).peekable();
        for (vertex, mut row) in batch.rows() {
            while let Some(equal) = toggles.next_if(|equal| equal[0].low() == vertex) {
                let toggled = equal[0].high();
                let before = row.iter().take_while(|&&target| target < toggled).count();
                let copies = row[before..].iter().take_while(|&&target| target == toggled).count();
                self.targets.extend(&row[..before]);
                if (copies + equal.len()) % 2 == 1 {
                    self.targets.push(toggled);
                }
                row = &row[before + copies..];
            }
            self.targets.extend(row);
            self.bounds.push(self.targets.len() as u32);
        }
        RowBatch { first: batch.first, bounds: &self.bounds, targets: &self.targets }
    }
}

impl Graph {
    /// Calls `visit` with the rows of these vertices, in order. A row holds the neighbours from its vertex up.
    pub(crate) fn merge_batches(&self, vertices: Range<u32>, visit: &mut dyn FnMut(RowBatch)) {
        assert!(vertices.end <= self.vertex_count(), "vertices {vertices:?} of a graph with {}", self.vertex_count());
        let inside = self.layers.inside(&self.plan);
        let toggles = self.toggles(&vertices);
        let mut toggles = &toggles[..];
        let mut merger = Merger::default();
        let mut patcher = Patcher::default();
        let mut found = Vec::new();
        let mut macro_merger = Merger::default();
        for (range, ids) in self.plan.ranges.overlaps(vertices) {
            let offset = self.plan.ranges.range(range).start;
            let background = self.layers.range_rows(&self.plan, range);
            let macro_rows = self.layers.macro_rows(&self.plan, range);
            let communities = self.roster.0[range].get().communities;
            let mut cursors: Vec<_> = inside
                .iter()
                .flat_map(|inside| inside.all_rows_in(range))
                .map(|rows| Cursor::at(rows, ids.start))
                .collect();
            let mut next = ids.start;
            while next < ids.end {
                let first = next;
                let mut targets = 0;
                found.clear();
                while next < ids.end && found.len() < RowBatch::ROWS && targets < RowBatch::TARGETS {
                    let row = if let Some(inside) = &inside {
                        let group = self.plan.groups.of_community[communities[(next - offset) as usize] as usize];
                        cursors[inside.portion_of(group as usize, next)].advance()
                    } else {
                        Found::default()
                    };
                    targets += row.len;
                    found.push(row);
                    next += 1;
                }
                let rows = (first - offset) as usize..(next - offset) as usize;
                let batch = match macro_rows {
                    None => merger.merge(first, &found, background, rows.start),
                    // The two sets of short rows go together first, so that the cluster rows are moved only once.
                    Some(macro_rows) => {
                        let RowBatch { bounds, targets, .. } =
                            macro_merger.merge_rows(first, macro_rows, background, rows);
                        merger.merge(first, &found, Rows { bounds, targets, ..background }, 0)
                    }
                };
                let own = toggles.split_off(..toggles.partition_point(|edge| edge.low() < next)).unwrap_or_default();
                visit(if own.is_empty() { batch } else { patcher.apply(batch, own) });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_in_two_layers_can_be_removed_from_both() {
        let batch = RowBatch { first: 0, bounds: &[0, 6], targets: &[1, 2, 2, 3, 3, 6] };
        let toggles = [2, 2, 3, 4, 5, 5].map(|high| Edge::new(0, high));
        assert_eq!(Patcher::default().apply(batch, &toggles).targets, [1, 3, 4, 6]);
    }
}
