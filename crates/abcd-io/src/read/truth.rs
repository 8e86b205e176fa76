//! A run's communities and edges, for a measure that needs no more.

use std::path::Path;

use abcd_base::vector::widest;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer, edge_hash};
use abcd_read::error::{Error, Violation};
use abcd_system::spread::spread;

use super::{Block, Halt, Reader, membership_checksum, weight_checksum};
use crate::layout::{COMMUNITIES, MANIFEST, SIZES};
use crate::manifest::{Manifest, hex};

/// Takes some edges, numbered from 0, and their weights in parts or none. Calls come from many threads, in any order.
pub type VisitEdges<'a> = &'a (dyn Fn(&[[u32; 2]], &[u64]) + Sync);

/// A run's communities, verified against its manifest.
pub fn read_communities(folder: &Path, manifest: &Manifest) -> Result<Communities, Error> {
    let reader = Reader::of_files(folder, manifest);
    let count = manifest.communities.min(u32::MAX.into()) as u32;
    let read = || {
        if manifest.ended_communities.is_some() {
            // Only the sizes bound the numbers that no vertex has.
            reader.whole_column::<u32>(SIZES, manifest.numbers(), "communities")?;
        }
        let clusters = reader.all_communities()?;
        if u64::from(count) > clusters.labels().len() as u64 + 1 {
            return Err(
                Violation::new(COMMUNITIES, None, format!("cannot fill the manifest's {count} communities")).into()
            );
        }
        manifest.verify_memberships(membership_checksum(manifest.vertices, |vertex| clusters.of(vertex)))?;
        Ok(clusters)
    };
    read().map_err(|halt: Halt| halt.into_error(folder))
}

/// A run's macro communities, verified against its manifest, if it has two levels.
pub fn read_macro_communities(folder: &Path, manifest: &Manifest) -> Result<Option<Communities>, Error> {
    let Some(count) = manifest.macro_communities else { return Ok(None) };
    let reader = Reader::of_files(folder, manifest);
    let labels = reader.macro_labels().map_err(|halt| halt.into_error(folder))?;
    reader.verify_macro_labels(&labels).map_err(|fault| fault.refusal(folder))?;
    Ok(Some(Communities::of_partition(labels, count as u32).with_outlier_slot(manifest.has_outlier_slot())))
}

impl Reader<'_> {
    /// Streams a graph's edges, and then holds them against its manifest.
    pub fn sound_edges(&self, observer: &dyn Observer, visit: VisitEdges) -> Result<(), Halt> {
        let manifest = self.manifest;
        let mut fingerprint = 0u64;
        let mut checksum = 0u64;
        for name in self.edge_sources() {
            let pass_on = |block: &Block<[u32; 2]>| {
                let mut edges = block.records.clone();
                let (of_edges, highest) = number_from_zero(&mut edges, manifest.layout.first_id);
                if highest >= manifest.vertices {
                    let line = edges
                        .iter()
                        .position(|edge| edge.contains(&highest))
                        .map(|place| block.first_line + place as u64);
                    return Err(Violation::new(&name, line, "names a vertex that the run lacks"));
                }
                visit(&edges, &block.weights);
                Ok((of_edges, weight_checksum(block, manifest.layout.first_id)))
            };
            self.edges(&name, &mut |blocks| {
                for sums in spread(blocks, pass_on) {
                    let (of_edges, of_weights) = sums?;
                    fingerprint = fingerprint.wrapping_add(of_edges);
                    checksum = checksum.wrapping_add(of_weights);
                }
                if observer.cancelled() { Err(Halt::Cancelled) } else { Ok(()) }
            })?;
        }
        if hex(fingerprint) != manifest.fingerprint {
            let cause = format!(
                "records the fingerprint {:?}, but the edges give {:?}",
                manifest.fingerprint,
                hex(fingerprint)
            );
            return Err(Violation::new(MANIFEST, None, cause).into());
        }
        Ok(manifest.verify_weights(checksum)?)
    }
}

/// Returns their fingerprint, and their highest end.
fn number_from_zero(edges: &mut [[u32; 2]], first_id: u32) -> (u64, u32) {
    widest(
        #[inline(always)]
        || {
            let mut highest = 0;
            for end in edges.as_flattened_mut() {
                *end = end.wrapping_sub(first_id);
                highest = highest.max(*end);
            }
            (edges.iter().map(|&[u, v]| edge_hash(u, v)).fold(0, u64::wrapping_add), highest)
        },
    )
}
