//! The whole data flow, from parameters to a hypergraph.

use abcd_core::internal::{InMemory as _, ScratchInternals as _};
use abcd_core::{Error, Observer, Parameters, Scratch};
use abcd_engine::Runner;

use crate::assign::{Assignment, assign};
use crate::hypergraph::Hypergraph;
use crate::plan::{Grain, Plan};
use crate::repair::repair;
use crate::wiring::wire;

/// Runs the stages of a hypergraph.
pub fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Hypergraph> {
    generate_in(None, parameters, runner)
}

/// Generates a hypergraph in tasks of a given grain.
pub(crate) fn generate_in(
    grain: Option<Grain>,
    parameters: &Parameters,
    runner: &Runner,
) -> abcd_engine::Result<Hypergraph> {
    let plan = Plan::new(parameters, grain, runner)?;
    let Assignment { quotas, seated, roster } = assign(&plan, runner)?;
    let wired = wire(&plan, runner, quotas.get(), seated, &roster)?;
    let patch = repair(&plan, runner, quotas.get(), &wired, &roster)?;
    Ok(Hypergraph::new(plan, quotas, roster, wired, patch, runner.budget()))
}

impl Hypergraph {
    /// Generates the hypergraph of parameters that have `edge_sizes`, on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] if it would not fit the available memory, or if no simple hypergraph was found for the degrees.
    pub fn generate(parameters: &Parameters, observer: &dyn Observer) -> Result<Self, Error> {
        Ok(generate(parameters, &parameters.runner(observer)?)?)
    }

    /// Generates the hypergraph on the files of a scratch folder, from which it then reads its edges.
    pub fn generate_on(scratch: &Scratch, observer: &dyn Observer) -> Result<Self, Error> {
        scratch.run(generate, observer)
    }
}
