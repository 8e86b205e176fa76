//! Counting triangles in near-linear time, however large the hubs.
//!
//! Each edge is kept by its heavier end. A vertex marks the ends that it keeps, and then looks for marks among those that
//! they keep. So an edge costs at most its lighter end's degree, as Chiba and Nishizeki showed.
//!
//! The lists are kept community by community. Most edges are inside one, so most of the search stays in the cache.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use abcd_base::vector::{prefetch, widest};
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer};
use abcd_engine::Runner;
use abcd_io::Error;
use abcd_system::memory::{with_capacity, zeroed};
use rayon::prelude::*;

use super::STAGE;
use crate::edges::{Edges, failure};

const EDGES_PER_TASK: usize = if cfg!(test) { 9 } else { 1 << 16 };
/// How many edges ahead the cache is asked for what they need.
const AHEAD: usize = 40;
/// Lists are copied in whole blocks of this many ends, to spare a branch on each length.
const BLOCK: usize = 16;
/// The ends that are copied before their marks are looked up.
const BATCH: usize = if cfg!(test) { 4 } else { 1 << 11 };

/// Side by side, so that an edge's far end costs one cache miss.
struct VertexRecord {
    degree: u32,
    /// Its number in the lists.
    number: u32,
    /// The place of its next end in the lists. Before they exist, it counts from 0.
    next: AtomicUsize,
}

/// A simple graph's sum over edges of their ends' product of degrees, and its transitivity.
pub(super) fn count(
    edges: &Edges,
    degrees: &[u32],
    communities: &Communities,
    observer: &dyn Observer,
) -> Result<(u128, Option<f64>), Error> {
    let volume: u64 = degrees.par_iter().map(|&degree| u64::from(degree)).sum();
    let runner = Runner::new(observer);
    if let Err(shortage) = runner.has_room(2 * volume + 24 * degrees.len() as u64) {
        return Err(failure(abcd_engine::Error::Failed(format!("counting the triangles needs {shortage}"))));
    }
    let mut records = records(degrees, communities);
    let products = Mutex::new(0);
    edges.pass(STAGE, observer, &|edges| {
        let sum = hand_out(edges, &records, |_, _| {});
        *products.lock().unwrap_or_else(PoisonError::into_inner) += sum;
    })?;

    let mut starts: Vec<usize> = zeroed(degrees.len() + 1);
    for record in &mut records {
        starts[record.number as usize + 1] = *record.next.get_mut();
    }
    for number in 1..starts.len() {
        starts[number] += starts[number - 1];
    }
    records.par_iter_mut().for_each(|record| *record.next.get_mut() = starts[record.number as usize]);
    let mut ends = with_capacity(starts[degrees.len()] + BLOCK);
    ends.resize_with(starts[degrees.len()] + BLOCK, AtomicU32::default);
    edges.pass(STAGE, observer, &|edges| {
        // A store that misses the cache would hold up the next atomic update.
        let mut kept = Vec::with_capacity(edges.len());
        hand_out(edges, &records, |place, end| kept.push((place, end)));
        for (index, &(place, end)) in kept.iter().enumerate() {
            if let Some(&(later, _)) = kept.get(index + 2 * AHEAD) {
                prefetch(&ends[later]);
            }
            ends[place].store(end, Relaxed);
        }
    })?;
    drop(records);
    let tasks = starts[degrees.len()].div_ceil(EDGES_PER_TASK);
    let lists = Lists { starts, ends: ends.into_iter().map(AtomicU32::into_inner).collect() };

    let found = runner.each(STAGE, tasks, |task, [marks, copied]: &mut [Vec<u32>; 2]| {
        marks.resize(degrees.len().div_ceil(32), 0);
        copied.resize(BATCH + BLOCK, 0);
        let first_of = |task| lists.starts[..degrees.len()].partition_point(|&start| start < task * EDGES_PER_TASK);
        let mut triangles = 0;
        widest(
            #[inline(always)]
            || {
                for vertex in first_of(task)..first_of(task + 1) {
                    triangles += lists.triangles_at(vertex, marks, copied);
                }
            },
        );
        Ok(triangles)
    });
    let triangles: u64 = found.map_err(failure)?.into_iter().sum();
    let paths_through = |&degree: &u32| u128::from(degree) * u128::from(degree.saturating_sub(1)) / 2;
    let paths: u128 = degrees.par_iter().map(paths_through).sum();
    Ok((products.into_inner().unwrap_or_default(), (paths > 0).then(|| 3.0 * triangles as f64 / paths as f64)))
}

