//! Each vertex's neighbours, from which it adds up their factors by itself.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::buffers::front;
use abcd_base::cuts::counts_to_starts;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::zeroed;

use super::{atomic, plain};
use crate::kinds::{Kinds, Reach, looking_ahead};

/// How many neighbours ahead the cache is asked for a factor, if there are more factors than it holds.
const AHEAD: usize = 256;
const CACHED_FACTORS: usize = if cfg!(test) { 100 } else { 1 << 18 };

/// Each vertex's neighbours of one kind, in any order. With them no two threads write to one sum.
#[derive(Default)]
pub(super) struct Lists {
    /// Where each vertex's list ends.
    ends: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Lists {
    /// The lists of the whole graph. `counts` has their lengths.
    pub fn of_kind(kinds: &Kinds, kind: usize, mut counts: Vec<u32>) -> Result<Self> {
        let neighbours: Vec<AtomicU32> = atomic(zeroed::<u32>(counts_to_starts(&mut counts) as usize));
        let cursors: Vec<AtomicU32> = atomic(counts);
        kinds.scan(kind, Reach::All, |places: &mut Vec<[u32; 2]>, edges| {
            places.clear();
            looking_ahead(
                edges,
                |edge| prefetch(&cursors[edge.high() as usize]),
                |edge| places.push(edge.ends().map(|end| cursors[end as usize].fetch_add(1, Relaxed))),
            );
            let mut edges = edges.iter();
            looking_ahead(
                places,
                |[_, of_high]| prefetch(&neighbours[of_high as usize]),
                |[of_low, of_high]| {
                    let [low, high] = edges.next().expect("each edge has its places").ends();
                    neighbours[of_low as usize].store(high, Relaxed);
                    neighbours[of_high as usize].store(low, Relaxed);
                },
            );
        })?;
        Ok(Self { ends: plain(cursors), neighbours: plain(neighbours) })
    }

    /// Makes room for lists of these lengths. They are whole once each edge has been [added](Self::add).
    pub fn prepare(&mut self, counts: impl Iterator<Item = u32>) {
        self.ends.clear();
        self.ends.extend(counts);
        front(&mut self.neighbours, counts_to_starts(&mut self.ends) as usize);
    }

    /// Adds these edges to both their lists.
    ///
    /// It has two loops: a store whose address waits for a cache miss can hold up the loads behind it.
    pub fn add(&mut self, edges: &[[u32; 2]]) {
        let mut places = [[0; 2]; 256];
        for edges in edges.chunks(places.len()) {
            for (places, edge) in places.iter_mut().zip(edges) {
                for (place, &end) in places.iter_mut().zip(edge) {
                    *place = self.ends[end as usize];
                    self.ends[end as usize] += 1;
                }
                prefetch(&self.neighbours[places[1] as usize]);
            }
            for (places, &[low, high]) in places.iter().zip(edges) {
                self.neighbours[places[0] as usize] = high;
                self.neighbours[places[1] as usize] = low;
            }
        }
    }

    /// The sums of the vertices from `first` on, as differences of one running sum, so no branch depends on a length.
    pub fn add_up(&self, factors: &[i64], first: usize, sums: &mut [i64], running: &mut Vec<i64>) {
        let ends = &self.ends[first..first + sums.len()];
        let start = first.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        let neighbours = &self.neighbours[start..ends[ends.len() - 1] as usize];
        let running = front(running, neighbours.len() + 1);
        let mut total = 0i64;
        let mut add = |neighbour: u32| {
            total = total.wrapping_add(factors[neighbour as usize]);
            total
        };
        match self.neighbours.get(start + AHEAD..start + AHEAD + neighbours.len()) {
            Some(later) if factors.len() > CACHED_FACTORS => {
                for ((&neighbour, &later), after) in neighbours.iter().zip(later).zip(&mut running[1..]) {
                    if let Some(factor) = factors.get(later as usize) {
                        prefetch(factor);
                    }
                    *after = add(neighbour);
                }
            }
            _ => {
                for (&neighbour, after) in neighbours.iter().zip(&mut running[1..]) {
                    *after = add(neighbour);
                }
            }
        }
        let mut before = 0;
        for (sum, &end) in sums.iter_mut().zip(ends) {
            let after = running[end as usize - start];
            *sum = after.wrapping_sub(before);
            before = after;
        }
    }
}
