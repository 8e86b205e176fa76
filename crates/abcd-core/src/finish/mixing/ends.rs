//! Each community's edge ends.

use abcd_engine::{Result, spread};

use crate::finish::counters::Counters;
use crate::finish::draft::{AHEAD, Draft};
use crate::graph::Reach;
use crate::params::Model;

pub(super) struct Ends<'a> {
    /// All its members' ends.
    pub volumes: &'a [u64],
    /// Those on edges between communities.
    pub outside: Vec<u64>,
}

/// The sum of each community's degrees, which no switching changes.
pub(super) fn volumes(draft: &Draft) -> Result<Vec<u64>> {
    let volumes = Counters::new(draft.community_count());
    let add_to = |add: &dyn Fn(u32, u64), vertex: u32, ends: u64| {
        for &community in draft.homes.of(vertex) {
            add(community, ends);
        }
    };
    if draft.plan.parameters.model == Model::Configuration {
        spread(draft.plan.ranges.ranges(), |ids| {
            let add = volumes.adder();
            for (vertex, degree) in ids.clone().zip(draft.graph.degrees(ids)) {
                add_to(&add, vertex, degree as u64);
            }
        });
    } else {
        draft.scan(Reach::All, |(), edges| {
            let add = volumes.adder();
            for end in edges.iter().flat_map(|edge| edge.ends()) {
                add_to(&add, end, 1);
            }
        })?;
    }
    Ok(volumes.totals())
}

impl<'a> Ends<'a> {
    pub fn count(draft: &Draft, volumes: &'a [u64]) -> Result<Self> {
        let outside = Counters::new(volumes.len());
        draft.scan(Reach::Crossing, |(), edges| {
            let add = outside.adder();
            for (place, &edge) in edges.iter().enumerate() {
                if let Some(later) = edges.get(place + AHEAD) {
                    draft.prefetch(later.high());
                }
                if draft.crosses(edge) {
                    for &community in edge.ends().into_iter().flat_map(|end| draft.homes.of(end)) {
                        add(community, 1);
                    }
                }
            }
        })?;
        Ok(Self { volumes, outside: outside.totals() })
    }

    /// The community's own edges. In a cover this counts some that lie in its members' other communities.
    pub fn inside_edges(&self, community: usize) -> u64 {
        (self.volumes[community] - self.outside[community]) / 2
    }
}