/// The vertices, numbered by their first community.
fn records(degrees: &[u32], communities: &Communities) -> Vec<VertexRecord> {
    let community = |vertex: u32| communities.of(vertex)[0] as usize;
    let mut numbers = vec![0; communities.label_count() as usize + 1];
    for vertex in 0..communities.vertex_count() {
        numbers[community(vertex) + 1] += 1;
    }
    for community in 1..numbers.len() {
        numbers[community] += numbers[community - 1];
    }
    let mut records = with_capacity(degrees.len());
    for (&degree, vertex) in degrees.iter().zip(0..) {
        records.push(VertexRecord { degree, number: numbers[community(vertex)], next: 0.into() });
        numbers[community(vertex)] += 1;
    }
    records
}

/// Tells `keep` each edge's place in the list of the end that keeps it, and its other end's number. Returns the sum of the products.
#[inline(always)]
fn hand_out(edges: &[[u32; 2]], records: &[VertexRecord], mut keep: impl FnMut(usize, u32)) -> u128 {
    let mut ahead = edges.iter().skip(2 * AHEAD);
    let mut products = 0;
    let mut own = Vec::new();
    for row in edges.chunk_by(|a, b| a[0] == b[0]) {
        let vertex = &records[row[0][0] as usize];
        let mut neighbours = 0;
        own.clear();
        for &[_, v] in row {
            if let Some(&[_, later]) = ahead.next() {
                prefetch(&records[later as usize]);
            }
            let other = &records[v as usize];
            neighbours += u64::from(other.degree);
            if other.degree > vertex.degree {
                keep(other.next.fetch_add(1, Relaxed), vertex.number);
            } else {
                own.push(other.number);
            }
        }
        let first = vertex.next.fetch_add(own.len(), Relaxed);
        for (&end, place) in own.iter().zip(first..) {
            keep(place, end);
        }
        products += u128::from(vertex.degree) * u128::from(neighbours);
    }
    products
}

/// The ends that each vertex keeps, in no fixed order. A spare block follows the last.
struct Lists {
    starts: Vec<usize>,
    ends: Vec<u32>,
}

impl Lists {
    fn of(&self, vertex: usize) -> &[u32] {
        &self.ends[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// The triangles whose heaviest vertex this is. `marks` is clear before and after.
    #[inline(always)]
    fn triangles_at(&self, vertex: usize, marks: &mut [u32], copied: &mut [u32]) -> u64 {
        let own = self.of(vertex);
        for &end in own {
            marks[end as usize / 32] |= 1 << (end % 32);
        }
        let mut triangles = 0;
        let mut filled = 0;
        for (&middle, place) in own.iter().zip(self.starts[vertex]..) {
            if let Some(&far) = self.ends.get(place + 2 * AHEAD) {
                prefetch(&self.starts[far as usize]);
                let start = self.starts[self.ends[place + AHEAD] as usize];
                // A block nearly always lies on two cache lines.
                prefetch(&self.ends[start]);
                prefetch(&self.ends[start + BLOCK - 1]);
            }
            let mut start = self.starts[middle as usize];
            let end = self.starts[middle as usize + 1];
            loop {
                copied[filled..filled + BLOCK].copy_from_slice(&self.ends[start..start + BLOCK]);
                filled += (end - start).min(BLOCK);
                start += BLOCK;
                if filled >= BATCH {
                    triangles += count_marked(&copied[..std::mem::take(&mut filled)], marks);
                }
                if start >= end {
                    break;
                }
            }
        }
        triangles += count_marked(&copied[..filled], marks);
        for &end in own {
            marks[end as usize / 32] = 0;
        }
        triangles
    }
}

#[inline(always)]
fn count_marked(ends: &[u32], marks: &[u32]) -> u64 {
    let mut count = 0;
    for &end in ends {
        count += marks[end as usize / 32] >> (end % 32) & 1;
    }
    count.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        #[test]
        fn every_triangle_counts_once(pairs in prop::collection::btree_set((0u32..14, 0u32..14), 0..90)) {
            let edges: Vec<[u32; 2]> = pairs.into_iter().filter(|(u, v)| u < v).map(<[u32; 2]>::from).collect();
            let near = |u: u32| (0..14).filter(|&v| edges.contains(&[u.min(v), u.max(v)])).collect::<Vec<_>>();
            let degrees: Vec<u32> = (0..14).map(|u| near(u).len() as u32).collect();
            let paths: Vec<_> = (0..14).map(near).flat_map(|own| own.iter().flat_map(|&a| own.iter().filter(move |&&b| a < b).map(move |&b| [a, b])).collect::<Vec<_>>()).collect();
            let closed = paths.iter().filter(|ends| edges.contains(ends)).count();
            let products = edges.iter().map(|&[u, v]| u128::from(degrees[u as usize] * degrees[v as usize])).sum();
            let expected = (products, (!paths.is_empty()).then(|| closed as f64 / paths.len() as f64));
            let communities = Communities::from_labels((0..14).map(|vertex| vertex % 3));
            prop_assert_eq!(count(&Edges::List(&edges), &degrees, &communities, &()).unwrap(), expected);
        }
    }
}
