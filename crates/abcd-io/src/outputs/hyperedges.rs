//! A hypergraph's edges, in the layout's format.

use abcd_core::internal::ParametersInternals as _;
use abcd_core::{Family, Observer, Parameters};
use abcd_hyper::Hypergraph;
use abcd_read::error::{Result, Violation};

use super::{Columns, Cost, Forecast, Output, OutputOf, Turn, Writing, take};
use crate::audit::{Audit, Evidence};
use crate::formats::{EdgeCosts, HyperedgePart};
use crate::layout::{DEGREES, Layout, Widths};
use crate::manifest::{EXTENSIONS_VERSION, Manifest, hex};
use crate::read::{Halt, Reader};
use crate::write::Content;

/// What compression leaves of a digit in a hyperedge. Its lines have no order, so little but the markup repeats.
const COMPRESSED_DIGIT: f64 = 0.5;

pub(crate) struct Hyperedges;

impl Output for Hyperedges {
    fn files(&self, layout: Layout) -> Vec<String> {
        layout.edge_files(Family::Hypergraph)
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        let Forecast { parameters, layout, estimate, widths } = forecast;
        Ok(Cost {
            disk: costs(parameters, *layout, *widths)?.total(estimate.edges, parameters.vertices()),
            ..Cost::default()
        })
    }

    fn turn(&self) -> Turn {
        Turn::Edges
    }

    /// Each edge has an offset, and the members that its size gives on average.
    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        let shares = manifest.parameters.edge_sizes.as_deref().unwrap_or_default();
        let edges_a_stub: f64 = shares.iter().zip(1..).map(|(share, size)| share / f64::from(size)).sum();
        let mean_size = shares.iter().sum::<f64>() / edges_a_stub;
        (manifest.edges as f64 * (8.0 + 4.0 * mean_size)) as u64
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let recorded: Vec<f64> = take(columns, "degrees").unwrap_or_default();
        if let Some(place) = recorded.iter().position(|&degree| f64::from(degree as u32) != degree) {
            return Err(Violation::new(DEGREES, Some(place as u64 + 1), "is not a whole number").into());
        }
        let degrees: Vec<u32> = recorded.into_iter().map(|degree| degree as u32).collect();
        let (offsets, members) = reader.all_hyperedges(degrees.iter().copied().map(u64::from).sum())?;
        columns.extend([("degrees", degrees.into()), ("offsets", offsets.into()), ("members", members.into())]);
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        audit.hyperedges(evidence)
    }
}

impl OutputOf<Hypergraph> for Hyperedges {
    fn record(&self, hypergraph: &Hypergraph, manifest: &mut Manifest) {
        manifest.require_version(EXTENSIONS_VERSION);
        manifest.require_version(manifest.layout.format.properties().manifest_version);
        manifest.edges = hypergraph.edge_count();
        manifest.fingerprint = hex(hypergraph.fingerprint());
    }

    fn content<'a>(&self, writing: &'a Writing<Hypergraph>, file: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let layout = writing.layout;
        let pieces = layout.format.hyper_codec()?.pieces(writing.part(file)?);
        let bytes = writing.edge_bytes()? / f64::from(layout.parts.unwrap_or(1));
        Ok(Content::new(pieces, bytes).compressed(layout.compress))
    }
}

impl Writing<'_, Hypergraph> {
    /// What goes into the edge file of this number. The files have about equally many batches.
    pub fn part(&self, file: usize) -> Result<HyperedgePart<'_>> {
        let Self { graph: hypergraph, layout, widths, cut: ref batches } = *self;
        let [start, end] = [file, file + 1].map(|bound| bound * batches.len() / layout.parts.unwrap_or(1) as usize);
        let plain = costs(hypergraph.parameters(), Layout { compress: None, ..layout }, widths)?;
        let member_bytes = plain.edge / mean_size(hypergraph.parameters());
        Ok(HyperedgePart { hypergraph, batches: &batches[start..end], first_id: layout.first_id, member_bytes })
    }

    /// About the bytes of all edge files together.
    pub fn edge_bytes(&self) -> Result<f64> {
        let costs = costs(self.graph.parameters(), self.layout, self.widths)?;
        Ok(costs.total(self.graph.edge_count(), self.graph.vertex_count()))
    }
}

/// The mean bytes that the edge files take on disk.
fn costs(parameters: &Parameters, layout: Layout, widths: Widths) -> Result<EdgeCosts> {
    if layout.compress.is_some() {
        return Ok(EdgeCosts { edge: mean_size(parameters) * COMPRESSED_DIGIT * widths.digits.vertex, vertex: 0.0 });
    }
    Ok(layout.format.hyper_codec()?.costs(widths.digits, mean_size(parameters)))
}

fn mean_size(parameters: &Parameters) -> f64 {
    parameters.hyperedges().map_or(2.0, |law| law.mean_size())
}
