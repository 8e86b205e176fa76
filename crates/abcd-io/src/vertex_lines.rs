//! Pieces that have a line for each vertex or community.

use std::ops::Range;

use abcd_core::Graph;
use abcd_core::internal::RowBatch;
use abcd_pieces::{Buffer, LineTexts, Piece, Text};

use crate::planted::Planted;

/// The lines in one piece.
pub const PIECE_LINES: u32 = 1 << 17;

/// Cuts `count` lines of about `line_bytes` each into pieces. `encode` appends some of the lines.
pub fn line_pieces<'a>(
    count: u32,
    line_bytes: f64,
    encode: impl Fn(Range<u32>, &mut Text, &mut Buffer) + Copy + Sync + 'a,
) -> Vec<Piece<'a>> {
    let piece = |start: u32| {
        let end = start.saturating_add(PIECE_LINES).min(count);
        Piece::new(f64::from(end - start) * line_bytes, move |workspace, out| {
            encode(start..end, &mut workspace.text, out)
        })
    };
    (0..count).step_by(PIECE_LINES as usize).map(piece).collect()
}

/// How many communities to make room for on a vertex's line.
pub(crate) fn memberships_a_line(graph: &impl Planted) -> f64 {
    graph.overlap().map_or(1.0, |eta| eta + 1.0)
}

/// Appends a line for each vertex, with its community, or with overlap its list of them.
#[inline(always)]
pub(crate) fn community_lines(
    graph: &impl Planted,
    vertices: Range<u32>,
    first_id: u32,
    frame: LineTexts,
    text: &mut Text,
    out: &mut Buffer,
) {
    let first = vertices.start;
    if graph.overlap().is_none() {
        text.labels(out, first, &graph.communities(vertices), first_id, frame);
        return;
    }
    let mut bounds = vec![0];
    let mut targets = Vec::new();
    graph.for_each_membership(vertices, |_, communities| {
        targets.extend_from_slice(communities);
        bounds.push(targets.len() as u32);
    });
    text.memberships(out, RowBatch { first, bounds: &bounds, targets: &targets }, first_id, frame);
}

/// Appends a line for each vertex, with its macro community.
pub(crate) fn macro_lines(
    graph: &Graph,
    vertices: Range<u32>,
    first_id: u32,
    frame: LineTexts,
    text: &mut Text,
    out: &mut Buffer,
) {
    let mut labels = graph.communities(vertices.clone());
    for label in &mut labels {
        *label = graph.macro_parents()[*label as usize];
    }
    text.labels(out, vertices.start, &labels, first_id, frame);
}
