//! The last resort for holes that no switching fills: some of the step's changes are taken back.
//!
//! The graph before the step had every degree. So a vertex with a hole has lost more edges than it has gained, and one
//! without has gained as many as it has lost. A trail restores a lost edge. If its far end has no hole, that end gives up
//! a gained edge, which moves the hole on. Each turn shortens the list of changes, so the trail ends.

use abcd_base::edge::{Edge, WordMap};

use super::Rewiring;
use crate::rows::{HOLE, Part};

/// Some edges, by each of their ends.
struct Neighbours(WordMap<u32, Vec<u32>>);

impl Neighbours {
    fn new(edges: &[Edge]) -> Self {
        let mut lists = WordMap::<u32, Vec<u32>>::default();
        for edge in edges {
            lists.entry(edge.low()).or_default().push(edge.high());
            lists.entry(edge.high()).or_default().push(edge.low());
        }
        Self(lists)
    }

    /// Removes one of a vertex's edges, and returns its other end.
    fn take(&mut self, vertex: u32) -> u32 {
        let other = self.0.get_mut(&vertex).and_then(Vec::pop).expect("a step keeps every degree");
        self.0.entry(other).or_default().retain(|&end| end != vertex);
        other
    }
}

impl Rewiring<'_> {
    /// Fills these holes of the background, which are all that there are.
    pub(super) fn follow_trails(&mut self, holes: &[u32]) {
        if holes.is_empty() {
            return;
        }
        let rows = self.rows;
        self.log.net();
        let mut lost = Neighbours::new(&self.log.removed);
        let mut gained = Neighbours::new(&self.log.added);
        let has_hole = |vertex: u32| rows.find(rows.slots_in(vertex, Part::Background), HOLE).is_some();
        for &start in holes {
            let mut next = has_hole(start).then_some(start);
            while let Some(vertex) = next {
                let far = lost.take(vertex);
                next = if has_hole(far) { None } else { Some(gained.take(far)) };
                if let Some(next) = next {
                    self.free([far, next]);
                }
                rows.join([vertex, far], Part::Background, self.log);
            }
        }
    }
}
