//! A background whose edges join chosen pairs of communities. It is not in the paper. The stubs that the cluster graphs
//! left go in. Rows by range come out, with the few collisions that the last repair is to place anywhere.
//!
//! A *pool* is one community, or without an affinity a run of small ones. A *section* is a pool's members in one portion,
//! and a *link* is the edges between two pools or two sections.
//!
//! `stubs` brings each community's stubs together. `scale` fits the weights to the `pools`' stubs, `round` makes whole
//! edges of them, and `spare` pairs what is left over. `links` shares those edges among the sections, and gives each of
//! their ends a place. `deal` puts each section's stubs in its places at random, `mend` exchanges two of one section's
//! stubs where an edge collides, which keeps every count, and `rows` stores the edges. `strays` counts what was missed.

mod deal;
mod links;
mod mend;
mod pools;
mod round;
mod rows;
mod scale;
mod spare;
mod strays;
mod stubs;

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Purpose};
use abcd_engine::{Result, Sink, result};
use links::{Link, Links, SavedLinks};
use pools::Pools;
pub(crate) use strays::{Shortfall, Strays};
use stubs::SavedStubs;

use super::sharded::Wired;
use super::{ClusterGraphs, Homes, Inside, Roster, WiringInputs};
use crate::plan::Plan;

const STAGE: &str = "affinity";

result! {
    /// What no count of edges between the listed pairs could use.
    pub(crate) struct Unused as SavedUnused {
        /// The edges that those stubs were paired into.
        edges: u64,
        /// The communities that have such stubs.
        shortfalls: [Shortfall],
    }
}

/// Pairs the stubs that the cluster graphs left, by the affinity, or else so that every edge leaves its community.
pub(crate) fn pair(inputs: WiringInputs, clusters: &ClusterGraphs, roster: &Roster) -> Result<(Wired, SavedUnused)> {
    let WiringInputs { plan, runner, .. } = inputs;
    let key = plan.key.of(Purpose::Affinity);
    let barrier = Barrier {
        plan,
        homes: Homes::new(plan, roster),
        inside: Inside::new(plan, clusters),
        has_cluster_edges: clusters.tally().edges > 0,
    };
    let stubs = stubs::by_portion(inputs, &barrier.inside, roster)?;
    let saved = runner.single(STAGE, |sink| count_links(inputs, &stubs, key, sink))?;
    // The links are retired, and the warnings need these figures afterwards.
    let unused = runner.single(STAGE, |sink| {
        let Links { spare_edges, shortfalls, .. } = saved.get();
        Unused { edges: spare_edges, shortfalls }.save(sink)
    })?;
    let dealt = deal::deal(runner, &stubs, &saved, key.of(Purpose::Shuffle))?;
    runner.retire(stubs)?;
    let dealt = mend::mend(runner, &barrier, &saved, dealt, key.of(Purpose::Repair))?;
    let routed = rows::route(runner, &barrier, &saved, &dealt)?;
    runner.retire(dealt)?;
    runner.retire(vec![saved])?;
    let paired = rows::by_range(runner, &barrier, &routed)?;
    runner.retire(routed)?;
    Ok((Wired { weight_tables: None, paired }, unused))
}

/// Decides how many edges join each two sections.
fn count_links(inputs: WiringInputs, stubs: &[SavedStubs], key: Key, sink: &Sink) -> Result<SavedLinks> {
    let WiringInputs { plan, runner, .. } = inputs;
    let pools = Pools::new(plan, stubs)?;
    let shares = scale::expected_edges(plan, &pools, runner)?;
    let mut unused = pools.stubs.clone();
    let mut links = round::whole_edges(shares, &mut unused, &mut key.of(Purpose::Quotas).rng());
    runner.check_cancelled()?;
    links.extend(spare::links(&unused, &mut key.of(Purpose::Pair).rng()));
    let links = links::between_sections(links, &pools, key.of(Purpose::Table));
    links::save(&links, &pools, &unused, sink)
}

/// Tells which edges within one pool cannot be, even if the background has no copy of them.
struct Barrier<'a> {
    plan: &'a Plan,
    homes: Homes<'a>,
    inside: Inside<'a>,
    has_cluster_edges: bool,
}

impl Barrier<'_> {
    /// A pool of several communities must join different ones. A pool of one must not repeat its cluster graph.
    fn forbids(&self, edge: Edge, is_pool_mixed: bool) -> bool {
        let home = || self.homes.of(edge.low());
        if is_pool_mixed {
            return home() == self.homes.of(edge.high());
        }
        edge.is_loop()
            || self.has_cluster_edges && self.inside.contains(home(), self.plan.ranges.find(edge.low()), edge)
    }
}
