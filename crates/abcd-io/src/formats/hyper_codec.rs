//! What a format of a hypergraph must provide, and what it is given to work with.

use abcd_hyper::Hypergraph;
use abcd_hyper::internal::{Batch, HypergraphInternals as _};
use abcd_pieces::{Buffer, Piece, Text};
use abcd_read::error::Violation;

use super::{EdgeCosts, MeanDigits};
use crate::records::{self, Halt, Stretch, Visit};

/// One format of a file of hyperedges. It is text, and compression is not its concern.
pub(crate) trait HyperCodec {
    /// The mean bytes that it takes before any compression.
    fn costs(&self, digits: MeanDigits, mean_size: f64) -> EdgeCosts;

    /// The bytes of one file.
    fn pieces<'a>(&self, part: HyperedgePart<'a>) -> Vec<Piece<'a>>;

    /// Hands `visit` the edges as they are numbered in the file.
    fn read(&self, file: StoredHyperedges, visit: Visit<'_, Stretch>) -> Result<(), Halt>;
}

/// What goes into one file.
#[derive(Clone, Copy)]
pub(crate) struct HyperedgePart<'a> {
    pub hypergraph: &'a Hypergraph,
    pub batches: &'a [Batch],
    /// It is added to each vertex and community.
    pub first_id: u32,
    /// About the most that a member takes.
    pub member_bytes: f64,
}

impl<'a> HyperedgePart<'a> {
    /// A piece for each batch. `encode` gets the batch and its members.
    pub fn edge_pieces(
        self,
        encode: impl Fn(&Batch, &[u32], &mut Text, &mut Buffer) + Copy + Sync + 'a,
    ) -> impl Iterator<Item = Piece<'a>> {
        self.batches.iter().map(move |batch| {
            let members = (batch.edges.end - batch.edges.start) as f64 * batch.size as f64;
            Piece::new(members * self.member_bytes, move |workspace, out| {
                let members = &mut workspace.columns[0];
                self.hypergraph.read(batch, members);
                encode(batch, members, &mut workspace.text, out);
            })
        })
    }

    /// A piece for each batch, with a line for each edge and this byte between its members.
    pub fn line_pieces(self, between: u8) -> impl Iterator<Item = Piece<'a>> {
        let first_id = self.first_id;
        self.edge_pieces(move |batch, members, text, out| text.tuples(out, members, batch.size, first_id, between))
    }
}

/// A file of a run's hyperedges, to be read back.
pub(crate) struct StoredHyperedges<'a> {
    pub text: records::Text<'a>,
    pub vertices: u32,
    /// As the manifest records them, so those of all parts.
    pub edges: u64,
    pub first_id: u32,
    /// Holds the checksum of the file's own memberships against the manifest's.
    pub verify_memberships: &'a dyn Fn(u64) -> Result<(), Violation>,
}
