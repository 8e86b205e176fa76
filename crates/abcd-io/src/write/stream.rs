//! An edge file as a header and a series of pieces. Each piece is compressed on its own, by the thread that encoded it:
//! joined gzip members and zstd frames read as one stream.

use std::io::{self, Write};

use abcd_core::Observer;
use flate2::write::GzEncoder;

use super::buffer::Buffer;
use super::ordered::{self, Stop};
use crate::layout::Compression;

/// Fast levels, since digits that are nearly random gain little from a longer search. Gzip's level 1 would not adapt
/// its codes to digits at all.
const GZIP_LEVEL: u32 = 2;
const ZSTD_LEVEL: i32 = 1;

pub(super) struct Stream<'a> {
    pub sink: &'a mut (dyn Write + Send),
    pub compress: Option<Compression>,
    /// Goes out with the first piece.
    pub header: Vec<u8>,
    pub observer: &'a dyn Observer,
}

impl Stream<'_> {
    pub fn append(&mut self, pieces: usize, encode: &(dyn Fn(usize, &mut Buffer) + Sync)) -> Result<(), Stop> {
        let (header, compress) = (std::mem::take(&mut self.header), self.compress);
        let prepare = |piece, (plain, packed): &mut (Buffer, Vec<u8>)| {
            plain.clear();
            if piece == 0 {
                plain.extend(&header);
            }
            encode(piece, plain);
            compress.map_or(Ok(()), |compress| pack(compress, plain.bytes(), packed))
        };
        let deliver = |(plain, packed): &mut (Buffer, Vec<u8>)| {
            self.sink.write_all(if compress.is_some() { packed } else { plain.bytes() })
        };
        ordered::run(pieces, prepare, deliver, self.observer)?;
        self.sink.flush().map_err(Stop::Io)
    }
}

fn pack(compress: Compression, plain: &[u8], packed: &mut Vec<u8>) -> io::Result<()> {
    packed.clear();
    match compress {
        Compression::Gzip => {
            let mut encoder = GzEncoder::new(packed, flate2::Compression::new(GZIP_LEVEL));
            encoder.write_all(plain)?;
            encoder.finish().map(drop)
        }
        Compression::Zstd => {
            let mut encoder = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
            encoder.include_checksum(true)?;
            packed.reserve(zstd::zstd_safe::compress_bound(plain.len()));
            encoder.compress_to_buffer(plain, packed).map(drop)
        }
    }
}
