//! A run's files, each read whole into memory.

use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, edge_hash};
use abcd_read::error::Violation;
use abcd_system::memory::{fallibly, prefer_huge_pages};
use abcd_system::spread::spread;
use bytemuck::allocation::try_zeroed_vec;
use rayon::prelude::*;

use super::{Block, Halt, Reader, weight_checksum};
use crate::layout::{COMMUNITIES, MANIFEST};
use crate::manifest::{Manifest, hex};
use crate::records::{Fields, Syntax, weight_of_parts};

const PAST_THE_END: &str = "is past what the manifest records";
const OUT_OF_PLACE: &str = "has a number out of range or out of order";

impl Reader<'_> {
    /// A file of one number a line, which has one for each of `count` things `of` some kind.
    pub fn whole_column<S: Syntax<Record = S> + Copy + Send>(
        &self,
        file: &str,
        count: u64,
        of: &str,
    ) -> Result<Vec<S>, Halt> {
        let mut values = Vec::new();
        self.column::<S>(file, &mut |blocks| keep(file, blocks, &mut values, count, |_, value| Some(value)))?;
        require(file, values.len(), count, of)?;
        Ok(values)
    }

    /// Each vertex's communities, which are not yet held against the manifest's checksum.
    pub fn all_communities(&self) -> Result<Communities, Halt> {
        if self.manifest.overlap.is_some() {
            return self.memberships();
        }
        let count = self.manifest.numbers().min(u32::MAX.into()) as u32;
        Ok(Communities::of_partition(self.labels()?, count).with_outlier_slot(self.manifest.has_outlier_slot()))
    }

    /// Every edge, numbered from 0 and held against the manifest. Their weights are added to `weights`, if it is given.
    pub fn all_edges(&self, weights: Option<&mut Vec<f64>>) -> Result<Vec<[u32; 2]>, Halt> {
        let count = self.manifest.edges;
        let mut edges = fallibly(|| try_zeroed_vec(usize::try_from(count).unwrap_or(usize::MAX)))
            .map_err(|()| Halt::OutOfMemory(count.saturating_mul(8)))?;
        prefer_huge_pages(&mut edges);
        fill_edges(*self, &mut edges, weights)?;
        Ok(edges)
    }

    /// Each vertex's one community, numbered from 0.
    pub(super) fn labels(&self) -> Result<Vec<u32>, Halt> {
        self.labels_in(COMMUNITIES, self.manifest.numbers())
    }

    /// Each vertex's label in a file of so many communities, numbered from 0.
    pub fn labels_in(&self, file: &str, communities: u64) -> Result<Vec<u32>, Halt> {
        let Manifest { layout, vertices, .. } = *self.manifest;
        let member = |at: usize, record: [u32; 2]| {
            let [vertex, community] = record.map(|id| id.wrapping_sub(layout.first_id));
            (vertex as usize == at && u64::from(community) < communities).then_some(community)
        };
        let mut labels = Vec::new();
        self.column::<Fields<b'\t'>>(file, &mut |blocks| keep(file, blocks, &mut labels, vertices.into(), member))?;
        require(file, labels.len(), vertices.into(), "vertices")?;
        Ok(labels)
    }
}

/// Fills `edges`, which has a place for each, and holds them against the manifest.
fn fill_edges(reader: Reader, edges: &mut [[u32; 2]], mut weights: Option<&mut Vec<f64>>) -> Result<(), Halt> {
    let manifest = reader.manifest;
    let mut free = &mut *edges;
    let mut fingerprint = 0u64;
    let mut checksum = 0u64;
    for name in reader.edge_sources() {
        reader.edges(&name, &mut |blocks| {
            let mut tasks = Vec::new();
            for block in blocks {
                let past = block.first_line + free.len() as u64;
                let places = free.split_off_mut(..block.records.len());
                tasks.push((block, places.ok_or_else(|| Violation::new(&name, Some(past), PAST_THE_END))?));
            }
            let sums = spread(tasks, |(block, places)| copy(manifest, block, places));
            for sum in sums {
                let sum = sum.map_err(|line| Violation::new(&name, Some(line), OUT_OF_PLACE))?;
                fingerprint = fingerprint.wrapping_add(sum);
            }
            if let Some(weights) = &mut weights {
                weights.extend(blocks.iter().flat_map(|block| &block.weights).copied().map(weight_of_parts));
                let terms = blocks.par_iter().map(|block| weight_checksum(block, manifest.layout.first_id));
                checksum = checksum.wrapping_add(terms.reduce(|| 0, u64::wrapping_add));
            }
            Ok(())
        })?;
    }
    let missing = free.len();
    require(MANIFEST, edges.len() - missing, manifest.edges, "edges")?;
    let found = hex(fingerprint);
    let cause = if found != manifest.fingerprint {
        format!("records the fingerprint {:?}, but the edges give {found:?}", manifest.fingerprint)
    } else if edges.par_windows(2).any(|pair| pair[0] > pair[1]) {
        "the run's edges are out of order".to_owned()
    } else {
        return Ok(manifest.verify_weights(checksum)?);
    };
    Err(Violation::new(MANIFEST, None, cause).into())
}

/// Copies a block's edges, numbered from 0. Returns their fingerprint, or the line of one that cannot be.
fn copy(manifest: &Manifest, block: &Block<[u32; 2]>, places: &mut [[u32; 2]]) -> Result<u64, u64> {
    let is_directed = manifest.is_directed();
    let mut fingerprint = 0u64;
    for ((line, record), place) in block.numbered().zip(places) {
        let [u, v] = record.map(|id| id.wrapping_sub(manifest.layout.first_id));
        if u > v && !is_directed || u.max(v) >= manifest.vertices {
            return Err(line);
        }
        *place = [u, v];
        fingerprint = fingerprint.wrapping_add(edge_hash(u, v));
    }
    Ok(fingerprint)
}

/// Adds records to `kept`, up to `limit` in all. `convert` gets each with its index, and may reject it.
fn keep<T: Copy, U>(
    name: &str,
    blocks: &[Block<T>],
    kept: &mut Vec<U>,
    limit: u64,
    convert: impl Fn(usize, T) -> Option<U>,
) -> Result<(), Halt> {
    for (line, record) in blocks.iter().flat_map(Block::numbered) {
        let damaged = |cause| Violation::new(name, Some(line), cause);
        if kept.len() as u64 == limit {
            return Err(damaged(PAST_THE_END).into());
        }
        kept.push(convert(kept.len(), record).ok_or_else(|| damaged(OUT_OF_PLACE))?);
    }
    Ok(())
}

fn require(name: &str, found: usize, recorded: u64, of: &str) -> Result<(), Violation> {
    if found as u64 == recorded {
        return Ok(());
    }
    Err(Violation::new(name, None, format!("the run has {found} {of}, but its manifest records {recorded}")))
}
