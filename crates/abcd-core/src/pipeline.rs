//! The whole data flow, from parameters to a graph.

use std::sync::Arc;

use abcd_engine::{Observer, Runner};

use crate::assign::{Assignment, Cover, Primaries, SavedMembers, assign};
use crate::error::{Error, refusal};
use crate::finish::finish;
use crate::geometry;
use crate::graph::{Graph, Outcome};
use crate::in_memory::InMemory as _;
use crate::params::{Parameters, traits_of};
use crate::plan::Plan;
use crate::weigh::weigh;
use crate::wiring::affinity::{self, Strays};
use crate::wiring::background::{self, Rosters};
use crate::wiring::{ClusterGraphs, Layers, Roster, WiringInputs, clusters, gather, giants, macros, union};

/// Refuses the parameters of an imported network, which only describe it.
pub(crate) fn refuse_imported(parameters: &Parameters) -> abcd_engine::Result<()> {
    if !parameters.is_imported {
        return Ok(());
    }
    let cause = "is that of an imported network, which cannot be generated".to_owned();
    Err(abcd_engine::Error::Rejected(refusal("membership", cause).into()))
}

/// Runs the stages of a graph.
pub fn generate(parameters: &Parameters, runner: &Runner) -> abcd_engine::Result<Graph> {
    let traits = traits_of(parameters.family);
    if let Some(selector) = traits.selector {
        let cause = format!("makes a {}, which {} generates", traits.noun, traits.generator);
        return Err(abcd_engine::Error::Rejected(refusal(selector, cause).into()));
    }
    refuse_imported(parameters)?;
    if parameters.snapshot().is_some() {
        let cause = "asks for a later graph, which abcd_io::Generated::new makes; or leave it out, and hand the first graph \
                     to abcd_time::snapshot";
        return Err(abcd_engine::Error::Rejected(refusal("snapshot", cause.to_owned()).into()));
    }
    let plan = Arc::new(Plan::new(parameters, runner)?);
    let Assignment { members, weights, shares, cover, primaries, misfits } = assign(&plan, runner)?;
    let cover = cover.map(Arc::new);
    let shares = shares.get();
    let inputs =
        WiringInputs { plan: &plan, runner, shares, weights: &weights, cover: cover.as_deref(), geometry: None };
    let complete = |inputs, inside, roster| complete(&plan, cover.clone(), inputs, inside, roster);

    let (graph, background_edges) = match parameters.clustering_coefficient() {
        None => {
            let (inside, roster) = wire_communities(inputs, &members, primaries.as_ref())?;
            drop(primaries);
            runner.retire(members)?;
            complete(inputs, inside, roster)?
        }
        Some(asked) => {
            let (graph, background_edges, reached) = geometry::meet(inputs, &members, asked, |geometry| {
                let inputs = WiringInputs { geometry, ..inputs };
                let (inside, roster) = wire_communities(inputs, &members, primaries.as_ref())?;
                complete(inputs, inside, roster)
            })?;
            runner.retire(members)?;
            (graph.with_clustering_coefficient(reached), background_edges)
        }
    };
    let graph = weigh(graph.with_macro_figures(shares), runner)?;
    Ok(graph.with_warnings(shares, misfits, background_edges))
}

/// The cluster graphs, and what they leave of each vertex.
fn wire_communities(
    inputs: WiringInputs,
    members: &[SavedMembers],
    primaries: Option<&Primaries>,
) -> abcd_engine::Result<(ClusterGraphs, Roster)> {
    let small = clusters::wire(inputs, members)?;
    let leaders = giants::leaders(inputs, &small);
    let inside = giants::wire(inputs, members, small, &leaders)?;
    let roster = gather::gather(inputs, members, &inside, &leaders, &[], primaries)?;
    Ok((inside, roster))
}

/// Adds the other edges to the cluster graphs, and finishes the graph. Returns it, and the edges that the background paired.
fn complete(
    plan: &Arc<Plan>,
    cover: Option<Arc<Cover>>,
    inputs: WiringInputs,
    inside: ClusterGraphs,
    roster: Roster,
) -> abcd_engine::Result<(Graph, u64)> {
    let WiringInputs { runner, shares, .. } = inputs;
    let (macro_graphs, macro_roster) = match plan.macros.as_deref() {
        Some(level) => {
            let (graphs, upper_roster) = macros::wire(inputs, level, &inside, &roster)?;
            (Some(graphs), Some(upper_roster))
        }
        None => (None, None),
    };
    let rosters = Rosters { lower: &roster, upper: macro_roster.as_ref().unwrap_or(&roster) };

    let (background, unused) = if plan.parameters.steers_background() {
        let (background, unused) = affinity::pair(inputs, &inside, &roster)?;
        (background, Some(unused))
    } else {
        (background::pair(inputs, &inside, macro_graphs.as_ref(), rosters)?, None)
    };
    let background_edges = background.edge_count();
    let weight_tables = background.weight_tables;
    let spill = inside.spill();
    let checksum = inside.membership_checksum();
    let layers = match &cover {
        None => Layers::stacked(inside, macro_graphs, background.paired),
        Some(cover) => union::merge(inputs, cover, inside, background.paired)?,
    };
    let patch = background::repair(inputs, &layers, rosters, weight_tables.as_ref())?;
    if let Some(tables) = weight_tables {
        tables.retire(runner)?;
    }

    drop(macro_roster);

    let layers = layers.patched(patch);
    let strays = unused.map(|unused| Strays::count(plan, &layers, &roster, &unused));
    let outcome = Outcome { shares, roster, cover, layers, spill, strays, checksum };
    Ok((finish(Graph::new(Arc::clone(plan), outcome, runner.budget()), runner)?, background_edges))
}

impl Parameters {
    /// Generates the graph on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::Refused`] if the graph would not fit the available memory, or if μ is more than the communities allow.
    /// Parameters with `edge_sizes` are refused too: the crate `abcd-hyper` generates their hypergraph. So are
    /// `directed` ones, which [`Digraph`](crate::Digraph) takes, and those with a `snapshot`, which needs `abcd-time`.
    /// With `steps` alone it is the first graph.
    pub fn generate(&self) -> Result<Graph, Error> {
        self.generate_with(&())
    }

    /// [`generate`](Self::generate), reporting to an observer that may cancel.
    pub fn generate_with(&self, observer: &dyn Observer) -> Result<Graph, Error> {
        Ok(generate(self, &self.runner(observer)?)?)
    }
}
