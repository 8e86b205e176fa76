//! The community of each vertex, once its group is known.

use abcd_base::random::{Purpose, Rng};
use abcd_engine::{Result, Runner};

use crate::assign::members::Columns;
use crate::assign::scatter::{self, SavedScattered, Scattered};
use crate::assign::{STAGE, SavedMembers};
use crate::plan::{Plan, Portion};

#[derive(Default)]
struct Buffers {
    ids: Vec<u32>,
    ranks: Vec<u32>,
    levels: Vec<u32>,
    communities: Vec<u32>,
    slots: Vec<u32>,
    /// The rank and index of each vertex that some of the block's slots do not admit.
    choosy: Vec<(u32, u32)>,
}

/// The members of each portion.
pub(super) fn seat(plan: &Plan, runner: &Runner, scattered: &[SavedScattered]) -> Result<Vec<SavedMembers>> {
    let scattered: Vec<Scattered> = scattered.iter().map(SavedScattered::get).collect();
    runner.stage(STAGE, plan.groups.portion_count(), |index, buffers: &mut Buffers, sink| {
        let portion = plan.groups.portion(index);
        scatter::collect(&scattered, &portion, &mut buffers.ids, &mut buffers.ranks);
        buffers.levels.clear();
        buffers.levels.extend(buffers.ranks.iter().map(|&rank| plan.levels.of(rank) as u32));
        buffers.communities.clear();
        buffers.communities.resize(buffers.ids.len(), portion.communities.start as u32);
        if portion.communities.len() > 1 {
            buffers.take_slots(plan, &portion, plan.key.of(Purpose::Members).at(index as u64).rng());
        }
        let Buffers { ids, levels, communities, .. } = buffers;
        Columns { ids, levels, communities }.save(plan, &portion, &plan.levels.weights, sink)
    })
}

impl Buffers {
    /// The paper's algorithm: a Fisher-Yates shuffle of the slots under a growing bound.
    fn take_slots(&mut self, plan: &Plan, portion: &Portion, mut rng: Rng) {
        let Self { ranks, communities, slots, choosy, .. } = self;
        slots.clear();
        for community in portion.communities.clone() {
            slots.resize(slots.len() + plan.communities[community].size as usize, community as u32);
        }
        let cohorts = &plan.cohorts;
        let block = plan.groups.slots.range(portion.group);
        let first_easy = cohorts.ranks.bounds()[cohorts.list.partition_point(|cohort| cohort.bound < block.end)];
        choosy.clear();
        choosy.extend(ranks.iter().copied().zip(0..).filter(|&(rank, _)| rank < first_easy));
        choosy.sort_unstable();

        let mut cohort_of = cohorts.ranks.finder();
        for (taken, &(rank, index)) in choosy.iter().enumerate() {
            let bound = (cohorts.list[cohort_of(rank)].bound - block.start) as usize;
            slots.swap(taken, taken + rng.index(bound - taken));
            communities[index as usize] = slots[taken];
        }
        let free = &mut slots[choosy.len()..];
        rng.shuffle(free);
        let easy = communities.iter_mut().zip(ranks.iter()).filter(|(_, rank)| **rank >= first_easy);
        for ((community, _), slot) in easy.zip(free) {
            *community = *slot;
        }
    }
}
