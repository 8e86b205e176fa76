//! With overlap, any two graphs can make the same edge. So all are merged into one set of rows before the last repair.

use abcd_engine::{Result, Sink};
use crossbeam::atomic::AtomicCell;

use super::changes::Changes;
use super::rows::Ids;
use super::sharded::{Paired, SavedPaired};
use super::{ClusterGraphs, Inside, Layers, Setting, Tally};
use crate::assign::Cover;
use crate::buffers::{front, zeroed};
use crate::edge::{Edge, edge_hash};
use crate::sort::radix_sort;
use crate::vector;

/// Makes one range's rows from edges in any order.
#[derive(Default)]
pub(super) struct Sorter {
    pub edges: Vec<Edge>,
    spare: Vec<u64>,
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

/// The rows of all the graphs together. What two of them both have is a collision.
pub(crate) fn merge(
    Setting { plan, runner, .. }: Setting,
    cover: &Cover,
    clusters: ClusterGraphs,
    background: Vec<SavedPaired>,
) -> Result<Layers> {
    let inside = Inside::new(plan, &clusters);
    // Each range's task takes its background rows, so that their memory can serve the later ranges.
    let background: Vec<_> = background.into_iter().map(|rows| AtomicCell::new(Some(rows))).collect();
    let rows = runner.stage("pair", plan.ranges.len(), |range, sorter: &mut Sorter, sink| {
        let ids = plan.ranges.range(range);
        let background = background[range].take().expect("each range has one task");
        let background = background.get();
        sorter.edges.clear();
        background.rows(Ids::From(ids.start)).append_to(&mut sorter.edges);
        let crossing = vector::widest(
            #[inline(always)]
            || cover.count_crossing(&sorter.edges),
        );
        sorter.add(&inside, range, &ids, Changes::default());
        sorter.save(ids, crossing, background.collisions.to_vec(), sink)
    })?;
    Ok(Layers::united(rows))
}

impl Sorter {
    /// Adds the range's edges in these graphs, sorts all, and applies the graphs' patches and then these changes.
    pub fn add(&mut self, graphs: &Inside, range: usize, ids: &std::ops::Range<u32>, mut changes: Changes) {
        graphs.all_rows_in(range).for_each(|rows| rows.append_to(&mut self.edges));
        self.sort(ids.start);
        for patch in graphs.patches.iter().flatten().map(|patch| patch.narrowed(ids)) {
            patch.append_to(&mut changes);
        }
        changes.settle();
        changes.apply(&mut self.edges);
    }

    /// Counting the smaller ends from the range's first id leaves fewer digits to sort by.
    fn sort(&mut self, first: u32) {
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut self.edges);
        for word in words.iter_mut() {
            *word -= u64::from(first) << 32;
        }
        radix_sort(words, front(&mut self.spare, words.len()));
        for word in words.iter_mut() {
            *word += u64::from(first) << 32;
        }
    }

    /// Saves the sorted edges as rows, and adds their repeats to the collisions.
    pub fn save(
        &mut self,
        ids: std::ops::Range<u32>,
        crossing: u64,
        mut collisions: Vec<Edge>,
        sink: &Sink,
    ) -> Result<SavedPaired> {
        let bounds = zeroed(&mut self.bounds, ids.len() + 1);
        let targets = front(&mut self.targets, self.edges.len());
        let mut count = 0;
        let mut fingerprint = 0u64;
        // A loop is never among the edges.
        let mut last = Edge(0);
        for &edge in &self.edges {
            if edge == last {
                collisions.push(edge);
                continue;
            }
            targets[count] = edge.high();
            count += 1;
            bounds[(edge.low() - ids.start) as usize + 1] = count as u32;
            fingerprint = fingerprint.wrapping_add(edge_hash(edge.low(), edge.high()));
            last = edge;
        }
        // An empty row ends where the one before it does.
        let mut end = 0;
        for bound in bounds.iter_mut() {
            end = end.max(*bound);
            *bound = end;
        }
        let tally = Tally { edges: count as u64, crossing, fingerprint };
        Paired { tally, siblings: 0, bounds, targets: &targets[..count], collisions: &collisions }.save(sink)
    }
}
