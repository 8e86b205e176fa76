//! The column of a directed graph's out-degrees.

use abcd_core::{Digraph, Observer};
use abcd_read::error::Result;
use rayon::prelude::*;

use super::degrees::checksum;
use super::{Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence};
use crate::layout::{Layout, OUT_DEGREES};
use crate::manifest::{Manifest, hex};
use crate::read::{Halt, Reader};
use crate::write::Content;

const CHECKSUM_KEY: &str = "out_degree_checksum";
/// The vertices of one task of the checksum.
const BLOCK_VERTICES: u32 = if cfg!(test) { 70 } else { 1 << 16 };

pub(crate) struct OutDegrees;

impl Output for OutDegrees {
    fn files(&self, _: Layout) -> Vec<String> {
        vec![OUT_DEGREES.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(forecast.widths.degree))
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        4 * u64::from(manifest.vertices)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let degrees = read(reader)?;
        verify(reader.manifest, &degrees)?;
        columns.insert("out_degrees", degrees.into());
        Ok(())
    }

    /// Has the pass over the edges take them for arcs, and count those that leave each vertex.
    fn check(&self, _: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        evidence.vertices.expect_arcs();
        Ok(())
    }

    /// Names each line that differs from its vertex's out-degree.
    fn conclude(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let Evidence { vertices, findings, .. } = evidence;
        let Some(recorded) = findings.survive(read(audit.reader))? else { return Ok(()) };
        for (&asked, vertex) in recorded.iter().zip(0..) {
            if let Some(degree) = vertices.out_degree(vertex).filter(|&degree| degree != asked) {
                let [line, id] = [1, audit.manifest.layout.first_id].map(|first| u64::from(vertex) + u64::from(first));
                findings.add(OUT_DEGREES, Some(line), || format!("vertex {id} has out-degree {degree}, not {asked}"));
            }
        }
        findings.survive(verify(audit.manifest, &recorded)).map(drop)
    }
}

impl OutputOf<Digraph> for OutDegrees {
    fn record(&self, digraph: &Digraph, manifest: &mut Manifest) {
        let count = digraph.vertex_count();
        let term =
            |first: u32| checksum(first, &digraph.out_degrees(first..count.min(first.saturating_add(BLOCK_VERTICES))));
        let sum = (0..count).into_par_iter().step_by(BLOCK_VERTICES as usize).map(term).reduce(|| 0, u64::wrapping_add);
        manifest.entries.insert(CHECKSUM_KEY.to_owned(), hex(sum).into());
    }

    fn content<'a>(&self, writing: &'a Writing<Digraph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let digraph = writing.graph;
        Ok(writing.vertex_column(move |vertices| digraph.out_degrees(vertices)))
    }
}

fn read(reader: Reader) -> Result<Vec<u32>, Halt> {
    reader.whole_column(OUT_DEGREES, reader.manifest.vertices.into(), "vertices")
}

fn verify(manifest: &Manifest, degrees: &[u32]) -> Result<(), Halt> {
    Ok(manifest.verify_entry(CHECKSUM_KEY, [OUT_DEGREES, "out-degrees"], checksum(0, degrees))?)
}
