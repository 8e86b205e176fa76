//! A file as a series of pieces that threads encode independently, and the tools that encode and write them.
//!
//! [`PieceSource`] is all that the writer knows of a file. It is called once for each piece, so the loops inside a piece
//! are compiled for their own format.
//!
//! This crate serves abcd's other crates. It is not promised to users, and may change in any version.
#![allow(missing_docs, reason = "it has no users, so a name that says all needs no comment")]

mod buffer;
mod digits;
mod full_rows;
mod pairs;
mod spans;
mod text;
mod weights;
pub mod write;

use std::io;
use std::ops::Range;

use abcd_core::Observer;
use abcd_core::internal::SpanBuffers;
use abcd_read::error::Result;
pub use buffer::{BLOCK, Buffer};
pub use full_rows::{FullRows, RowLengths, Section, encode_neighbours};
pub use pairs::{Neighbours, Pairs};
pub use spans::{Span, cut_into_parts};
pub use text::{EdgeTexts, LineTexts, Text};
pub use weights::DECIMALS;

/// Appends the piece of this number to a buffer.
pub type Encode<'a> = &'a (dyn Fn(usize, &mut Workspace, &mut Buffer) -> io::Result<()> + Sync);

/// Writes the pieces that one pass has prepared.
pub type WritePass<'a> = &'a mut dyn FnMut(Range<usize>, Encode) -> Result<()>;

/// The bytes of one file: its pieces in order, and then its trailer. They must not depend on threads or memory.
pub trait PieceSource: Sync {
    /// The number of pieces, which is 1 at least.
    fn piece_count(&self) -> usize;

    /// About how many bytes the largest piece takes, before any compression.
    fn largest_piece(&self) -> f64;

    /// Appends a piece that needs no pass. Calls come from many threads, in any order.
    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()>;

    /// Where a piece starts in the file, if that is known before it is encoded. It spares a direct write a copy.
    fn known_offset(&self, _piece: usize) -> Option<u64> {
        None
    }

    /// What follows the last piece. Every piece has been encoded by now, and `offsets` has where each starts.
    fn trailer(&self, _offsets: &[u64]) -> io::Result<Vec<u8>> {
        Ok(Vec::new())
    }

    /// How many of the last pieces can be encoded only after a pass over the data.
    fn pieces_in_passes(&self) -> usize {
        0
    }

    /// Makes those passes, each in at most `room` bytes, and hands `write` the pieces of each in order.
    fn make_passes(&self, _room: u64, _observer: &dyn Observer, _write: WritePass) -> Result<()> {
        Ok(())
    }
}

/// A thread's buffers, which it keeps from piece to piece. What they hold must not reach the next piece.
#[derive(Default)]
pub struct Workspace {
    pub text: Text,
    pub columns: [Vec<u32>; 3],
    pub neighbours: SpanBuffers,
    /// A piece before it is compressed.
    pub plain: Option<Buffer>,
}

/// The room to give a buffer whose largest piece is estimated at `bytes`. Estimates are means, and long ids take more.
pub fn buffer_bytes(bytes: f64) -> usize {
    (1.125 * bytes) as usize
}

type Append<'a> = Box<dyn Fn(&mut Workspace, &mut Buffer) + Sync + 'a>;

/// A piece that needs nothing of the others. A list of them is the simplest source.
pub struct Piece<'a> {
    expected_bytes: f64,
    offset: Option<u64>,
    append: Append<'a>,
}

impl<'a> Piece<'a> {
    pub fn new(expected_bytes: f64, append: impl Fn(&mut Workspace, &mut Buffer) + Sync + 'a) -> Self {
        Self { expected_bytes, offset: None, append: Box::new(append) }
    }

    /// These bytes: a header, say.
    pub fn fixed(bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self::new(bytes.len() as f64, move |_, out| out.extend(&bytes))
    }

    /// Notes the offset at which the piece starts in its file.
    pub fn at(self, offset: u64) -> Self {
        Self { offset: Some(offset), ..self }
    }
}

impl PieceSource for Vec<Piece<'_>> {
    fn piece_count(&self) -> usize {
        self.len()
    }

    fn largest_piece(&self) -> f64 {
        self.iter().map(|piece| piece.expected_bytes).fold(0.0, f64::max)
    }

    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        (self[piece].append)(workspace, out);
        Ok(())
    }

    fn known_offset(&self, piece: usize) -> Option<u64> {
        self[piece].offset
    }
}
