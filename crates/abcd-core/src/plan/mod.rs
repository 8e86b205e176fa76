//! Everything that is decided before the first vertex is touched. Parameters go in, and a [`Plan`] comes out.
//!
//! The plan is small, and follows from the parameters alone, so every worker of a cluster makes its own.

mod cohorts;
mod communities;
mod given;
mod groups;
mod growth;
mod macros;
mod numbering;
mod seating;

use std::sync::Arc;

use abcd_base::cuts::Cuts;
use abcd_base::laws::Levels;
use abcd_base::message::Warnings;
use abcd_base::random::Key;
use abcd_engine::{Error, Result, Runner};
pub(crate) use cohorts::Cohorts;
pub(crate) use communities::Community;
use given::Given;
pub(crate) use given::places;
pub(crate) use groups::{Groups, Kind, Portion};
pub(crate) use macros::MacroLevel;
pub use numbering::Numbering;
pub(crate) use seating::Seating;

use crate::params::{Order, Parameters, ParametersInternals as _};
use crate::sequences;
use crate::tuning::VERTEX_COST;

pub(crate) struct Plan {
    pub parameters: Parameters,
    pub key: Key,
    pub levels: Arc<Levels>,
    /// The outliers first, if there are any, and then by descending capacity. The pipeline knows a community by its
    /// place here.
    pub communities: Vec<Community>,
    /// For a random assignment. With a given membership or shared vertices there are none.
    pub cohorts: Cohorts,
    pub seating: Option<Seating>,
    /// The sum of the outliers' weights, or its mean.
    pub outlier_volume: f64,
    pub groups: Groups,
    pub numbering: Numbering,
    /// Ranges of ids of about equal cost, as `numbering` gives them.
    pub assign_ranges: Cuts,
    /// Ranges of final ids of about equal cost: the background graph's shards. They differ from `assign_ranges` only in community order.
    pub ranges: Cuts,
    /// Each community's size before it grew, if communities grow.
    pub primary_sizes: Option<Vec<u32>>,
    pub macros: Option<Box<MacroLevel>>,
    /// 1 − ξφ: the share of a degree that must fit a vertex's communities, when all have one ξ.
    pub inside_share: f64,
    pub warnings: Warnings,
}

impl Plan {
    pub fn new(parameters: &Parameters, runner: &Runner) -> Result<Self> {
        let key = Key::new(parameters.seed);
        let mut warnings = parameters.warnings.clone();
        let levels = sequences::degrees(parameters, runner, &mut warnings)?;
        let (sizes, nesting) = sequences::sizes(parameters, runner)?;
        let mut communities = communities::communities(parameters, &sizes);
        let first = usize::from(parameters.outliers > 0);
        let numbering = Numbering::new(parameters);
        let given = parameters
            .membership
            .as_deref()
            .map(|given| Given::new(given, &levels, &numbering, &mut communities, first));
        let seating =
            parameters.sharing.map(|asked| Seating::new(parameters, asked, &levels, &communities, &mut warnings));
        let cohorts = if given.is_some() || seating.is_some() {
            Cohorts::none()
        } else {
            Cohorts::new(parameters, &levels, &communities, &mut warnings)
        };
        let mut volumes = match (&given, &seating) {
            (Some(given), _) => given.volumes(),
            (None, Some(seating)) => seating.expected_volumes(&communities),
            (None, None) => cohorts.expected_volumes(&communities),
        };
        if let Some(seating) = &seating {
            let xi = seating.xi(parameters, &volumes[first..]).map_err(|refusal| Error::Rejected(refusal.into()))?;
            communities::open_to_cover(&mut communities[first..]);
            for community in &mut communities[first..] {
                community.mixing = xi;
            }
        }
        let primary_sizes =
            parameters.overlap.map(|asked| growth::grow(asked, key, &mut communities[first..], &mut volumes[first..]));

        let total_cost = levels.volume() + VERTEX_COST * f64::from(parameters.vertices);
        let task = parameters.tuning.task_cost(total_cost);
        let assign_ranges = numbering.balanced_ranges(&levels, task);
        let ranges = match parameters.order {
            Order::Community => ranges_by_community(&communities, &volumes, task),
            _ => assign_ranges.clone(),
        };
        let mut groups = Groups::new(parameters, &communities, &volumes, task, assign_ranges.len());
        if let Some(given) = given {
            given.recut(&mut groups, &assign_ranges);
        }
        let plan = Self {
            parameters: parameters.clone(),
            key,
            levels,
            groups,
            outlier_volume: volumes[..first].iter().sum(),
            communities,
            cohorts,
            seating,
            numbering,
            assign_ranges,
            ranges,
            primary_sizes,
            macros: None,
            inside_share: communities::inside_share(parameters, &sizes),
            warnings,
        };
        let macros = nesting.map(|nesting| Box::new(MacroLevel::new(&plan, &nesting, &volumes, task)));
        Ok(Self { macros, ..plan })
    }

    /// The plan of a later snapshot, with communities of these sizes by number. It serves only to store and read rows.
    pub fn of_snapshot(&self, step: u64, sizes: &[u32]) -> Self {
        let community = |(&size, number)| Community { number, size, mixing: 0.0, capacity: f64::INFINITY };
        Self {
            parameters: self.parameters.with_snapshot(Some(step)),
            levels: Arc::clone(&self.levels),
            communities: sizes.iter().zip(0..).map(community).collect(),
            cohorts: Cohorts::none(),
            seating: None,
            groups: Groups::none(),
            numbering: Numbering::new(&self.parameters),
            assign_ranges: self.assign_ranges.clone(),
            ranges: self.ranges.clone(),
            primary_sizes: None,
            macros: None,
            warnings: self.warnings.clone(),
            ..*self
        }
    }

    /// The first community that is not the outliers.
    pub fn first_community(&self) -> usize {
        usize::from(self.parameters.outliers > 0)
    }

    pub fn is_outliers(&self, community: usize) -> bool {
        community == 0 && self.parameters.outliers > 0
    }

    /// The most neighbours that a member can have in its cluster graph.
    pub fn most_inside(&self, community: usize) -> f64 {
        if self.parameters.multigraph { f64::INFINITY } else { f64::from(self.communities[community].size - 1) }
    }

    /// Whether the community's cluster graph must place every stub, at any price.
    pub fn keeps_inside_stubs(&self, community: usize) -> bool {
        self.parameters.has_inside_degrees() || self.is_closed(community)
    }

    /// Whether no edge may leave the community. The outliers are closed when every community is.
    pub fn is_closed(&self, community: usize) -> bool {
        if self.is_outliers(community) {
            self.communities[1..].iter().all(|other| other.mixing == 0.0)
        } else {
            self.communities[community].mixing == 0.0
        }
    }
}

/// Ranges that cost about `task` each, of ids that go community by community.
fn ranges_by_community(communities: &[Community], volumes: &[f64], task: f64) -> Cuts {
    let mut by_number = vec![(0, 0.0); communities.len()];
    for (community, volume) in communities.iter().zip(volumes) {
        by_number[community.number as usize] = (community.size, volume / f64::from(community.size) + VERTEX_COST);
    }
    Cuts::balanced(by_number, task)
}
