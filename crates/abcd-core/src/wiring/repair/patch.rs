//! What a repair changed.

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_engine::{Result, Sink, result};
use abcd_system::memory::with_capacity;
use bytemuck::{Pod, Zeroable};

use crate::wiring::Tally;
use crate::wiring::changes::Changes;
use crate::wiring::rows::{Ids, Rows};

result! {
    /// The result of a repair. A giant's can hold more edges than its rows do, so they too are kept as rows.
    pub(crate) struct Patch as SavedPatch {
        /// The change that it makes to the graph's tally.
        pub tally: Tally,
        pub counts: Counts,
        added_ids: [u32],
        added_bounds: [u32],
        added_targets: [u32],
        removed_ids: [u32],
        removed_bounds: [u32],
        removed_targets: [u32],
        /// The vertex of each stub that found no place, sorted.
        pub leftover: [u32],
    }
}

/// The edges that each method placed.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Counts {
    pub own_switchings: u64,
    pub any_edge_switchings: u64,
    pub trails: u64,
}

impl<'a> Patch<'a> {
    /// Saves settled changes.
    pub fn of(changes: Changes, tally: Tally, counts: Counts, leftover: &[u32], sink: &Sink) -> Result<SavedPatch> {
        let [added_ids, added_bounds, added_targets] = &as_rows(changes.added);
        let [removed_ids, removed_bounds, removed_targets] = &as_rows(changes.removed);
        Patch {
            tally,
            counts,
            added_ids,
            added_bounds,
            added_targets,
            removed_ids,
            removed_bounds,
            removed_targets,
            leftover,
        }
        .save(sink)
    }

    /// Only the rows that have an edge are listed.
    pub fn added(&self) -> Rows<'a> {
        Rows { ids: Ids::Listed(self.added_ids), bounds: self.added_bounds, targets: self.added_targets }
    }

    pub fn removed(&self) -> Rows<'a> {
        Rows { ids: Ids::Listed(self.removed_ids), bounds: self.removed_bounds, targets: self.removed_targets }
    }

    /// Whether the edge is there after the patch, given whether it was before.
    pub fn leaves(&self, edge: Edge, before: bool) -> bool {
        let (ids, changed) = if before { (self.removed_ids, self.removed()) } else { (self.added_ids, self.added()) };
        before != ids.binary_search(&edge.low()).is_ok_and(|row| changed.row_has(row, edge.high()))
    }

    /// Keeps only the edges whose smaller end is among `ids`.
    pub fn narrowed(mut self, ids: &Range<u32>) -> Self {
        for (listed, bounds) in
            [(&mut self.added_ids, &mut self.added_bounds), (&mut self.removed_ids, &mut self.removed_bounds)]
        {
            let [start, end] = [ids.start, ids.end].map(|bound| listed.partition_point(|&id| id < bound));
            *listed = &listed[start..end];
            *bounds = &bounds[start..=end];
        }
        self
    }

    pub fn append_to(&self, changes: &mut Changes) {
        self.added().append_to(&mut changes.added);
        self.removed().append_to(&mut changes.removed);
    }
}

/// The ids, bounds and targets of sorted edges, of which there are fewer than 2³².
fn as_rows(edges: Vec<Edge>) -> [Vec<u32>; 3] {
    let mut ids = Vec::new();
    let mut bounds = vec![0];
    let mut targets = with_capacity(edges.len());
    for row in edges.chunk_by(|a, b| a.low() == b.low()) {
        targets.extend(row.iter().map(|edge| edge.high()));
        ids.push(row[0].low());
        bounds.push(targets.len() as u32);
    }
    [ids, bounds, targets]
}
