//! Placing the collisions of a sharded matching. Stored rows never change, so the result is a patch.

mod arcs;
mod switch;

use abcd_base::edge::{self, Edge};
use abcd_base::random::Rng;
use abcd_engine::{Result, Runner, Sink};
use arcs::Arcs;
pub(super) use arcs::Stored;

use super::trails;
use crate::wiring::store::{Counts, Ids, NumberedEdges, Patch, SavedPatch};
use crate::wiring::{Changes, Tally};

pub(super) struct Repair<'a> {
    runner: &'a Runner<'a>,
    arcs: Arcs<'a>,
    /// Every arc that was added, in turn, whether or not it is still there.
    added: Vec<Edge>,
    /// The collisions that have found no place yet.
    pub pending: Vec<Edge>,
    pub counts: Counts,
    rng: Rng,
}

impl<'a> Repair<'a> {
    /// Each collision is a loop, or repeats a stored arc.
    pub fn new(runner: &'a Runner<'a>, stored: Stored<'a>, mut pending: Vec<Edge>, mut rng: Rng) -> Self {
        // Sorted collisions would give the first vertices the first choice.
        rng.shuffle(&mut pending);
        let arcs = Arcs::new(stored, pending.len());
        Self { runner, arcs, added: Vec::new(), pending, counts: Counts::default(), rng }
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
        arcs.retain(|&arc| self.arcs.has(arc));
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
            for arc in arcs {
                self.arcs.set(Edge::arc(id(arc.low()), id(arc.high())), is_there);
            }
        }
        let [outs, ins] = lacking
            .map(|stubs| (0..).zip(stubs).flat_map(|(vertex, count)| std::iter::repeat_n(id(vertex), count as usize)));
        self.pending.extend(outs.zip(ins).map(|(source, target)| Edge::arc(source, target)));
        Ok(())
    }

    /// The patch. Its leftover has the sorted sources of what is still pending, and then the sorted targets.
    pub fn save(self, count_crossing: impl Fn(&[Edge]) -> u64, sink: &Sink) -> Result<SavedPatch> {
        let changes = self.arcs.into_changes();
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
