//! Cuts an edge list into parts of about equal length.

use std::ops::Range;

use abcd_core::{Chunk, Graph};
use rayon::prelude::*;

/// Consecutive vertices, and the edges whose smaller end is among them.
#[derive(Clone, Debug, Default)]
pub struct Span {
    pub vertices: Range<u32>,
    pub edges: u64,
}

/// Each part's pieces, of which it has one at least. They are whole chunks of the graph, unless it has fewer chunks
/// than parts: then its chunks are cut between rows, so that a small graph does not end up in one part.
pub fn cut_into_parts(graph: &Graph, chunks: Vec<Chunk>, parts: usize) -> Vec<Vec<Span>> {
    let total = graph.edge_count();
    let mut spans: Vec<_> =
        chunks.into_iter().map(|chunk| Span { vertices: chunk.vertices, edges: chunk.edges }).collect();
    if spans.iter().filter(|span| span.edges > 0).count() < parts {
        let edges = (total / (8 * parts as u64)).max(1);
        spans = spans.par_iter().flat_map_iter(|span| split(graph, span, edges)).collect();
    }
    let mut filled = spans.iter().filter(|span| span.edges > 0).count();
    let mut cut = vec![Vec::new(); parts];
    let mut before = 0;
    let mut part = 0;
    let mut started = false;
    for span in spans {
        if span.edges > 0 {
            let is_due = u128::from(before + span.edges / 2) * parts as u128 >= u128::from(total) * (part as u128 + 1);
            if started && part + 1 < parts && (is_due || filled < parts - part) {
                part += 1;
            }
            before += span.edges;
            filled -= 1;
            started = true;
        }
        cut[part].push(span);
    }
    cut[part + 1..].fill(vec![Span::default()]);
    cut
}

/// Cuts a span after each row that brings a piece to `edges`.
fn split(graph: &Graph, span: &Span, edges: u64) -> Vec<Span> {
    let mut pieces = Vec::new();
    let mut start = span.vertices.start;
    let mut held = 0;
    graph.for_each_row(span.vertices.clone(), |u, row| {
        held += row.len() as u64;
        if held >= edges || u + 1 == span.vertices.end {
            pieces.push(Span { vertices: start..u + 1, edges: held });
            start = u + 1;
            held = 0;
        }
    });
    pieces
}
