//! The dealt edges, sent to the range of their smaller end, and stored as its rows.

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::{self, Edge, fingerprint_of, from_vertices};
use abcd_engine::{Result, Runner, result};

use super::deal::SavedDealt;
use super::links::SavedLinks;
use super::{Barrier, STAGE};
use crate::wiring::Tally;
use crate::wiring::sharded::{Paired, SavedPaired};

result! {
    /// The edges of the links whose first side is in one portion.
    pub(super) struct Routed as SavedRouted {
        /// The bounds of each range's edges.
        bounds: [u32],
        edges: [Edge],
        /// The edges that the barrier forbids, sorted. They are not among the others.
        barred: [Edge],
    }
}

#[derive(Default)]
struct Buffers {
    edges: Vec<Edge>,
    ranges: Vec<u32>,
    by_range: Vec<u64>,
}

/// The [`Routed`] edges of each portion.
pub(super) fn route(
    runner: &Runner,
    barrier: &Barrier,
    links: &SavedLinks,
    dealt: &[SavedDealt],
) -> Result<Vec<SavedRouted>> {
    let plan = barrier.plan;
    runner.stage(STAGE, dealt.len(), |portion, Buffers { edges, ranges, by_range }, sink| {
        let links = links.get();
        let dealt: Vec<&[u32]> = dealt.iter().map(|own| own.get().vertices).collect();
        let mut barred = Vec::new();
        edges.clear();
        for section in links.sections_of(portion) {
            let near = links.sections[section];
            for (start, side) in links.sides_of(section) {
                if (section as u32, start) > (side.far_section, side.far_start) {
                    continue;
                }
                let far = links.sections[side.far_section as usize];
                let own = &dealt[portion][start as usize..][..side.edges as usize];
                let others = &dealt[far.portion as usize][side.far_start as usize..];
                let first = edges.len();
                edges.extend(own.iter().zip(others).map(|(&u, &v)| Edge::new(u, v)));
                if near.pool == far.pool {
                    barred.extend(edges.extract_if(first.., |edge| barrier.forbids(*edge, near.is_mixed == 1)));
                }
            }
        }
        barred.sort_unstable();

        ranges.clear();
        ranges.extend(edges.iter().map(|edge| plan.ranges.find(edge.low()) as u32));
        // Each cursor moves from its range's start to its end, which leaves the bounds.
        let mut bounds = vec![0; plan.ranges.len() + 1];
        let cursors = &mut bounds[1..];
        for &range in ranges.iter() {
            cursors[range as usize] += 1;
        }
        counts_to_starts(cursors);
        let by_range = front(by_range, edges.len());
        let labelled = |at: usize| (ranges[at] as usize, edges[at]);
        abcd_base::sort::scatter(
            edges.len(),
            labelled,
            |(range, _)| range,
            cursors,
            |at, (_, edge)| by_range[at] = edge.0,
        );
        Routed { bounds: &bounds, edges: bytemuck::cast_slice(by_range), barred: &barred }.save(sink)
    })
}

/// Each range's rows. The edges that still collide are left out of them.
pub(super) fn by_range(runner: &Runner, barrier: &Barrier, routed: &[SavedRouted]) -> Result<Vec<SavedPaired>> {
    let plan = barrier.plan;
    runner.stage(STAGE, plan.ranges.len(), |range, (edges, targets): &mut (Vec<Edge>, Vec<u32>), sink| {
        let ids = plan.ranges.range(range);
        let mut collisions = Vec::new();
        edges.clear();
        for own in routed.iter().map(SavedRouted::get) {
            edges.extend(&own.edges[between(own.bounds, range)]);
            collisions.extend(from_vertices(own.barred, &ids));
        }
        edge::sort(edges);
        edges.dedup_by(|later, kept| {
            if later == kept {
                collisions.push(*later);
            }
            later == kept
        });

        let mut bounds = vec![0; if edges.is_empty() { 0 } else { ids.len() + 1 }];
        for edge in edges.iter() {
            bounds[(edge.low() - ids.start) as usize] += 1;
        }
        counts_to_starts(&mut bounds);
        targets.clear();
        targets.extend(edges.iter().map(|edge| edge.high()));
        let crossing = barrier.homes.count_crossing(edges);
        let tally = Tally { edges: edges.len() as u64, crossing, fingerprint: fingerprint_of(edges) };
        Paired { tally, siblings: 0, bounds: &bounds, targets, collisions: &collisions }.save(sink)
    })
}
