//! Which arcs a graph under repair has.

use abcd_base::edge::{Edge, WordMap};

use crate::lockstep::count_up_to;
use crate::wiring::Changes;

/// The graph before the repair.
#[derive(Clone, Copy)]
pub(in crate::directed) struct Stored<'a> {
    /// A source's sorted targets.
    pub row: &'a (dyn Fn(u32) -> &'a [u32] + Sync),
    /// Whether a graph that this one must not repeat has the arc.
    pub is_elsewhere: &'a (dyn Fn(Edge) -> bool + Sync),
}

#[derive(Clone, Copy)]
struct Presence {
    now: bool,
    at_first: bool,
}

pub(super) struct Arcs<'a> {
    stored: Stored<'a>,
    changed: WordMap<Edge, Presence>,
}

impl<'a> Arcs<'a> {
    pub fn new(stored: Stored<'a>, collisions: usize) -> Self {
        // A switching removes one arc and adds two.
        Self { stored, changed: WordMap::with_capacity_and_hasher(3 * collisions, Default::default()) }
    }

    /// Whether the arc is there, if that has ever changed.
    pub fn since_changed(&self, arc: Edge) -> Option<bool> {
        self.changed.get(&arc).map(|presence| presence.now)
    }

    pub fn has(&self, arc: Edge) -> bool {
        let Stored { row, is_elsewhere } = self.stored;
        self.since_changed(arc)
            .unwrap_or_else(|| row(arc.low()).binary_search(&arc.high()).is_ok() || is_elsewhere(arc))
    }

    /// Whether each arc could be added. Their searches overlap.
    pub fn are_free(&self, arcs: &[Edge]) -> Vec<bool> {
        let changes: Vec<_> = arcs.iter().map(|&arc| self.since_changed(arc)).collect();
        let searches: Vec<_> = arcs.iter().map(|arc| ((self.stored.row)(arc.low()), arc.high())).collect();
        let counts = count_up_to(&searches);
        let is_free = |(place, &arc): (usize, &Edge)| {
            let was_there =
                || searches[place].0[..counts[place]].last() == Some(&arc.high()) || (self.stored.is_elsewhere)(arc);
            !arc.is_loop() && !changes[place].unwrap_or_else(was_there)
        };
        arcs.iter().enumerate().map(is_free).collect()
    }

    /// Adds an arc that is absent, or removes one that is there.
    pub fn set(&mut self, arc: Edge, is_there: bool) {
        self.changed.entry(arc).or_insert(Presence { now: is_there, at_first: !is_there }).now = is_there;
    }

    pub fn into_changes(self) -> Changes {
        let mut changes = Changes::default();
        for (arc, Presence { now, at_first }) in self.changed {
            match (now, at_first) {
                (true, false) => changes.added.push(arc),
                (false, true) => changes.removed.push(arc),
                _ => {}
            }
        }
        changes.settle();
        changes
    }
}
