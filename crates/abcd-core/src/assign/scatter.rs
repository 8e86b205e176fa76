//! The vertices of each range of ids, sent to their groups.

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::sort;
use abcd_engine::{Result, Runner, result};

use super::STAGE;
use crate::plan::{Numbering, Plan, Portion};

result! {
    /// The vertices of one assign range, by group and then by id.
    pub(super) struct Scattered as SavedScattered {
        bounds: [u32],
        ids: [u32],
        /// Empty where ids are ranks.
        ranks: [u32],
    }
}

/// Replaces `ids` and `ranks` by those of a portion's vertices.
pub(super) fn collect(scattered: &[Scattered], portion: &Portion, ids: &mut Vec<u32>, ranks: &mut Vec<u32>) {
    ids.clear();
    ranks.clear();
    for range in &scattered[portion.assign_ranges.clone()] {
        let own = between(range.bounds, portion.group);
        ids.extend(&range.ids[own.clone()]);
        ranks.extend(if range.ranks.is_empty() { &range.ids[own] } else { &range.ranks[own] });
    }
}

#[derive(Default)]
struct Buffers {
    ranks: Vec<u32>,
    groups: Vec<u32>,
    ids: Vec<u32>,
    sorted_ranks: Vec<u32>,
}

/// The [`Scattered`] vertices of each assign range. `group_of` gets a vertex's id and its rank.
pub(super) fn by_group(
    plan: &Plan,
    runner: &Runner,
    group_of: impl Fn(u32, u32) -> u32 + Sync + Copy,
) -> Result<Vec<SavedScattered>> {
    runner.stage(STAGE, plan.assign_ranges.len(), |index, buffers: &mut Buffers, sink| {
        let Buffers { ranks, groups, ids, sorted_ranks } = buffers;
        let range = plan.assign_ranges.range(index);
        ranks.clear();
        plan.numbering.ranks(range.clone(), ranks);
        groups.clear();
        groups.extend(range.clone().zip(ranks.iter()).map(move |(id, &rank)| group_of(id, rank)));

        // Each cursor moves from its group's start to its end, which leaves the bounds.
        let mut bounds = vec![0; plan.groups.len() + 1];
        let cursors = &mut bounds[1..];
        for &group in groups.iter() {
            cursors[group as usize] += 1;
        }
        counts_to_starts(cursors);
        ids.resize(range.len(), 0);
        let groups = &groups[..];
        let by_group = &mut ids[..];
        let labelled = |place: usize| (groups[place] as usize, range.start + place as u32);
        sort::scatter(groups.len(), labelled, |(group, _)| group, cursors, |at, (_, id)| by_group[at] = id);
        sorted_ranks.clear();
        if !matches!(plan.numbering, Numbering::ByRank) {
            sorted_ranks.extend(ids.iter().map(|id| ranks[(id - range.start) as usize]));
        }
        Scattered { bounds: &bounds, ids, ranks: sorted_ranks }.save(sink)
    })
}
