//! Which vertices fill each quota. Each chunk of ranks draws its own, and sends them to their groups.

use abcd_base::cuts::between;
use abcd_base::random::contingency_rows;
use abcd_core::internal::model::Numbering;
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use super::bins::sort_by_bin;
use super::{Quotas, STAGE};
use crate::plan::{Plan, Step};

/// A vertex, and the quota that it helps to fill.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct QuotaMember {
    pub id: u32,
    pub quota: u32,
}

result! {
    /// The vertices of one chunk of ranks, by group and then by rank.
    pub(super) struct Labelled as SavedLabelled {
        bounds: [u32],
        tickets: [QuotaMember],
    }
}

impl<'a> Labelled<'a> {
    pub fn of(&self, group: usize) -> &'a [QuotaMember] {
        &self.tickets[between(self.bounds, group)]
    }
}

#[derive(Default)]
struct Buffers {
    labels: Vec<u32>,
    ids: Vec<u32>,
    tickets: Vec<QuotaMember>,
}

pub(super) fn draw(plan: &Plan, runner: &Runner, table: Quotas) -> Result<Vec<SavedLabelled>> {
    let numbering = Numbering::of_ranks(&plan.parameters);
    let mut group_of_cell = Vec::new();
    for group in 0..table.group_count() {
        group_of_cell.resize(table.group_cells[group + 1] as usize, group);
    }
    runner.stage(STAGE, plan.chunk_count(), |chunk, buffers: &mut Buffers, sink| {
        let Buffers { labels, ids, tickets } = buffers;
        label(plan, table, chunk, labels);
        ids.clear();
        numbering.ranks(plan.chunk(chunk), ids);
        let by_rank = ids.iter().zip(labels.iter()).map(|(&id, &quota)| QuotaMember { id, quota });
        let group = |ticket: &QuotaMember| group_of_cell[table.quotas[ticket.quota as usize].cell as usize];
        let bounds = sort_by_bin(by_rank, table.group_count(), group, tickets);
        Labelled { bounds: &bounds, tickets }.save(sink)
    })
}

/// Replaces `labels` by the quota of each rank in a chunk.
fn label(plan: &Plan, table: Quotas, chunk: usize, labels: &mut Vec<u32>) {
    labels.clear();
    let mut rng = plan.key(Step::Labels).at(chunk as u64).rng();
    let quotas_below = |level: usize| {
        table.quotas.partition_point(|quota| (table.classes[quota.class as usize].level as usize) < level)
    };
    for (level, _) in plan.levels.ranks.overlaps(plan.chunk(chunk)) {
        let ranks = plan.levels.ranks.range(level);
        let quotas = quotas_below(level)..quotas_below(level + 1);
        let [first, last] = [ranks.start, ranks.end - 1].map(|rank| (rank >> plan.grain.chunk_bits) as usize);
        let in_chunk = |index| {
            let all = plan.chunk(index);
            u64::from(all.end.min(ranks.end) - all.start.max(ranks.start))
        };
        let rows: Vec<u64> = (first..=last).map(in_chunk).collect();
        let columns: Vec<u64> = table.quotas[quotas.clone()].iter().map(|quota| quota.count.into()).collect();
        let row = chunk - first;
        let counts = contingency_rows(plan.key(Step::Levels).at(level as u64), &rows, &columns, row..row + 1);
        let start = labels.len();
        for (quota, count) in quotas.zip(counts) {
            labels.resize(labels.len() + count as usize, quota as u32);
        }
        rng.shuffle(&mut labels[start..]);
    }
}
