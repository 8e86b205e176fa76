//! The split of each degree, and each vertex's community. A plan goes in, and an [`Assignment`] comes out.
//!
//! The paper takes the vertices one by one. But vertices of one degree are exchangeable, so we draw counts first: how
//! many get each split (`classes`), and how many of those go to each run of communities (`quotas`). Then we draw which
//! vertices they are (`labels`), and their places within the run (`seats`). Each draw has the exact conditional law.

mod admission;
mod bins;
mod cells;
mod classes;
mod labels;
mod quotas;
mod roster;
mod seats;
mod singletons;

use abcd_engine::{Result, Runner};
pub(crate) use classes::Class;
pub(crate) use quotas::{Quotas, SavedQuotas};
pub(crate) use roster::Roster;
pub(crate) use seats::{Member, SavedSeated};

use crate::plan::Plan;

const STAGE: &str = "assign";

pub(crate) struct Assignment {
    pub quotas: SavedQuotas,
    /// The members of each group's communities.
    pub seated: Vec<SavedSeated>,
    pub roster: Roster,
}

pub(crate) fn assign(plan: &Plan, runner: &Runner) -> Result<Assignment> {
    let quotas = quotas::draw(plan, runner)?;
    let labelled = labels::draw(plan, runner, quotas.get())?;
    let seated = seats::seat(plan, runner, quotas.get(), &labelled)?;
    runner.retire(labelled)?;
    let roster = roster::gather(plan, runner, &seated)?;
    Ok(Assignment { quotas, seated, roster })
}
