//! The communities of each vertex, when it can have several: lines such as `7<TAB>[2, 5]`.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, edge_hash};
use abcd_read::error::{Violation, excerpt};
use rayon::prelude::*;

use super::{Halt, Reader, unreadable};
use crate::layout::COMMUNITIES;
use crate::records::{list, whole};

/// The checksum of the memberships of `vertices` vertices, whose communities `of` gives.
pub(crate) fn membership_checksum<'a>(vertices: u32, of: impl Fn(u32) -> &'a [u32] + Sync) -> u64 {
    let term = |vertex| of(vertex).iter().map(|&community| edge_hash(vertex, community)).fold(0, u64::wrapping_add);
    (0..vertices).into_par_iter().map(term).reduce(|| 0, u64::wrapping_add)
}

impl Reader<'_> {
    /// The whole file, verified against the manifest's counts.
    pub fn memberships(&self) -> Result<Communities, Halt> {
        let first_id = self.manifest.layout.first_id;
        let vertices = self.manifest.vertices;
        let count = self.manifest.communities;
        let mut file = BufReader::new(File::open(self.folder.join(COMMUNITIES)).map_err(unreadable(COMMUNITIES))?);
        let mut bounds = vec![0];
        let mut labels = Vec::new();
        let mut line = Vec::new();
        for vertex in 0..=vertices {
            line.clear();
            (&mut file)
                .take(count.saturating_add(2).saturating_mul(12))
                .read_until(b'\n', &mut line)
                .map_err(unreadable(COMMUNITIES))?;
            if vertex == vertices && line.is_empty() {
                break;
            }
            let start = labels.len();
            let named = whole(&line, b'\t').filter(|&(id, _)| vertex < vertices && id == vertex + first_id);
            let rest = named.and_then(|(_, rest)| list(rest, |number| labels.push(number.wrapping_sub(first_id))));
            let own = &labels[start..];
            if rest != Some(b"\n")
                || !own.is_sorted_by(|a, b| a < b)
                || own.iter().any(|&number| u64::from(number) >= count)
            {
                let cause = format!(
                    "{} is not the next of {vertices} vertices with its ascending list of communities",
                    excerpt(&line)
                );
                return Err(Violation::new(COMMUNITIES, Some(u64::from(vertex) + 1), cause).into());
            }
            bounds.push(labels.len() as u32);
        }
        let count = count.min(u32::MAX.into()) as u32;
        Ok(Communities::of_lists(bounds, labels, count).with_outlier_slot(self.manifest.has_outlier_slot()))
    }
}
