//! The contingency table: how many vertices each true community shares with each found cluster.
//!
//! Each vertex's pair of labels is sent to a bucket by its hash. Each bucket is then counted in the cache.

use std::ops::Range;

use abcd_base::edge::WordMap;
use abcd_base::sort::scatter;
use abcd_base::vector::prefetch;
use abcd_core::edge_hash;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_engine::{Result, Runner, result};

use super::STAGE;
use super::side::Side;

const LEAST_VERTICES_PER_TASK: u32 = if cfg!(test) { 5 } else { 1 << 16 };
const MOST_TASKS: u32 = 1024;
const KEYS_PER_BUCKET: u64 = if cfg!(test) { 4 } else { 1 << 15 };
const MOST_BUCKETS: u64 = 1024;

/// A true label, a found one, and the number of vertices that have both.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub labels: [u32; 2],
    pub count: u32,
}

result! {
    /// One task's pairs of labels, by bucket.
    struct Keys as SavedKeys {
        bounds: [u32],
        keys: [u64],
    }
}

/// Calls `summarise` with the cells of each bucket of two partitions, which come in no fixed order.
pub(super) fn summarise<T: Send>(
    truth: &Side,
    found: &Side,
    runner: &Runner,
    summarise: impl Fn(&mut dyn Iterator<Item = Cell>) -> T + Sync,
) -> Result<Vec<T>> {
    let add = |vertices, keys: &mut Vec<u64>| add_keys(truth, found, vertices, keys);
    count(truth.vertices(), truth.vertices().into(), add, runner, summarise)
}

/// Summarises the overlaps of two covers' groups. Every pair of a vertex's labels is held in memory.
pub(super) fn summarise_covers<T: Send>(
    [truth, found]: [&Side; 2],
    pairs: u64,
    runner: &Runner,
    summarise: impl Fn(&mut dyn Iterator<Item = Cell>) -> T + Sync,
) -> Result<Vec<T>> {
    let add = |vertices, keys: &mut Vec<u64>| add_cover_keys(truth, found, vertices, keys);
    count(truth.vertices(), pairs, add, runner, summarise)
}

/// `add` gives the keys of a range of vertices, and `total` is the number of all keys.
fn count<T: Send>(
    vertices: u32,
    total: u64,
    add: impl Fn(Range<u32>, &mut Vec<u64>) + Sync,
    runner: &Runner,
    summarise: impl Fn(&mut dyn Iterator<Item = Cell>) -> T + Sync,
) -> Result<Vec<T>> {
    if total == 0 {
        return Ok(Vec::new());
    }
    let stride = vertices.div_ceil(MOST_TASKS).max(LEAST_VERTICES_PER_TASK);
    let tasks = vertices.div_ceil(stride) as usize;
    let range = |task: usize| task as u32 * stride..(task as u32 * stride).saturating_add(stride).min(vertices);
    let buckets = (total / KEYS_PER_BUCKET).clamp(1, MOST_BUCKETS);
    let bucket_of = |key: u64| (((edge_hash((key >> 32) as u32, key as u32) >> 32) * buckets) >> 32) as usize;

    let sorted = runner.stage(STAGE, tasks, |task, [keys, sorted]: &mut [Vec<u64>; 2], sink| {
        keys.clear();
        add(range(task), keys);
        let mut bounds = vec![0; buckets as usize + 2];
        for &key in keys.iter() {
            bounds[bucket_of(key) + 2] += 1;
        }
        for bucket in 2..bounds.len() {
            bounds[bucket] += bounds[bucket - 1];
        }
        sorted.resize(keys.len(), 0);
        scatter(keys.len(), |place| keys[place], bucket_of, &mut bounds[1..], |at, key| sorted[at] = key);
        Keys { bounds: &bounds, keys: sorted }.save(sink)
    })?;
    let sorted: Vec<Keys> = sorted.iter().map(SavedKeys::get).collect();
    runner.each(STAGE, buckets as usize, |bucket, counts: &mut WordMap<u64, u32>| {
        let stretches: Vec<&[u64]> =
            sorted.iter().map(|own| &own.keys[own.bounds[bucket] as usize..own.bounds[bucket + 1] as usize]).collect();
        for (task, keys) in stretches.iter().enumerate() {
            if let Some(later) = stretches.get(task + 2) {
                later.iter().step_by(8).take(16).for_each(prefetch);
            }
            for equal in keys.chunk_by(|a, b| a == b) {
                *counts.entry(equal[0]).or_default() += equal.len() as u32;
            }
        }
        Ok(summarise(&mut counts.drain().map(|(key, count)| Cell { labels: [(key >> 32) as u32, key as u32], count })))
    })
}

fn key(truth: u32, found: u32) -> u64 {
    u64::from(truth) << 32 | u64::from(found)
}

fn add_keys(truth: &Side, found: &Side, vertices: Range<u32>, keys: &mut Vec<u64>) {
    let vertices = vertices.start as usize..vertices.end as usize;
    let labels = truth.clusters.labels()[vertices.clone()].iter().zip(&found.clusters.labels()[vertices]);
    keys.extend(labels.map(|(&community, &cluster)| key(truth.counted(community), found.counted(cluster))));
}

fn add_cover_keys(truth: &Side, found: &Side, vertices: Range<u32>, keys: &mut Vec<u64>) {
    for vertex in vertices {
        for &community in truth.clusters.of(vertex) {
            keys.extend(found.clusters.of(vertex).iter().map(|&cluster| key(community, cluster)));
        }
    }
}
