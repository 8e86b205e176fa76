//! The serialized graph of the GAP benchmark suite.
//!
//! A byte says whether it is directed. Then come the entries and the vertices as i64, an i64 offset for each row and for
//! their end, and the neighbours as i32. A directed graph goes on with its rows of incoming arcs.

use std::path::Path;

use abcd_core::Observer;
use abcd_pieces::{FullRows, Neighbours, PieceSource, encode_neighbours};
use abcd_read::error::{Error, Violation};

use super::ROWS;
use super::stored::{Binary, Listed, StoredRows};
use crate::formats::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges, WeightPlace};
use crate::records::{Halt, Visit};

const HEADER_BYTES: u64 = 17;

pub(in crate::formats) struct Sg;

impl Codec for Sg {
    fn properties(&self) -> Properties {
        Properties { name: "sg", most_vertices: i32::MAX as u32, weights: WeightPlace::Nowhere, ..ROWS }
    }

    fn costs(&self, digits: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts { edge: 8.0, vertex: if digits.is_directed { 16.0 } else { 8.0 } }
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut file = FullRows::new(part.pairs, 4.0, observer)?;
        let outgoing = file.lengths(part.pairs.outgoing(), observer)?;
        let vertices = u64::from(part.shape.vertices);
        let offset_bytes = 8 * (vertices + 1);
        let flag = [u8::from(part.shape.is_directed)];
        let header = [&flag[..], &outgoing.entries().to_le_bytes(), &vertices.to_le_bytes()].concat();
        file.extend(outgoing.offset_pieces(0, header, 0, 1));
        file.push(outgoing.section(HEADER_BYTES + offset_bytes, 4, encode_neighbours));
        if part.shape.is_directed {
            let incoming = file.lengths(Neighbours::Transposed, observer)?;
            let start = HEADER_BYTES + offset_bytes + 4 * outgoing.entries();
            file.extend(incoming.offset_pieces(start, Vec::new(), 0, 1));
            file.push(incoming.section(start + offset_bytes, 4, encode_neighbours));
        }
        Ok(Box::new(file))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        open(file.name, file.path)?.scan(file.shape, |weight| weight, visit)
    }
}

pub(super) fn open<'a>(name: &'a str, path: &Path) -> Result<StoredRows<'a>, Violation> {
    let file = Binary::open(name, path)?;
    let is_directed = match file.bytes(0..1)?[0] {
        0 => false,
        1 => true,
        _ => return Err(file.fault("does not start with the header of GAP's format")),
    };
    let counts = file.words(1, 2)?;
    let (entries, vertices) = (counts[0], file.vertex_count(counts[1])?);
    let offset_bytes = 8 * (u64::from(vertices) + 1);
    let row_bytes = u128::from(offset_bytes) + 4 * u128::from(entries);
    file.require_len(u128::from(HEADER_BYTES) + row_bytes * if is_directed { 2 } else { 1 })?;
    let rows_at = |start: u64, listed| StoredRows {
        vertices,
        entries,
        offsets: file.clone().array(start, 8),
        offset_scale: [0, 1],
        neighbours: file.clone().array(start + offset_bytes, 4),
        weights: None,
        listed,
        incoming: None,
    };
    if !is_directed {
        return Ok(rows_at(HEADER_BYTES, Listed::BothEnds));
    }
    let incoming = rows_at(HEADER_BYTES + row_bytes as u64, Listed::Sources);
    Ok(StoredRows { incoming: Some(Box::new(incoming)), ..rows_at(HEADER_BYTES, Listed::Targets) })
}
