//! A hypergraph's run: its edges as a stream, and the whole of it in memory.

use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_core::Family;
use abcd_core::Observer;
use abcd_core::internal::{PurityRule, hyperedge_hash};
use rayon::prelude::*;

use super::{Block, Halt, Reader, read_communities};
use crate::error::{Error, Violation};
use crate::formats::StoredHyperedges;
use crate::layout::{DEGREES, MANIFEST, PURITY};
use crate::manifest::{Manifest, hex, verify_checksum};
use crate::purity::{self, read_purity};
use crate::records::{Stretch, Visit};

/// Room for the line of the largest edge in any format.
const LONGEST_LINE: usize = 64 << 10;

/// Takes the size of some edges, and their members end to end, numbered from 0.
pub type VisitHyperedges<'a> = &'a (dyn Fn(usize, &[u32]) + Sync);

/// A hypergraph's run as its files hold it. Vertices and communities are numbered from 0, whatever the files' first id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HypergraphRun {
    /// The run's manifest.
    pub manifest: Manifest,
    /// Where each edge starts in `members`, and where the last ends.
    pub offsets: Vec<u64>,
    /// The vertices of every edge, end to end. Those of one edge ascend.
    pub members: Vec<u32>,
    /// Each vertex's community.
    pub communities: Vec<u32>,
    /// Each vertex's degree.
    pub degrees: Vec<u32>,
    /// Each community's size.
    pub sizes: Vec<u32>,
}

/// Reads the run of a hypergraph, in any format. It takes 4 bytes a member, 8 an edge and 8 a vertex.
///
/// A run whose files, memberships or fingerprint do not match its manifest is refused. [`check`](crate::check()) goes
/// further.
pub fn read_hypergraph(folder: &Path) -> Result<HypergraphRun, Error> {
    let manifest = Manifest::read(folder)?;
    if manifest.family != Family::Hypergraph {
        return Err(Error::refused(folder, None, "holds a graph, and not a hypergraph"));
    }
    if let Some(missing) = manifest.missing_files(folder).next() {
        return Err(missing.refusal(folder));
    }
    let truth = read_communities(folder, &manifest)?;
    let reader = Reader { folder, manifest: &manifest };
    let degrees = reader.whole_degrees().map_err(|halt| halt.into_error(folder))?;
    let stubs: u64 = degrees.iter().copied().map(u64::from).sum();
    let bytes = stubs.saturating_mul(4).saturating_add(manifest.edges.saturating_mul(8));
    if abcd_engine::memory::available_memory().is_some_and(|available| bytes > available) {
        let cause = format!("it needs {} MB of memory, more than is available", bytes.div_ceil(1_000_000));
        return Err(Error::io("read", folder)(io::Error::new(ErrorKind::OutOfMemory, cause)));
    }
    let mut offsets = vec![0];
    let mut members = abcd_engine::memory::with_capacity(stubs as usize);
    let read = reader.sound_hyperedges(&(), &|_, _| {}, &mut |stretch| {
        let ends = (1..=stretch.edge_count()).map(|edges| members.len() as u64 + edges * stretch.size as u64);
        offsets.extend(ends);
        members.extend_from_slice(&stretch.members);
    });
    read.map_err(|halt| halt.into_error(folder))?;
    if members.len() as u64 != stubs {
        let cause = format!("sums to {stubs}, but the edges have {} members", members.len());
        return Err(Violation::new(DEGREES, None, cause).refusal(folder));
    }
    let sizes = truth.sizes();
    Ok(HypergraphRun { offsets, members, communities: truth.into_arrays().1, degrees, sizes, manifest })
}

/// Streams a run's hyperedges from many threads, in any order, and then holds them against its manifest.
pub fn read_hyperedges(
    folder: &Path,
    manifest: &Manifest,
    observer: &dyn Observer,
    visit: VisitHyperedges,
) -> Result<(), Error> {
    Reader { folder, manifest }.sound_hyperedges(observer, visit, &mut |_| {}).map_err(|halt| halt.into_error(folder))
}

