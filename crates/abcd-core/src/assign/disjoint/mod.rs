//! One community for each vertex: the paper's Algorithm 3, uniform over all admissible assignments.
//!
//! The paper lines up one slot for each place in a community, roomiest first. Each vertex in turn, heaviest first, takes
//! a random free slot among those that admit it. Here the plan has cut the slots into groups. We draw how many vertices
//! of each cohort go to each group, then which ones, and then follow the paper's algorithm inside each group. Each step
//! draws from the exact conditional law, so the whole is as uniform as the paper's.

mod exchange;
mod labels;
mod revise;
mod seats;

use abcd_engine::{Result, Runner};

use super::{Assignment, shares};
use crate::plan::Plan;

pub(super) fn assign(plan: &Plan, runner: &Runner) -> Result<Assignment> {
    let labels = labels::draw(plan, runner)?;
    let scattered = labels::scatter(plan, runner, &labels)?;
    runner.retire(labels)?;
    let members = seats::seat(plan, runner, &scattered)?;
    runner.retire(scattered)?;
    let members = revise::revise(plan, runner, members)?;
    let shares = shares::of_partition(plan, runner, &members)?;
    Ok(Assignment {
        members,
        weights: plan.levels.weights.clone(),
        shares,
        cover: None,
        primaries: None,
        misfits: plan.cohorts.misfits,
    })
}
