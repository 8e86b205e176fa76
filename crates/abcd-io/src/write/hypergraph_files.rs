//! The files of a hypergraph's run, each as a source of pieces.

use std::ops::Range;
use std::path::PathBuf;

use abcd_hyper::Hypergraph;
use abcd_hyper::internal::Batch;

use super::compress::Compressed;
use super::schedule::PlannedFile;
use crate::formats::HyperedgePart;
use crate::layout::{Content, Costs, Layout};
use crate::pieces::{Buffer, Piece, PieceSource, Text, line_pieces};
use crate::purity;

#[derive(Debug)]
pub(super) struct HypergraphFiles<'a> {
    hypergraph: &'a Hypergraph,
    layout: Layout,
    batches: Vec<Batch>,
}

impl<'a> HypergraphFiles<'a> {
    pub fn new(hypergraph: &'a Hypergraph, layout: Layout) -> Self {
        Self { hypergraph, layout, batches: hypergraph.batches() }
    }

    pub fn planned(&self, content: Content, shown: PathBuf) -> PlannedFile<'_> {
        let Self { hypergraph, layout, .. } = *self;
        let vertices = hypergraph.vertex_count();
        match content {
            Content::Edges { part } => self.edge_file(part, shown),
            Content::Communities => self.table(vertices, shown, move |ids, text, out| {
                text.labels(
                    out,
                    ids.start,
                    &hypergraph.communities(ids),
                    layout.first_id,
                    super::graph_files::MEMBERSHIP,
                );
            }),
            Content::Degrees => self.column(vertices, shown, move |ids| hypergraph.degrees(ids)),
            Content::AskedDegrees => self.column(vertices, shown, move |ids| hypergraph.asked_degrees(ids)),
            Content::Sizes => self.column(hypergraph.sizes().len() as u32, shown, move |lines| {
                hypergraph.sizes()[lines.start as usize..lines.end as usize].to_vec()
            }),
            Content::Purity => {
                let text = purity::text(hypergraph.parameters().purity_weights().unwrap_or_default());
                PlannedFile { expected_bytes: text.len() as u64, source: Box::new(vec![Piece::fixed(text)]), shown }
            }
            other => unreachable!("a hypergraph's run has no {other:?}"),
        }
    }

    /// A file of one number a line.
    pub fn column(
        &self,
        lines: u32,
        shown: PathBuf,
        values: impl Fn(Range<u32>) -> Vec<u32> + Copy + Sync + 'a,
    ) -> PlannedFile<'a> {
        self.table(lines, shown, move |lines, text, out| text.tuples(out, &values(lines), 1, 0, b' '))
    }

    /// One of the layout's parts, which have about equally many batches.
    pub fn part(&self, part: usize) -> HyperedgePart<'_> {
        let Self { hypergraph, layout, ref batches } = *self;
        let [start, end] = [part, part + 1].map(|bound| bound * batches.len() / layout.parts.unwrap_or(1) as usize);
        let plain = self.costs(Layout { compress: None, ..layout }).edge_file;
        let member_bytes = plain.edge / hypergraph.parameters().hyperedges().map_or(1.0, |law| law.mean_size());
        HyperedgePart { hypergraph, batches: &batches[start..end], first_id: layout.first_id, member_bytes }
    }

    /// About the bytes of all edges.
    pub fn edge_bytes(&self) -> u64 {
        let costs = self.costs(self.layout).edge_file;
        (self.hypergraph.edge_count() as f64 * costs.edge + f64::from(self.hypergraph.vertex_count()) * costs.vertex)
            as u64
    }

    fn costs(&self, layout: Layout) -> Costs {
        let hypergraph = self.hypergraph;
        layout.costs_of_counts(hypergraph.parameters(), hypergraph.edge_count(), hypergraph.sizes().len() as u64)
    }

    fn edge_file(&self, part: usize, shown: PathBuf) -> PlannedFile<'_> {
        let mut source: Box<dyn PieceSource> = Box::new(self.layout.format.hyper_codec().pieces(self.part(part)));
        if let Some(method) = self.layout.compress {
            source = Box::new(Compressed::new(source, method));
        }
        PlannedFile { source, expected_bytes: self.edge_bytes() / u64::from(self.layout.parts.unwrap_or(1)), shown }
    }

    fn table(
        &self,
        lines: u32,
        shown: PathBuf,
        encode: impl Fn(Range<u32>, &mut Text, &mut Buffer) + Copy + Sync + 'a,
    ) -> PlannedFile<'a> {
        let line_bytes = self.costs(self.layout).membership;
        let source = Box::new(line_pieces(lines, line_bytes, encode));
        PlannedFile { source, expected_bytes: (f64::from(lines) * line_bytes) as u64, shown }
    }
}