/// The purity of a hypergraph's run.
pub fn purity_of_run(folder: &Path, manifest: &Manifest) -> Result<PurityRule, Error> {
    if manifest.parameters.purity_file.is_none() {
        return Ok(PurityRule::Named(manifest.parameters.purity.unwrap_or_default()));
    }
    let path = folder.join(PURITY);
    let rows = read_purity(&path)?;
    let verified = verify_checksum(PURITY, "weights", manifest.purity_checksum.as_deref(), purity::checksum(&rows));
    verified.map_err(|fault| fault.refusal(folder))?;
    let rule = PurityRule::given(&rows, manifest.largest_edge());
    rule.map_err(|error| Error::refused(&path, None, error.to_string().replace("`purity_weights` ", "")))
}

impl Reader<'_> {
    /// The edges in one of the layout's files, numbered from 0. Each has a size that was asked, and known vertices.
    pub fn hyperedges(&self, name: &str, visit: Visit<'_, Stretch>) -> Result<(), Halt> {
        let Manifest { layout, vertices, edges, membership_checksum, .. } = self.manifest;
        let mut text = self.text(name, layout.compress)?;
        text.longest_line = LONGEST_LINE;
        let file = StoredHyperedges {
            text,
            vertices: *vertices,
            edges: *edges,
            first_id: layout.first_id,
            verify_memberships: &|found| verify_checksum(name, "communities", membership_checksum.as_deref(), found),
        };
        layout.format.hyper_codec().read(file, &mut |blocks| {
            let numbered: Vec<_> = blocks.par_iter().map(|block| self.number_from_zero(name, block)).collect();
            visit(&numbered.into_iter().collect::<Result<Vec<_>, _>>()?)
        })
    }

    fn number_from_zero(&self, name: &str, block: &Block<Stretch>) -> Result<Block<Stretch>, Violation> {
        let Manifest { layout, vertices, parameters, .. } = self.manifest;
        let shares = parameters.edge_sizes.as_deref().unwrap_or_default();
        let mut stretches = Vec::new();
        for (line, &Stretch { size, ref members }) in block.stretches() {
            if !shares.get(size - 1).is_some_and(|&share| share > 0.0) {
                return Err(Violation::new(
                    name,
                    Some(line),
                    format!("has {size} vertices, a size that was not asked for"),
                ));
            }
            let members: Vec<u32> = members.iter().map(|vertex| vertex.wrapping_sub(layout.first_id)).collect();
            if let Some(place) = members.iter().position(|vertex| vertex >= vertices) {
                return Err(Violation::new(
                    name,
                    Some(line + (place / size) as u64),
                    "names a vertex that the run lacks",
                ));
            }
            stretches.push(Stretch { size, members });
        }
        Ok(Block::new(block.first_line, stretches))
    }

    /// Every file's edges, held against the manifest. `visit` gets them in parallel, and `in_turn` in their order.
    fn sound_hyperedges(
        &self,
        observer: &dyn Observer,
        visit: VisitHyperedges,
        in_turn: &mut (dyn FnMut(&Stretch) + Send),
    ) -> Result<(), Halt> {
        let mut fingerprint = 0u64;
        let pass_on = |stretch: &Stretch| {
            visit(stretch.size, &stretch.members);
            stretch.members.chunks_exact(stretch.size).map(hyperedge_hash).fold(0, u64::wrapping_add)
        };
        for name in self.manifest.edge_files() {
            self.hyperedges(&name, &mut |blocks| {
                let terms = blocks.par_iter().flat_map_iter(|block| &block.records).map(pass_on);
                fingerprint = fingerprint.wrapping_add(terms.reduce(|| 0, u64::wrapping_add));
                for stretch in blocks.iter().flat_map(|block| &block.records) {
                    in_turn(stretch);
                }
                if observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
            })?;
        }
        let recorded = &self.manifest.fingerprint;
        if hex(fingerprint) == *recorded {
            return Ok(());
        }
        let cause = format!("records the fingerprint {recorded:?}, but the edges give {:?}", hex(fingerprint));
        Err(Violation::new(MANIFEST, None, cause).into())
    }

    fn whole_degrees(&self) -> Result<Vec<u32>, Halt> {
        let mut degrees = Vec::new();
        self.column::<u32>(DEGREES, &mut |blocks| {
            degrees.extend(blocks.iter().flat_map(|block| &block.records));
            Ok(())
        })?;
        super::run::require(DEGREES, degrees.len(), self.manifest.vertices.into(), "vertices")?;
        Ok(degrees)
    }
}
