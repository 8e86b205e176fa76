//! The minorities' pool and the background's, each shuffled as a whole, though no task holds it.
//!
//! A uniform shuffle sends a random number of each group's stubs to each shard, and the table of those numbers has a known
//! law. So we draw the table. Each group has shuffled its own stubs, and each shard shuffles those that it gets.

use abcd_base::cuts::{Cuts, between};
use abcd_base::random::contingency_rows;
use abcd_engine::{Result, Runner, result};

use super::communities::{SavedStubs, Stubs};
use crate::plan::{Plan, Step};

const STAGE: &str = "shuffle";

result! {
    /// The stubs that each group puts in the pools.
    pub(super) struct Totals as SavedTotals {
        /// The stubs that all communities moved to the background.
        pub moved: u64,
        minorities: [u64],
        background: [u64],
    }
}

result! {
    /// The bounds of one group's stubs for each receiver.
    struct Row as SavedRow {
        minorities: [u32],
        background: [u32],
    }
}

/// So many background edges of one size, which one task deals.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    pub size: usize,
    pub edges: u64,
}

pub(super) struct Pools {
    pub shards: Vec<Shard>,
    rows: Vec<SavedRow>,
}

pub(super) fn count(runner: &Runner, stubs: &[SavedStubs]) -> Result<SavedTotals> {
    runner.single(STAGE, |sink| {
        let of_groups = |count: fn(Stubs) -> u64| stubs.iter().map(|group| count(group.get())).collect::<Vec<_>>();
        Totals {
            moved: of_groups(|group| group.moved).iter().sum(),
            minorities: &of_groups(|group| group.minorities.len() as u64),
            background: &of_groups(|group| group.background.len() as u64),
        }
        .save(sink)
    })
}

pub(super) fn shuffle(plan: &Plan, runner: &Runner, totals: Totals) -> Result<Pools> {
    let mut shards = Vec::new();
    let left = plan.count_edges(totals.background.iter().sum(), |own, edges| {
        let count = ((edges as f64 * own.size as f64 / plan.grain.task).ceil() as u64).min(edges);
        let share = |shard| edges / count + u64::from(shard < edges % count);
        shards.extend((0..count).map(|shard| Shard { size: own.size, edges: share(shard) }));
    });
    let demands: Vec<u64> = shards.iter().map(|shard| shard.edges * shard.size as u64).chain([left]).collect();
    let rows = runner.stage(STAGE, totals.background.len(), |group, (), sink| {
        let bounds = |step, supplies: &[u64], demands: &[u64]| {
            let counts = contingency_rows(plan.key(step), supplies, demands, group..group + 1);
            Cuts::from_lengths(counts.into_iter().map(|count| count as u32))
        };
        // A group's edges lack as many stubs as it puts in the minorities' pool.
        let minorities = bounds(Step::Minority, totals.minorities, totals.minorities);
        let background = bounds(Step::Background, totals.background, &demands);
        Row { minorities: minorities.bounds(), background: background.bounds() }.save(sink)
    })?;
    Ok(Pools { shards, rows })
}

impl Pools {
    pub fn group_count(&self) -> usize {
        self.rows.len()
    }

    /// Appends the stubs that fill up a group's edges. They are not shuffled yet.
    pub fn minorities(&self, stubs: &[SavedStubs], group: usize, out: &mut Vec<u32>) {
        for (source, row) in stubs.iter().zip(&self.rows) {
            out.extend(&source.get().minorities[between(row.get().minorities, group)]);
        }
    }

    /// Gathers the stubs of a shard of the background. One shard past the last has the stubs that are too few for an edge.
    pub fn background(&self, stubs: &[SavedStubs], shard: usize, out: &mut Vec<u32>) {
        for (source, row) in stubs.iter().zip(&self.rows) {
            out.extend(&source.get().background[between(row.get().background, shard)]);
        }
    }
}
