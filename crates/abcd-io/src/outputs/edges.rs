//! A graph's edges or arcs, in the layout's format.

use abcd_core::{Family, Observer};
use abcd_read::error::Result;

use super::{Columns, Cost, Forecast, Output, OutputOf, Turn, Writing, take};
use crate::audit::{Audit, Evidence};
use crate::formats::{EdgePart, Shape};
use crate::layout::Layout;
use crate::manifest::{Manifest, hex};
use crate::planted::Paired;
use crate::read::{Halt, Reader};
use crate::write::Content;

pub(crate) struct Edges;

impl Output for Edges {
    fn files(&self, layout: Layout) -> Vec<String> {
        layout.index_file().map(str::to_owned).into_iter().chain(layout.edge_files(Family::Graph)).collect()
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        let Forecast { parameters, layout, estimate, widths } = forecast;
        let codec = layout.format.codec()?;
        let costs = codec.costs(widths.digits, layout.compress.is_some());
        Ok(Cost {
            disk: costs.total(estimate.edges, parameters.vertices()),
            memory: codec.extra_memory(estimate.edges, parameters.directed()),
            ..Cost::default()
        })
    }

    fn turn(&self) -> Turn {
        Turn::Edges
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        manifest.edges.saturating_mul(8)
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let mut weights = take(columns, "weights");
        let edges = reader.all_edges(weights.as_mut())?;
        columns.insert("edges", edges.into_flattened().into());
        if let Some(weights) = weights {
            columns.insert("weights", weights.into());
        }
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        audit.edges(evidence)
    }
}

impl<G: Paired> OutputOf<G> for Edges {
    fn record(&self, graph: &G, manifest: &mut Manifest) {
        let graph = graph.pairs().rows();
        manifest.require_version(manifest.layout.format.properties().manifest_version);
        manifest.edges = graph.edge_count();
        manifest.fingerprint = hex(graph.fingerprint());
    }

    fn content<'a>(&self, writing: &'a Writing<G>, file: usize, observer: &dyn Observer) -> Result<Content<'a>> {
        let Writing { layout, widths, .. } = *writing;
        let codec = layout.format.codec()?;
        let Some(file) = file.checked_sub(layout.index_file().iter().len()) else {
            let part = writing.part(0)?;
            let source = codec.index_source(part, observer)?;
            return Ok(Content { source, expected_bytes: 8 * u64::from(part.shape.vertices) });
        };
        let part = writing.part(file)?;
        let on_disk = codec.costs(widths.digits, layout.compress.is_some());
        let expected_bytes = on_disk.total(part.shape.edges, part.shape.vertices) as u64;
        Ok(Content { source: codec.source(part, observer)?, expected_bytes }.compressed(layout.compress))
    }
}

impl<G: Paired> Writing<'_, G> {
    /// What goes into the edge file of this number.
    pub(super) fn part(&self, file: usize) -> Result<EdgePart<'_>> {
        let Self { layout, widths, .. } = *self;
        let pairs = self.graph.pairs();
        let graph = pairs.rows();
        let codec = layout.format.codec()?;
        let spans = &self.cut[file];
        let edges = match layout.parts {
            Some(_) => spans.iter().map(|span| span.edges).sum(),
            None => graph.edge_count(),
        };
        let shape = Shape {
            vertices: graph.vertex_count(),
            edges,
            is_directed: graph.parameters().directed(),
            has_overlap: graph.overlap().is_some(),
            has_weights: graph.parameters().weight_mu().is_some(),
            weight_factor: codec.weight_factor(graph),
        };
        Ok(EdgePart { pairs, graph, spans, shape, first_id: layout.first_id, costs: codec.costs(widths.digits, false) })
    }
}
