//! tsv and csv: a line for each edge, with one byte between its ends.

use abcd_core::Observer;

use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::error::Error;
use crate::pieces::{LineTexts, Piece, PieceSource};
use crate::records::{Fields, Halt, Visit};

pub(super) const TSV: Delimited<b'\t'> = Delimited { name: "tsv", header: "" };
pub(super) const CSV: Delimited<b','> = Delimited { name: "csv", header: "source,target\n" };

/// The separator is part of the type, so that the loops over lines are compiled for it.
pub(super) struct Delimited<const SEPARATOR: u8> {
    name: &'static str,
    header: &'static str,
}

impl<const SEPARATOR: u8> Delimited<SEPARATOR> {
    const LINE: LineTexts = match str::from_utf8(&[SEPARATOR]) {
        Ok(separator) => ["", separator, "\n"],
        Err(_) => panic!("a separator is ASCII"),
    };
}

impl<const SEPARATOR: u8> Codec for Delimited<SEPARATOR> {
    fn properties(&self) -> Properties {
        Properties {
            name: self.name,
            is_text: true,
            can_count_from_zero: true,
            can_hold_multigraph: true,
            can_have_parts: true,
            manifest_version: 1,
        }
    }

    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts {
        EdgeCosts::of_pairs(digits, is_compressed)
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut pieces = vec![Piece::fixed(self.header)];
        pieces.extend(part.edge_pieces(move |batch, workspace, out| {
            workspace.text.pairs(out, batch, part.first_id, Self::LINE, false);
        }));
        Ok(Box::new(pieces))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        file.text_after(self.header)?.scan::<Fields<SEPARATOR>>(visit)
    }
}
