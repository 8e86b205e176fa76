//! The bytes of a file that has no place yet.

use std::path::PathBuf;

use abcd_pieces::PieceSource;
use abcd_pieces::write::{Compressed, Method};

use super::schedule::PlannedFile;
use crate::layout::Compression;

/// The bytes of one file, and about how many they are.
pub struct Content<'a> {
    pub(crate) source: Box<dyn PieceSource + 'a>,
    pub(crate) expected_bytes: u64,
}

impl<'a> Content<'a> {
    /// The bytes that `source` encodes.
    pub fn new(source: impl PieceSource + 'a, expected_bytes: f64) -> Self {
        Self { source: Box::new(source), expected_bytes: expected_bytes as u64 }
    }

    /// Compresses the bytes, if a method is given. The expected bytes must allow for that already.
    pub(crate) fn compressed(self, method: Option<Compression>) -> Self {
        let method = match method {
            Some(Compression::Gzip) => Method::Gzip,
            Some(Compression::Zstd) => Method::Zstd,
            None => return self,
        };
        Self { source: Box::new(Compressed::new(self.source, method)), ..self }
    }

    /// The file with these bytes, which messages call by the path `shown`.
    pub(crate) fn shown_as(self, shown: PathBuf) -> PlannedFile<'a> {
        PlannedFile { source: self.source, expected_bytes: self.expected_bytes, shown }
    }
}
