//! Communities in groups, and groups in portions: the tasks of every stage that works by community.

use std::ops::Range;

use abcd_base::cuts::Cuts;

use super::Community;
use crate::params::{Mixing, Parameters};
use crate::tuning::{DENSE_PAIRS_PER_STUB, VERTEX_COST};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Whole communities in one portion.
    Block,
    /// One community that is too large for a task. Its portions are its shards.
    Giant,
    /// The outliers, in as many portions as they need. Outliers that were given inside degrees are a giant instead.
    Outliers,
}

pub(crate) struct Groups {
    pub kinds: Vec<Kind>,
    /// Each group's communities.
    pub communities: Cuts,
    /// Each community's group.
    pub of_community: Vec<u32>,
    /// Each group's slots.
    pub slots: Cuts,
    /// Each group's portions.
    pub portions: Cuts,
    /// Each portion's assign ranges.
    assign_ranges: Vec<Range<usize>>,
}

/// One task's share of a group.
pub(crate) struct Portion {
    pub group: usize,
    pub kind: Kind,
    pub communities: Range<usize>,
    /// The portion holds the group's vertices from these of the plan's assign ranges.
    pub assign_ranges: Range<usize>,
}

impl Groups {
    /// For a graph whose edges are given, so that no task wires a community.
    pub fn none() -> Self {
        let no_cuts = || Cuts::from_lengths([]);
        Self {
            kinds: Vec::new(),
            communities: no_cuts(),
            of_community: Vec::new(),
            slots: no_cuts(),
            portions: no_cuts(),
            assign_ranges: Vec::new(),
        }
    }

    pub fn new(
        parameters: &Parameters,
        communities: &[Community],
        volumes: &[f64],
        task: f64,
        assign_ranges: usize,
    ) -> Self {
        let tuning = &parameters.tuning;
        let outliers_kind = match &parameters.mixing {
            Mixing::Inside(given) if given.joins_outliers => Kind::Giant,
            _ => Kind::Outliers,
        };
        // Each group's kind, communities, slots and cost.
        let mut groups = Vec::<(Kind, u32, u32, f64)>::new();
        for (index, (community, &volume)) in communities.iter().zip(volumes).enumerate() {
            let size = f64::from(community.size);
            let dense = !parameters.multigraph && size * size <= DENSE_PAIRS_PER_STUB * volume;
            let kind = if index == 0 && parameters.outliers > 0 {
                outliers_kind
            } else if community.size > tuning.small_size || !dense && volume > tuning.small_volume.max(2.0 * task) {
                Kind::Giant
            } else {
                Kind::Block
            };
            let cost = volume + VERTEX_COST * size;
            match groups.last_mut() {
                Some((Kind::Block, count, slots, spent)) if kind == Kind::Block && *spent + cost / 2.0 <= task => {
                    *count += 1;
                    *slots += community.size;
                    *spent += cost;
                }
                _ => groups.push((kind, 1, community.size, cost)),
            }
        }
        let portions = |&(kind, _, _, cost): &(Kind, u32, u32, f64)| match kind {
            Kind::Block => 1,
            Kind::Giant | Kind::Outliers => ((cost / task).ceil() as u32).clamp(1, assign_ranges as u32),
        };
        let evenly = |count: usize| {
            (0..count).map(move |index| index * assign_ranges / count..(index + 1) * assign_ranges / count)
        };
        Self {
            kinds: groups.iter().map(|group| group.0).collect(),
            communities: Cuts::from_lengths(groups.iter().map(|group| group.1)),
            of_community: groups
                .iter()
                .zip(0..)
                .flat_map(|(group, index)| std::iter::repeat_n(index, group.1 as usize))
                .collect(),
            slots: Cuts::from_lengths(groups.iter().map(|group| group.2)),
            portions: Cuts::from_lengths(groups.iter().map(portions)),
            assign_ranges: groups.iter().map(|group| portions(group) as usize).flat_map(evenly).collect(),
        }
    }

    /// Gives a group's portions about equal shares of these costs, one for each assign range.
    pub(super) fn recut(&mut self, group: usize, costs: &[f64]) {
        let portions = self.portions_of(group);
        let each = costs.iter().sum::<f64>() / portions.len() as f64;
        let mut spent = 0.0;
        let mut end = 0;
        for (portion, done) in portions.clone().zip(1..) {
            let start = end;
            while end < costs.len() && (done == portions.len() || spent + costs[end] / 2.0 <= each * done as f64) {
                spent += costs[end];
                end += 1;
            }
            self.assign_ranges[portion] = start..end;
        }
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn portion_count(&self) -> usize {
        self.portions.total() as usize
    }

    pub fn portions_of(&self, group: usize) -> Range<usize> {
        abcd_base::cuts::between(self.portions.bounds(), group)
    }

    pub fn giants(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&group| self.kinds[group] == Kind::Giant)
    }

    pub fn portion(&self, index: usize) -> Portion {
        let group = self.portions.find(index as u32);
        Portion {
            group,
            kind: self.kinds[group],
            communities: abcd_base::cuts::between(self.communities.bounds(), group),
            assign_ranges: self.assign_ranges[index].clone(),
        }
    }
}
