//! Reading a run back, as streams of records. A format adds one [`Reader`].

mod lines;
mod tsv;

use std::path::Path;

use crate::error::Violation;
use crate::layout::{Format, Layout};

/// Consecutive records of one file.
pub(crate) struct Block<T> {
    /// The line of the first record, counted from 1.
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

impl From<Violation> for Halt {
    fn from(violation: Violation) -> Self {
        Self::Damaged(violation)
    }
}

/// Takes a file's records in order, in batches of non-empty blocks that it may work on in parallel.
pub(crate) type Visit<'a, T> = &'a mut (dyn FnMut(&[Block<T>]) -> Result<(), Halt> + Send);

/// A run's files as records. Numbers come as written: they start at the layout's first id, and may be out of range.
pub(crate) trait Reader: Sync {
    /// The two ends of each edge.
    fn edges(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt>;
    /// Each vertex and its community.
    fn communities(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt>;
    /// The degree asked of each vertex.
    fn degrees(&self, visit: Visit<'_, f64>) -> Result<(), Halt>;
    /// Each community's size.
    fn sizes(&self, visit: Visit<'_, u32>) -> Result<(), Halt>;
}

pub(crate) fn open(folder: &Path, layout: Layout) -> Box<dyn Reader + '_> {
    match layout.format {
        Format::Tsv => Box::new(tsv::Tsv { folder, layout }),
    }
}
