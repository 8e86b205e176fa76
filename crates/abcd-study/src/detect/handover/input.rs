//! The files that an attempt reads.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use abcd_core::Observer;
use abcd_io::internal::{files_of_edges, path_of_edges};
use abcd_io::{Error, Layout};
use abcd_system::memory::available_memory;

use super::AskedEdges;
use crate::graphs::StudiedRun;

const BUFFER_BYTES: usize = 1 << 20;
/// So many bytes are read between two looks at the observer. Files up to this size are taken to fit in memory.
const STEP_BYTES: u64 = 16 << 20;

/// All that an attempt reads of its graph.
pub(in crate::detect) struct Inputs {
    /// A run's folder. For a baseline or a function, its graph is the attempt's own.
    pub run: PathBuf,
    /// One for each placeholder.
    pub edges: Vec<Input>,
}

pub(in crate::detect) struct Input {
    pub asked: AskedEdges,
    /// What the placeholder becomes. It is a whole path, which cannot be taken for a flag.
    pub path: PathBuf,
    /// Why the program may fail on these files.
    pub warning: Option<String>,
    files: Vec<PathBuf>,
}

impl Input {
    /// The run's edges, as `folder` has them in this layout.
    pub fn new(asked: AskedEdges, run: &StudiedRun, folder: &Path, layout: Layout, warning: Option<String>) -> Self {
        let path = path_of_edges(folder, &run.manifest, layout);
        let files = files_of_edges(&run.manifest, layout).iter().map(|name| folder.join(name)).collect();
        Self { asked, path: std::path::absolute(&path).unwrap_or(path), warning, files }
    }

    /// Proves that the files can be opened, and reads them into the page cache if they fit.
    ///
    /// Large files are written past the cache, and an earlier detector may have crowded them out of it.
    pub fn cache(&self, observer: &dyn Observer) -> Result<(), Error> {
        let bytes: u64 = self.files.iter().filter_map(|path| Some(path.metadata().ok()?.len())).sum();
        let fits = bytes <= STEP_BYTES || available_memory().is_none_or(|available| bytes <= available);
        for path in &self.files {
            let file = File::open(path).map_err(Error::io("read", path))?;
            if fits {
                read_through(file, observer).map_err(Error::io("read", path))?;
            }
        }
        if observer.cancelled() { Err(abcd_core::Error::Cancelled.into()) } else { Ok(()) }
    }
}

/// Reads a file to its end, or until the observer asks to stop.
fn read_through(file: File, observer: &dyn Observer) -> io::Result<()> {
    let mut file = BufReader::with_capacity(BUFFER_BYTES, file);
    while !observer.cancelled() {
        if io::copy(&mut (&mut file).take(STEP_BYTES), &mut io::sink())? < STEP_BYTES {
            break;
        }
    }
    Ok(())
}
