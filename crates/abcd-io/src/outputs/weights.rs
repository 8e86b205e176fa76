//! The column of the edges' weights. Most formats keep it in the edge files, so the pass over those reads it.

use abcd_core::{Family, Observer};
use abcd_read::error::Result;
use abcd_system::memory::with_capacity;

use super::{Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence, Strengths};
use crate::formats::{Format, Lists, WeightPlace, rounded_checksum};
use crate::layout::Layout;
use crate::manifest::{EXTENSIONS_VERSION, Manifest, hex};
use crate::options::Options;
use crate::planted::Paired;
use crate::read::{Halt, Reader};
use crate::write::Content;

const WEIGHT_BYTES: f64 = size_of::<f64>() as f64;

pub(crate) struct Weights;

impl Output for Weights {
    fn is_in(&self, options: &Options) -> bool {
        options.weight_mu.is_some()
    }

    fn files(&self, layout: Layout) -> Vec<String> {
        layout.edge_files(Family::Graph).iter().filter_map(|name| layout.weight_file(name)).collect()
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        let bytes = bytes_apart(forecast.layout.format, forecast.parameters.directed());
        Ok(Cost { disk: bytes * forecast.estimate.edges as f64, ..Cost::default() })
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        manifest.edges.saturating_mul(WEIGHT_BYTES as u64)
    }

    /// Makes room for the weights, which the edges' turn fills and verifies.
    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        columns.insert("weights", with_capacity::<f64>(reader.manifest.edges as usize).into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let vertices = audit.manifest.vertices;
        evidence.strengths =
            Some(if audit.manifest.is_directed() { Strengths::of_arcs(vertices) } else { Strengths::new(vertices) });
        Ok(())
    }

    fn conclude(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let Some(strengths) = evidence.strengths.take() else { return Ok(()) };
        let manifest = audit.manifest;
        let Evidence { sizes, vertices, measures, findings, .. } = evidence;
        measures.weight_mixing = Some(strengths.mixing());
        measures.modularity = strengths.modularity(sizes.len(), |vertex| vertices.communities(vertex));
        // Weights that were rounded have a mixing of their own.
        let recorded = manifest.weight_mixing.filter(|_| manifest.weight_factor.is_none());
        findings.compare("mixing of weight", recorded, strengths.mixing());
        findings.note(manifest.verify_weights(evidence.weight_checksum));
        Ok(())
    }
}

impl<G: Paired> OutputOf<G> for Weights {
    fn record(&self, graph: &G, manifest: &mut Manifest) {
        let graph = graph.pairs().rows();
        let factor = manifest.layout.format.codec().ok().and_then(|codec| codec.weight_factor(graph));
        manifest.require_version(EXTENSIONS_VERSION);
        manifest.weight_mixing = graph.weight_mixing();
        manifest.weight_checksum = graph.weight_checksum().map(hex);
        manifest.weight_factor = factor;
        manifest.rounded_weight_checksum = factor.map(|factor| hex(rounded_checksum(graph, factor)));
    }

    fn content<'a>(&self, writing: &'a Writing<G>, file: usize, observer: &dyn Observer) -> Result<Content<'a>> {
        let part = writing.part(file)?;
        let source = writing.layout.format.codec()?.weight_source(part, observer)?;
        let bytes = bytes_apart(writing.layout.format, part.shape.is_directed);
        Ok(Content { source, expected_bytes: bytes as u64 * part.shape.edges })
    }
}

/// The bytes that a format's files of weights take for each edge.
fn bytes_apart(format: Format, is_directed: bool) -> f64 {
    let properties = format.properties();
    match (properties.weights, properties.lists) {
        (WeightPlace::Apart, Lists::Rows) if !is_directed => 2.0 * WEIGHT_BYTES,
        (WeightPlace::Apart, _) => WEIGHT_BYTES,
        _ => 0.0,
    }
}
