//! With overlap, any two graphs can make the same edge. So all are merged into one set of rows before the last repair.

use super::sharded::collisions;
use super::{Inside, Rows, Tally};
use crate::cuts::counts_to_starts;
use crate::edge::{Edge, edge_hash};
use crate::error::Result;
use crate::overlap::Memberships;
use crate::plan::Plan;
use crate::run::{Blob, Runner, save};
use crate::wiring::rows::Ids;

/// Each range's rows, with their collisions, in the form that the background's have.
pub(super) fn merge(
    plan: &Plan,
    runner: &Runner,
    inside: &Inside,
    background: &[Blob],
    memberships: &Memberships,
) -> Result<Vec<Blob>> {
    runner.stage("pair", plan.ranges.len(), |range, edges: &mut Vec<Edge>, sink| {
        let ids = plan.ranges.range(range);
        edges.clear();
        edges.extend(Rows::of(&background[range], Ids::From(ids.start)).edges());
        let crossing = edges.iter().filter(|&&edge| memberships.crosses(edge)).count() as u64;
        for (group, patch) in inside.patches.iter().enumerate() {
            let patch = patch.map(|patch| patch.narrowed(&ids));
            for part in plan.groups.parts_of(group) {
                edges.extend(
                    inside
                        .rows_in(part, range)
                        .edges()
                        .filter(|&edge| patch.is_none_or(|patch| patch.leaves(edge, true))),
                );
            }
            edges.extend(patch.into_iter().flat_map(|patch| patch.added));
        }
        edges.sort_unstable();
        let mut repeats = collisions(&background[range]).to_vec();
        repeats.extend(edges.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
        edges.dedup();

        let mut bounds = vec![0; ids.len() + 1];
        edges.iter().for_each(|edge| bounds[(edge.low() - ids.start) as usize] += 1);
        counts_to_starts(&mut bounds);
        let fingerprint = edges.iter().fold(0u64, |sum, edge| sum.wrapping_add(edge_hash(edge.low(), edge.high())));
        let targets: Vec<u32> = edges.iter().map(|edge| edge.high()).collect();
        save!(sink, [Tally { edges: edges.len() as u64, crossing, fingerprint }], bounds, targets, repeats)
    })
}
