//! The stages, in order.

use crate::assign::{self, Shares};
use crate::error::Result;
use crate::graph::Graph;
use crate::params::Parameters;
use crate::plan::Plan;
use crate::run::Runner;
use crate::{overlap, wiring};

pub(crate) fn generate(parameters: &Parameters, runner: &Runner) -> Result<Graph> {
    let plan = Plan::new(parameters, runner)?;
    let (members, memberships) = match parameters.overlap {
        None => (assign::assign(&plan, runner)?, None),
        Some(asked) => {
            overlap::assign(&plan, asked, runner).map(|(members, memberships)| (members, Some(memberships)))?
        }
    };
    let shares = assign::shares(&plan, runner, &members)?;
    let layers = wiring::wire(&plan, runner, members, memberships, Shares::of(&shares))?;
    Ok(Graph::new(plan, Shares::of(&shares), layers, runner.budget))
}
