//! The format of a run that has no file of edges. Nothing is ever written in it, or read.

use abcd_core::Observer;
use abcd_pieces::{Piece, PieceSource};
use abcd_read::error::Error;

use super::{
    Codec, EdgeCosts, EdgePart, HyperCodec, HyperedgePart, Lists, MeanDigits, Properties, StoredEdges, StoredHyperedges,
};
use crate::records::{Halt, Stretch, Visit};

pub(super) struct NoEdges;

impl Codec for NoEdges {
    fn properties(&self) -> Properties {
        Properties {
            name: "none",
            lists: Lists::Nothing,
            is_text: false,
            can_have_parts: false,
            manifest_version: 3,
            ..Properties::EDGE_LIST
        }
    }

    fn costs(&self, _: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts::per_edge(0.0)
    }

    fn source<'a>(&self, _: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        Ok(Box::new(vec![Piece::fixed("")]))
    }

    fn read(&self, _: &StoredEdges, _: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        Ok(())
    }
}

impl HyperCodec for NoEdges {
    fn costs(&self, _: MeanDigits, _: f64) -> EdgeCosts {
        EdgeCosts::per_edge(0.0)
    }

    fn pieces<'a>(&self, _: HyperedgePart<'a>) -> Vec<Piece<'a>> {
        vec![Piece::fixed("")]
    }

    fn read(&self, _: StoredHyperedges, _: Visit<'_, Stretch>) -> Result<(), Halt> {
        Ok(())
    }
}
