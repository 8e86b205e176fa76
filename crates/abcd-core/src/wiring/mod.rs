//! The edges: a cluster graph for each community, and then the background graph. The paper's Algorithms 4 and 5.
//! An assignment goes in, and [`Layers`] come out. Each public module here is one step of the pipeline.
//!
//! `small` wires a community inside one task. `sharded` wires the background, and each community that is too large for
//! a task. `repair` turns what `sharded` paired into a simple graph. `affinity` pairs the background in place of
//! `sharded`, if its edges are to join certain communities.

pub(crate) mod affinity;
pub(crate) mod background;
mod changes;
pub(crate) mod clusters;
pub(crate) mod gather;
pub(crate) mod giants;
pub(crate) mod given;
mod homes;
mod horizon;
mod inside;
mod layers;
pub(crate) mod macros;
mod packed;
mod range_rows;
mod repair;
pub(crate) mod ring;
mod rows;
mod sharded;
mod signatures;
mod small;
mod split;
mod trails;
pub(crate) mod union;

use abcd_engine::Runner;
pub(crate) use changes::{Changes, merge_into};
pub(crate) use gather::{Roster, Vertices};
pub(crate) use homes::Homes;
pub(crate) use inside::{ClusterGraphs, Inside, Spill};
pub(crate) use layers::Layers;
pub(crate) use rows::{Rows, Tally};

/// The forms in which a graph's rows are kept. They hold any sorted rows, and so a directed graph's too.
pub(crate) mod store {
    pub(crate) use super::clusters::{Cluster, Figures, SavedCluster, checksum};
    pub(crate) use super::inside::ends_of;
    pub(crate) use super::packed::pack;
    pub(crate) use super::repair::{Counts, Patch, SavedPatch};
    pub(crate) use super::rows::{Ids, NumberedEdges, close_gaps, find_collisions};
    pub(crate) use super::sharded::{Paired, SavedPaired, collisions};
    pub(crate) use super::split::round_inside;
}

use crate::assign::{Cover, Shares};
use crate::plan::Plan;

/// What every stage of the wiring needs.
#[derive(Clone, Copy)]
pub(crate) struct WiringInputs<'a> {
    pub plan: &'a Plan,
    pub runner: &'a Runner<'a>,
    pub shares: Shares<'a>,
    /// The weight at each of the members' levels.
    pub weights: &'a [f64],
    pub cover: Option<&'a Cover>,
    /// How the communities are put on rings, if they are.
    pub geometry: Option<ring::Geometry>,
}
