//! The files of a run as streams of records, and the tools that parse them.

mod blocks;
mod lines;
mod numbers;
mod stretches;
mod weights;

use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_read::error::{Error, Violation};
pub(crate) use blocks::read_at;
pub(crate) use lines::{Syntax, Text};
pub(crate) use numbers::{Fields, extend_list_hash, list, whole};
pub(crate) use stretches::{Members, Stretch};
pub(crate) use weights::{WeightedEdge, WeightedFields, rounded_parts, weight};
pub use weights::{parts_of_weight, weight_of_parts};

/// Consecutive records of one file.
pub(crate) struct Block<T> {
    /// The line of the first record, counted from 1. In a binary file it is the row.
    pub first_line: u64,
    pub records: Vec<T>,
    /// If they are a weighted graph's edges, each one's weight in parts. Otherwise empty.
    pub weights: Vec<u64>,
}

impl<T> Block<T> {
    /// With no weights.
    pub fn new(first_line: u64, records: Vec<T>) -> Self {
        Self { first_line, records, weights: Vec::new() }
    }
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
    /// So many bytes could not be had.
    OutOfMemory(u64),
}

impl Halt {
    /// The refusal of the run in `folder`.
    pub fn into_error(self, folder: &Path) -> Error {
        match self {
            Self::Damaged(fault) => fault.refusal(folder),
            Self::Cancelled => abcd_core::Error::Cancelled.into(),
            Self::OutOfMemory(bytes) => {
                let cause = format!("it needs {} MB of memory, more than is available", bytes.div_ceil(1_000_000));
                Error::io("read", folder)(io::Error::new(ErrorKind::OutOfMemory, cause))
            }
        }
    }
}

/// A format that cannot hold the run's edges is a fault of its manifest.
impl From<abcd_core::Error> for Halt {
    fn from(error: abcd_core::Error) -> Self {
        match error {
            abcd_core::Error::Cancelled => Self::Cancelled,
            other => Self::Damaged(Violation::new(abcd_read::run_files::MANIFEST, None, other)),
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

pub(crate) fn unreadable<E: std::fmt::Display>(name: &str) -> impl Fn(E) -> Violation + Copy {
    move |error| Violation::new(name, None, format!("cannot be read: {error}"))
}
