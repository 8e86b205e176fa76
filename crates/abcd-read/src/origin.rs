//! Where rows came from, for messages about them.

use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message};

use crate::error::Error;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The file, or the name that stands for it.
    pub path: PathBuf,
    /// Each row that does not follow the line of the row before it, and its line.
    jumps: Vec<(u64, u64)>,
}

impl Origin {
    /// The origin of values that stand on no lines.
    pub fn whole(path: &Path) -> Self {
        Self { path: path.to_owned(), jumps: Vec::new() }
    }

    /// Records the line of a row. The later rows follow it, line by line.
    pub fn jump(&mut self, row: u64, line: u64) {
        self.jumps.push((row, line));
    }

    fn line(&self, row: u64) -> Option<u64> {
        let &(first, line) = self.jumps[..self.jumps.partition_point(|&(first, _)| first <= row)].last()?;
        Some(line + row - first)
    }

    /// A refusal of the file, at a row's line if one is given.
    pub fn refusal(&self, row: Option<u64>, cause: impl Into<Message>) -> Error {
        Error::advised(&self.path, row.and_then(|row| self.line(row)), cause.into())
    }

    pub fn note(&self, message: impl Into<Message>) -> Message {
        message.into().about(self.path.display())
    }
}
