//! The background's edges that lie elsewhere than the affinity or the inside degrees ask.

use std::cmp::Reverse;

use abcd_base::edge::{Edge, WordMap};
use bytemuck::{Pod, Zeroable};

use super::SavedUnused;
use crate::plan::Plan;
use crate::wiring::changes::Changes;
use crate::wiring::sharded::collisions;
use crate::wiring::{Homes, Layers, Roster};

/// A community with stubs that its partners could not take.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shortfall {
    /// Its place in the plan.
    pub community: u64,
    pub unused: u64,
    /// All its background stubs.
    pub stubs: u64,
}

/// What a steered background has missed, before any finishing.
pub(crate) struct Strays {
    /// With an affinity, the edges beyond each pair's count. Without, by how many the edges between communities miss
    /// the background's.
    pub edges: u64,
    pub background_edges: u64,
    /// By descending number of unused stubs.
    pub shortfalls: Vec<Shortfall>,
    /// The two communities between which the most edges still collided after the mending.
    pub most_crowded: Option<[u32; 2]>,
    /// The first community whose cluster graph left stubs to the background.
    pub first_spilling: Option<u32>,
}

impl Strays {
    /// `layers` have their last patch.
    pub fn count(plan: &Plan, layers: &Layers, roster: &Roster, unused: &SavedUnused) -> Self {
        let homes = Homes::new(plan, roster);
        let pair_of = |edge: &Edge| Edge::new(homes.of(edge.low()), homes.of(edge.high()));
        let collisions = collisions(layers.ranges());
        // What each pair of communities has, less what it should have.
        let mut surpluses = WordMap::<Edge, i64>::default();
        for edge in &collisions {
            *surpluses.entry(pair_of(edge)).or_default() -= 1;
        }
        let most_crowded = surpluses.iter().map(|(&pair, &surplus)| (surplus, pair)).min().map(|(_, pair)| pair.ends());
        let mut changes = Changes::default();
        if let Some(patch) = layers.last_patch() {
            patch.append_to(&mut changes);
        }
        for (edges, change) in [(&changes.added, 1), (&changes.removed, -1)] {
            for edge in edges {
                *surpluses.entry(pair_of(edge)).or_default() += change;
            }
        }

        let clusters = layers.clusters().expect("a steered background has no cover");
        let tally = layers.tally();
        let background_edges = tally.edges - clusters.tally().edges;
        let edges = if plan.parameters.has_affinity() {
            let moved: u64 = surpluses.values().map(|&surplus| surplus.max(0) as u64).sum();
            (unused.get().edges + moved).min(tally.edges)
        } else {
            background_edges.abs_diff(tally.crossing)
        };
        let mut shortfalls = unused.get().shortfalls.to_vec();
        shortfalls.sort_by_key(|shortfall| Reverse(shortfall.unused));
        Self { edges, background_edges, shortfalls, most_crowded, first_spilling: clusters.first_spilling(plan) }
    }
}
