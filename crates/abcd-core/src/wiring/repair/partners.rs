//! The placed edges, numbered so that a switching can draw one.

use abcd_base::cuts::carve;
use abcd_base::edge::{Edge, WordMap};
use abcd_base::vector::prefetch;
use abcd_engine::Runner;
use abcd_system::memory::{with_capacity, zeroed};
use abcd_system::spread::spread;
use bytemuck::cast_slice_mut;

use super::names::{Named, Names};
use super::search_cost::{SearchCost, Searches};
use super::{EDGES_PER_ITEM, TURNS_PER_ITEM};
use crate::wiring::changes::Changes;
use crate::wiring::rows::NumberedEdges;

/// Searching the stored rows for a partner costs about as much as copying this many.
const COPIES_PER_SEARCH: u64 = if cfg!(test) { 4 } else { 32 };

/// The first `stored` of the numbered edges, and then those added. A switching overwrites its partner, and adds one edge.
pub(super) struct Partners<'a> {
    numbered: &'a NumberedEdges<'a>,
    stored: u64,
    /// A copy of the first stored edges, with their overwrites. It makes a long repair faster.
    copied: Vec<Named>,
    overwritten: WordMap<u64, Named>,
    pub added: Vec<Named>,
    /// A bit for each copied edge that has been overwritten.
    marks: Vec<u64>,
    search_cost: SearchCost,
}

/// The partners that take no search: three lists, each with the number of its first.
#[derive(Clone, Copy)]
pub(super) struct DirectPartners<'a>([(&'a [Named], u64); 3]);

impl<'a> DirectPartners<'a> {
    #[inline(always)]
    pub fn get(&self, index: u64) -> Option<&'a Named> {
        let (pairs, first) = self.0[usize::from(index >= self.0[1].1) + usize::from(index >= self.0[2].1)];
        pairs.get((index - first) as usize)
    }
}

impl<'a> Partners<'a> {
    pub fn new(numbered: &'a NumberedEdges<'a>, collisions: usize) -> Self {
        let added = with_capacity(2 * collisions);
        Self {
            numbered,
            stored: 0,
            copied: Vec::new(),
            overwritten: WordMap::default(),
            added,
            marks: Vec::new(),
            search_cost: SearchCost::default(),
        }
    }

    /// Lets the first `stored` of the numbered edges be drawn.
    pub fn widen(&mut self, stored: u64) {
        self.stored = stored;
        self.search_cost = SearchCost::default();
    }

    pub fn len(&self) -> u64 {
        self.stored + self.added.len() as u64
    }

    /// Changes from ids to these names.
    pub fn rename(&mut self, names: &Names) {
        for pairs in [&mut self.copied, &mut self.added] {
            spread(pairs.chunks_mut(EDGES_PER_ITEM), |pairs| _ = names.name(cast_slice_mut(pairs)));
        }
        for pair in self.overwritten.values_mut() {
            *pair = names.name(&mut [Edge(pair.0)])[0];
        }
    }

    /// Copies the stored edges if that now pays.
    pub fn expect(&mut self, draws: Searches, names: &Names, runner: &Runner) {
        // As much again is left for the patch.
        if !self.search_cost.first_exceeds(draws, self.stored / COPIES_PER_SEARCH)
            || runner.has_room(16 * self.stored).is_err()
        {
            return;
        }
        let mut copied = zeroed(self.stored as usize);
        let (old, new) = copied.split_at_mut(self.copied.len());
        old.copy_from_slice(&self.copied);
        let firsts = (old.len() as u64..).step_by(EDGES_PER_ITEM);
        spread(new.chunks_mut(EDGES_PER_ITEM).zip(firsts), |(pairs, first)| {
            self.numbered.fill(first, cast_slice_mut(pairs));
            names.name(cast_slice_mut(pairs));
        });
        self.copied = copied;
        self.marks.resize(self.copied.len().div_ceil(64), 0);
        for (index, pair) in std::mem::take(&mut self.overwritten) {
            self.overwrite(index, pair);
        }
    }

    /// The `pending` pairs are numbered after the last edge.
    pub fn direct<'b>(&'b self, pending: &'b [Named]) -> DirectPartners<'b> {
        DirectPartners([(&self.copied, 0), (&self.added, self.stored), (pending, self.len())])
    }

    /// Stored edges that are not at hand.
    #[inline(never)]
    pub fn search(&self, indices: &[u64], names: &Names) -> Vec<Named> {
        let mut edges = self.numbered.edges(indices);
        let latest = |(index, stored): (&u64, &Named)| *self.overwritten.get(index).unwrap_or(stored);
        indices.iter().zip(names.name(&mut edges).iter()).map(latest).collect()
    }

    /// Asks the cache for what [`overwrite`](Self::overwrite) changes.
    pub fn prefetch(&self, index: u64) {
        if let Some(pair) = self.direct(&[]).get(index) {
            prefetch(pair);
        }
        if let Some(marks) = self.marks.get(index as usize / 64) {
            prefetch(marks);
        }
    }

    pub fn overwrite(&mut self, index: u64, pair: Named) {
        match index.checked_sub(self.stored) {
            Some(index) => self.added[index as usize] = pair,
            None if index < self.copied.len() as u64 => {
                self.copied[index as usize] = pair;
                self.marks[index as usize / 64] |= 1 << (index % 64);
            }
            None => _ = self.overwritten.insert(index, pair),
        }
    }

    /// What all the switchings have changed, between ids: each overwritten edge is gone, and each written one is new.
    pub fn into_changes(self, names: &Names) -> Changes {
        let Self { numbered, mut copied, overwritten, added, marks, .. } = self;
        let words_per_item = EDGES_PER_ITEM.div_ceil(64);
        let count = |marks: &[u64]| marks.iter().map(|word| word.count_ones() as usize).sum();
        let counts: Vec<usize> = marks.chunks(words_per_item).map(count).collect();
        let mut added: Vec<Edge> = bytemuck::cast_vec(added);
        let before = added.len();
        added.resize(before + counts.iter().sum::<usize>(), Edge(0));
        let mut removed = zeroed(added.len() - before);
        let lists =
            carve(&mut added[before..], counts.iter().copied()).zip(carve(&mut removed, counts.iter().copied()));
        let items = copied.chunks_mut(64 * words_per_item).zip(marks.chunks(words_per_item)).zip(lists).enumerate();
        spread(items, |(item, ((pairs, marks), (added, removed)))| {
            copy_marked(cast_slice_mut(pairs), marks, added);
            numbered.fill((64 * words_per_item * item) as u64, cast_slice_mut(pairs));
            copy_marked(cast_slice_mut(pairs), marks, removed);
        });
        // The changes are sorted later, so the map's order decides nothing.
        added.extend(overwritten.values().map(|pair| Edge(pair.0)));
        let indices: Vec<u64> = overwritten.into_keys().collect();
        removed.extend(spread(indices.chunks(TURNS_PER_ITEM), |indices| numbered.edges(indices)).concat());
        names.restore(&mut added);
        Changes { added, removed }
    }
}

fn copy_marked(edges: &[Edge], marks: &[u64], out: &mut [Edge]) {
    let mut count = 0;
    for (place, &edge) in edges.iter().enumerate() {
        let Some(slot) = out.get_mut(count) else { return };
        *slot = edge;
        count += (marks[place / 64] >> (place % 64) & 1) as usize;
    }
}
