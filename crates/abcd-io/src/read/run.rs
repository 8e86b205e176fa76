//! A whole run, read into memory.

use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_core::{Communities, edge_hash};
use bytemuck::allocation::try_zeroed_vec;
use rayon::prelude::*;

use super::{Block, Halt, Memberships, Reader, membership_checksum, weight_checksum};
use crate::error::{Error, Violation};
use crate::layout::{COMMUNITIES, DEGREES, MANIFEST, SIZES};
use crate::manifest::{Manifest, hex};
use crate::records::{Fields, weight_of_parts};

const PAST_THE_END: &str = "is past what the manifest records";
const OUT_OF_PLACE: &str = "has a number out of range or out of order";

/// A run as its files hold it. Vertices and communities are numbered from 0, whatever the files' first id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The run's manifest.
    pub manifest: Manifest,
    /// Every edge as `[u, v]` with u ≤ v, sorted.
    pub edges: Vec<[u32; 2]>,
    /// Each edge's weight, if they have any. In METIS they are rounded to the manifest's `weight_factor`.
    pub weights: Option<Vec<f64>>,
    /// With two levels, each vertex's macro community.
    pub macro_communities: Option<Vec<u32>>,
    /// Each vertex's community. Empty with overlap.
    pub communities: Vec<u32>,
    /// With overlap, each vertex's communities.
    pub memberships: Option<Memberships>,
    /// The degree asked of each vertex.
    pub degrees: Vec<f64>,
    /// Each community's size.
    pub sizes: Vec<u32>,
}

/// Reads the run in `folder`, in any format. It takes 8 bytes an edge and 12 a vertex, and 8 more for a weight.
///
/// A run whose files, counts, sizes, memberships or fingerprint do not match its manifest is refused.
/// [`check`](crate::check()) goes further. A hypergraph's run is for [`read_hypergraph`](crate::read_hypergraph).
pub fn read_run(folder: &Path) -> Result<Run, Error> {
    let manifest = Manifest::read(folder)?;
    manifest.require_graph(folder)?;
    let mut run = Run {
        manifest,
        edges: Vec::new(),
        weights: None,
        macro_communities: None,
        communities: Vec::new(),
        memberships: None,
        degrees: Vec::new(),
        sizes: Vec::new(),
    };
    let Manifest { vertices, edges, .. } = run.manifest;
    let bytes =
        edges.saturating_mul(if run.manifest.has_weights() { 16 } else { 8 }).saturating_add(12 * u64::from(vertices));
    if abcd_engine::memory::available_memory().is_some_and(|available| bytes > available)
        || abcd_engine::memory::fallibly(|| try_zeroed_vec(usize::try_from(edges).unwrap_or(usize::MAX)))
            .map(|zeroed| run.edges = zeroed)
            .is_err()
        || abcd_engine::memory::fallibly(|| run.degrees.try_reserve_exact(vertices as usize)).is_err()
    {
        let cause = format!("it needs {} MB of memory, more than is available", bytes.div_ceil(1_000_000));
        return Err(Error::io("read", folder)(io::Error::new(ErrorKind::OutOfMemory, cause)));
    }
    abcd_engine::memory::prefer_huge_pages(&mut run.edges);
    fill(folder, &mut run).map_err(|halt| halt.into_error(folder))?;
    Ok(run)
}

fn fill(folder: &Path, run: &mut Run) -> Result<(), Halt> {
    let Run { manifest, edges, weights, macro_communities, communities, memberships, degrees, sizes } = run;
    let reader = Reader { folder, manifest };
    let vertices = u64::from(manifest.vertices);

    if let Some(violation) = manifest.missing_files(folder).next() {
        return Err(violation.into());
    }
    reader.sizes(&mut |blocks| keep(SIZES, blocks, sizes, manifest.communities, |_, size| Some(size)))?;
    require(SIZES, sizes.len(), manifest.communities, "communities")?;
    reader.degrees(&mut |blocks| keep(DEGREES, blocks, degrees, vertices, |_, degree| Some(degree)))?;
    require(DEGREES, degrees.len(), vertices, "vertices")?;
    let all = if manifest.overlap.is_some() {
        reader.memberships()?
    } else {
        Communities::of_partition(reader.labels()?, sizes.len() as u32)
    };

    let mut members = vec![0; sizes.len()];
    for &number in all.labels() {
        members[number as usize] += 1;
    }
    if members != *sizes {
        return Err(
            Violation::new(COMMUNITIES, None, format!("does not give the communities the sizes of {SIZES}")).into()
        );
    }

    manifest.verify_memberships(membership_checksum(manifest.vertices, |vertex| all.of(vertex)))?;
    if manifest.overlap.is_some() {
        *memberships = Some(Memberships::of(all));
    } else {
        (_, *communities) = all.into_arrays();
    }

    if manifest.macro_communities.is_some() {
        reader.verify_macro_labels(macro_communities.insert(reader.macro_labels()?))?;
    }

    *weights = manifest.has_weights().then(|| abcd_engine::memory::with_capacity(edges.len()));
    fill_edges(reader, edges, weights)
}

impl Reader<'_> {
    /// Each vertex's one community, numbered from 0.
    pub(super) fn labels(&self) -> Result<Vec<u32>, Halt> {
        self.labels_in(COMMUNITIES, self.manifest.communities)
    }

    /// The same from a file of so many communities.
    pub(super) fn labels_in(&self, file: &str, communities: u64) -> Result<Vec<u32>, Halt> {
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
fn fill_edges(reader: Reader, edges: &mut [[u32; 2]], weights: &mut Option<Vec<f64>>) -> Result<(), Halt> {
    let manifest = reader.manifest;
    let mut free = &mut *edges;
    let mut fingerprint = 0u64;
    let mut checksum = 0u64;
    for name in manifest.edge_files() {
        reader.edges(&name, &mut |blocks| {
            let mut tasks = Vec::new();
            for block in blocks {
                let past = block.first_line + free.len() as u64;
                let places = free.split_off_mut(..block.records.len());
                tasks.push((block, places.ok_or_else(|| Violation::new(&name, Some(past), PAST_THE_END))?));
            }
            let sums: Vec<_> = tasks.into_par_iter().map(|(block, places)| copy(manifest, block, places)).collect();
            for sum in sums {
                let sum = sum.map_err(|line| Violation::new(&name, Some(line), OUT_OF_PLACE))?;
                fingerprint = fingerprint.wrapping_add(sum);
            }
            if let Some(weights) = weights {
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
    let mut fingerprint = 0u64;
    for ((line, record), place) in block.numbered().zip(places) {
        let [u, v] = record.map(|id| id.wrapping_sub(manifest.layout.first_id));
        if u > v || v >= manifest.vertices {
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

pub(super) fn require(name: &str, found: usize, recorded: u64, of: &str) -> Result<(), Violation> {
    if found as u64 == recorded {
        return Ok(());
    }
    Err(Violation::new(name, None, format!("the run has {found} {of}, but its manifest records {recorded}")))
}
