//! Placing the collisions of a sharded matching. Stored rows never change, so the result is a patch.

use abcd_base::edge::{self, Edge, WordMap};
use abcd_base::random::Rng;
use abcd_engine::{Result, Runner, Sink};

use super::trails;
use crate::tuning::{TRIES_PER_SUCCESS, TRIES_PER_TURN, patience};
use crate::wiring::store::{Counts, Ids, NumberedEdges, Patch, SavedPatch};
use crate::wiring::{Changes, Tally};

pub(super) struct Repair<'a> {
    runner: &'a Runner<'a>,
    /// Whether the graph had an arc before this repair.
    had: &'a dyn Fn(Edge) -> bool,
    /// Whether each arc that has changed is there.
    changed: WordMap<Edge, bool>,
    /// Every arc that was added, in turn, whether or not it is still there.
    added: Vec<Edge>,
    /// The collisions that have found no place yet.
    pub pending: Vec<Edge>,
    pub counts: Counts,
    rng: Rng,
}

impl<'a> Repair<'a> {
    pub fn new(runner: &'a Runner<'a>, had: &'a dyn Fn(Edge) -> bool, mut pending: Vec<Edge>, mut rng: Rng) -> Self {
        // Sorted collisions would give the first vertices the first choice.
        rng.shuffle(&mut pending);
        Self { runner, had, changed: WordMap::default(), added: Vec::new(), pending, counts: Counts::default(), rng }
    }

    fn has(&self, arc: Edge) -> bool {
        self.changed.get(&arc).copied().unwrap_or_else(|| (self.had)(arc))
    }

    fn is_free(&self, arc: Edge) -> bool {
        !arc.is_loop() && !self.has(arc)
    }

    fn add(&mut self, arc: Edge) {
        self.changed.insert(arc, true);
        self.added.push(arc);
    }

    /// Switches the collisions with these arcs and with the new ones, in short turns. Returns how many it has placed.
    pub fn switch(&mut self, partners: &NumberedEdges) -> Result<u64> {
        let before = self.pending.len();
        let mut tries = patience(partners.len() + before as u64);
        while !self.pending.is_empty() && tries > 0 {
            for collision in std::mem::take(&mut self.pending) {
                self.runner.check_cancelled()?;
                let mut spent = 0;
                let is_placed = loop {
                    if spent == TRIES_PER_TURN.min(tries) {
                        break false;
                    }
                    spent += 1;
                    if self.try_partner(collision, partners) {
                        break true;
                    }
                };
                tries -= spent;
                if is_placed {
                    tries += TRIES_PER_SUCCESS;
                } else {
                    self.pending.push(collision);
                }
            }
        }
        Ok((before - self.pending.len()) as u64)
    }

    /// Whether a collision has exchanged targets with one random arc, or has needed none.
    fn try_partner(&mut self, collision: Edge, partners: &NumberedEdges) -> bool {
        // The arc that it repeated may have been switched away.
        if self.is_free(collision) {
            self.add(collision);
            return true;
        }
        let count = partners.len() + self.added.len() as u64;
        if count == 0 {
            return false;
        }
        let drawn = self.rng.below(count);
        let partner =
            drawn.checked_sub(partners.len()).map_or_else(|| partners.edge(drawn), |place| self.added[place as usize]);
        let new = [Edge::arc(collision.low(), partner.high()), Edge::arc(partner.low(), collision.high())];
        if !new.iter().all(|&arc| self.is_free(arc)) || !self.has(partner) {
            return false;
        }
        self.changed.insert(partner, false);
        self.add(new[0]);
        self.add(new[1]);
        true
    }

    /// Places what can be placed by trails. The graph has `count` vertices, and all its earlier arcs are among `stored`.
    pub fn follow_trails(&mut self, stored: &NumberedEdges, ids: Ids, count: usize) -> Result<()> {
        let local = |id: u32| match ids {
            Ids::From(first) => id - first,
            Ids::Listed(ids) => ids.partition_point(|&other| other < id) as u32,
        };
        let mut arcs = vec![Edge(0); stored.len() as usize];
        stored.fill(0, &mut arcs);
        arcs.extend(&self.added);
        edge::sort(&mut arcs);
        arcs.dedup();
        arcs.retain(|&arc| self.has(arc));
        for arc in &mut arcs {
            *arc = Edge::arc(local(arc.low()), local(arc.high()));
        }
        let mut lacking = [vec![0; count], vec![0; count]];
        for collision in self.pending.drain(..) {
            lacking[0][local(collision.low()) as usize] += 1;
            lacking[1][local(collision.high()) as usize] += 1;
        }

        let completed = trails::complete(&arcs, &mut lacking, self.runner, &mut self.rng)?;
        self.counts.trails += (completed.len() - arcs.len()) as u64;
        let mut changes = Changes { added: completed, removed: arcs };
        changes.cancel();
        let id = |local: u32| ids.get(local as usize);
        for (arcs, is_there) in [(changes.added, true), (changes.removed, false)] {
            self.changed.extend(arcs.into_iter().map(|arc| (Edge::arc(id(arc.low()), id(arc.high())), is_there)));
        }
        let [outs, ins] = lacking
            .map(|stubs| (0..).zip(stubs).flat_map(|(vertex, count)| std::iter::repeat_n(id(vertex), count as usize)));
        self.pending.extend(outs.zip(ins).map(|(source, target)| Edge::arc(source, target)));
        Ok(())
    }

    /// The patch. Its leftover has the sorted sources of what is still pending, and then the sorted targets.
    pub fn save(self, count_crossing: impl Fn(&[Edge]) -> u64, sink: &Sink) -> Result<SavedPatch> {
        let mut changes = Changes::default();
        for (&arc, &is_there) in &self.changed {
            match (is_there, (self.had)(arc)) {
                (true, false) => changes.added.push(arc),
                (false, true) => changes.removed.push(arc),
                _ => {}
            }
        }
        changes.settle();
        let crossing = count_crossing(&changes.added).wrapping_sub(count_crossing(&changes.removed));
        let tally = Tally::of_changes(&changes.added, &changes.removed, crossing);
        let leftover = [Edge::low, Edge::high].map(|end| {
            let mut ends: Vec<u32> = self.pending.iter().copied().map(end).collect();
            ends.sort_unstable();
            ends
        });
        Patch::of(changes, tally, self.counts, &leftover.concat(), sink)
    }
}
