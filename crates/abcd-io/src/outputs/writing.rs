//! What every output is written from, and the text tables that several of them are.

use std::ops::Range;

use abcd_pieces::{Buffer, Piece, Text};

use crate::layout::{Layout, Widths};
use crate::planted::Planted;
use crate::vertex_lines::{line_pieces, memberships_a_line};
use crate::write::Content;

/// A generated graph that is about to be written.
pub(crate) struct Writing<'a, G: Planted> {
    pub graph: &'a G,
    pub layout: Layout,
    pub cut: G::Cut,
    pub widths: Widths,
}

impl<G: Planted> Writing<'_, G> {
    /// A file of this many lines, of about `line_bytes` each. `encode` appends some of them.
    pub fn table<'a>(
        &self,
        lines: u32,
        line_bytes: f64,
        encode: impl Fn(Range<u32>, &mut Text, &mut Buffer) + Copy + Sync + 'a,
    ) -> Content<'a> {
        // Any table gets the room of the widest, since a value with a fraction is longer than the mean tells.
        let line_room = memberships_a_line(self.graph) * self.widths.membership;
        let mut pieces = line_pieces(lines, line_room, encode);
        if pieces.is_empty() {
            pieces.push(Piece::fixed(""));
        }
        Content::new(pieces, f64::from(lines) * line_bytes)
    }

    /// A file with a line for each vertex, which has one number. `values` gives those of some vertices.
    pub fn vertex_column<'a, T: Into<f64>>(
        &self,
        values: impl Fn(Range<u32>) -> Vec<T> + Copy + Sync + 'a,
    ) -> Content<'a> {
        self.table(self.graph.parameters().vertices(), self.widths.degree, move |vertices, text, out| {
            text.values(out, &values(vertices).into_iter().map(Into::into).collect::<Vec<f64>>());
        })
    }

    /// A file with a line for each of these numbers.
    pub fn column<'a, T: Copy + Into<f64> + Sync>(&self, values: &'a [T]) -> Content<'a> {
        self.table(values.len() as u32, self.widths.degree, move |lines, text, out| {
            let values = &values[lines.start as usize..lines.end as usize];
            text.values(out, &values.iter().map(|&value| value.into()).collect::<Vec<f64>>());
        })
    }
}
