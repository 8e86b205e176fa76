//! The upper of two levels. It is the model applied again, with the macro communities as its communities, to the stubs
//! that the cluster graphs leave. So it has a plan of its own.

use std::sync::Arc;

use abcd_base::message::Warnings;
use abcd_base::random::Purpose;

use super::{Cohorts, Community, Groups, Numbering, Plan};
use crate::params::{Order, Parameters};
use crate::sequences::Nesting;

pub(crate) struct MacroLevel {
    /// Its communities' places are also their numbers. The outliers are first, if there are any.
    pub plan: Plan,
    /// Each community's macro community.
    pub parents: Vec<u32>,
}

impl MacroLevel {
    /// `volumes` are those expected of the lower level's communities, and `task` is a task's cost.
    pub(super) fn new(lower: &Plan, nesting: &Nesting, volumes: &[f64], task: f64) -> Self {
        let asked = &lower.parameters;
        let mixing = asked.macros.as_ref().map_or(0.0, |macros| macros.mixing);
        let first = lower.first_community();
        let mut communities = lower.communities[..first].to_vec();
        for (&size, number) in nesting.macro_sizes.iter().zip(first as u32..) {
            communities.push(Community { number, size, mixing, capacity: f64::INFINITY });
        }
        // With one ξ, the communities' order by capacity is their order by size.
        let mut parents = vec![0; first];
        parents.extend(nesting.parents.iter().map(|parent| parent + first as u32));

        let share = asked.mixing.asked(0) - mixing;
        let mut macro_volumes = vec![0.0; communities.len()];
        for (&parent, volume) in parents.iter().zip(volumes) {
            macro_volumes[parent as usize] += share * volume;
        }
        // The vertices have their final ids by then, and no order is left to make.
        let parameters = Parameters { order: Order::Degree, ..asked.clone() };
        let plan = Plan {
            groups: Groups::new(&parameters, &communities, &macro_volumes, task, lower.ranges.len()),
            parameters,
            key: lower.key.of(Purpose::Macros),
            levels: Arc::clone(&lower.levels),
            communities,
            cohorts: Cohorts::none(),
            seating: None,
            outlier_volume: lower.outlier_volume,
            numbering: Numbering::ByRank,
            assign_ranges: lower.ranges.clone(),
            ranges: lower.ranges.clone(),
            primary_sizes: None,
            macros: None,
            inside_share: 0.0,
            warnings: Warnings::default(),
        };
        Self { plan, parents }
    }
}
