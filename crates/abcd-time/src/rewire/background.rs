//! Filling the background's holes, by the gentlest method that works.

use abcd_base::random::Rng;

use super::pairs::{pair_up, place};
use super::{Rewiring, holes_of};
use crate::rows::{HOLE, Part};
use crate::tuning::{DRAWS_OF_A_STUB, LEAST_TRIES};

impl Rewiring<'_> {
    /// Every hole that is left must be the background's. Afterwards there is none.
    pub(super) fn fill_background(&mut self) {
        let rows = self.rows;
        let mut holes = self.take_holes();
        self.rng.shuffle(&mut holes);
        let partner = |rng: &mut Rng| {
            let mut stubs = (0..DRAWS_OF_A_STUB).map(|_| rows.random_stub(rng));
            stubs.find(|&stub| rows.part_of(stub) == Part::Background && rows.get(stub.slot) != HOLE)
        };
        let unplaced = place(rows, &holes, Part::Background, partner, &mut self.rng, self.log);
        for pair in pair_up(&unplaced) {
            if !(0..LEAST_TRIES).any(|_| self.switch_with_any_edge(pair)) {
                self.loose.extend(pair);
            }
        }
        let holes = self.take_holes();
        self.follow_trails(&holes);
    }

    fn take_holes(&mut self) -> Vec<u32> {
        let mut loose = std::mem::take(&mut self.loose);
        loose.sort_unstable();
        loose.dedup();
        holes_of(self.rows, &loose, Part::Background)
    }

    fn switch_with_any_edge(&mut self, [a, b]: [u32; 2]) -> bool {
        let rows = self.rows;
        let stub = rows.random_stub(&mut self.rng);
        let [x, y] = [stub.vertex, rows.get(stub.slot)];
        if y == HOLE || !rows.can_join(a, x) || !rows.can_join(b, y) {
            return false;
        }
        self.free([x, y]);
        rows.join([a, x], Part::Background, self.log);
        rows.join([b, y], Part::Background, self.log);
        true
    }

    /// Cuts an edge of either part, and leaves a hole in the background at each of its ends.
    pub(super) fn free(&mut self, [u, v]: [u32; 2]) {
        if self.rows.find(self.rows.slots_in(u, Part::Cluster), v).is_none() {
            return self.rows.cut([u, v], Part::Background, self.log);
        }
        self.rows.cut([u, v], Part::Cluster, self.log);
        self.spill(u);
        self.spill(v);
    }
}
