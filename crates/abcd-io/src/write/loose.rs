//! Files that are named one by one, as the reference's scripts name them. Each replaces its target when all are whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use abcd_core::Observer;
use abcd_core::internal::Sequence;
use abcd_pieces::{Buffer, Text};
use abcd_read::error::{Error, Result};
use abcd_system::claim::{Owner, State};
use abcd_system::disk::{confirm_written, replace_file};
use abcd_system::memory::Partial;

use super::created::CreatedFolders;
use super::{Content, Target, write_files};
use crate::vertex_lines::PIECE_LINES;

/// A file that is ready to be written. Dropping it unwritten leaves the disk as it was.
#[derive(Debug)]
pub struct LooseFile {
    name: PathBuf,
    file: File,
    /// The hidden file and the target that it will replace. A device or a pipe is written directly.
    staged: Option<(PathBuf, PathBuf)>,
    /// Files that are claimed together share this, so their folders go after the last of them.
    created: Vec<Arc<CreatedFolders>>,
    _partial: Option<Partial>,
}

impl LooseFile {
    /// Creates the files' folders, and proves that each can be written. Call it before generating. Each path comes
    /// with what messages should call it.
    pub fn claim<const N: usize>(paths: [(&str, &Path); N]) -> Result<[Self; N]> {
        let mut files: Vec<Self> = Vec::new();
        for (role, path) in paths {
            let mut file = Self::open(path).map_err(unwritable(role, path))?;
            if let Some(earlier) = files.last() {
                file.created.extend_from_slice(&earlier.created);
            }
            files.push(file);
        }
        Ok(files.try_into().expect("there is a file for each path"))
    }

    /// Claims one file as [`claim`](Self::claim) does, unless another process is writing it.
    pub fn claim_if_free(role: &str, path: &Path) -> Result<Option<Self>> {
        match Self::open(path) {
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => Ok(None),
            opened => opened.map(Some).map_err(unwritable(role, path)),
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let name = path.to_owned();
        if path.exists() {
            let file = File::options().append(true).open(path)?;
            if !path.is_file() || path.starts_with("/dev/fd") || path == Path::new("/dev/stdout") {
                return Ok(Self { name, file, staged: None, created: Vec::new(), _partial: None });
            }
        }
        // A link keeps pointing to the file.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let (Some(folder), Some(file_name), false) =
            (target.parent(), target.file_name(), path.to_string_lossy().ends_with(std::path::is_separator))
        else {
            return Err(io::Error::other("it names a folder"));
        };
        let created = CreatedFolders::create_all(folder)?;
        // A name that is too long, say, must be refused before the work.
        if let Err(error) = target.symlink_metadata()
            && error.kind() != io::ErrorKind::NotFound
        {
            return Err(error);
        }
        let prefix = format!(".abcd-unfinished-{:08x}-", crc32fast::hash(file_name.as_encoded_bytes()));
        let owner = Owner::this_process();
        let (hidden, file) = owner.create(folder, &prefix)?;
        let _partial = Some(Partial::file(&hidden));
        let rivals = owner.rivals(folder, &prefix);
        // A rival that looked before the file was locked may have taken it for a dead process's, and removed it.
        let is_contested = rivals.iter().any(|rival| rival.state == State::Live) || !hidden.exists();
        let claimed = Self { name, file, staged: Some((hidden, target)), created: vec![Arc::new(created)], _partial };
        if is_contested {
            return Err(io::Error::new(io::ErrorKind::ResourceBusy, "it is named twice, or another run is writing it"));
        }
        for rival in rivals {
            if rival.state == State::Dead {
                _ = fs::remove_file(&rival.path);
            }
        }
        Ok(claimed)
    }

    /// Writes one value a line.
    pub fn write_sequence(mut self, sequence: &Sequence, observer: &dyn Observer) -> Result<()> {
        let mut values = sequence.values().peekable();
        let mut text = Text::default();
        let mut out = Buffer::new(0);
        while values.peek().is_some() {
            if observer.cancelled() {
                return Err(abcd_core::Error::Cancelled.into());
            }
            out.clear(0);
            text.values(&mut out, &values.by_ref().take(PIECE_LINES as usize).collect::<Vec<_>>());
            unless_reader_left((&self.file).write_all(out.bytes()).map_err(Error::io("write", &self.name)))?;
        }
        confirm_written(&self.file).map_err(Error::io("write", &self.name))?;
        self.publish()
    }

    /// Writes the files, and then lets each replace its target. `budget` is in bytes of private memory.
    ///
    /// Pipes are written one by one and in this order, since several may be the same pipe.
    pub fn write_all(contents: Vec<(Self, Content)>, budget: Option<u64>, observer: &dyn Observer) -> Result<()> {
        let mut staged_files = Vec::new();
        let mut planned = Vec::new();
        for (file, content) in contents {
            let plan = content.shown_as(file.name.clone());
            if file.staged.is_some() {
                staged_files.push(file);
                planned.push(plan);
            } else {
                unless_reader_left(write_files(&[plan], vec![file.target()?], budget, observer))?;
                confirm_written(&file.file).map_err(Error::io("write", &file.name))?;
            }
        }
        let targets = staged_files.iter().map(Self::target).collect::<Result<_>>()?;
        write_files(&planned, targets, budget, observer)?;
        staged_files.iter_mut().try_for_each(Self::publish)
    }

    fn target(&self) -> Result<Target<'_>> {
        let Some((hidden, _)) = &self.staged else { return Ok(Target::Pipe(Box::new(&self.file))) };
        Ok(Target::Open(self.file.try_clone().map_err(Error::io("write", &self.name))?, hidden.clone()))
    }

    fn publish(&mut self) -> Result<()> {
        if let Some((hidden, target)) = &self.staged {
            replace_file(hidden, target).map_err(Error::io("replace", &self.name))?;
        }
        self.staged = None;
        Ok(())
    }
}

fn unwritable(role: &str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::refused(path, None, format!("{role} cannot be written: {error}"))
}

/// A reader that has left, as `head` does, is no failure.
fn unless_reader_left(written: Result<()>) -> Result<()> {
    match written {
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

impl Drop for LooseFile {
    fn drop(&mut self) {
        if let Some((hidden, _)) = &self.staged {
            let _ = fs::remove_file(hidden);
        }
    }
}
