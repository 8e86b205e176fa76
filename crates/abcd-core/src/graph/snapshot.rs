//! A later snapshot of a changing graph. Its edges and communities are given, and the rest is the first graph's.

use std::ops::Range;
use std::sync::Arc;

use abcd_base::message::{Message, Warnings};
use abcd_engine::{Observer, Runner};

use super::Graph;
use crate::communities::{Communities, CommunitiesInternals as _};
use crate::error::Error;
use crate::plan::Plan;
use crate::wiring::{Spill, given};

/// What every snapshot has of the first graph. It holds none of that graph's edges.
pub struct FirstGraph {
    plan: Arc<Plan>,
    /// Each vertex's level, if the plan cannot tell them.
    levels: Vec<u32>,
    budget: Option<u64>,
    warnings: Warnings,
}

/// What the steps have made of the first graph.
pub struct Snapshot<'a> {
    /// The number of steps taken.
    pub step: u64,
    /// Gives the sorted edges whose smaller end is among some vertices. Every vertex has its first degree.
    pub edges_of: &'a (dyn Fn(Range<u32>) -> Vec<[u32; 2]> + Sync),
    /// Each vertex's community.
    pub communities: Vec<u32>,
    /// The size of each community that there has been.
    pub sizes: Vec<u32>,
    /// The ξ in use.
    pub xi: f64,
    /// Where the steps depart from what was asked.
    pub messages: Vec<Message>,
}

impl FirstGraph {
    /// Copies what the graph's snapshots will need.
    pub fn of(graph: &Graph) -> Self {
        Self {
            plan: Arc::clone(&graph.plan),
            levels: graph.roster.0.iter().flat_map(|stored| stored.get().levels).copied().collect(),
            budget: graph.budget,
            warnings: graph.warnings.clone(),
        }
    }

    /// The snapshot as a graph, whose communities keep their numbers, and whose parameters have `snapshot`.
    pub fn store(&self, snapshot: Snapshot, observer: &dyn Observer) -> Result<Graph, Error> {
        let Snapshot { step, edges_of, communities, sizes, xi, messages } = snapshot;
        let runner = &Runner::new(observer);
        let plan = self.plan.of_snapshot(step, &sizes);
        let communities = Communities::of_partition(communities, sizes.len() as u32);
        let layers = given::layers(&plan, &communities, edges_of, runner)?;
        let mut community_xi = vec![xi; sizes.len()];
        community_xi[..plan.first_community()].fill(1.0);
        let mut warnings = self.warnings.clone();
        warnings.extend(messages);
        Ok(Graph {
            roster: given::roster(&plan, &communities, &self.levels, runner)?,
            plan: Arc::new(plan),
            cover: None,
            tally: layers.tally(),
            layers,
            finishing: None,
            macro_figures: None,
            weights: None,
            clustering_coefficient: None,
            spill: Spill::default(),
            strays: None,
            checksum: given::membership_checksum(&communities),
            budget: self.budget,
            xi: Some(xi),
            sizes,
            community_xi,
            warnings,
        })
    }
}
