//! A hypergraph as tsv, and in hMETIS's format: a line for each edge, with its vertices.

use abcd_pieces::Piece;

use super::{EdgeCosts, HyperCodec, HyperedgePart, MeanDigits, Properties, StoredHyperedges};
use crate::records::{Halt, Members, Stretch, Visit};

pub(super) const TSV: Lists<b'\t'> = Lists { has_counts: false };
pub(super) const HMETIS: Lists<b' '> = Lists { has_counts: true };

pub(super) const HMETIS_PROPERTIES: Properties = Properties {
    name: "hmetis",
    first_ids: &[1],
    can_hold_multigraph: false,
    can_have_parts: false,
    manifest_version: 2,
    ..Properties::EDGE_LIST
};

pub(super) struct Lists<const BETWEEN: u8> {
    /// Whether a first line has the numbers of edges and of vertices.
    has_counts: bool,
}

impl<const BETWEEN: u8> Lists<BETWEEN> {
    fn header(&self, edges: u64, vertices: u32) -> String {
        if self.has_counts { format!("{edges} {vertices}\n") } else { String::new() }
    }
}

impl<const BETWEEN: u8> HyperCodec for Lists<BETWEEN> {
    fn costs(&self, digits: MeanDigits, mean_size: f64) -> EdgeCosts {
        EdgeCosts::per_edge(mean_size * (digits.vertex + 1.0))
    }

    fn pieces<'a>(&self, part: HyperedgePart<'a>) -> Vec<Piece<'a>> {
        let mut pieces = vec![Piece::fixed(self.header(part.hypergraph.edge_count(), part.hypergraph.vertex_count()))];
        pieces.extend(part.line_pieces(BETWEEN));
        pieces
    }

    fn read(&self, file: StoredHyperedges, visit: Visit<'_, Stretch>) -> Result<(), Halt> {
        file.text.after(self.header(file.edges, file.vertices).as_bytes())?.scan::<Members<BETWEEN>>(visit)
    }
}
