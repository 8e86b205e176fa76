//! The whole data flow, from parameters to a graph.

use abcd_engine::{Observer, Runner};

use crate::assign::{Assignment, assign};
use crate::error::{Error, refusal, refuse};
use crate::estimate::Estimate;
use crate::finish::finish;
use crate::graph::{Graph, Outcome};
use crate::params::{Model, Parameters, traits_of};
use crate::plan::Plan;
use crate::weigh::weigh;
use crate::wiring::background::{self, Rosters};
use crate::wiring::{Layers, WiringInputs, clusters, gather, giants, macros, union};

/// Runs the stages of a graph.
pub fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Graph> {
    let traits = traits_of(parameters.family);
    if let Some(selector) = traits.selector {
        let cause = format!("makes a {}, which the crate {} generates", traits.noun, traits.generator);
        return Err(abcd_engine::Error::Rejected(refusal(selector, cause).into()));
    }
    if parameters.is_imported {
        let cause = "is that of an imported network, which cannot be generated".to_owned();
        return Err(abcd_engine::Error::Rejected(refusal("membership", cause).into()));
    }
    let plan = Plan::new(parameters, runner)?;
    let Assignment { members, weights, shares, cover, primaries, misfits } = assign(&plan, runner)?;
    let setting = WiringInputs { plan: &plan, runner, shares: shares.get(), weights: &weights, cover: cover.as_ref() };

    let small = clusters::wire(setting, &members)?;
    let leaders = giants::leaders(setting, &small);
    let inside = giants::wire(setting, &members, small, &leaders)?;
    let roster = gather::gather(setting, &members, &inside, &leaders, &[], primaries)?;
    runner.retire(members)?;

    let (macro_graphs, macro_roster) = match plan.macros.as_deref() {
        Some(level) => {
            let (graphs, upper_roster) = macros::wire(setting, level, &inside, &roster)?;
            (Some(graphs), Some(upper_roster))
        }
        None => (None, None),
    };
    let rosters = Rosters { lower: &roster, upper: macro_roster.as_ref().unwrap_or(&roster) };

    let background = background::pair(setting, &inside, macro_graphs.as_ref(), rosters)?;
    let background_edges = background.edge_count();
    // Only Chung-Lu's repair draws from the shuffle's tables.
    let weight_tables = match parameters.model {
        Model::ChungLu => Some(background.shuffled),
        Model::Configuration => {
            runner.retire(background.shuffled)?;
            None
        }
    };
    let spill = inside.spill();
    let checksum = inside.membership_checksum();
    let layers = match &cover {
        None => Layers::stacked(inside, macro_graphs, background.paired),
        Some(cover) => union::merge(setting, cover, inside, background.paired)?,
    };
    let patch = background::repair(setting, &layers, rosters, weight_tables.as_deref())?;
    if let Some(tables) = weight_tables {
        runner.retire(tables)?;
    }

    drop(macro_roster);

    let layers = layers.patched(patch);
    let outcome = Outcome { shares: shares.get(), roster, cover, layers, spill, checksum };
    let graph = finish(Graph::new(plan, outcome, runner.budget()), runner)?;
    let graph = weigh(graph.with_macro_figures(shares.get()), runner)?;
    Ok(graph.with_warnings(shares.get(), misfits, background_edges))
}

impl Parameters {
    /// Generates the graph on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] if the graph would not fit the available memory, or if μ is more than the communities allow.
    /// Parameters with `edge_sizes` are refused too: the crate `abcd-hyper` generates their hypergraph.
    pub fn generate(&self) -> Result<Graph, Error> {
        self.generate_with(&())
    }

    /// [`generate`](Self::generate), reporting to an observer that may cancel.
    pub fn generate_with(&self, observer: &dyn Observer) -> Result<Graph, Error> {
        Ok(generate(self, &self.runner(observer)?)?)
    }
}

/// Running any model's stages in memory.
pub trait InMemory: Sized {
    /// A runner that keeps its results in memory, or a refusal if they would not fit.
    fn runner<'a>(&self, observer: &'a dyn Observer) -> Result<Runner<'a>, Error>;
}

impl InMemory for Parameters {
    fn runner<'a>(&self, observer: &'a dyn Observer) -> Result<Runner<'a>, Error> {
        let needs = self.needs();
        needs.require_countable()?;
        let Estimate { edges, memory, .. } = needs.estimate;
        let runner = Runner::new(observer);
        if let Err(shortage) = runner.has_room(memory) {
            refuse!("vertices", "is {}: about {edges} edges need {shortage}; lower it, or the degrees", self.vertices);
        }
        Ok(runner)
    }
}
