//! The assignment of vertices to communities. A plan goes in, and an [`Assignment`] comes out.
//!
//! Each way to assign has a module, and all of them end in that one type. Later stages ask it what it holds, and never
//! which way made it.

mod cover;
mod disjoint;
mod given;
mod members;
mod nested;
mod overlapping;
mod scatter;
mod seats;
mod shared;
mod shares;

use abcd_engine::{Result, Runner};
pub(crate) use cover::{Cover, Primaries};
pub(crate) use members::{Members, SavedMembers};
pub(crate) use shares::{SavedShares, Shares, macro_shares};

use crate::plan::Plan;

const STAGE: &str = "assign";

pub(crate) struct Assignment {
    /// The members of each portion.
    pub members: Vec<SavedMembers>,
    /// The weight at each of the members' levels.
    pub weights: Vec<f64>,
    pub shares: SavedShares,
    /// Each vertex's communities, if it can have several. It is then a member of each, with a weight for each.
    pub cover: Option<Cover>,
    /// Beside a cover. The roster takes them over, so they need not live as long.
    pub primaries: Option<Primaries>,
    /// The vertices that fit no community with room.
    pub misfits: u32,
}

pub(crate) fn assign(plan: &Plan, runner: &Runner) -> Result<Assignment> {
    if let Some(given) = &plan.parameters.membership {
        given::assign(plan, given, runner)
    } else if let Some(asked) = plan.parameters.overlap {
        overlapping::assign(plan, asked, runner)
    } else if let Some(seating) = &plan.seating {
        shared::assign(plan, seating, runner)
    } else {
        disjoint::assign(plan, runner)
    }
}
