//! Compression of one piece, by the thread that encoded it.
//!
//! Zstandard pieces are frames, which read as one text when joined. Gzip pieces are blocks of a single member, as
//! pigz makes them, because some readers stop at the end of the first member.

use std::io;
use std::sync::OnceLock;

use abcd_core::Observer;
use abcd_read::error::Result;
use crc32fast::Hasher;
use flate2::{Compress, FlushCompress};

use crate::{Buffer, Encode, PieceSource, Workspace, WritePass, buffer_bytes};

/// Fast levels, since digits that are nearly random gain little from a longer search. Gzip's level 1 would not adapt
/// its codes to digits at all.
const GZIP_LEVEL: u32 = 2;
const ZSTD_LEVEL: i32 = 1;

/// Deflate, with no name or time, from an unknown system.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
/// An empty block that is marked as the last.
const LAST_BLOCK: [u8; 2] = [3, 0];

/// How each piece is compressed.
#[derive(Clone, Copy)]
pub enum Method {
    Gzip,
    Zstd,
}

/// Another source, with each piece compressed. That source must have no trailer.
pub struct Compressed<'a> {
    plain: Box<dyn PieceSource + 'a>,
    method: Method,
    /// With gzip, the checksum and the length of each piece before it was compressed.
    checksums: Vec<OnceLock<(Hasher, u64)>>,
}

impl<'a> Compressed<'a> {
    pub fn new(plain: Box<dyn PieceSource + 'a>, method: Method) -> Self {
        Self { checksums: vec![OnceLock::new(); plain.piece_count()], plain, method }
    }

    /// Appends what `encode` makes of a piece, compressed.
    fn compress(&self, piece: usize, encode: Encode, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        let mut plain = workspace.plain.take().unwrap_or_else(|| Buffer::new(buffer_bytes(self.largest_piece())));
        plain.clear(0);
        encode(piece, workspace, &mut plain)?;
        match self.method {
            Method::Gzip => {
                if piece == 0 {
                    out.extend(&GZIP_HEADER);
                }
                let checksum = deflate(plain.bytes(), out)?;
                self.checksums[piece].get_or_init(|| (checksum, plain.bytes().len() as u64));
            }
            Method::Zstd => zstd(plain.bytes(), out)?,
        }
        workspace.plain = Some(plain);
        Ok(())
    }
}

impl PieceSource for Compressed<'_> {
    fn piece_count(&self) -> usize {
        self.plain.piece_count()
    }

    fn largest_piece(&self) -> f64 {
        self.plain.largest_piece()
    }

    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        self.compress(piece, &|piece, workspace, out| self.plain.encode(piece, workspace, out), workspace, out)
    }

    fn trailer(&self, offsets: &[u64]) -> io::Result<Vec<u8>> {
        assert!(self.plain.trailer(offsets)?.is_empty(), "a text format ends with a piece, and not with a trailer");
        match self.method {
            Method::Gzip => {
                let mut checksum = Hasher::new();
                let mut len = 0;
                for piece in &self.checksums {
                    let (piece_checksum, piece_len) = piece.get().expect("every piece has been encoded");
                    checksum.combine(piece_checksum);
                    len += piece_len;
                }
                Ok(gzip_trailer(checksum.finalize(), len))
            }
            Method::Zstd => Ok(Vec::new()),
        }
    }

    fn pieces_in_passes(&self) -> usize {
        self.plain.pieces_in_passes()
    }

    fn make_passes(&self, room: u64, observer: &dyn Observer, write: WritePass) -> Result<()> {
        self.plain.make_passes(room, observer, &mut |pieces, encode| {
            write(pieces, &|piece, workspace, out| self.compress(piece, encode, workspace, out))
        })
    }
}

/// Appends blocks that end on a whole byte and refer to nothing before them. Returns the checksum of `plain`.
fn deflate(plain: &[u8], out: &mut Buffer) -> io::Result<Hasher> {
    let mut compressor = Compress::new(flate2::Compression::new(GZIP_LEVEL), false);
    loop {
        let rest = &plain[compressor.total_in() as usize..];
        let room = out.room(rest.len() / 2 + 1024);
        let offered = room.len();
        let before = compressor.total_out();
        compressor.compress(rest, room, FlushCompress::Sync)?;
        let written = (compressor.total_out() - before) as usize;
        out.advance(written);
        // The flush is complete when it leaves room to spare.
        if compressor.total_in() == plain.len() as u64 && written < offered {
            break;
        }
    }
    let mut checksum = Hasher::new();
    checksum.update(plain);
    Ok(checksum)
}

/// What ends a gzip member whose content has this checksum.
fn gzip_trailer(checksum: u32, len: u64) -> Vec<u8> {
    [&LAST_BLOCK[..], &checksum.to_le_bytes(), &(len as u32).to_le_bytes()].concat()
}

/// Appends one frame.
fn zstd(plain: &[u8], out: &mut Buffer) -> io::Result<()> {
    let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
    compressor.include_checksum(true)?;
    let written = compressor.compress_to_buffer(plain, out.room(zstd::zstd_safe::compress_bound(plain.len())))?;
    out.advance(written);
    Ok(())
}
