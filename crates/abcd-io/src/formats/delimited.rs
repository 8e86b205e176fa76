//! tsv and csv: a line for each edge, with one byte between its ends, and before any weight.

use abcd_core::Observer;
use abcd_pieces::{EdgeTexts, Piece, PieceSource};
use abcd_read::error::Error;

use super::codec::list_pieces;
use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::records::{Fields, Halt, Visit, WeightedFields};

pub(super) const TSV: Delimited<b'\t'> = Delimited { name: "tsv", headers: [""; 2] };
pub(super) const CSV: Delimited<b','> =
    Delimited { name: "csv", headers: ["source,target\n", "source,target,weight\n"] };

/// The separator is part of the type, so that the loops over lines are compiled for it.
pub(super) struct Delimited<const SEPARATOR: u8> {
    name: &'static str,
    /// Without weights, and with them.
    headers: [&'static str; 2],
}

impl<const SEPARATOR: u8> Delimited<SEPARATOR> {
    const LINE: EdgeTexts = match str::from_utf8(&[SEPARATOR]) {
        Ok(separator) => ["", separator, separator, "\n"],
        Err(_) => panic!("a separator is ASCII"),
    };
}

impl<const SEPARATOR: u8> Codec for Delimited<SEPARATOR> {
    fn properties(&self) -> Properties {
        Properties { name: self.name, ..Properties::EDGE_LIST }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        EdgeCosts::of_pairs(digits, is_compressed)
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut pieces = vec![Piece::fixed(self.headers[usize::from(part.shape.has_weights)])];
        pieces.extend(part.edge_pieces(move |batch, workspace, out| {
            workspace.text.edges(out, part.graph, batch, part.first_id, Self::LINE, false);
        }));
        Ok(Box::new(pieces))
    }

    fn list_source<'a>(&self, pairs: &'a [[u32; 2]], first_id: u32, costs: EdgeCosts) -> Box<dyn PieceSource + 'a> {
        let mut pieces = vec![Piece::fixed(self.headers[0])];
        pieces.extend(list_pieces(pairs, costs, move |pairs, workspace, out| {
            workspace.text.tuples(out, pairs.as_flattened(), 2, first_id, SEPARATOR);
        }));
        Box::new(pieces)
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let text = file.text_after(self.headers[usize::from(file.shape.has_weights)])?;
        if file.shape.has_weights {
            return text.scan_weighted::<WeightedFields<SEPARATOR>>(visit);
        }
        text.scan::<Fields<SEPARATOR>>(visit)
    }
}
