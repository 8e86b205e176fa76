//! The busiest round of making the mixing exact.
//!
//! Where the goal is within reach, that is the first round. Where it is not, each fruitless round doubles the sample,
//! until it holds every edge.

use super::Round;
use super::outline::{Outline, Typical};
use crate::estimate::crowding::Members;
use crate::params::{Mixing, Parameters};
use crate::tuning::{PARTNERS_PER_PROPOSAL, sample_size};

pub(super) const COSTS: Round = Round { edges: 24.0, entries: 16.0, most_entries: 40.0, switchings: 100.0 };
/// The share of a community's collisions that its repair moves to the background.
const MOVED_SHARE: f64 = 0.08;
/// That share where communities overlap, or a member has as many inside edges as its community can hold.
const CROWDED_MOVED_SHARE: f64 = 0.4;
/// Where repairs move this share of all edges, some of them cannot be moved back.
const STUBBORN_SHARE: f64 = 0.01;

/// How far some communities are from their goal, in edges between communities.
#[derive(Clone, Copy, Default)]
struct Gap {
    goal: f64,
    lacking: f64,
    excess: f64,
    /// The edges that lead outside in any graph, since their vertices have more than their community has members.
    forced: f64,
}

impl Gap {
    fn of(community: &Typical, outline: &Outline) -> Self {
        let volume = community.volume();
        let goal = community.asked * volume / 2.0;
        let planned = community.xi * volume * (1.0 - community.share) / 2.0;
        let is_full = |class: &Members| class.count > 0.0 && (1.0 - community.xi) * class.degree >= community.size;
        let is_crowded = outline.depth > 1.0 || community.members.iter().any(is_full);
        let moved_share = if is_crowded { CROWDED_MOVED_SHARE } else { MOVED_SHARE };
        let moved = community.outside_ends() / 2.0 - planned + moved_share * community.collisions * outline.depth;
        let beyond = |degree: f64| (degree + 1.0 - community.size).max(0.0);
        let forced = community.members.iter().map(|class| class.count * beyond(class.degree) / 2.0).sum();
        let edges_of_others = outline.edges - volume / 2.0;
        Self { goal, lacking: (goal - planned).min(edges_of_others).max(0.0), excess: moved.max(0.0), forced }
    }

    fn add(&mut self, other: Self, times: f64) {
        self.goal += times * other.goal;
        self.lacking += times * other.lacking;
        self.excess += times * other.excess;
        self.forced += times * other.forced;
    }

    /// Whether the goal is below the least that can be reached, or too near it for most switchings to succeed.
    fn is_too_low(self) -> bool {
        self.forced >= 0.5 && self.forced + self.excess > self.goal
    }
}

pub(super) fn round(parameters: &Parameters, outline: &Outline) -> Round {
    let is_overall = matches!(parameters.mixing, Mixing::Mu { local: false, .. });
    let mut overall = Gap::default();
    for community in &outline.communities {
        overall.add(Gap::of(community, outline), community.count);
    }
    let is_overall_too_low = overall.is_too_low() || overall.excess > overall.goal + STUBBORN_SHARE * outline.edges;
    let is_too_high = is_too_high(parameters, outline);

    let mut round = Round::default();
    for community in &outline.communities {
        let gap = Gap::of(community, outline);
        let is_too_low = if is_overall { is_overall_too_low } else { gap.is_too_low() };
        let wanted = |switchings: f64| if switchings > 0.0 { sample_size(switchings as u64, 0) as f64 } else { 0.0 };
        let inside = community.inside_edges();
        let outside = community.outside_ends();
        let (edges, entries) = if is_too_low {
            (inside + outside / 2.0, inside + outside)
        } else if is_too_high {
            (inside, inside)
        } else {
            let entries = wanted(gap.lacking).min(inside) + wanted(gap.excess).min(outside);
            (entries, entries)
        };
        round.edges += community.count * edges;
        round.entries += community.count * entries;
        round.most_entries = round.most_entries.max(community.count.min(1.0) * entries);
    }
    let partners = sample_size(PARTNERS_PER_PROPOSAL * overall.lacking as u64, 0) as f64;
    round.edges = if is_too_high { outline.edges } else { (round.edges + partners).min(outline.edges) };
    round.switchings = overall.lacking + overall.excess;
    round
}

/// Whether some community is asked for more outside edges than the others can take, or than leaves it a tree.
fn is_too_high(parameters: &Parameters, outline: &Outline) -> bool {
    outline.communities.iter().filter(|community| community.count >= 0.5).any(|community| {
        let volume = community.volume();
        let outside_ends = community.asked * volume;
        let ends_of_others = 2.0 * outline.edges - volume;
        let is_lopsided = outside_ends > community.asked.max(0.5) * ends_of_others;
        is_lopsided || parameters.connected && volume - outside_ends < 2.0 * (community.size - 1.0)
    })
}
