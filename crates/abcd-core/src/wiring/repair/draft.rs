//! A graph under repair: stored rows, and the changes made so far.

use super::Counts;
use super::striped::Striped;
use crate::edge::{Edge, cancel_pairs, edge_hash};
use crate::error::{Error, Result};
use crate::memory::{available_memory, show_bytes};
use crate::random::Stream;
use crate::run::{Blob, Runner, Sink, save};
use crate::wiring::rows::Ids;
use crate::wiring::{Tally, trails};

/// What trails take at their peak, for each edge of the graph.
const TRAIL_BYTES_PER_EDGE: u64 = 32;

pub(in crate::wiring) struct Draft<'a> {
    pub(super) runner: &'a Runner<'a>,
    stored: &'a (dyn Fn(Edge) -> bool + Sync),
    changes: Striped<Change>,
    /// Every edge that was ever added and is not a stored one. Some may have been removed since.
    pub(super) added: Vec<Edge>,
    pub counts: Counts,
}

struct Change {
    was_stored: bool,
    is_present: bool,
}

impl<'a> Draft<'a> {
    pub fn new(runner: &'a Runner<'a>, stored: &'a (dyn Fn(Edge) -> bool + Sync), collisions: usize) -> Self {
        Self { runner, stored, changes: Striped::new(3 * collisions), added: Vec::new(), counts: Counts::default() }
    }

    pub(super) fn contains(&self, edge: Edge) -> bool {
        let changed = self.changes.stripe(edge).get(&edge).map(|change| change.is_present);
        changed.unwrap_or_else(|| (self.stored)(edge))
    }

    /// Whether the pair is a loop or an edge: either way it cannot be added.
    pub(super) fn is_taken(&self, edge: Edge) -> bool {
        edge.is_loop() || self.contains(edge)
    }

    /// Adds an absent edge or removes a present one, and returns whether it belongs in `added`.
    pub(super) fn set(&self, edge: Edge, is_present: bool) -> bool {
        let (mut stripe, mut is_new) = (self.changes.stripe(edge), false);
        let first_change = || {
            is_new = is_present;
            Change { was_stored: !is_present, is_present }
        };
        stripe.entry(edge).or_insert_with(first_change).is_present = is_present;
        is_new
    }

    /// The edges that differ from the stored ones and are present, or absent. Sorted.
    fn changed(&mut self, present: bool) -> Vec<Edge> {
        let entries =
            self.changes.entries().filter(|(_, change)| change.is_present == present && change.was_stored != present);
        let mut edges: Vec<Edge> = entries.map(|(&edge, _)| edge).collect();
        edges.sort_unstable();
        edges
    }

    /// Places the pending pairs by alternating trails, and returns the vertex of each stub that has no place.
    ///
    /// `stored` yields each stored edge an odd number of times, and about `count` edges in all.
    pub fn trails(
        &mut self,
        pending: &[Edge],
        (stored, count): (impl Iterator<Item = Edge>, u64),
        (ids, size): (Ids, usize),
        mut stream: Stream,
    ) -> Result<Vec<u32>> {
        let needed = TRAIL_BYTES_PER_EDGE * (count + pending.len() as u64 + size as u64);
        if let Some(room) = (needed > 1 << 24).then(available_memory).flatten().filter(|&room| needed > room) {
            return Err(Error::Failed(format!(
                "these degrees leave so little choice that the last {} edges need the whole graph in memory: about {}, and {} is available",
                pending.len(),
                show_bytes(needed),
                show_bytes(room)
            )));
        }
        let local = |id: u32| match ids {
            Ids::From(first) => id - first,
            Ids::Listed(ids) => ids.partition_point(|&other| other < id) as u32,
        };
        let all = stored.chain(self.changed(true)).chain(self.changed(false));
        let mut edges: Vec<Edge> = all.map(|edge| Edge::new(local(edge.low()), local(edge.high()))).collect();
        edges.sort_unstable();
        cancel_pairs(&mut edges);
        self.runner.check_cancelled()?;
        let mut missing = vec![0; size];
        pending.iter().flat_map(|edge| edge.ends()).for_each(|end| missing[local(end) as usize] += 1);
        for toggle in trails::complete(&edges, &mut missing, &mut stream) {
            let [low, high] = toggle.ends().map(|end| ids.get(end as usize));
            self.set(Edge::new(low, high), edges.binary_search(&toggle).is_err());
        }
        let stubs = missing
            .into_iter()
            .enumerate()
            .flat_map(|(index, count)| std::iter::repeat_n(ids.get(index), count as usize));
        let leftover: Vec<u32> = stubs.collect();
        self.counts.trails += (pending.len() - leftover.len() / 2) as u64;
        Ok(leftover)
    }

    /// Saves the changes as a [`Patch`](super::Patch).
    pub fn save(mut self, leftover: &[u32], crosses: impl Fn(Edge) -> bool, sink: &Sink) -> Result<Blob> {
        let (added, removed) = (self.changed(true), self.changed(false));
        let signed = added.iter().map(|&edge| (edge, 1)).chain(removed.iter().map(|&edge| (edge, u64::MAX)));
        let tally = signed.fold(Tally::default(), |sum, (edge, sign)| {
            let fingerprint = edge_hash(edge.low(), edge.high()).wrapping_mul(sign);
            sum.plus(Tally { edges: sign, crossing: if crosses(edge) { sign } else { 0 }, fingerprint })
        });
        save!(sink, [tally], [self.counts], added, removed, leftover)
    }
}
