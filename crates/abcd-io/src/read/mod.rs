//! Reading a run back, as streams of records.

mod binary;
mod blocks;
mod graphml;
mod lines;
mod memberships;
mod metis;
mod run;
mod truth;
mod tsv;

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

pub(crate) use binary::parquet as scan_parquet;
use flate2::read::MultiGzDecoder;
use lines::{Syntax, Text};
pub use memberships::Memberships;
pub(crate) use memberships::membership_checksum;
pub use run::{Run, read_run};
pub use truth::{VisitEdges, read_communities, read_edges};
use tsv::{Entry, Fields};

use crate::error::{Error, Violation};
use crate::input::Bounded;
use crate::layout::{COMMUNITIES, Compression, DEGREES, Format, SIZES, header};
use crate::manifest::Manifest;

/// Consecutive records of one file.
pub(crate) struct Block<T> {
    /// The line of the first record, counted from 1. In a binary file it is the row.
    pub first_line: u64,
    pub records: Vec<T>,
}

impl<T: Copy> Block<T> {
    /// Each record with its line.
    pub fn numbered(&self) -> impl Iterator<Item = (u64, T)> {
        (self.first_line..).zip(self.records.iter().copied())
    }
}

/// Why a file was not read to its end.
#[derive(Debug)]
pub(crate) enum Halt {
    Damaged(Violation),
    Cancelled,
}

impl Halt {
    /// The refusal of the run in `folder`.
    fn into_error(self, folder: &Path) -> Error {
        match self {
            Self::Damaged(fault) => fault.refusal(folder),
            Self::Cancelled => abcd_core::Error::Cancelled.into(),
        }
    }
}

impl From<Violation> for Halt {
    fn from(violation: Violation) -> Self {
        Self::Damaged(violation)
    }
}

/// Takes a file's records in order, in batches of non-empty blocks that it may work on in parallel.
pub(crate) type Visit<'a, T> = &'a mut (dyn FnMut(&[Block<T>]) -> Result<(), Halt> + Send);

/// A run's files as records. Numbers come as written: they start at the layout's first id, and may be out of range.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub folder: &'a Path,
    pub manifest: &'a Manifest,
}

impl Reader<'_> {
    /// The two ends of each edge in one of the layout's edge files, the smaller first unless the file is damaged.
    pub fn edges(&self, name: &str, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let Manifest { layout, vertices, edges, overlap, .. } = *self.manifest;
        let text = || {
            self.text(name, layout.compress)?.after(&header::bytes(layout.format, vertices, edges, overlap.is_some()))
        };
        match layout.format {
            Format::Tsv => text()?.scan::<Fields<b'\t'>>(visit),
            Format::Csv => text()?.scan::<Fields<b','>>(visit),
            Format::Mtx => text()?.scan::<Entry>(visit),
            Format::Metis => metis::scan(text()?, vertices, visit),
            Format::Graphml => graphml::scan(text()?, self, visit),
            Format::Npy => binary::npy(name, &self.folder.join(name), visit),
            Format::Parquet => binary::parquet(name, &self.folder.join(name), visit),
        }
    }

    /// Each vertex and its community.
    pub fn communities(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        self.column::<Fields<b'\t'>>(COMMUNITIES, visit)
    }

    /// The degree asked of each vertex.
    pub fn degrees(&self, visit: Visit<'_, f64>) -> Result<(), Halt> {
        self.column::<f64>(DEGREES, visit)
    }

    /// Each community's size.
    pub fn sizes(&self, visit: Visit<'_, u32>) -> Result<(), Halt> {
        self.column::<u32>(SIZES, visit)
    }

    fn column<S: Syntax>(&self, name: &str, visit: Visit<'_, S::Record>) -> Result<(), Halt> {
        self.text(name, None)?.scan::<S>(visit)
    }

    fn text<'n>(&self, name: &'n str, compress: Option<Compression>) -> Result<Text<'n>, Violation> {
        let open = || {
            let file = File::open(self.folder.join(name))?;
            match compress {
                None => Text::plain(name, file),
                // Version 0.1.0 wrote a member for each piece.
                Some(Compression::Gzip) => Ok(Text::new(name, self.bounded(MultiGzDecoder::new(file)))),
                Some(Compression::Zstd) => Ok(Text::new(name, self.bounded(zstd::Decoder::new(file)?))),
            }
        };
        open().map_err(unreadable(name))
    }

    /// Stops a file that unpacks to more than any format takes for this graph.
    fn bounded<R: Read>(&self, file: R) -> BufReader<Bounded<R>> {
        const ALWAYS: u64 = 1 << 20;
        const MOST_PER_RECORD: f64 = 128.0;
        let Manifest { vertices, edges, overlap, .. } = *self.manifest;
        let records = edges as f64 + f64::from(vertices) * overlap.unwrap_or(1.0);
        let left = ALWAYS.saturating_add((MOST_PER_RECORD * records) as u64);
        let cause = format!("it unpacks to far more than {edges} edges take");
        BufReader::new(Bounded { file, left, cause })
    }
}

fn unreadable<E: std::fmt::Display>(name: &str) -> impl Fn(E) -> Violation + Copy {
    move |error| Violation::new(name, None, format!("cannot be read: {error}"))
}
