//! Compressed sparse rows as NumPy arrays: `uint64` offsets, `uint32` neighbours, and a `float64` weight for each of those.

use std::path::Path;

use abcd_core::Observer;
use abcd_core::internal::BothWays;
use abcd_pieces::{FullRows, Piece, PieceSource};
use abcd_read::error::{Error, Violation};

use super::ROWS;
use super::lengths::{RowLengths, encode_neighbours};
use super::stored::{Array, Binary, StoredRows};
use crate::formats::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges, WeightPlace, npy_header};
use crate::records::{Halt, Visit, parts_of_weight, weight_of_parts};

pub(super) const FILES: [&str; 2] = [OFFSETS.name, NEIGHBOURS.name];

const OFFSETS: Vector = Vector { name: "offsets.npy", kind: "<u8", width: 8 };
const NEIGHBOURS: Vector = Vector { name: "neighbours.npy", kind: "<u4", width: 4 };
const WEIGHTS: Vector = Vector { name: "weights.npy", kind: "<f8", width: 8 };

/// One of the arrays.
struct Vector {
    name: &'static str,
    /// Its numbers' type, as NumPy spells it.
    kind: &'static str,
    width: u64,
}

pub(in crate::formats) struct Csr;

impl Codec for Csr {
    fn properties(&self) -> Properties {
        Properties {
            name: "csr",
            can_hold_multigraph: true,
            weights: WeightPlace::Apart,
            indexed_files: Some(FILES),
            ..ROWS
        }
    }

    fn costs(&self, _: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts { edge: 8.0, vertex: 8.0 }
    }

    fn index_source<'a>(
        &self,
        part: EdgePart<'a>,
        observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let both_ways = BothWays::new(part.graph, observer)?;
        let lengths = RowLengths::new(part.graph, &both_ways, observer)?;
        Ok(Box::new(lengths.offset_pieces(OFFSETS.header(u64::from(part.shape.vertices) + 1), 0, 1)))
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let both_ways = BothWays::new(part.graph, observer)?;
        let lengths = RowLengths::new(part.graph, &both_ways, observer)?;
        let header = NEIGHBOURS.header(2 * part.shape.edges);
        let sections = vec![lengths.section(header.len() as u64, 4, encode_neighbours)];
        Ok(Box::new(FullRows { leading: vec![Piece::fixed(header)], sections, end_bytes: 4.0, both_ways }))
    }

    fn weight_source<'a>(
        &self,
        part: EdgePart<'a>,
        observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let both_ways = BothWays::new(part.graph, observer)?;
        let lengths = RowLengths::new(part.graph, &both_ways, observer)?;
        let header = WEIGHTS.header(2 * part.shape.edges);
        let sections = vec![lengths.section(header.len() as u64, 8, move |batch, text, out| {
            out.extend_words(
                text.weights.of(part.graph, batch).iter().map(|&parts| weight_of_parts(parts).to_le_bytes()),
            );
        })];
        Ok(Box::new(FullRows { leading: vec![Piece::fixed(header)], sections, end_bytes: 8.0, both_ways }))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        open(file.path, file.shape.has_weights)?.scan(file.shape, |bits| parts_of_weight(f64::from_bits(bits)), visit)
    }
}

/// Opens the arrays in the folder of `path`, which is one of them.
pub(super) fn open(path: &Path, has_weights: bool) -> Result<StoredRows<'static>, Violation> {
    let (offsets, offset_count) = OFFSETS.open(path)?;
    let (neighbours, entries) = NEIGHBOURS.open(path)?;
    let vertices = offsets.file.vertex_count(offset_count.wrapping_sub(1))?;
    let mut weights = None;
    if has_weights {
        let (array, count) = WEIGHTS.open(path)?;
        if count != entries {
            return Err(array
                .file
                .fault(format!("has {count} weights, and {} has {entries} entries", NEIGHBOURS.name)));
        }
        weights = Some(array);
    }
    Ok(StoredRows { vertices, entries, offsets, offset_scale: [0, 1], neighbours, weights, is_directed: false })
}

impl Vector {
    fn header(&self, count: u64) -> Vec<u8> {
        npy_header(self.kind, &format!("{count},"))
    }

    /// The array beside `path`, and its length.
    fn open(&self, path: &Path) -> Result<(Array<'static>, u64), Violation> {
        let file = Binary::open(self.name, &path.with_file_name(self.name))?;
        let start = self.header(0).len() as u64;
        let count = file.len.saturating_sub(start) / self.width;
        if file.len != start + count * self.width || file.bytes(0..start)? != self.header(count) {
            let cause =
                format!("its header and its {} bytes do not make a vector of NumPy's type {}", file.len, self.kind);
            return Err(file.fault(cause));
        }
        Ok((file.array(start, self.width), count))
    }
}
