//! Edges stored once each, in the sorted row of their smaller end.

use std::ops::Range;

use abcd_base::cuts::between;
use abcd_base::edge::{Edge, fingerprint, fingerprint_of};
use abcd_base::vector::{self, prefetch_start};
use bytemuck::{Pod, Zeroable};

use crate::lockstep::count_up_to;

/// Rows are written in whole blocks of so many edges, to spare a branch on each length.
const BLOCK: usize = 16;
/// Blocks do not pay for rows that are shorter than this on average.
const LEAST_MEAN_FOR_BLOCKS: usize = 3;

/// The ascending ids of a shard's vertices.
#[derive(Clone, Copy)]
pub(crate) enum Ids<'a> {
    /// Consecutive, from this one.
    From(u32),
    Listed(&'a [u32]),
}

impl Ids<'_> {
    #[inline(always)]
    pub fn get(self, index: usize) -> u32 {
        match self {
            Self::From(first) => first + index as u32,
            Self::Listed(ids) => ids[index],
        }
    }

    /// The edge between the vertices at these indices.
    pub fn edge(self, indices: Edge) -> Edge {
        Edge::new(self.get(indices.low() as usize), self.get(indices.high() as usize))
    }
}

/// Sums over a set of edges. They wrap, so that a patch can subtract.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tally {
    pub edges: u64,
    /// The edges between communities.
    pub crossing: u64,
    pub fingerprint: u64,
}

impl Tally {
    /// What a patch adds to a tally, if it adds so many crossing edges.
    pub fn of_changes(added: &[Edge], removed: &[Edge], crossing: u64) -> Self {
        let edges = (added.len() as u64).wrapping_sub(removed.len() as u64);
        Self { edges, crossing, fingerprint: fingerprint_of(added).wrapping_sub(fingerprint_of(removed)) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            edges: self.edges.wrapping_add(other.edges),
            crossing: self.crossing.wrapping_add(other.crossing),
            fingerprint: self.fingerprint.wrapping_add(other.fingerprint),
        }
    }

    pub fn minus(self, other: Self) -> Self {
        Self {
            edges: self.edges.wrapping_sub(other.edges),
            crossing: self.crossing.wrapping_sub(other.crossing),
            fingerprint: self.fingerprint.wrapping_sub(other.fingerprint),
        }
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), Self::plus)
    }
}

/// The rows of one shard or portion.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub ids: Ids<'a>,
    /// Row i is `targets[bounds[i]..bounds[i + 1]]`. Empty when there are no edges.
    pub bounds: &'a [u32],
    pub targets: &'a [u32],
}

