//! Each community's edge ends.

use abcd_base::counters::Counters;
use abcd_engine::Result;
use abcd_system::spread::spread;

use crate::finish::draft::Draft;
use crate::kinds::{CROSSING, KINDS, Reach, looking_ahead};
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
    let add_to = |counts: &mut [u64], vertex: u32, ends: u64| {
        for &community in draft.homes().of(vertex) {
            counts[community as usize] += ends;
        }
    };
    if draft.plan.parameters.model == Model::Configuration {
        spread(draft.plan.ranges.ranges(), |ids| {
            let mut counts = volumes.own();
            for (vertex, degree) in ids.clone().zip(draft.graph.degrees(ids)) {
                add_to(&mut counts, vertex, degree as u64);
            }
        });
    } else {
        for kind in KINDS {
            draft.edges.scan(kind, Reach::All, |(), edges| {
                let mut counts = volumes.own();
                for end in edges.iter().flat_map(|edge| edge.ends()) {
                    add_to(&mut counts, end, 1);
                }
            })?;
        }
    }
    Ok(volumes.totals())
}

impl<'a> Ends<'a> {
    pub fn count(draft: &Draft, volumes: &'a [u64]) -> Result<Self> {
        let outside = Counters::new(volumes.len());
        let homes = draft.homes();
        draft.edges.scan(CROSSING, Reach::All, |(), edges| {
            let counts = &mut outside.own()[..];
            looking_ahead(
                edges,
                |edge| draft.edges.prefetch(edge.high()),
                |edge| {
                    for end in edge.ends() {
                        for &community in homes.of(end) {
                            counts[community as usize] += 1;
                        }
                    }
                },
            );
        })?;
        Ok(Self { volumes, outside: outside.totals() })
    }

    /// Allows for switchings that a community has made. What they did to others is left out, so the counts are then only
    /// good enough to size samples.
    pub fn shift(&mut self, community: usize, switchings: i64) {
        self.outside[community] = self.outside[community].saturating_add_signed(2 * switchings);
    }

    /// The community's own edges. In a cover this counts some that lie in its members' other communities.
    pub fn inside_edges(&self, community: usize) -> u64 {
        self.volumes[community].saturating_sub(self.outside[community]) / 2
    }
}
