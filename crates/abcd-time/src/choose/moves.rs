//! Vertices that go to another community.

use super::{Chooser, Urn};
use crate::tuning::{DRAWS_OF_A_COMMUNITY, DRAWS_OF_A_TRADER, MOST_REFUSALS};

impl Chooser<'_> {
    /// Moves so many uniform vertices, or as many as it can. Returns their number.
    pub fn moves(&mut self, wanted: u64) -> u64 {
        let mut urn = Urn::new(self.rows.vertex_count());
        let mut made = 0;
        let mut refusals = 0;
        while made < wanted && refusals < MOST_REFUSALS {
            let Some(vertex) = urn.draw(self.rng) else { break };
            if !self.is_free(vertex) {
                continue;
            }
            // A trade moves two, so it may make the last move only if nothing else can.
            let may_trade = wanted - made > 1 || refusals >= MOST_REFUSALS / 64;
            let moved = self.try_move(vertex, may_trade);
            made += moved;
            refusals = if moved > 0 { 0 } else { refusals + 1 };
        }
        made
    }

    /// Returns how many vertices have moved. Where a bound on the sizes is in the way, two trade places.
    fn try_move(&mut self, vertex: u32, may_trade: bool) -> u64 {
        let home = self.membership.home(vertex);
        let Some(target) = self.destination(vertex, self.bounds.max) else { return 0 };
        if self.membership.size(target) < self.bounds.max && self.can_spare(vertex) {
            self.reassign(vertex, target);
            return 1;
        }
        if !may_trade || !self.fits(vertex, self.membership.size(target)) {
            return 0;
        }
        for _ in 0..DRAWS_OF_A_TRADER {
            let trader = self.membership.get(target).random_member(self.rng);
            if self.is_free(trader) && self.fits(trader, self.membership.size(home)) {
                self.reassign(vertex, target);
                self.reassign(trader, home);
                return 2;
            }
        }
        0
    }

    /// Another community that the vertex fits, with at most `most` members, drawn in proportion to its size.
    pub(super) fn destination(&mut self, vertex: u32, most: u32) -> Option<u32> {
        let membership = &*self.membership;
        let least = self.fit.least_size(self.rows.degree(vertex)) - 1;
        let admits = |&community: &u32| {
            community >= membership.first
                && community != membership.home(vertex)
                && (least..=most).contains(&membership.size(community))
        };
        let mut draws = (0..DRAWS_OF_A_COMMUNITY).map(|_| membership.homes[self.rng.index(membership.homes.len())]);
        if let Some(community) = draws.find(admits) {
            return Some(community);
        }
        let all: u64 = membership.living().filter(admits).map(|community| u64::from(membership.size(community))).sum();
        let drawn = self.rng.below(all.max(1));
        let mut passed = 0;
        membership.living().filter(admits).find(|&community| {
            passed += u64::from(membership.size(community));
            passed > drawn
        })
    }
}
