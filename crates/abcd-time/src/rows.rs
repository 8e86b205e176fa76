//! The changing graph: each vertex's neighbours, in a row whose length never changes.
//!
//! A row has a *slot* for each stub. Those of the cluster graph come first, and then those of the background. Within a
//! part they are in no order. While a step is under way, a slot whose edge was cut is a *hole*.
//!
//! Threads may change the rows at once, if no two write one slot and none reads a slot that another writes.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_base::random::Rng;
use abcd_base::vector::prefetch;
use abcd_core::Csr;
use abcd_system::memory::with_capacity;
use rayon::prelude::*;

use crate::log::Log;

pub const HOLE: u32 = u32::MAX;
/// The slots for each entry of the index of their owners.
const SLOTS_PER_ENTRY: usize = 64;

/// The graph of the model that an edge belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Cluster,
    Background,
}

/// One end of an edge, or a hole.
#[derive(Clone, Copy)]
pub struct Stub {
    pub vertex: u32,
    pub slot: usize,
}

/// Side by side, so that finding a row costs one cache miss.
struct Head {
    start: usize,
    degree: u32,
    cluster_degree: AtomicU32,
}

pub struct Rows {
    heads: Vec<Head>,
    slots: Vec<AtomicU32>,
    /// The owner of the first of every [`SLOTS_PER_ENTRY`] slots, and then the last vertex.
    owners: Vec<u32>,
}

impl Rows {
    /// At first every edge is the background's.
    pub fn new(Csr { offsets, neighbours, .. }: Csr) -> Self {
        let vertices = offsets.len() - 1;
        let mut heads = with_capacity(vertices);
        heads.par_extend(offsets.par_windows(2).map(|bounds| Head {
            start: bounds[0] as usize,
            degree: (bounds[1] - bounds[0]) as u32,
            cluster_degree: 0.into(),
        }));
        let mut owners = Vec::with_capacity(neighbours.len() / SLOTS_PER_ENTRY + 2);
        for (vertex, &end) in (0..).zip(&offsets[1..]) {
            owners.resize((end as usize).div_ceil(SLOTS_PER_ENTRY), vertex);
        }
        owners.push(vertices as u32 - 1);
        Self { heads, slots: neighbours.into_iter().map(AtomicU32::new).collect(), owners }
    }

    pub fn vertex_count(&self) -> u32 {
        self.heads.len() as u32
    }

