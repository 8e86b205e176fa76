//! From the members of the communities to edges, some of which are still bad.
//!
//! `communities` cuts each community's stubs into majorities, minorities and background. The last two form one pool each,
//! which `pools` shuffles in shards. `deal` makes the edges, and sends each to the bucket of its size and hash. There
//! `index` lays them out so that any edge can be looked up, and finds the bad ones.

mod buckets;
mod communities;
mod deal;
mod index;
mod leftover;
mod pools;

use abcd_engine::{Result, Runner};
pub(crate) use buckets::Buckets;
pub(crate) use index::{Indexed, SavedIndexed};
pub(crate) use leftover::SavedLeftover;

use crate::assign::{Quotas, Roster, SavedSeated};
use crate::plan::Plan;

/// The hypergraph before its repair.
pub(crate) struct Wired {
    pub buckets: Buckets,
    /// The edges of each bucket.
    pub edges: Vec<SavedIndexed>,
    pub leftover: SavedLeftover,
    /// The stubs that were too few for another edge in their community.
    pub moved_to_background: u64,
}

pub(crate) fn wire(
    plan: &Plan,
    runner: &Runner,
    quotas: Quotas,
    seated: Vec<SavedSeated>,
    roster: &Roster,
) -> Result<Wired> {
    let stubs = communities::cut(plan, runner, quotas, &seated)?;
    runner.retire(seated)?;
    let totals = pools::count(runner, &stubs)?;
    let pools = pools::shuffle(plan, runner, totals.get())?;
    let leftover = leftover::place(plan, runner, quotas, roster, &pools, &stubs)?;
    let buckets = Buckets::new(plan);
    let sources = deal::Sources { stubs: &stubs, pools: &pools, leftover: leftover.get(), roster };
    let dealt = deal::deal(plan, runner, &buckets, sources)?;
    runner.retire(stubs)?;
    let edges = index::index(plan, runner, &buckets, &dealt)?;
    runner.retire(dealt)?;
    Ok(Wired { buckets, edges, leftover, moved_to_background: totals.get().moved })
}

impl Wired {
    /// The edges before each bucket, and then all of them.
    pub fn starts(&self) -> Vec<u64> {
        let buckets = self.edges.iter().zip(self.buckets.sizes());
        abcd_base::cuts::running_sums(buckets.map(|(edges, size)| (edges.get().members.len() / size) as u64))
    }
}
