//! NetworKit's binary format, as its reader takes it.
//!
//! A header of twelve words gives the places of the tables. The base table has a byte of flags for each vertex, and the
//! first vertex of each chunk but the first. Threads load a chunk each. Two tables of lists follow: each vertex's smaller
//! neighbours, and its larger ones. Such a table has the offset of each chunk but the first, the number of edges, and for
//! each vertex its list's length and its neighbours, as varints. A table of weights has the chunks' offsets and doubles.
//! In a directed graph the two tables have the targets of each vertex's arcs, and the sources of those into it.
//!
//! A varint's first byte tells its length by its trailing zeros. The reader takes any length that holds the number, so we
//! give all the same one, and know each list's place beforehand.

mod read;
mod write;

use abcd_core::Observer;
use abcd_pieces::PieceSource;
use abcd_read::error::Error;
pub(super) use read::{has_magic, read_lone};

use super::ROWS;
use crate::formats::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::records::{Halt, Visit};

const MAGIC: [u8; 8] = *b"nkbg003\0";
const HEADER_WORDS: u64 = 12;
/// Bits of the header's word of features.
const DIRECTED: u64 = 1;
const WEIGHT_FORMAT: u64 = 7 << 1;
const DOUBLE_WEIGHTS: u64 = 3 << 1;

/// The header's words after the magic number and an unused checksum, and before the unused tables of edge ids.
struct Header {
    features: u64,
    vertices: u64,
    chunks: u64,
    /// The byte at which each table starts. A pair has that of the smaller neighbours or the targets first.
    base: u64,
    lists: [u64; 2],
    weights: [u64; 2],
}

pub(in crate::formats) struct Networkit;

impl Codec for Networkit {
    fn properties(&self) -> Properties {
        Properties { name: "networkit", ..ROWS }
    }

    fn costs(&self, digits: MeanDigits, _: bool) -> EdgeCosts {
        let width = f64::from(write::varint_bytes(digits.vertex_count));
        let weight = if digits.weight.is_some() { 8.0 } else { 0.0 };
        EdgeCosts { edge: 2.0 * (width + weight), vertex: 2.0 * width + 1.0 }
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        Ok(Box::new(write::source(part, observer)?))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        read::scan(file, visit)
    }
}
