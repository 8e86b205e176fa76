//! A NumPy array of `uint32`, with a row for each edge.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use abcd_core::Observer;
use abcd_core::internal::{RowBatch, widest};
use rayon::prelude::*;

use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::error::{Error, Violation};
use crate::pieces::{Buffer, Piece, PieceSource};
use crate::records::{Block, Halt, Visit, read_at, unreadable};

/// Fixed, so that the number of edges follows from a file's length. NumPy asks for a multiple of 64.
const HEADER_BYTES: usize = 128;
const BLOCK_ROWS: usize = 1 << 16;
const BLOCKS_A_THREAD: usize = 4;

pub(super) struct Npy;

impl Codec for Npy {
    fn properties(&self) -> Properties {
        Properties {
            name: "npy",
            is_text: false,
            can_count_from_zero: true,
            can_hold_multigraph: true,
            can_have_parts: true,
            manifest_version: 1,
        }
    }

    fn costs(&self, _: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts::per_edge(8.0)
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let rows = part.edge_pieces(move |batch, workspace, out| {
            append_rows(batch, part.first_id, &mut workspace.columns[0], out);
        });
        let mut pieces = vec![Piece::fixed(header(part.shape.edges))];
        let mut offset = HEADER_BYTES as u64;
        for (piece, span) in rows.zip(part.filled_spans()) {
            pieces.push(piece.at(offset));
            offset += 8 * span.edges;
        }
        Ok(Box::new(pieces))
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        scan(file.name, file.path, visit)
    }
}

fn header(edges: u64) -> Vec<u8> {
    let fields = format!("{{'descr': '<u4', 'fortran_order': False, 'shape': ({edges}, 2), }}");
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

fn scan(name: &str, path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let mut file = File::open(path).map_err(unreadable(name))?;
    let len = file.metadata().map_err(unreadable(name))?.len();
    let rows = len.saturating_sub(HEADER_BYTES as u64) / 8;
    let mut bytes = Vec::new();
    file.by_ref().take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable(name))?;
    if len % 8 != 0 || bytes != header(rows) {
        let cause = format!("its header and its {len} bytes do not make a uint32 array of shape (m, 2)");
        return Err(Violation::new(name, None, cause).into());
    }
    let blocks = rows.div_ceil(BLOCK_ROWS as u64) as usize;
    let batch = BLOCKS_A_THREAD * rayon::current_num_threads();
    for first in (0..blocks).step_by(batch) {
        let read = |block: usize| {
            let before = block as u64 * BLOCK_ROWS as u64;
            let mut records = vec![[0u32; 2]; (rows - before).min(BLOCK_ROWS as u64) as usize];
            read_at(&file, bytemuck::cast_slice_mut(&mut records), HEADER_BYTES as u64 + 8 * before)?;
            for id in records.as_flattened_mut() {
                *id = u32::from_le(*id);
            }
            Ok(Block { first_line: before + 1, records })
        };
        let batch: io::Result<Vec<_>> = (first..blocks.min(first + batch)).into_par_iter().map(read).collect();
        visit(&batch.map_err(unreadable(name))?)?;
    }
    Ok(())
}
