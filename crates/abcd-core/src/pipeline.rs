//! The whole data flow, from parameters to a graph.

use abcd_engine::{Observer, Runner};

use crate::assign::{Assignment, assign};
use crate::error::{Error, refuse};
use crate::estimate::Estimate;
use crate::finish::finish;
use crate::graph::{Graph, Outcome};
use crate::params::{Model, Parameters};
use crate::plan::Plan;
use crate::wiring::{Layers, Setting, background, clusters, gather, giants, union};

pub(crate) fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Graph> {
    let plan = Plan::new(parameters, runner)?;
    let Assignment { members, weights, shares, cover, primaries, misfits } = assign(&plan, runner)?;
    let setting = Setting { plan: &plan, runner, shares: shares.get(), weights: &weights, cover: cover.as_ref() };

    let small = clusters::wire(setting, &members)?;
    let leaders = giants::leaders(setting, &small);
    let inside = giants::wire(setting, &members, small, &leaders)?;
    let roster = gather::gather(setting, &members, &inside, &leaders, primaries)?;
    runner.retire(members)?;

    let background = background::pair(setting, &inside, &roster)?;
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
        None => Layers::stacked(inside, background.paired),
        Some(cover) => union::merge(setting, cover, inside, background.paired)?,
    };
    let patch = background::repair(setting, &layers, &roster, weight_tables.as_deref())?;
    if let Some(tables) = weight_tables {
        runner.retire(tables)?;
    }

    let layers = layers.patched(patch);
    let outcome = Outcome { shares: shares.get(), roster, cover, layers, spill, checksum };
    let graph = finish(Graph::new(plan, outcome, runner.budget()), runner)?;
    Ok(graph.with_warnings(shares.get(), misfits, background_edges))
}

impl Parameters {
    /// Generates the graph on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] if the graph would not fit the available memory, or if μ is more than the communities allow.
    pub fn generate(&self) -> Result<Graph, Error> {
        self.generate_with(&())
    }

    /// [`generate`](Self::generate), reporting to an observer that may cancel.
    pub fn generate_with(&self, observer: &dyn Observer) -> Result<Graph, Error> {
        let needs = self.needs();
        needs.require_countable()?;
        let Estimate { edges, memory, .. } = needs.estimate;
        let runner = Runner::new(observer);
        if let Err(shortage) = runner.has_room(memory) {
            refuse!("vertices", "is {}: about {edges} edges need {shortage}; lower it, or the degrees", self.vertices);
        }
        Ok(generate(self, &runner)?)
    }
}
