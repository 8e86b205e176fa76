//! Whether the degrees explain what is left unconnected. If they do not, the switchings have only given up.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_engine::Result;

use crate::finish::draft::Draft;
use crate::kinds::{KINDS, Reach};

/// Where the degrees are too low. A vertex's degree counts as shared evenly among its communities.
pub(in crate::finish) struct Shortage {
    /// For each community, whether its members have too few edge ends for a tree.
    pub of_communities: Vec<bool>,
    /// Whether there are too few edge ends to join the communities as well.
    pub of_graph: bool,
}

impl Shortage {
    pub fn find(draft: &Draft) -> Result<Self> {
        let degrees: Vec<AtomicU32> = (0..draft.homes().vertex_count()).map(|_| AtomicU32::new(0)).collect();
        for kind in KINDS {
            draft.edges.scan(kind, Reach::All, |(), edges| {
                for end in edges.iter().flat_map(|edge| edge.ends()) {
                    degrees[end as usize].fetch_add(1, Relaxed);
                }
            })?;
        }

        let count = draft.community_count();
        let mut ends = vec![0.0; count];
        let mut has_bare_member = vec![false; count];
        for (vertex, degree) in (0..).zip(degrees) {
            let homes = draft.homes().of(vertex);
            let share = f64::from(degree.into_inner()) / homes.len() as f64;
            for &community in homes {
                ends[community as usize] += share;
                has_bare_member[community as usize] |= share < 1.0;
            }
        }

        let mut of_communities = vec![false; count];
        let mut of_graph =
            has_bare_member.contains(&true) || draft.graph.edge_count() + 1 < u64::from(draft.homes().vertex_count());
        for community in draft.plan.first_community()..count {
            let size = draft.plan.communities[community].size;
            let ends_of_tree = 2.0 * (f64::from(size) - 1.0);
            of_communities[community] = size > 1 && (has_bare_member[community] || ends[community] < ends_of_tree);
            of_graph |= ends[community] <= ends_of_tree;
        }
        Ok(Self { of_communities, of_graph })
    }
}
