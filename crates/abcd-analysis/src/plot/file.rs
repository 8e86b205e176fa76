//! The file of a plot, which appears whole or not at all.

use std::path::Path;
use std::{fs, io};

use abcd_io::Error;
use tempfile::TempDir;

use super::file_type::FileType;

/// A path that a plot can be written to.
pub struct PlotFile<'a> {
    path: &'a Path,
    file_type: FileType,
}

impl<'a> PlotFile<'a> {
    /// Refuses a path that cannot be written. Call it before the work.
    pub fn claim(path: &'a Path) -> Result<Self, Error> {
        // This also keeps a slip from replacing one of the run's files.
        let file_type = FileType::of(path)
            .ok_or_else(|| Error::refused(path, None, "a plot's name must end in .svg, .pdf or .png"))?;
        let file = Self { path, file_type };
        file.stage().map(|_| file)
    }

    /// Replaces the file with this drawing, which is SVG text.
    pub fn write(&self, drawing: &str) -> Result<(), Error> {
        let bytes = self.file_type.encode(drawing).map_err(|cause| Error::refused(self.path, None, cause))?;
        let staging = self.stage()?;
        let partial = staging.path().join("plot");
        fs::write(&partial, bytes).and_then(|()| fs::rename(&partial, self.path)).map_err(Error::io("write", self.path))
    }

    /// A hidden folder beside the file, to write in.
    fn stage(&self) -> Result<TempDir, Error> {
        let path = self.path;
        let unwritable = |error: io::Error| Error::refused(path, None, format!("cannot write here: {}", error.kind()));
        match path.metadata() {
            Ok(found) if !found.is_file() => return Err(Error::refused(path, None, "exists, and is not a file")),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(unwritable(error)),
            _ => {}
        }
        tempfile::Builder::new().prefix(".abcd-plot-").tempdir_in(path.parent().unwrap_or(path)).map_err(unwritable)
    }
}
