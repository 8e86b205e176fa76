//! Results kept as files: one for each task, mapped read-only, so that they count as cache and not as our memory.
//!
//! A file is a blob and a trailer, and appears under its name only when whole. A marker `retired-S-N` says that stage
//! S's files were deleted once the first N stages were complete.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use abcd_system::disk::confirm_written;
use abcd_system::entropy::system_word;
use bytemuck::bytes_of;
use memmap2::Mmap;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::result::{Blob, Home};

/// The store's identity, the stage, the task, the blob's length and its checksum.
type Trailer = [u64; 5];

pub(crate) struct Files {
    pub folder: PathBuf,
    /// A hash of everything that decides the results.
    pub identity: u64,
}

/// The results that an earlier run left.
pub(crate) struct Leftovers {
    pub whole: usize,
    pub damaged: usize,
}

/// What a name in the folder is, if it is ours.
enum Entry {
    Result(usize, usize),
    Retired(usize, usize),
    Partial,
}

impl Entry {
    fn parse(name: &str) -> Option<Self> {
        match name.split('-').collect::<Vec<_>>()[..] {
            ["result", stage, task] => Some(Self::Result(stage.parse().ok()?, task.parse().ok()?)),
            ["retired", stage, after] => Some(Self::Retired(stage.parse().ok()?, after.parse().ok()?)),
            ["partial", tag] => tag.parse::<u64>().ok().map(|_| Self::Partial),
            _ => None,
        }
    }
}

impl Files {
    fn path(&self, stage: usize, task: usize) -> PathBuf {
        self.folder.join(format!("result-{stage}-{task}"))
    }

    fn partial_path(&self) -> PathBuf {
        self.folder.join(format!("partial-{}", system_word()))
    }

    fn entries(&self) -> Result<Vec<(PathBuf, Entry)>> {
        let entries = fs::read_dir(&self.folder).map_err(failed("list", &self.folder))?.flatten();
        Ok(entries.filter_map(|entry| Some((entry.path(), Entry::parse(entry.file_name().to_str()?)?))).collect())
    }

    /// Each retired stage, with the number of stages that were complete by then.
    pub fn retired(&self) -> Result<Vec<(usize, usize)>> {
        let marker = |(_, entry)| if let Entry::Retired(stage, after) = entry { Some((stage, after)) } else { None };
        Ok(self.entries()?.into_iter().filter_map(marker).collect())
    }

    pub fn has(&self, stage: usize, task: usize) -> bool {
        self.path(stage, task).exists()
    }

    /// Two workers may save the same task: they write the same bytes, and the first file stays.
    pub fn save(&self, stage: usize, task: usize, blob: &Blob) -> Result<()> {
        let bytes = blob.bytes();
        let partial = self.partial_path();
        let trailer: Trailer = [self.identity, stage as u64, task as u64, bytes.len() as u64, checksum(bytes)];
        let saved = File::create_new(&partial).and_then(|mut file| {
            file.write_all(bytes)?;
            file.write_all(bytes_of(&trailer))?;
            confirm_written(&file)?;
            // A rename would replace a file that another host may have mapped, which NFS does not survive.
            match fs::hard_link(&partial, self.path(stage, task)) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => fs::rename(&partial, self.path(stage, task)),
                _ => Ok(()),
            }
        });
        fs::remove_file(&partial).ok();
        saved.map_err(failed("write to", &self.folder))
    }

    pub fn load(&self, stage: usize, task: usize) -> Result<Blob> {
        let map = self.map(stage, task, false).map_err(failed("read", &self.path(stage, task)))?;
        Ok(Blob(Home::File { map, stage }))
    }

    fn map(&self, stage: usize, task: usize, verify: bool) -> io::Result<Mmap> {
        // SAFETY: our files are never written once they have their names; they are only unlinked, which leaves a
        // mapping as it is. The folder is claimed against other runs.
        let map = unsafe { Mmap::map(&File::open(self.path(stage, task))?)? };
        let (bytes, trailer) = map.split_at(map.len().saturating_sub(size_of::<Trailer>()));
        let is_whole = bytemuck::try_from_bytes::<Trailer>(trailer).is_ok_and(|trailer| {
            trailer[..4] == [self.identity, stage as u64, task as u64, bytes.len() as u64]
                && (!verify || trailer[4] == checksum(bytes))
        });
        if is_whole { Ok(map) } else { Err(io::Error::other("it is damaged; run the command again to replace it")) }
    }

    pub fn retire(&self, stage: usize, tasks: usize, after: usize) -> Result<()> {
        File::create(self.folder.join(format!("retired-{stage}-{after}"))).map_err(failed("write to", &self.folder))?;
        for task in 0..tasks {
            _ = fs::remove_file(self.path(stage, task));
        }
        Ok(())
    }

    /// Deletes what an earlier run left that is partial, retired, damaged or another run's.
    pub fn weed(&self, proceed: impl Fn() -> Result<()> + Sync) -> Result<Leftovers> {
        let retired = self.retired()?;
        let whole = AtomicUsize::new(0);
        let damaged = AtomicUsize::new(0);
        self.entries()?.into_par_iter().try_for_each(|(path, entry)| {
            proceed()?;
            let is_good = match entry {
                Entry::Result(stage, _) if retired.iter().any(|marker| marker.0 == stage) => false,
                Entry::Result(stage, task) => {
                    let is_whole = self.map(stage, task, true).is_ok();
                    let count = if is_whole { &whole } else { &damaged };
                    count.fetch_add(1, Relaxed);
                    is_whole
                }
                Entry::Retired(..) => true,
                Entry::Partial => false,
            };
            if is_good { Ok(()) } else { fs::remove_file(&path).map_err(failed("remove", &path)) }
        })?;
        Ok(Leftovers { whole: whole.into_inner(), damaged: damaged.into_inner() })
    }

    /// Deletes every file of ours.
    pub fn clear(&self) -> Result<()> {
        for (path, _) in self.entries()? {
            fs::remove_file(&path).map_err(failed("remove", &path))?;
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.entries().unwrap_or_default().iter().filter_map(|(path, _)| Some(path.metadata().ok()?.len())).sum()
    }
}

fn checksum(bytes: &[u8]) -> u64 {
    crc32fast::hash(bytes).into()
}

fn failed(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::Failed(format!("cannot {action} {}: {error}", path.display()))
}
