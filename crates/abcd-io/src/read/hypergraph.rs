//! A hypergraph's run: its edges as a stream, and the whole of it in memory.

use std::path::Path;

use abcd_base::edge::hyperedge_hash;
use abcd_core::Observer;
use abcd_core::internal::PurityRule;
use abcd_read::error::{Error, Violation};
use abcd_read::purity::{self, read_purity};
use abcd_system::spread::spread;
use rayon::prelude::*;

use super::{Block, Halt, Reader, Regenerated, regenerated};
use crate::formats::StoredHyperedges;
use crate::layout::{DEGREES, MANIFEST, PURITY};
use crate::manifest::{Manifest, hex, verify_checksum};
use crate::records::{Stretch, Visit};

/// Room for the line of the largest edge in any format.
const LONGEST_LINE: usize = 64 << 10;

/// Takes the size of some edges, and their members end to end, numbered from 0.
pub type VisitHyperedges<'a> = &'a (dyn Fn(usize, &[u32]) + Sync);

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
    /// The edges in one of the [sources](Self::edge_sources), numbered from 0.
    ///
    /// Each has a size that was asked, and known vertices.
    pub fn hyperedges(&self, name: &str, visit: Visit<'_, Stretch>) -> Result<(), Halt> {
        if let Some(Regenerated::Hypergraph(hypergraph)) = self.regenerated {
            return regenerated::hyperedges(hypergraph, visit);
        }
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
        layout.format.hyper_codec()?.read(file, &mut |blocks| {
            let numbered = spread(blocks, |block| self.number_from_zero(name, block));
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
    pub fn sound_hyperedges(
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
        for name in self.edge_sources() {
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

    /// Where each edge starts among the members and where the last ends, and the members, of which there are `stubs`.
    pub fn all_hyperedges(&self, stubs: u64) -> Result<(Vec<u64>, Vec<u32>), Halt> {
        // Damaged degrees must not decide how much is asked for.
        let most = self.manifest.edges.saturating_mul(self.manifest.largest_edge() as u64);
        let mut offsets = vec![0];
        let mut members = abcd_system::memory::with_capacity(stubs.min(most) as usize);
        self.sound_hyperedges(&(), &|_, _| {}, &mut |stretch| {
            let ends = (1..=stretch.edge_count()).map(|edges| members.len() as u64 + edges * stretch.size as u64);
            offsets.extend(ends);
            members.extend_from_slice(&stretch.members);
        })?;
        if members.len() as u64 != stubs {
            let cause = format!("sums to {stubs}, but the edges have {} members", members.len());
            return Err(Violation::new(DEGREES, None, cause).into());
        }
        Ok((offsets, members))
    }

    /// The run's purity.
    pub fn purity(&self) -> Result<PurityRule, Violation> {
        purity_of_run(self.folder, self.manifest).map_err(|error| match error {
            Error::Refused(violation) => Violation::new(PURITY, violation.line, violation.cause),
            other => Violation::new(PURITY, None, other),
        })
    }
}
