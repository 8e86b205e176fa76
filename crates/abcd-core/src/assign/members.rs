//! The community of each vertex, once its group is known.

use bytemuck::{Pod, Zeroable};

use super::STAGE;
use super::groups::Part;
use super::labels::Scattered;
use crate::error::Result;
use crate::plan::Plan;
use crate::random::{Purpose, Stream};
use crate::run::{Blob, Runner, Sink, save};

/// One part's vertices, in id order.
#[derive(Clone, Copy)]
pub(crate) struct Members<'a> {
    pub ids: &'a [u32],
    pub levels: &'a [u32],
    pub communities: &'a [u32],
    /// The sum of these vertices' weights in each of the part's communities.
    pub volumes: &'a [f64],
    /// The vertices that are too heavy for their communities.
    pub misfits: &'a [Member],
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Member {
    pub id: u32,
    pub level: u32,
    pub community: u32,
}

impl<'a> Members<'a> {
    pub fn of(blob: &'a Blob) -> Self {
        let (volumes, misfits) = (blob.section(3), blob.section(4));
        Self { ids: blob.section(0), levels: blob.section(1), communities: blob.section(2), volumes, misfits }
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Member> {
        let columns = self.ids.iter().zip(self.levels).zip(self.communities);
        columns.map(|((&id, &level), &community)| Member { id, level, community })
    }

    pub(crate) fn save(plan: &Plan, part: &Part, [ids, levels, communities]: [&[u32]; 3], sink: &Sink) -> Result<Blob> {
        let members = Members { ids, levels, communities, volumes: &[], misfits: &[] };
        let weight = |member: &Member| plan.member_weights()[member.level as usize];
        let mut volumes = vec![0.0; part.communities.len()];
        match &mut volumes[..] {
            [volume] => *volume = members.iter().fold(0.0, |sum, member| sum + weight(&member)),
            _ => members
                .iter()
                .for_each(|member| volumes[member.community as usize - part.communities.start] += weight(&member)),
        }
        let mut misfits = Vec::new();
        if plan.runs.misfits > 0 {
            misfits.extend(
                members.iter().filter(|member| weight(member) > plan.communities[member.community as usize].capacity),
            );
        }
        save!(sink, ids, levels, communities, volumes, misfits)
    }
}

#[derive(Default)]
struct Scratch {
    ids: Vec<u32>,
    ranks: Vec<u32>,
    levels: Vec<u32>,
    communities: Vec<u32>,
    slots: Vec<u32>,
    /// The rank and index of each vertex that some of the block's slots do not admit.
    choosy: Vec<(u32, u32)>,
}

/// The [`Members`] of each part.
pub(super) fn seat(plan: &Plan, runner: &Runner, scattered: &[Blob]) -> Result<Vec<Blob>> {
    let scattered: Vec<Scattered> = scattered.iter().map(Scattered::of).collect();
    runner.stage(STAGE, plan.groups.part_count(), |index, scratch: &mut Scratch, sink| {
        let part = plan.groups.part(index);
        scratch.ids.clear();
        scratch.ranks.clear();
        for (ids, ranks) in scattered[part.draft_ranges.clone()].iter().map(|range| range.group(part.group)) {
            scratch.ids.extend(ids);
            scratch.ranks.extend(ranks);
        }
        let mut level_of = plan.levels.ranks.finder();
        scratch.levels.clear();
        scratch.levels.extend(scratch.ranks.iter().map(|&rank| level_of(rank) as u32));
        scratch.communities.clear();
        scratch.communities.resize(scratch.ids.len(), part.communities.start as u32);
        if part.communities.len() > 1 {
            scratch.take_slots(plan, &part, plan.key.of(Purpose::Members).at(index as u64).stream());
        }
        Members::save(plan, &part, [&scratch.ids, &scratch.levels, &scratch.communities], sink)
    })
}

impl Scratch {
    /// The paper's algorithm: a Fisher-Yates shuffle of the slots under a growing bound.
    fn take_slots(&mut self, plan: &Plan, part: &Part, mut stream: Stream) {
        let Self { ranks, communities, slots, choosy, .. } = self;
        slots.clear();
        for community in part.communities.clone() {
            slots.resize(slots.len() + plan.communities[community].size as usize, community as u32);
        }
        let (runs, block) = (&plan.runs, plan.groups.slots.range(part.group));
        let first_easy = runs.ranks.bounds()[runs.list.partition_point(|run| run.bound < block.end)];
        choosy.clear();
        choosy.extend(ranks.iter().copied().zip(0..).filter(|&(rank, _)| rank < first_easy));
        choosy.sort_unstable();

        let mut run_of = runs.ranks.finder();
        for (taken, &(rank, index)) in choosy.iter().enumerate() {
            let bound = (runs.list[run_of(rank)].bound - block.start) as usize;
            slots.swap(taken, taken + stream.index(bound - taken));
            communities[index as usize] = slots[taken];
        }
        let free = &mut slots[choosy.len()..];
        stream.shuffle(free);
        let easy = communities.iter_mut().zip(ranks.iter()).filter(|(_, rank)| **rank >= first_easy);
        easy.zip(free).for_each(|((community, _), slot)| *community = *slot);
    }
}
