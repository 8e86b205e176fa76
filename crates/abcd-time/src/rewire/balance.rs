//! Stubs that change their part. Without this, what parity and crowding send to the background would add up.

use super::{Rewiring, Site};
use crate::rows::{HOLE, Part, Stub};
use crate::tuning::{DRAWS_OF_A_MEMBER, RETRIES_PER_CUT};

impl Rewiring<'_> {
    /// Gives each mover the cluster degree that it aims at. If ξ must change, every vertex follows that too.
    pub(super) fn reach_aims(&mut self, movers: &[u32]) {
        if let Some(xi) = self.aims.better_xi(self.rows, self.membership) {
            let old_xi = std::mem::replace(&mut self.aims.xi, xi);
            for vertex in 0..self.rows.vertex_count() {
                if self.aims.at(old_xi, vertex, self.rows) != self.aims.at(xi, vertex, self.rows) {
                    self.reach_aim(vertex);
                }
            }
        }
        for &mover in movers {
            self.reach_aim(mover);
        }
    }

    fn reach_aim(&mut self, vertex: u32) {
        let aim = self.aims.of(vertex, self.rows, self.membership);
        for _ in self.rows.cluster_degree(vertex)..aim {
            self.shift(vertex, Part::Background);
        }
        for _ in aim..self.rows.cluster_degree(vertex) {
            self.shift(vertex, Part::Cluster);
        }
        if aim < self.aims.at(self.aims.xi, vertex, self.rows) {
            self.note_short(vertex);
        }
    }

    /// Takes back some stubs that a community has lost to the background, and makes its sum even.
    ///
    /// Lost stubs are tried again in proportion to the community's change, so their share stays that of a fresh graph.
    pub(super) fn balance(&mut self, site: &Site) {
        let (rows, number) = (self.rows, site.community);
        let mut short = std::mem::take(&mut self.membership.get_mut(number).short);
        short.sort_unstable();
        short.dedup();
        short.retain(|&vertex| {
            self.membership.home(vertex) == number
                && rows.cluster_degree(vertex) < self.aims.at(self.aims.xi, vertex, rows)
        });
        let arriving: usize = site.newcomers.iter().map(|&vertex| rows.cluster_degree(vertex) as usize).sum();
        let rate = (RETRIES_PER_CUT * (site.touched.len() + arriving) as f64
            / self.membership.get(number).stubs.max(1) as f64)
            .min(1.0);
        for &vertex in &short {
            for _ in 0..self.rng.round(rate * f64::from(self.shortfall(vertex))) {
                self.shift(vertex, Part::Background);
            }
        }
        self.membership.get_mut(number).short = short;
        if self.membership.get(number).stubs % 2 == 1 {
            self.make_even(number);
        }
    }

    fn shortfall(&self, vertex: u32) -> u32 {
        self.aims.of(vertex, self.rows, self.membership).saturating_sub(self.rows.cluster_degree(vertex))
    }

    /// It brings a vertex nearer its aim if it can. Otherwise a coin decides which way one departs from it.
    fn make_even(&mut self, number: u32) {
        let rows = self.rows;
        if let Some(vertex) = self.membership.get_mut(number).over.take()
            && self.membership.home(vertex) == number
            && rows.cluster_degree(vertex) > self.aims.of(vertex, rows, self.membership)
        {
            return self.shift(vertex, Part::Cluster);
        }
        let community = self.membership.get(number);
        if let Some(&vertex) = community.short.iter().find(|&&vertex| self.shortfall(vertex) > 0) {
            return self.shift(vertex, Part::Background);
        }
        if self.rng.below(2) == 0 {
            let has_room = |&vertex: &u32| rows.cluster_degree(vertex) < rows.degree(vertex).min(community.size - 1);
            if let Some(vertex) = (0..DRAWS_OF_A_MEMBER).map(|_| community.random_member(&mut self.rng)).find(has_room)
            {
                self.membership.get_mut(number).over = Some(vertex);
                return self.shift(vertex, Part::Background);
            }
        }
        // An odd sum is not 0, so some member has a stub.
        let vertex = loop {
            let member = community.random_member(&mut self.rng);
            if rows.cluster_degree(member) > 0 {
                break member;
            }
        };
        self.spill(vertex);
    }

    /// Sends one of a vertex's cluster stubs to the background, until there is room for it again.
    pub(super) fn spill(&mut self, vertex: u32) {
        self.shift(vertex, Part::Cluster);
        self.note_short(vertex);
    }

    fn note_short(&mut self, vertex: u32) {
        let home = self.membership.home(vertex);
        self.membership.get_mut(home).short.push(vertex);
    }

    /// Makes one of a vertex's slots in this part a hole of the other part. If the part has no hole, a random edge is cut.
    fn shift(&mut self, vertex: u32, from: Part) {
        let rows = self.rows;
        let slots = rows.slots_in(vertex, from);
        let (near, far) = match from {
            Part::Cluster => (&mut self.touched, &mut self.loose),
            Part::Background => (&mut self.loose, &mut self.touched),
        };
        let slot = rows.find(slots.clone(), HOLE).unwrap_or_else(|| slots.start + self.rng.index(slots.len()));
        let neighbour = rows.get(slot);
        if neighbour != HOLE {
            rows.cut([vertex, neighbour], from, self.log);
            near.push(neighbour);
        }
        rows.shift(Stub { vertex, slot });
        far.push(vertex);
        let home = self.membership.home(vertex);
        let stubs = &mut self.membership.get_mut(home).stubs;
        *stubs = if from == Part::Cluster { *stubs - 1 } else { *stubs + 1 };
    }
}
