//! The files of a graph's run, each as a source of pieces.

use std::ops::Range;
use std::path::PathBuf;

use abcd_core::{Graph, Observer};

use super::compress::Compressed;
use super::schedule::PlannedFile;
use crate::error::Result;
use crate::formats::{EdgePart, Shape};
use crate::layout::{Content, Layout};
use crate::pieces::{
    Buffer, LineTexts, Piece, Span, Text, community_lines, line_pieces, macro_lines, memberships_a_line,
};

/// A line of the communities, which are tsv whatever the edges are.
pub(super) const MEMBERSHIP: LineTexts = ["", "\t", "\n"];

#[derive(Debug)]
pub(super) struct GraphFiles<'a> {
    graph: &'a Graph,
    layout: Layout,
    /// The spans of each edge file.
    parts: Vec<Vec<Span>>,
}

impl<'a> GraphFiles<'a> {
    pub fn new(graph: &'a Graph, layout: Layout, observer: &dyn Observer) -> Result<Self> {
        let parts = layout.format.codec().plan(graph, layout.parts.unwrap_or(1) as usize, observer)?;
        Ok(Self { graph, layout, parts })
    }

    pub fn planned(&self, content: Content, shown: PathBuf, observer: &dyn Observer) -> Result<PlannedFile<'_>> {
        let graph = self.graph;
        let first_id = self.layout.first_id;
        let costs = self.layout.costs_of(self.graph);
        Ok(match content {
            Content::Edges { part } => self.edge_file(part, shown, observer)?,
            Content::Communities => {
                self.table(graph.vertex_count(), costs.membership, shown, move |vertices, text, out| {
                    community_lines(graph, vertices, first_id, MEMBERSHIP, text, out);
                })
            }
            Content::Weights { part } => {
                let part = self.part(part);
                let source =
                    self.layout.format.codec().weight_source(part).expect("the format keeps its weights apart");
                PlannedFile { source, expected_bytes: size_of::<f64>() as u64 * part.shape.edges, shown }
            }
            Content::MacroCommunities => {
                self.table(graph.vertex_count(), costs.membership, shown, move |vertices, text, out| {
                    macro_lines(graph, vertices, first_id, MEMBERSHIP, text, out);
                })
            }
            Content::Degrees => self.table(graph.vertex_count(), costs.degree, shown, move |vertices, text, out| {
                text.values(out, &graph.degrees(vertices));
            }),
            Content::Sizes => self.column(graph.sizes(), shown),
            Content::PrimarySizes => self.column(graph.primary_sizes(), shown),
            Content::Xi => self.column(graph.community_xi(), shown),
            Content::AskedDegrees | Content::Purity => unreachable!("only a hypergraph's run has {content:?}"),
        })
    }

    fn part(&self, part: usize) -> EdgePart<'_> {
        let Self { graph, layout, .. } = *self;
        let spans = &self.parts[part];
        let edges = match layout.parts {
            Some(_) => spans.iter().map(|span| span.edges).sum(),
            None => graph.edge_count(),
        };
        let shape = Shape {
            vertices: graph.vertex_count(),
            edges,
            has_overlap: graph.overlap().is_some(),
            has_weights: graph.parameters().weight_mu().is_some(),
            weight_factor: layout.format.codec().weight_factor(graph),
        };
        let costs = Layout { compress: None, ..layout }.costs_of(graph).edge_file;
        EdgePart { graph, spans, shape, first_id: layout.first_id, costs }
    }

    fn edge_file(&self, part: usize, shown: PathBuf, observer: &dyn Observer) -> Result<PlannedFile<'_>> {
        let layout = self.layout;
        let part = self.part(part);
        let Shape { vertices, edges, .. } = part.shape;
        let mut source = layout.format.codec().source(part, observer)?;
        if let Some(method) = layout.compress {
            source = Box::new(Compressed::new(source, method));
        }
        let on_disk = layout.costs_of(self.graph).edge_file;
        let expected_bytes = (edges as f64 * on_disk.edge + f64::from(vertices) * on_disk.vertex) as u64;
        Ok(PlannedFile { source, expected_bytes, shown })
    }

    /// A file of one value a line.
    fn column<T: Copy + Into<f64> + Sync>(&self, values: &'a [T], shown: PathBuf) -> PlannedFile<'a> {
        self.table(values.len() as u32, self.layout.costs_of(self.graph).degree, shown, move |lines, text, out| {
            let values = &values[lines.start as usize..lines.end as usize];
            text.values(out, &values.iter().map(|&value| value.into()).collect::<Vec<f64>>());
        })
    }

    /// A file of this many lines, of about `line_bytes` each. `encode` appends some of them.
    fn table(
        &self,
        lines: u32,
        line_bytes: f64,
        shown: PathBuf,
        encode: impl Fn(Range<u32>, &mut Text, &mut Buffer) + Copy + Sync + 'a,
    ) -> PlannedFile<'a> {
        // Any table gets the room of the widest, since a value with a fraction is longer than the mean tells.
        let line_room = memberships_a_line(self.graph) * self.layout.costs_of(self.graph).membership;
        let mut pieces = line_pieces(lines, line_room, encode);
        if pieces.is_empty() {
            pieces.push(Piece::fixed(""));
        }
        PlannedFile { source: Box::new(pieces), expected_bytes: (f64::from(lines) * line_bytes) as u64, shown }
    }
}
