//! The clusters of each of a graph's vertices.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use abcd_engine::memory::with_capacity;
use rayon::prelude::*;

use crate::ids::NONE;

const ENTRIES_PER_TASK: usize = if cfg!(test) { 3 } else { 1 << 16 };

/// Vertices and clusters are numbered from 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clusters {
    /// Each vertex's cluster, or [`NONE`]. In a cover, each vertex's ascending list, end to end.
    pub labels: Vec<u32>,
    /// In a cover, where each vertex's list starts, and then where the last ends.
    pub bounds: Option<Vec<u32>>,
    /// Every label is below this.
    pub count: u32,
}

impl Clusters {
    /// Of `vertices` vertices, of which each of `members` has the label beside it. It is a cover if one has two.
    pub(crate) fn of_pairs(vertices: u32, members: &[u32], labels: Vec<u32>, count: u32) -> Self {
        let is_in_order = |(task, members): (usize, &[u32])| {
            members.iter().zip(task * ENTRIES_PER_TASK..).all(|(&member, place)| member as usize == place)
        };
        if members.len() == vertices as usize && members.par_chunks(ENTRIES_PER_TASK).enumerate().all(is_in_order) {
            return Self { labels, bounds: None, count };
        }
        let pairs =
            || members.par_iter().zip(&labels).with_min_len(ENTRIES_PER_TASK).filter(|(_, label)| **label != NONE);
        let mut single = with_capacity(vertices as usize);
        single.resize_with(vertices as usize, || AtomicU32::new(NONE));
        let is_cover = AtomicBool::new(false);
        pairs().for_each(|(&member, &label)| {
            if ![NONE, label].contains(&single[member as usize].swap(label, Relaxed)) && !is_cover.load(Relaxed) {
                is_cover.store(true, Relaxed);
            }
        });
        if !is_cover.into_inner() {
            return Self { labels: single.into_iter().map(AtomicU32::into_inner).collect(), bounds: None, count };
        }
        drop(single);
        let mut sorted: Vec<u64> =
            pairs().map(|(&member, &label)| u64::from(member) << 32 | u64::from(label)).collect();
        abcd_core::internal::sort(&mut sorted);
        sorted.dedup();
        let mut bounds = vec![0; vertices as usize + 1];
        sorted.iter().for_each(|&pair| bounds[(pair >> 32) as usize + 1] += 1);
        (1..bounds.len()).for_each(|vertex| bounds[vertex] += bounds[vertex - 1]);
        Self { labels: sorted.into_par_iter().map(|pair| pair as u32).collect(), bounds: Some(bounds), count }
    }

    /// Of a list for each vertex. It is a cover only if one has two.
    pub fn of_lists(bounds: Vec<u32>, labels: Vec<u32>, count: u32) -> Self {
        let is_cover = bounds.iter().zip(0..).any(|(&bound, vertex)| bound != vertex);
        Self { labels, bounds: is_cover.then_some(bounds), count }
    }

    /// Makes it a builder's membership. Every vertex must be in a cluster.
    pub fn give_to(self, builder: abcd_core::Builder) -> abcd_core::Builder {
        match self.bounds {
            Some(bounds) => builder.cover(bounds, self.labels),
            None => builder.membership(self.labels),
        }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.bounds.as_ref().map_or(self.labels.len(), |bounds| bounds.len() - 1) as u32
    }

    /// A vertex's clusters.
    #[inline]
    pub fn of(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        match &self.bounds {
            Some(bounds) => &self.labels[bounds[vertex] as usize..bounds[vertex + 1] as usize],
            None => &self.labels[vertex..vertex + usize::from(self.labels[vertex] != NONE)],
        }
    }

    /// The number of vertices in no cluster.
    pub fn unlisted(&self) -> u32 {
        match &self.bounds {
            Some(bounds) => bounds.par_windows(2).filter(|bounds| bounds[0] == bounds[1]).count() as u32,
            None => {
                self.labels.par_iter().with_min_len(ENTRIES_PER_TASK).filter(|&&label| label == NONE).count() as u32
            }
        }
    }

    /// Each cluster's size.
    pub fn sizes(&self) -> Vec<u32> {
        let count = self.count as usize;
        let threads = rayon::current_num_threads();
        // Threads would fight over a few counters. Many counters, one set for each thread would not fit.
        if count * threads > self.labels.len() / 4 {
            let mut sizes = with_capacity(count);
            sizes.resize_with(count, AtomicU32::default);
            let labels = self.labels.par_iter().with_min_len(ENTRIES_PER_TASK).filter(|&&label| label != NONE);
            labels.for_each(|&label| _ = sizes[label as usize].fetch_add(1, Relaxed));
            return sizes.into_iter().map(AtomicU32::into_inner).collect();
        }
        let count_in = |labels: &[u32]| {
            let mut sizes = vec![0; count + 1];
            labels.iter().for_each(|&label| sizes[(label as usize).min(count)] += 1);
            sizes.truncate(count);
            sizes
        };
        let add = |mut sizes: Vec<u32>, more: Vec<u32>| {
            sizes.iter_mut().zip(more).for_each(|(size, more)| *size += more);
            sizes
        };
        self.labels
            .par_chunks(self.labels.len().div_ceil(threads).max(1))
            .map(count_in)
            .reduce_with(add)
            .unwrap_or_default()
    }

    /// The clusters of these vertices, which are numbered anew in this order.
    pub fn of_vertices(&self, vertices: impl Iterator<Item = u32>) -> Self {
        if self.bounds.is_some() {
            return self.rewritten(vertices, self.count, |own, list| list.extend(own));
        }
        Self { labels: vertices.map(|vertex| self.labels[vertex as usize]).collect(), bounds: None, count: self.count }
    }

    /// The same vertices' lists, each rewritten by `list`. The new labels are below `count`.
    pub fn rewritten(
        &self,
        vertices: impl Iterator<Item = u32>,
        count: u32,
        mut list: impl FnMut(&[u32], &mut Vec<u32>),
    ) -> Self {
        let mut bounds = vec![0];
        let mut labels = Vec::new();
        for vertex in vertices {
            let start = labels.len();
            list(self.of(vertex), &mut labels);
            labels[start..].sort_unstable();
            bounds.push(labels.len() as u32);
        }
        if bounds.windows(2).any(|bounds| bounds[1] - bounds[0] > 1) {
            return Self { labels, bounds: Some(bounds), count };
        }
        let single = |bounds: &[u32]| if bounds[0] < bounds[1] { labels[bounds[0] as usize] } else { NONE };
        Self { labels: bounds.windows(2).map(single).collect(), bounds: None, count }
    }
}
