//! Communities that split, unite, die and are born. Each method makes as many as it can of those wanted, and counts them.

use std::cmp::Reverse;

use super::{Chooser, Urn};
use crate::step::{Event, EventKind};
use crate::tuning::{MOST_REFUSALS, TRIES_PER_EVENT};

impl Chooser<'_> {
    pub fn splits(&mut self, wanted: u64) -> u64 {
        let mut candidates = self.idle_communities(wanted);
        let mut made = 0;
        while made < wanted {
            let Some(community) = candidates.pop() else { break };
            made += u64::from(self.try_split(community));
        }
        made
    }

    pub fn merges(&mut self, wanted: u64) -> u64 {
        let mut candidates = self.idle_communities(wanted);
        // A community of this size has found no partner, so no larger one will.
        let mut too_large = u32::MAX;
        let mut made = 0;
        while made < wanted {
            let Some(first) = candidates.pop() else { break };
            let size = self.membership.size(first);
            if size >= too_large {
                continue;
            }
            let Some(place) =
                candidates.iter().rposition(|&other| self.membership.size(other) <= self.bounds.max - size)
            else {
                too_large = size;
                continue;
            };
            let mut sides = [first, candidates.swap_remove(place)];
            let volumes = sides.map(|side| u128::from(self.membership.get(side).volume));
            if !self.keeps_mu_in_reach(self.membership.volume_squares + 2 * volumes[0] * volumes[1]) {
                continue;
            }
            sides.sort_by_key(|&side| (Reverse(self.membership.size(side)), side));
            let [community, other] = sides;
            for member in self.members_of(other) {
                self.reassign(member, community);
            }
            self.events.push(Event { kind: EventKind::Merge, community, other: Some(other) });
            made += 1;
        }
        made
    }

    pub fn deaths(&mut self, wanted: u64) -> u64 {
        let mut candidates = self.idle_communities(wanted);
        let mut made = 0;
        let mut failures = 0;
        while made < wanted && failures < TRIES_PER_EVENT {
            let Some(community) = candidates.pop() else { break };
            let has_died = self.try_death(community);
            made += u64::from(has_died);
            failures = if has_died { 0 } else { failures + 1 };
        }
        made
    }

    pub fn births(&mut self, wanted: u64) -> u64 {
        let mut made = 0;
        while made < wanted && !self.bounds.first_sizes.is_empty() && (0..TRIES_PER_EVENT).any(|_| self.try_birth()) {
            made += 1;
        }
        made
    }

    /// The communities that have had no event in this step, in a random order. If no event is wanted, there are none.
    fn idle_communities(&mut self, wanted: u64) -> Vec<u32> {
        if wanted == 0 {
            return Vec::new();
        }
        let mut is_idle = vec![true; self.membership.communities.len()];
        for community in self.events.iter().flat_map(|event| event.communities()) {
            is_idle[community as usize] = false;
        }
        let mut idle: Vec<u32> = self.membership.living().filter(|&community| is_idle[community as usize]).collect();
        self.rng.shuffle(&mut idle);
        idle
    }

    fn members_of(&self, community: u32) -> Vec<u32> {
        self.membership.get(community).members().collect()
    }

    /// The smaller side has a uniform size among those that the bounds and the heaviest member allow.
    fn try_split(&mut self, community: u32) -> bool {
        let size = self.membership.size(community);
        if size / 2 < self.bounds.min {
            return false;
        }
        let mut members = self.members_of(community);
        let heaviest = members.iter().map(|&member| self.rows.degree(member)).max().unwrap_or(0);
        let most = (size / 2).min(size.saturating_sub(self.fit.least_size(heaviest)));
        if most < self.bounds.min {
            return false;
        }
        let leaving = self.bounds.min + self.rng.below(u64::from(most - self.bounds.min) + 1) as u32;
        members.retain(|&member| self.fits(member, leaving));
        if members.len() < leaving as usize {
            return false;
        }
        self.rng.shuffle(&mut members);
        let other = self.membership.found();
        for &member in &members[..leaving as usize] {
            self.reassign(member, other);
        }
        self.events.push(Event { kind: EventKind::Split, community, other: Some(other) });
        true
    }

    fn try_death(&mut self, community: u32) -> bool {
        let kept = self.moves.len();
        // The heaviest go first, since they have the least choice.
        for member in self.members_of(community).into_iter().rev() {
            let Some(target) = self.destination(member, self.bounds.max - 1) else {
                self.undo(kept);
                return false;
            };
            self.reassign(member, target);
        }
        if !self.keeps_mu_in_reach(self.membership.volume_squares) {
            self.undo(kept);
            return false;
        }
        self.events.push(Event { kind: EventKind::Death, community, other: None });
        true
    }

    fn try_birth(&mut self) -> bool {
        let size = self.bounds.first_sizes[self.rng.index(self.bounds.first_sizes.len())];
        let kept = self.moves.len();
        let community = self.membership.found();
        let mut urn = Urn::new(self.rows.vertex_count());
        let mut refusals = 0;
        while self.membership.size(community) < size {
            let Some(vertex) = urn.draw(self.rng).filter(|_| refusals < MOST_REFUSALS) else {
                self.undo(kept);
                self.membership.communities.pop();
                return false;
            };
            if self.is_free(vertex) && self.fits(vertex, size) && self.can_spare(vertex) {
                self.reassign(vertex, community);
                refusals = 0;
            } else {
                refusals += 1;
            }
        }
        self.events.push(Event { kind: EventKind::Birth, community, other: None });
        true
    }
}
