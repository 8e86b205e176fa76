//! Directed graphs. They are not in the paper. Parameters go in, and a [`Digraph`] comes out.
//!
//! The plan and the assignment are the undirected model's, with the in-degrees as its degrees. The wiring is this
//! folder's own: out-stubs are matched with in-stubs, in each community and then in the background. The arcs are kept in
//! the undirected model's stores, as a row of targets for each source. An [`Edge`](abcd_base::edge::Edge) is an arc here.

mod background;
mod clusters;
mod csr;
mod digraph;
mod giants;
mod import;
mod mixing;
mod quota;
mod repair;
mod sharded;
mod small;
mod trails;
mod vertices;

use std::sync::Arc;

use abcd_base::random::{Key, Purpose};
use abcd_engine::{Error, Result, Runner};
pub use digraph::{Digraph, DigraphInternals};
pub use import::import;
use vertices::OutDegreesByRange;

use crate::assign::{Assignment, Shares, assign};
use crate::error::refusal;
use crate::graph::{Graph, Outcome};
use crate::params::Parameters;
use crate::pipeline::refuse_imported;
use crate::plan::Plan;
use crate::weigh::weigh;
use crate::wiring::{Layers, Roster};

/// What every stage of the wiring needs.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    plan: &'a Plan,
    runner: &'a Runner<'a>,
    shares: Shares<'a>,
    roster: &'a Roster,
    out_degrees: &'a OutDegreesByRange,
    key: Key,
}

impl Inputs<'_> {
    /// Whether a community's cluster graph must place every stub that it can, at any price.
    fn is_thorough(&self, community: usize) -> bool {
        self.plan.parameters.exact_mixing || self.plan.is_closed(community)
    }
}

/// Runs the stages of a directed graph.
pub fn generate(parameters: &Parameters, runner: &Runner) -> Result<Digraph> {
    let Some(direction) = &parameters.direction else {
        return Err(Error::Rejected(
            refusal("directed", "is not set, so the parameters make no arcs".to_owned()).into(),
        ));
    };
    refuse_imported(parameters)?;
    let plan = Arc::new(Plan::new(parameters, runner)?);
    let key = plan.key.of(Purpose::Direction);
    let Assignment { members, shares, misfits, .. } = assign(&plan, runner)?;
    let roster = vertices::roster(&plan, runner, &members)?;
    let out_degrees = vertices::out_degrees(&plan, direction, runner, &roster, key.of(Purpose::Degrees))?;
    let inputs = Inputs { plan: &plan, runner, shares: shares.get(), roster: &roster, out_degrees: &out_degrees, key };

    let small = clusters::wire(inputs, &members)?;
    let giants = giants::wire(inputs, &members, small)?;
    runner.retire(members)?;
    let paired = background::pair(inputs, &giants.graphs, giants.splits)?;
    let background_arcs = paired.iter().map(|shard| shard.get().tally.edges).sum();

    let mut spill = giants.graphs.spill();
    spill.unmatched += giants.unmatched;
    spill.moved_stubs += 2 * giants.unmatched;
    let checksum = giants.graphs.membership_checksum();
    let layers = Layers::stacked(giants.graphs, None, paired);
    let patch = background::repair(inputs, &layers)?;
    let layers = layers.patched(Some(patch));
    let outcome = Outcome { shares: shares.get(), roster, cover: None, layers, spill, strays: None, checksum };
    let rows = mixing::meet(Graph::new(Arc::clone(&plan), outcome, runner.budget()), runner, key.of(Purpose::Finish))?;
    let rows = weigh(rows, runner)?.with_warnings(shares.get(), misfits, background_arcs);
    Ok(Digraph::new(rows, out_degrees))
}
