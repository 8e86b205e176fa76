//! Each macro community's own random graph. This is not in the paper.
//!
//! The stubs that the cluster graphs left go in. They are split again, and wired as the cluster graphs were. Rows by range
//! come out, which repeat no cluster edge, and a roster with the stubs that are left for the background.

mod clashes;
mod members;

use abcd_base::edge::from_vertices;
use abcd_engine::Result;
use clashes::SavedClashes;

use super::changes::Changes;
use super::range_rows::{RangeRows, Sources};
use super::rows::{Ids, Rows, Tally};
use super::sharded::SavedPaired;
use super::{ClusterGraphs, Homes, Inside, Roster, Spill, WiringInputs, clusters, gather, giants};
use crate::assign::macro_shares;
use crate::plan::{MacroLevel, Plan};

const STAGE: &str = "macro graphs";

pub(crate) struct MacroGraphs {
    /// By range. Their tallies leave out `crossing`.
    rows: Vec<SavedPaired>,
    /// The edges between communities.
    crossing: u64,
    pub spill: Spill,
    /// The switchings of edges that a cluster graph had too.
    pub switchings: u64,
    /// The checksum of the vertices' macro communities.
    pub checksum: u64,
}

impl MacroGraphs {
    pub fn rows_in(&self, plan: &Plan, range: usize) -> Rows<'_> {
        self.rows[range].get().rows(Ids::From(plan.ranges.range(range).start))
    }

    pub fn tally(&self) -> Tally {
        Tally { crossing: self.crossing, ..self.rows.iter().map(|rows| rows.get().tally).sum() }
    }
}

/// The roster that it returns has each vertex's macro community, and its degree in the background.
pub(crate) fn wire(
    lower: WiringInputs,
    level: &MacroLevel,
    cluster_graphs: &ClusterGraphs,
    roster: &Roster,
) -> Result<(MacroGraphs, Roster)> {
    let runner = lower.runner;
    let members = members::by_portion(level, runner, roster)?;
    let shares = macro_shares(&level.plan, runner, lower.shares)?;
    // A member's level is the number of its stubs.
    let weights: Vec<f64> = (0..=lower.plan.levels.heaviest() as u32).map(f64::from).collect();
    let setting = WiringInputs {
        plan: &level.plan,
        runner,
        shares: shares.get(),
        weights: &weights,
        cover: None,
        geometry: None,
    };

    let small = clusters::wire(setting, &members)?;
    let leaders = giants::leaders(setting, &small);
    let graphs = giants::wire(setting, &members, small, &leaders)?;
    let inside = Inside::new(&level.plan, &graphs);
    let below = clashes::Below {
        plan: lower.plan,
        inside: Inside::new(lower.plan, cluster_graphs),
        homes: Homes::new(lower.plan, roster),
    };
    let clashes = clashes::switch(level, runner, &inside, &below)?;
    let leftovers: Vec<&[u32]> = clashes.iter().map(|own| own.get().leftover).collect();
    let background = gather::gather(setting, &members, &graphs, &leaders, &leftovers, None)?;
    runner.retire(members)?;

    let mut spill = graphs.spill();
    spill.moved_stubs += leftovers.iter().map(|stubs| stubs.len() as u64).sum::<u64>();
    let macro_graphs = MacroGraphs {
        rows: by_range(setting, &inside, &clashes)?,
        crossing: clashes.iter().map(|own| own.get().crossing).sum(),
        spill,
        switchings: clashes.iter().map(|own| own.get().switchings).sum(),
        checksum: graphs.membership_checksum(),
    };
    Ok((macro_graphs, background))
}

/// The final rows of all the macro graphs together, so that their readers need no patch and no second plan.
fn by_range(
    WiringInputs { plan, runner, .. }: WiringInputs,
    inside: &Inside,
    clashes: &[SavedClashes],
) -> Result<Vec<SavedPaired>> {
    runner.stage(STAGE, plan.ranges.len(), |range, rows: &mut RangeRows, sink| {
        let ids = plan.ranges.range(range);
        let mut changes = Changes::default();
        for own in clashes.iter().map(SavedClashes::get) {
            changes.added.extend(from_vertices(own.added, &ids));
            changes.removed.extend(from_vertices(own.removed, &ids));
        }
        rows.save(Sources { range, graphs: inside, background: None, changes }, 0, &[], sink)
    })
}
