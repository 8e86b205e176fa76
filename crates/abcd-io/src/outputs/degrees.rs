//! The columns of the vertices' degrees.

use abcd_core::{Model, Observer, edge_hash};
use abcd_hyper::Hypergraph;
use abcd_hyper::internal::HypergraphInternals as _;
use abcd_read::error::Result;

use super::{Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence, require_lines};
use crate::layout::{ASKED_DEGREES, DEGREES, Layout};
use crate::manifest::Manifest;
use crate::options::Options;
use crate::planted::Planted;
use crate::read::{Block, Halt, Reader};
use crate::write::Content;

/// The term of a column's checksum that these degrees give, which are those of the vertices from `first` on.
pub(super) fn checksum(first: u32, degrees: &[u32]) -> u64 {
    degrees.iter().zip(first..).map(|(&degree, vertex)| edge_hash(vertex, degree)).fold(0, u64::wrapping_add)
}

/// The degree asked of each vertex. In a directed graph it is the in-degree, and in a hypergraph the one that it has.
pub(crate) struct Degrees;

impl Output for Degrees {
    fn files(&self, _: Layout) -> Vec<String> {
        vec![DEGREES.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(forecast.widths.degree))
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        8 * u64::from(manifest.vertices)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert(
            "degrees",
            reader.whole_column::<f64>(DEGREES, reader.manifest.vertices.into(), "vertices")?.into(),
        );
        Ok(())
    }

    /// Gives the vertices the degrees of the file, if they are to be exact and the file is sound.
    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        if audit.manifest.parameters.model == Some(Model::ChungLu) {
            return Ok(());
        }
        let count = evidence.vertices.count_all();
        let mut degrees = Vec::with_capacity(count);
        let read = audit.reader.degrees(&mut |blocks| {
            for &asked in blocks.iter().flat_map(|block| &block.records) {
                if f64::from(asked as u32) != asked || degrees.len() == count {
                    return Err(Halt::Cancelled);
                }
                degrees.push(asked as u32);
            }
            audit.proceed()
        });
        // `conclude` names the fault of a file that is not sound.
        if read.is_ok() && degrees.len() == count {
            evidence.assume_degrees(degrees);
        }
        Ok(())
    }

    /// Names each line that differs from its vertex's degree, unless the edges bore out all of them.
    fn conclude(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        if evidence.has_recorded_degrees {
            return Ok(());
        }
        // Chung-Lu meets the degrees only in expectation.
        let is_exact = audit.manifest.parameters.model != Some(Model::ChungLu);
        let Evidence { vertices, findings, .. } = evidence;
        let name = if audit.manifest.is_directed() { "in-degree" } else { "degree" };
        let mut lines = 0;
        audit.reader.degrees(&mut |blocks| {
            for (line, asked) in blocks.iter().flat_map(Block::numbered) {
                let degree = vertices.degree(lines as usize);
                if let Some(degree) = degree.filter(|&degree| is_exact && f64::from(degree) != asked) {
                    let vertex = lines + u64::from(audit.manifest.layout.first_id);
                    findings.add(DEGREES, Some(line), || format!("vertex {vertex} has {name} {degree}, not {asked}"));
                }
                lines += 1;
            }
            audit.proceed()
        })?;
        require_lines(DEGREES, lines, audit.manifest.vertices.into(), "vertices")
    }
}

impl<G: Planted> OutputOf<G> for Degrees {
    fn content<'a>(&self, writing: &'a Writing<G>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let graph = writing.graph;
        Ok(writing.vertex_column(move |vertices| graph.degrees(vertices)))
    }
}

/// The degrees that a hypergraph was given. Its last edge may be padded, so its own are not quite those.
pub(crate) struct AskedDegrees;

impl Output for AskedDegrees {
    fn is_in(&self, options: &Options) -> bool {
        options.degrees.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![ASKED_DEGREES.to_owned()]
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let degrees = reader.whole_column::<u32>(ASKED_DEGREES, reader.manifest.vertices.into(), "vertices")?;
        columns.insert("asked_degrees", degrees.into());
        Ok(())
    }
}

impl OutputOf<Hypergraph> for AskedDegrees {
    fn content<'a>(&self, writing: &'a Writing<Hypergraph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let graph = writing.graph;
        Ok(writing.vertex_column(move |vertices| graph.asked_degrees(vertices)))
    }
}
