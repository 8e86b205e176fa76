//! The community of each vertex, once its cell is known.

use abcd_base::cuts::{Cuts, between};
use abcd_core::Order;
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use super::bins::sort_by_bin;
use super::labels::{Labelled, QuotaMember, SavedLabelled};
use super::{Quotas, STAGE};
use crate::plan::{Plan, Step};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Member {
    pub id: u32,
    pub class: u32,
    pub community: u32,
}

result! {
    /// The vertices of one group, in two orders.
    pub(crate) struct Seated as SavedSeated {
        pub by_community: [Member],
        /// The bounds of each chunk of ids in `by_chunk`.
        pub bounds: [u32],
        pub by_chunk: [Member],
    }
}

#[derive(Default)]
struct Buffers {
    tickets: Vec<QuotaMember>,
    by_community: Vec<Member>,
    by_chunk: Vec<Member>,
}

pub(super) fn seat(
    plan: &Plan,
    runner: &Runner,
    table: Quotas,
    labelled: &[SavedLabelled],
) -> Result<Vec<SavedSeated>> {
    let labelled: Vec<Labelled> = labelled.iter().map(SavedLabelled::get).collect();
    let slots = Cuts::from_lengths(plan.sizes.iter().copied());
    runner.stage(STAGE, table.group_count(), |group, buffers: &mut Buffers, sink| {
        let Buffers { tickets, by_community, by_chunk } = buffers;
        let cells = between(table.group_cells, group);
        // In each cell the misfits come first, heaviest first, and so take its largest communities.
        let bin = |ticket: &QuotaMember| {
            let quota = table.quotas[ticket.quota as usize];
            2 * (quota.cell as usize - cells.start) + usize::from(quota.misfit == 0)
        };
        let arrived = labelled.iter().flat_map(|chunk| chunk.of(group)).copied();
        let bounds = sort_by_bin(arrived, 2 * cells.len(), bin, tickets);
        let mut rng = plan.key(Step::Seats).at(group as u64).rng();
        for cell in 0..cells.len() {
            rng.shuffle(&mut tickets[between(&bounds, 2 * cell + 1)]);
        }

        by_community.clear();
        for community in table.communities_of(group) {
            let start = by_community.len();
            let own = &tickets[start..start + plan.sizes[community] as usize];
            let class = |ticket: &QuotaMember| table.quotas[ticket.quota as usize].class;
            let member =
                |ticket: &QuotaMember| Member { id: ticket.id, class: class(ticket), community: community as u32 };
            by_community.extend(own.iter().map(member));
            if plan.parameters.order() == Order::Community {
                renumber(&mut by_community[start..], slots.range(community).start);
            }
        }
        let chunk = |member: &Member| (member.id >> plan.grain.chunk_bits) as usize;
        let bounds = sort_by_bin(by_community.iter().copied(), plan.chunk_count(), chunk, by_chunk);
        Seated { by_community, bounds: &bounds, by_chunk }.save(sink)
    })
}

/// Gives consecutive ids to members whose ids are still their ranks.
fn renumber(members: &mut [Member], first: u32) {
    members.sort_unstable_by_key(|member| member.id);
    for (member, id) in members.iter_mut().zip(first..) {
        member.id = id;
    }
}