impl<'a> Rows<'a> {
    #[inline]
    pub fn row(&self, index: usize) -> &'a [u32] {
        if self.targets.is_empty() { &[] } else { &self.targets[between(self.bounds, index)] }
    }

    /// The number of rows before that of `id`.
    pub fn index_of(&self, id: u32) -> usize {
        match self.ids {
            Ids::From(first) => (id.saturating_sub(first) as usize).min(self.bounds.len().saturating_sub(1)),
            Ids::Listed(ids) => ids.partition_point(|&other| other < id),
        }
    }

    /// The number of edges whose smaller end is among `ids`.
    pub fn edges_from(&self, ids: &Range<u32>) -> u64 {
        let before = |id| if self.targets.is_empty() { 0 } else { self.bounds[self.index_of(id)] };
        (before(ids.end) - before(ids.start)).into()
    }

    /// Whether the edge is here. Its smaller end must be one of the shard's vertices.
    pub fn contains(&self, edge: Edge) -> bool {
        self.row_has(self.index_of(edge.low()), edge.high())
    }

    #[inline]
    pub fn prefetch(&self, row: usize) {
        if let Some(targets) = self.bounds.get(row).and_then(|&start| self.targets.get(start as usize..)) {
            prefetch_start(targets);
        }
    }

    #[inline]
    pub fn row_has(&self, index: usize, target: u32) -> bool {
        let row = self.row(index);
        row.binary_search(&target).is_ok()
    }

    fn edge(&self, index: usize) -> Edge {
        let row = self.bounds[1..].partition_point(|&end| end as usize <= index);
        Edge::arc(self.ids.get(row), self.targets[index])
    }

    /// Calls `visit` with all its edges in order, at most `batch` at a time.
    pub fn for_each_batch(&self, batch: usize, mut visit: impl FnMut(&mut Vec<Edge>)) {
        let mut edges = Vec::new();
        for first in (0..self.len()).step_by(batch) {
            edges.resize(batch.min(self.len() - first), Edge(0));
            self.fill(first, &mut edges);
            visit(&mut edges);
        }
    }

    /// Fills `out` with the edges from this index on, without a branch on each row's length.
    pub fn fill(&self, first: usize, out: &mut [Edge]) {
        if out.is_empty() {
            return;
        }
        let row = self.bounds[1..].partition_point(|&end| end as usize <= first);
        if self.targets.len() < LEAST_MEAN_FOR_BLOCKS * self.bounds.len() {
            return self.fill_short_rows(row, first, out);
        }
        vector::widest(
            #[inline(always)]
            || {
                self.fill_lows(row, first, out);
                for (edge, &high) in out.iter_mut().zip(&self.targets[first..]) {
                    edge.0 |= u64::from(high);
                }
            },
        );
    }

    /// Leaves each row's id where the row starts. Ids ascend, so a running maximum carries it along the row.
    fn fill_short_rows(&self, row: usize, first: usize, out: &mut [Edge]) {
        out.fill(Edge(0));
        for (row, &start) in self.bounds.iter().enumerate().skip(row) {
            let Some(edge) = out.get_mut((start as usize).saturating_sub(first)) else { break };
            edge.0 = u64::from(self.ids.get(row)) << 32;
        }
        let mut low = 0;
        for (edge, &high) in out.iter_mut().zip(&self.targets[first..]) {
            low = edge.0.max(low);
            edge.0 = low | u64::from(high);
        }
    }

    /// Writes each row's id in whole blocks, from the row that holds the edge `first`. The next row overwrites the excess.
    #[inline(always)]
    fn fill_lows(&self, row: usize, first: usize, out: &mut [Edge]) {
        let mut start = 0;
        for (row, &end) in (row..).zip(&self.bounds[row + 1..]) {
            let low = Edge(u64::from(self.ids.get(row)) << 32);
            let end = end as usize - first;
            if end + BLOCK <= out.len() {
                let mut at = start;
                loop {
                    out[at..at + BLOCK].fill(low);
                    at += BLOCK;
                    if at >= end {
                        break;
                    }
                }
            } else if end < out.len() {
                out[start..end].fill(low);
            } else {
                return out[start..].fill(low);
            }
            start = end;
        }
    }

    /// The number of edges.
    pub fn len(&self) -> usize {
        self.bounds.last().map_or(0, |end| (end - self.bounds[0]) as usize)
    }

    pub fn append_to(&self, edges: &mut Vec<Edge>) {
        let before = edges.len();
        edges.resize(before + self.len(), Edge(0));
        self.fill(self.bounds.first().map_or(0, |&first| first as usize), &mut edges[before..]);
    }
}

/// Appends the places of the loops and repeats among the sorted edges from `lows[i]` to `highs[i]`.
pub(crate) fn find_collisions(lows: &[u32], highs: &[u32], places: &mut Vec<u32>) {
    const BATCH: usize = 64;
    if !lows.is_empty() && lows[0] == highs[0] {
        places.push(0);
    }
    for start in (1..lows.len()).step_by(BATCH) {
        let end = (start + BATCH).min(lows.len());
        let edges = |from: usize, to: usize| lows[from..to].iter().zip(&highs[from..to]);
        let collides = || {
            edges(start, end)
                .zip(edges(start - 1, end - 1))
                .map(|(edge, last)| (edge.0 == edge.1) | (edge.0 == last.0) & (edge.1 == last.1))
        };
        // Most batches have none, which this finds with vector instructions.
        if collides().fold(false, |any, collides| any | collides) {
            places.extend((start as u32..).zip(collides()).filter(|&(_, collides)| collides).map(|(at, _)| at));
        }
    }
}

