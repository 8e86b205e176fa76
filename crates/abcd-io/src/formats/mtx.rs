//! Matrix Market: the lower triangle of a symmetric matrix, so each line has the larger end first.
//!
//! A directed graph is a general matrix, with a row for each source.

use abcd_core::Observer;
use abcd_pieces::{EdgeTexts, Piece, PieceSource};
use abcd_read::error::Error;

use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, Shape, StoredEdges};
use crate::records::{Fields, Halt, Syntax, Visit, WeightedEdge, WeightedFields};

const LINE: EdgeTexts = ["", " ", " ", "\n"];

pub(super) struct Mtx;

impl Codec for Mtx {
    fn properties(&self) -> Properties {
        Properties {
            name: "mtx",
            first_ids: &[1],
            can_hold_multigraph: false,
            can_have_parts: false,
            ..Properties::EDGE_LIST
        }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        EdgeCosts::of_pairs(digits, is_compressed)
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut pieces = vec![Piece::fixed(header(part.shape))];
        // Each branch has its order as a constant, so that its loop over the lines is compiled for it.
        pieces.extend(part.edge_pieces(move |batch, workspace, out| {
            if part.shape.is_directed {
                workspace.text.edges(out, part.graph, batch, part.first_id, LINE, false);
            } else {
                workspace.text.edges(out, part.graph, batch, part.first_id, LINE, true);
            }
        }));
        Ok(Box::new(pieces))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let text = file.text_after(&header(file.shape))?;
        match (file.shape.is_directed, file.shape.has_weights) {
            (false, false) => text.scan::<Entry>(visit),
            (false, true) => text.scan_weighted::<WeightedEntry>(visit),
            (true, false) => text.scan::<Fields<b' '>>(visit),
            (true, true) => text.scan_weighted::<WeightedFields<b' '>>(visit),
        }
    }
}

fn header(Shape { vertices, edges, is_directed, has_weights, .. }: Shape) -> String {
    let field = if has_weights { "real" } else { "pattern" };
    let symmetry = if is_directed { "general" } else { "symmetric" };
    format!("%%MatrixMarket matrix coordinate {field} {symmetry}\n{vertices} {vertices} {edges}\n")
}

/// A matrix's row and column, read as the edge from the column to the row.
struct Entry;

impl Syntax for Entry {
    type Record = [u32; 2];
    const EXPECTED: &str = Fields::<b' '>::EXPECTED;

    #[inline]
    fn parse(text: &[u8]) -> Option<([u32; 2], &[u8])> {
        Fields::<b' '>::parse(text).map(|([row, column], rest)| ([column, row], rest))
    }
}

struct WeightedEntry;

impl Syntax for WeightedEntry {
    type Record = WeightedEdge;
    const EXPECTED: &str = WeightedFields::<b' '>::EXPECTED;

    #[inline]
    fn parse(text: &[u8]) -> Option<(WeightedEdge, &[u8])> {
        WeightedFields::<b' '>::parse(text).map(|(([row, column], parts), rest)| (([column, row], parts), rest))
    }
}
