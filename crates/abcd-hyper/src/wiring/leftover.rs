//! The background's last stubs, which are too few for an edge.

use abcd_engine::{Result, Runner, result};

use super::communities::SavedStubs;
use super::pools::Pools;
use crate::assign::{Quotas, Roster};
use crate::edge::repeats;
use crate::plan::{Plan, Step};

/// A vertex that the edge has already is drawn again, since its degree might rise past what a simple hypergraph allows.
const MOST_REDRAWS: usize = 100;

result! {
    /// The edges that take those stubs: one for each, or one for all.
    pub(crate) struct Leftover as SavedLeftover {
        pub size: u32,
        pub members: [u32],
        /// The members that were added to fill the one edge. Their degrees rise.
        pub padding: [u32],
    }
}

pub(super) fn place(
    plan: &Plan,
    runner: &Runner,
    quotas: Quotas,
    roster: &Roster,
    pools: &Pools,
    stubs: &[SavedStubs],
) -> Result<SavedLeftover> {
    runner.single("shuffle", |sink| {
        let mut members = Vec::new();
        pools.background(stubs, pools.shards.len(), &mut members);
        members.sort_unstable();
        let class_of = roster.classes();
        let has_singleton = |&vertex: &u32| quotas.classes[class_of(vertex) as usize].singletons > 0;
        let would_repeat = repeats(&members) > 0 || members.iter().any(has_singleton);
        if members.is_empty() || plan.singleton_share > 0.0 && (plan.parameters.multigraph() || !would_repeat) {
            return Leftover { size: 1, members: &members, padding: &[] }.save(sink);
        }
        let size = plan.edge_sizes[0].size;
        let left = members.len();
        pad(&mut members, size, stubs, plan);
        Leftover { size: size as u32, members: &members, padding: &members[left..] }.save(sink)
    })
}

/// Fills an edge with the vertices of random stubs. Edges of one vertex have none.
fn pad(members: &mut Vec<u32>, size: usize, stubs: &[SavedStubs], plan: &Plan) {
    let groups = stubs.iter().map(SavedStubs::get);
    let lists: Vec<&[u32]> = groups.flat_map(|group| [group.majorities, group.minorities, group.background]).collect();
    let starts = abcd_base::cuts::running_sums(lists.iter().map(|list| list.len()));
    let mut rng = plan.key(Step::Leftover).rng();
    let mut draw = || {
        let stub = rng.index(starts[lists.len()]);
        let list = starts.partition_point(|&start| start <= stub) - 1;
        lists[list][stub - starts[list]]
    };
    let redraws = if plan.parameters.multigraph() { 0 } else { MOST_REDRAWS };
    while members.len() < size {
        let new = (0..redraws).map(|_| draw()).find(|vertex| !members.contains(vertex));
        members.push(new.unwrap_or_else(&mut draw));
    }
}
