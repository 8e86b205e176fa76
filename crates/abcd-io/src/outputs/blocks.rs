//! The inside degrees and the affinity, if they were given.

use std::fmt::Write as _;

use abcd_core::internal::{AffinityRow, ParametersInternals as _};
use abcd_core::{Graph, Observer};
use abcd_read::affinity::{self, flattened};
use abcd_read::error::{Error, Result, Violation};

use super::degrees::checksum;
use super::{Column, Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence};
use crate::layout::{AFFINITY, INSIDE_DEGREES, Layout};
use crate::manifest::{Manifest, hex};
use crate::options::Options;
use crate::read::{Halt, Reader};
use crate::write::Content;

const INSIDE_CHECKSUM: &str = "inside_degree_checksum";
const AFFINITY_CHECKSUM: &str = "affinity_checksum";

/// The inside degree asked of each vertex.
pub(crate) struct InsideDegrees;

impl InsideDegrees {
    fn read(reader: Reader) -> Result<Vec<u32>, Halt> {
        let degrees = reader.whole_column::<u32>(INSIDE_DEGREES, reader.manifest.vertices.into(), "vertices")?;
        reader.manifest.verify_entry(INSIDE_CHECKSUM, [INSIDE_DEGREES, "inside degrees"], checksum(0, &degrees))?;
        Ok(degrees)
    }
}

impl Output for InsideDegrees {
    fn is_in(&self, options: &Options) -> bool {
        options.inside_degrees.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![INSIDE_DEGREES.to_owned()]
    }

    /// A line has a digit at least.
    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(2.0))
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        4 * u64::from(manifest.vertices)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert("inside_degrees", Self::read(reader)?.into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        evidence.findings.survive(Self::read(audit.reader)).map(drop)
    }
}

impl OutputOf<Graph> for InsideDegrees {
    fn record(&self, graph: &Graph, manifest: &mut Manifest) {
        let checksum = checksum(0, graph.parameters().inside_degrees().unwrap_or_default());
        manifest.entries.insert(INSIDE_CHECKSUM.to_owned(), hex(checksum).into());
    }

    fn content<'a>(&self, writing: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        Ok(writing.column(writing.graph.parameters().inside_degrees().unwrap_or_default()))
    }

    fn column(&self, graph: &Graph, name: &str, _: &dyn Observer) -> Result<Option<Column>> {
        Ok(graph.parameters().inside_degrees().filter(|_| name == "inside_degrees").map(|all| all.to_vec().into()))
    }
}

/// The weight of each pair of communities, as it was given, under the run's numbers.
pub(crate) struct Affinity;

impl Affinity {
    /// About the bytes of a line, if its weight has one digit.
    fn line_bytes(rows: &[AffinityRow]) -> f64 {
        let typical = rows.get(rows.len() / 2).map_or(1, |row| row.0.max(1));
        f64::from(2 * typical.ilog10() + 6)
    }

    fn read(reader: Reader) -> Result<Vec<AffinityRow>, Halt> {
        let read = affinity::Affinity::read(&reader.folder.join(AFFINITY)).map_err(|error| match error {
            Error::Refused(fault) => Violation::new(AFFINITY, fault.line, fault.cause),
            other => Violation::new(AFFINITY, None, other),
        });
        let rows = read?.into_numbered_rows(reader.manifest.layout.first_id);
        reader.manifest.verify_entry(AFFINITY_CHECKSUM, [AFFINITY, "rows"], affinity::checksum(&rows))?;
        Ok(rows)
    }
}

impl Output for Affinity {
    fn is_in(&self, options: &Options) -> bool {
        options.affinity.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![AFFINITY.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        let rows = forecast.parameters.affinity().unwrap_or_default();
        Ok(Cost { disk: rows.len() as f64 * Self::line_bytes(rows), ..Cost::default() })
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert("affinity", flattened(&Self::read(reader)?).into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        evidence.findings.survive(Self::read(audit.reader)).map(drop)
    }
}

impl OutputOf<Graph> for Affinity {
    fn record(&self, graph: &Graph, manifest: &mut Manifest) {
        let checksum = affinity::checksum(graph.parameters().affinity().unwrap_or_default());
        manifest.entries.insert(AFFINITY_CHECKSUM.to_owned(), hex(checksum).into());
    }

    fn content<'a>(&self, writing: &'a Writing<Graph>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let rows = writing.graph.parameters().affinity().unwrap_or_default();
        let first_id = writing.layout.first_id;
        Ok(writing.table(rows.len() as u32, Self::line_bytes(rows), move |lines, _, out| {
            let mut text = String::new();
            for &(a, b, weight) in &rows[lines.start as usize..lines.end as usize] {
                writeln!(text, "{}\t{}\t{weight}", a + first_id, b + first_id).expect("a string takes any text");
            }
            out.extend(text.as_bytes());
        }))
    }

    fn column(&self, graph: &Graph, name: &str, _: &dyn Observer) -> Result<Option<Column>> {
        Ok(graph.parameters().affinity().filter(|_| name == "affinity").map(|rows| flattened(rows).into()))
    }
}
