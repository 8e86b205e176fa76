//! The serialized graph of the GAP benchmark suite.
//!
//! A byte says whether it is directed. Then come the entries and the vertices as i64, an i64 offset for each row and for
//! their end, and the neighbours as i32. A directed graph goes on with its rows of incoming arcs.

use std::path::Path;

use abcd_core::Observer;
use abcd_core::internal::BothWays;
use abcd_pieces::{FullRows, PieceSource};
use abcd_read::error::{Error, Violation};

use super::ROWS;
use super::lengths::{RowLengths, encode_neighbours};
use super::stored::{Binary, StoredRows};
use crate::formats::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges, WeightPlace};
use crate::records::{Halt, Visit};

const HEADER_BYTES: u64 = 17;

pub(in crate::formats) struct Sg;

impl Codec for Sg {
    fn properties(&self) -> Properties {
        Properties { name: "sg", most_vertices: i32::MAX as u32, weights: WeightPlace::Nowhere, ..ROWS }
    }

    fn costs(&self, _: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts { edge: 8.0, vertex: 8.0 }
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let both_ways = BothWays::new(part.graph, observer)?;
        let lengths = RowLengths::new(part.graph, &both_ways, observer)?;
        let vertices = u64::from(part.shape.vertices);
        let header = [&[0][..], &(2 * part.shape.edges).to_le_bytes(), &vertices.to_le_bytes()].concat();
        let sections = vec![lengths.section(HEADER_BYTES + 8 * (vertices + 1), 4, encode_neighbours)];
        Ok(Box::new(FullRows { leading: lengths.offset_pieces(header, 0, 1), sections, end_bytes: 4.0, both_ways }))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        open(file.name, file.path)?.scan(file.shape, |weight| weight, visit)
    }
}

pub(super) fn open<'a>(name: &'a str, path: &Path) -> Result<StoredRows<'a>, Violation> {
    let file = Binary::open(name, path)?;
    let is_directed = file.bytes(0..1)? != [0];
    let counts = file.words(1, 2)?;
    let (entries, vertices) = (counts[0], file.vertex_count(counts[1])?);
    let offset_bytes = 8 * (u64::from(vertices) + 1);
    let row_bytes = u128::from(offset_bytes) + 4 * u128::from(entries);
    file.require_len(u128::from(HEADER_BYTES) + row_bytes * if is_directed { 2 } else { 1 })?;
    Ok(StoredRows {
        vertices,
        entries,
        offsets: file.clone().array(HEADER_BYTES, 8),
        offset_scale: [0, 1],
        neighbours: file.array(HEADER_BYTES + offset_bytes, 4),
        weights: None,
        is_directed,
    })
}
