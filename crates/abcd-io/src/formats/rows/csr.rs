//! Compressed sparse rows as NumPy arrays: `uint64` offsets, `uint32` neighbours, and a `float64` weight for each of those.
//!
//! A directed graph's rows have the targets of each source.

use std::path::Path;

use abcd_core::Observer;
use abcd_core::internal::RowBatch;
use abcd_pieces::{Buffer, FullRows, Piece, PieceSource, Text, encode_neighbours};
use abcd_read::error::{Error, Violation};

use super::ROWS;
use super::stored::{Array, Binary, Listed, StoredRows};
use crate::formats::codec::memory_of_passes;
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

    fn costs(&self, digits: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts { edge: if digits.is_directed { 4.0 } else { 8.0 }, vertex: 8.0 }
    }

    /// The rows of arcs are those that the graph stores.
    fn extra_memory(&self, edges: u64, is_directed: bool) -> u64 {
        if is_directed { 0 } else { memory_of_passes(edges) }
    }

    fn index_source<'a>(
        &self,
        part: EdgePart<'a>,
        observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let lengths = FullRows::new(part.pairs, 0.0, observer)?.lengths(part.pairs.outgoing(), observer)?;
        Ok(Box::new(lengths.offset_pieces(0, OFFSETS.header(u64::from(part.shape.vertices) + 1), 0, 1)))
    }

    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        NEIGHBOURS.source(part, observer, encode_neighbours)
    }

    fn weight_source<'a>(
        &self,
        part: EdgePart<'a>,
        observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        WEIGHTS.source(part, observer, move |batch, text, out| {
            out.extend_words(
                text.weights.of(part.graph, batch).iter().map(|&parts| weight_of_parts(parts).to_le_bytes()),
            );
        })
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let listed = if file.shape.is_directed { Listed::Targets } else { Listed::BothEnds };
        let rows = StoredRows { listed, ..open(file.path, file.shape.has_weights)? };
        rows.scan(file.shape, |bits| parts_of_weight(f64::from_bits(bits)), visit)
    }
}

/// Opens the arrays in the folder of `path`, which is one of them. They do not tell whether they hold arcs.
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
    Ok(StoredRows {
        vertices,
        entries,
        offsets,
        offset_scale: [0, 1],
        neighbours,
        weights,
        listed: Listed::BothEnds,
        incoming: None,
    })
}

impl Vector {
    fn header(&self, count: u64) -> Vec<u8> {
        npy_header(self.kind, &format!("{count},"))
    }

    /// The array with a number for each entry of each row. `encode` appends those of a batch.
    fn source<'a>(
        &self,
        part: EdgePart<'a>,
        observer: &dyn Observer,
        encode: impl Fn(RowBatch, &mut Text, &mut Buffer) + Send + Sync + 'a,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let mut file = FullRows::new(part.pairs, self.width as f64, observer)?;
        let lengths = file.lengths(part.pairs.outgoing(), observer)?;
        let header = self.header(lengths.entries());
        let section = lengths.section(header.len() as u64, self.width, encode);
        file.extend([Piece::fixed(header)]);
        file.push(section);
        Ok(Box::new(file))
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
