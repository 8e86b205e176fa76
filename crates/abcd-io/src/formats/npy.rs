//! A NumPy array of `uint32`, with a row for each edge. The weights are an array of `float64` in a file of their own.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use abcd_base::vector::widest;
use abcd_core::Observer;
use abcd_core::internal::RowBatch;
use abcd_pieces::{Buffer, Piece, PieceSource};
use abcd_read::error::{Error, Violation};
use abcd_system::spread::spread;
use bytemuck::Pod;

use super::codec::list_pieces;
use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges, WeightPlace};
use crate::records::{Block, Halt, Visit, parts_of_weight, read_at, unreadable, weight_of_parts};

/// Fixed, so that the number of edges follows from a file's length. NumPy asks for a multiple of 64.
const HEADER_BYTES: usize = 128;
const BLOCK_ROWS: usize = 1 << 16;
const BLOCKS_A_THREAD: usize = 4;

/// What a file holds. In both kinds a row takes eight bytes.
#[derive(Clone, Copy)]
enum Array {
    Edges,
    Weights,
}

pub(super) struct Npy;

impl Codec for Npy {
    fn properties(&self) -> Properties {
        Properties {
            name: "npy",
            is_text: false,
            first_ids: &[0, 1],
            weights: WeightPlace::Apart,
            ..Properties::EDGE_LIST
        }
    }

    fn costs(&self, _: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts::per_edge(8.0)
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let rows = part.edge_pieces(move |batch, workspace, out| {
            append_rows(batch, part.first_id, &mut workspace.columns[0], out);
        });
        Ok(placed(Array::Edges, part, rows))
    }

    fn list_source<'a>(&self, pairs: &'a [[u32; 2]], first_id: u32, costs: EdgeCosts) -> Box<dyn PieceSource + 'a> {
        let mut pieces = vec![Piece::fixed(header(Array::Edges, pairs.len() as u64))];
        pieces.extend(list_pieces(pairs, costs, move |pairs, _, out| {
            out.extend_words(pairs.as_flattened().iter().map(|id| (id + first_id).to_le_bytes()));
        }));
        Box::new(pieces)
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let edges = Opened::new(Array::Edges, file.name, file.path)?;
        let open_weights = |name| Opened::new(Array::Weights, name, &file.path.with_file_name(name));
        let weights = file.weights_name.as_deref().map(open_weights).transpose()?;
        if let Some(weights) = weights.as_ref().filter(|weights| weights.rows != edges.rows) {
            let cause = format!("has {} weights, and {} has {} edges", weights.rows, edges.name, edges.rows);
            return Err(Violation::new(weights.name, None, cause).into());
        }
        scan(&edges, weights.as_ref(), visit)
    }
}

/// An array with the weight of each of the part's edges.
pub(super) fn weight_source<'a>(part: EdgePart<'a>) -> Box<dyn PieceSource + 'a> {
    let rows = part.edge_pieces(move |batch, workspace, out| {
        let weights = workspace.text.weights.of(part.graph, batch);
        for (row, &parts) in out.room(8 * weights.len()).as_chunks_mut::<8>().0.iter_mut().zip(weights) {
            *row = weight_of_parts(parts).to_le_bytes();
        }
        out.advance(8 * weights.len());
    });
    placed(Array::Weights, part, rows)
}

/// The header, and then the pieces of rows, each of which knows its offset.
fn placed<'a>(array: Array, part: EdgePart<'a>, rows: impl Iterator<Item = Piece<'a>>) -> Box<dyn PieceSource + 'a> {
    let mut pieces = vec![Piece::fixed(header(array, part.shape.edges))];
    let mut offset = HEADER_BYTES as u64;
    for (piece, span) in rows.zip(part.filled_spans()) {
        pieces.push(piece.at(offset));
        offset += 8 * span.edges;
    }
    Box::new(pieces)
}

fn header(array: Array, rows: u64) -> Vec<u8> {
    match array {
        Array::Edges => npy_header("<u4", &format!("{rows}, 2")),
        Array::Weights => npy_header("<f8", &format!("{rows},")),
    }
}

/// The header of a NumPy array, whose kind of number and shape are spelled as NumPy spells them.
pub(crate) fn npy_header(kind: &str, shape: &str) -> Vec<u8> {
    let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    let magic = b"\x93NUMPY\x01\x00";
    let len = HEADER_BYTES - 10;
    [&magic[..], &(len as u16).to_le_bytes(), format!("{fields:0$}\n", len - 1).as_bytes()].concat()
}

fn append_rows(batch: RowBatch, first_id: u32, sources: &mut Vec<u32>, out: &mut Buffer) {
    let len = 8 * batch.targets.len();
    let rows = out.room(len).as_chunks_mut::<8>().0;
    widest(
        #[inline(always)]
        || {
            for (row, (u, v)) in rows.iter_mut().zip(batch.sources(sources).iter().zip(batch.targets)) {
                *row = (u64::from(v + first_id) << 32 | u64::from(u + first_id)).to_le_bytes();
            }
        },
    );
    out.advance(len);
}

/// A file whose header is as we write it.
struct Opened<'a> {
    name: &'a str,
    file: File,
    rows: u64,
}

impl<'a> Opened<'a> {
    fn new(array: Array, name: &'a str, path: &Path) -> Result<Self, Violation> {
        let mut file = File::open(path).map_err(unreadable(name))?;
        let len = file.metadata().map_err(unreadable(name))?.len();
        let rows = len.saturating_sub(HEADER_BYTES as u64) / 8;
        let mut bytes = Vec::new();
        file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable(name))?;
        if len % 8 != 0 || bytes != header(array, rows) {
            let due = match array {
                Array::Edges => "a uint32 array of shape (m, 2)",
                Array::Weights => "a float64 array of shape (m,)",
            };
            return Err(Violation::new(name, None, format!("its header and its {len} bytes do not make {due}")));
        }
        Ok(Self { name, file, rows })
    }

    /// One block's rows, after so many others.
    fn rows<Row: Pod>(&self, before: u64) -> Result<Vec<Row>, Violation> {
        let mut rows = vec![Row::zeroed(); (self.rows - before).min(BLOCK_ROWS as u64) as usize];
        let offset = HEADER_BYTES as u64 + 8 * before;
        read_at(&self.file, bytemuck::cast_slice_mut(&mut rows), offset).map_err(unreadable(self.name))?;
        Ok(rows)
    }
}

fn scan(edges: &Opened, weights: Option<&Opened>, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let blocks = edges.rows.div_ceil(BLOCK_ROWS as u64) as usize;
    let batch = BLOCKS_A_THREAD * rayon::current_num_threads();
    for first in (0..blocks).step_by(batch) {
        let read = |block: usize| {
            let before = block as u64 * BLOCK_ROWS as u64;
            let mut block = Block::new(before + 1, edges.rows::<[u32; 2]>(before)?);
            for id in block.records.as_flattened_mut() {
                *id = u32::from_le(*id);
            }
            if let Some(weights) = weights {
                block.weights = weights.rows(before)?;
            }
            for bits in &mut block.weights {
                *bits = parts_of_weight(f64::from_bits(u64::from_le(*bits)));
            }
            Ok(block)
        };
        let batch: Result<Vec<_>, Violation> = spread(first..blocks.min(first + batch), read).into_iter().collect();
        visit(&batch?)?;
    }
    Ok(())
}