/// What is left of some rows once their collisions are dropped.
pub(super) struct Kept {
    pub edges: usize,
    pub fingerprint: u64,
    pub collisions: Vec<Edge>,
}

/// Takes the edges at the ascending places `dropped` out of the rows. Edge i is from `lows[i]` to `highs[i]`.
pub(super) fn drop_collisions(bounds: &mut [u32], lows: &[u32], highs: &mut [u32], dropped: &[u32]) -> Kept {
    let collisions: Vec<Edge> = dropped.iter().map(|&at| Edge::new(lows[at as usize], highs[at as usize])).collect();
    let fingerprint = fingerprint(lows, highs).wrapping_sub(fingerprint_of(&collisions));
    Kept { edges: close_gaps(bounds, highs, dropped), fingerprint, collisions }
}

/// Removes the edges at these ascending places from the rows, and returns how many are left.
pub(crate) fn close_gaps(bounds: &mut [u32], highs: &mut [u32], dropped: &[u32]) -> usize {
    let mut row = 0;
    for (index, &at) in dropped.iter().enumerate() {
        let next = dropped.get(index + 1).map_or(highs.len(), |&next| next as usize);
        if next > at as usize + 1 {
            highs.copy_within(at as usize + 1..next, at as usize - index);
        }
        while bounds[row] <= at {
            bounds[row] -= index as u32;
            row += 1;
        }
    }
    for bound in &mut bounds[row..] {
        *bound -= dropped.len() as u32;
    }
    highs.len() - dropped.len()
}

/// The edges of several shards, numbered end to end.
pub(crate) struct NumberedEdges<'a> {
    pub shards: Vec<Rows<'a>>,
    /// The edges before each shard, and then the total.
    before: Vec<u64>,
}

impl<'a> NumberedEdges<'a> {
    pub fn new(shards: Vec<Rows<'a>>) -> Self {
        let mut before = vec![0];
        for (index, rows) in shards.iter().enumerate() {
            before.push(before[index] + rows.targets.len() as u64);
        }
        Self { shards, before }
    }

    pub fn len(&self) -> u64 {
        self.before[self.shards.len()]
    }

    /// The shard that has the edge at this index, and the edge's index there.
    fn locate(&self, index: u64) -> (&Rows<'a>, u32) {
        let shard = self.before[1..].partition_point(|&end| end <= index);
        (&self.shards[shard], (index - self.before[shard]) as u32)
    }

    pub fn edge(&self, index: u64) -> Edge {
        let (rows, index) = self.locate(index);
        rows.edge(index as usize)
    }

    /// The edges at these indices. Their searches overlap.
    pub fn edges(&self, indices: &[u64]) -> Vec<Edge> {
        let places: Vec<_> = indices.iter().map(|&index| self.locate(index)).collect();
        let searches: Vec<_> = places.iter().map(|&(rows, index)| (&rows.bounds[1..], index)).collect();
        let found = places.into_iter().zip(count_up_to(&searches));
        found.map(|((rows, index), row)| Edge::arc(rows.ids.get(row), rows.targets[index as usize])).collect()
    }

    /// The edges in the first `shards` shards.
    pub fn len_of(&self, shards: usize) -> u64 {
        self.before[shards]
    }

    /// Fills `out` with the edges from this index on.
    pub fn fill(&self, mut first: u64, mut out: &mut [Edge]) {
        while !out.is_empty() {
            let shard = self.before[1..].partition_point(|&end| end <= first);
            let (own, later) = out.split_at_mut(out.len().min((self.before[shard + 1] - first) as usize));
            self.shards[shard].fill((first - self.before[shard]) as usize, own);
            first += own.len() as u64;
            out = later;
        }
    }
}
