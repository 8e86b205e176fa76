//! Edges that are given, stored as the wiring would have left them. Nothing is drawn.

use std::ops::Range;

use abcd_base::common::common_places;
use abcd_base::cuts::Cuts;
use abcd_base::edge::edge_hash;
use abcd_engine::{Result, Runner};
use rayon::prelude::*;

use super::sharded::Paired;
use super::{Layers, Roster, Tally, Vertices};
use crate::communities::Communities;
use crate::plan::{Plan, places};

const STAGE: &str = "store";

/// Each edge in the row of its first end. `edges_of` gives the sorted edges whose first end is among some vertices.
pub(crate) fn layers<Edges: AsRef<[[u32; 2]]>>(
    plan: &Plan,
    communities: &Communities,
    edges_of: impl Fn(Range<u32>) -> Edges + Sync,
    runner: &Runner,
) -> Result<Layers> {
    let rows = runner.stage(STAGE, plan.ranges.len(), |range, (): &mut (), sink| {
        let ids = plan.ranges.range(range);
        let own = edges_of(ids.clone());
        let own = own.as_ref();
        let mut lengths = vec![0; ids.len()];
        let mut tally = Tally { edges: own.len() as u64, ..Tally::default() };
        for &[u, v] in own {
            lengths[(u - ids.start) as usize] += 1;
            tally.crossing += u64::from(common_places([communities.of(u), communities.of(v)]).next().is_none());
            tally.fingerprint = tally.fingerprint.wrapping_add(edge_hash(u, v));
        }
        let rows = Cuts::from_lengths(lengths);
        let targets: Vec<u32> = own.iter().map(|edge| edge[1]).collect();
        Paired { tally, siblings: 0, bounds: rows.bounds(), targets: &targets, collisions: &[] }.save(sink)
    })?;
    Ok(Layers::united(rows))
}

/// Each vertex's community, or the largest of several. `levels` is empty if the plan can tell them.
pub(crate) fn roster(plan: &Plan, communities: &Communities, levels: &[u32], runner: &Runner) -> Result<Roster> {
    let places = places(&plan.communities);
    let ranges = runner.stage(STAGE, plan.ranges.len(), |range, (): &mut (), sink| {
        let ids = plan.ranges.range(range);
        let levels = levels.get(ids.start as usize..ids.end as usize).unwrap_or_default();
        let own: Vec<u32> = ids.map(|id| places[communities.of(id)[0] as usize]).collect();
        Vertices::without_stubs(&own, levels).save(sink)
    })?;
    Ok(Roster(ranges))
}

/// The wrapping sum of the hashes of each vertex with each of its communities.
pub(crate) fn membership_checksum(communities: &Communities) -> u64 {
    let terms = |vertex| communities.of(vertex).iter().map(move |&community| edge_hash(vertex, community));
    (0..communities.vertex_count()).into_par_iter().flat_map_iter(terms).reduce(|| 0, u64::wrapping_add)
}