    /// The sum of all degrees.
    pub fn volume(&self) -> u64 {
        self.slots.len() as u64
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> u32 {
        self.heads[vertex as usize].degree
    }

    /// The vertex's slots in its cluster graph, holes included.
    #[inline]
    pub fn cluster_degree(&self, vertex: u32) -> u32 {
        self.heads[vertex as usize].cluster_degree.load(Relaxed)
    }

    #[inline]
    pub fn slots(&self, vertex: u32) -> Range<usize> {
        let head = &self.heads[vertex as usize];
        head.start..head.start + head.degree as usize
    }

    #[inline]
    pub fn slots_in(&self, vertex: u32, part: Part) -> Range<usize> {
        let Range { start, end } = self.slots(vertex);
        let border = start + self.cluster_degree(vertex) as usize;
        match part {
            Part::Cluster => start..border,
            Part::Background => border..end,
        }
    }

    #[inline]
    pub fn part_of(&self, stub: Stub) -> Part {
        if stub.slot < self.slots_in(stub.vertex, Part::Cluster).end { Part::Cluster } else { Part::Background }
    }

    #[inline]
    pub fn get(&self, slot: usize) -> u32 {
        self.slots[slot].load(Relaxed)
    }

    #[inline]
    pub fn set(&self, slot: usize, neighbour: u32) {
        self.slots[slot].store(neighbour, Relaxed);
    }

    /// What these slots hold.
    #[inline]
    pub fn read(&self, slots: Range<usize>) -> impl Iterator<Item = u32> {
        self.slots[slots].iter().map(|slot| slot.load(Relaxed))
    }

    /// The first of these slots that holds a neighbour, or a [`HOLE`].
    #[inline]
    pub fn find(&self, slots: Range<usize>, wanted: u32) -> Option<usize> {
        Some(slots.start + self.read(slots).position(|found| found == wanted)?)
    }

    /// A vertex's stub at this place in its cluster graph, if it has one and that is no hole.
    #[inline]
    pub fn cluster_stub(&self, vertex: u32, place: u32) -> Option<Stub> {
        let slot = self.slots_in(vertex, Part::Cluster).nth(place as usize)?;
        (self.get(slot) != HOLE).then_some(Stub { vertex, slot })
    }

    pub fn hole_count(&self, vertex: u32, part: Part) -> usize {
        self.read(self.slots_in(vertex, part)).filter(|&found| found == HOLE).count()
    }

    /// Whether an edge between the two would be no loop and no repeat.
    #[inline]
    pub fn can_join(&self, u: u32, v: u32) -> bool {
        let [light, heavy] = if self.degree(u) < self.degree(v) { [u, v] } else { [v, u] };
        u != v && self.find(self.slots(light), heavy).is_none()
    }

    /// Leaves a hole at each end of an edge that is in this part.
    #[inline]
    pub fn cut(&self, [u, v]: [u32; 2], part: Part, log: &mut Log) {
        self.replace(u, part, v, HOLE);
        self.replace(v, part, u, HOLE);
        log.removed.push(Edge::new(u, v));
    }

    /// Makes an edge of two holes in this part.
    #[inline]
    pub fn join(&self, [u, v]: [u32; 2], part: Part, log: &mut Log) {
        self.replace(u, part, HOLE, v);
        self.replace(v, part, HOLE, u);
        log.added.push(Edge::new(u, v));
    }

    #[inline]
    fn replace(&self, vertex: u32, part: Part, old: u32, new: u32) {
        self.set(self.find(self.slots_in(vertex, part), old).expect("each edge is in both its rows"), new);
    }

    /// Hands a slot to its row's other part, with what it holds.
    pub fn shift(&self, stub: Stub) {
        let cluster = self.slots_in(stub.vertex, Part::Cluster);
        let (place, length) = match self.part_of(stub) {
            Part::Cluster => (cluster.end - 1, cluster.len() - 1),
            Part::Background => (cluster.end, cluster.len() + 1),
        };
        let held = self.get(stub.slot);
        self.set(stub.slot, self.get(place));
        self.set(place, held);
        self.heads[stub.vertex as usize].cluster_degree.store(length as u32, Relaxed);
    }

    /// Rewrites a row as these neighbours in its cluster graph, and those in the background.
    #[inline]
    pub fn rewrite(&self, vertex: u32, cluster: &[u32], background: &[u32]) {
        let (first, second) = self.slots[self.slots(vertex)].split_at(cluster.len());
        for (slots, neighbours) in [(first, cluster), (second, background)] {
            for (slot, &neighbour) in slots.iter().zip(neighbours) {
                slot.store(neighbour, Relaxed);
            }
        }
        self.heads[vertex as usize].cluster_degree.store(cluster.len() as u32, Relaxed);
    }

    /// A uniform one of all stubs. The graph must have an edge.
    #[inline]
    pub fn random_stub(&self, rng: &mut Rng) -> Stub {
        let slot = rng.index(self.slots.len());
        let [first, last] = [0, 1].map(|later| self.owners[slot / SLOTS_PER_ENTRY + later] as usize);
        let vertex = first + self.heads[first + 1..=last].partition_point(|head| head.start <= slot);
        Stub { vertex: vertex as u32, slot }
    }

    /// Asks the cache for these vertices' rows, so that their misses overlap.
    #[inline]
    pub fn prefetch(&self, vertices: &[u32]) {
        for &vertex in vertices {
            prefetch(&self.heads[vertex as usize]);
        }
        for &vertex in vertices {
            let row = &self.slots[self.slots(vertex)];
            if let (Some(first), Some(later)) = (row.first(), row.get(15).or(row.last())) {
                prefetch(first);
                prefetch(later);
            }
        }
    }
}
