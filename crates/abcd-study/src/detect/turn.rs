//! One process's turn at an attempt. Others that want the same attempt wait, and only the dead lose their files.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, thread};

use abcd_core::Observer;
use abcd_system::claim::{Owner, Rival, State};

use crate::record;

/// The longest pause between two tries. Each is random, so that two processes do not yield to each other for ever.
const MOST_MILLISECONDS: u64 = 50;

/// It lasts until it is dropped, which removes its folder, or until the process dies.
pub(super) struct Turn {
    /// The hidden folder to work in. It does not exist at first.
    pub folder: PathBuf,
    owner_path: PathBuf,
    /// It is taken only to be closed, since NFS cannot remove an open file.
    owner_file: Option<File>,
}

impl Turn {
    /// Waits until no live process has this detector's turn in `found`. It gives `None` if the observer asks to stop.
    ///
    /// A process on another machine may be dead, so it is not waited for. It may be live, so its files stay.
    pub fn wait_for(found: &Path, detector: &str, observer: &dyn Observer) -> io::Result<Option<Self>> {
        let stem = record::stem(detector);
        // The stem and an owner together could be too long for a file's name.
        let owner_prefix = format!(".owner-{:08x}-", crc32fast::hash(stem.as_bytes()));
        let folder_prefix = format!(".{stem}.partial-");
        while !observer.cancelled() {
            // Each makes its own file before it looks, so of two processes at least one sees the other.
            let owner = Owner::this_process();
            let (owner_path, owner_file) = owner.create(found, &owner_prefix)?;
            let folder = found.join(format!("{folder_prefix}{:x}", owner.tag));
            let turn = Self { folder, owner_path, owner_file: Some(owner_file) };
            // The folders are listed first, so that each one's owner is among the rivals.
            let folders = tagged_folders(found, &folder_prefix)?;
            let rivals = owner.rivals(found, &owner_prefix);
            if rivals.iter().all(|rival| rival.state != State::Live) {
                remove_abandoned(&folders, &rivals);
                return Ok(Some(turn));
            }
            drop(turn);
            thread::sleep(Duration::from_millis(1 + owner.tag % MOST_MILLISECONDS));
        }
        Ok(None)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.folder);
        drop(self.owner_file.take());
        _ = fs::remove_file(&self.owner_path);
    }
}

/// The folders with this prefix, each with the rest of its name.
fn tagged_folders(found: &Path, prefix: &str) -> io::Result<Vec<(PathBuf, String)>> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(found)?.flatten() {
        if let Some(tag) = entry.file_name().to_string_lossy().strip_prefix(prefix) {
            folders.push((entry.path(), tag.to_owned()));
        }
    }
    Ok(folders)
}

fn remove_abandoned(folders: &[(PathBuf, String)], rivals: &[Rival]) {
    let (dead, others): (Vec<_>, Vec<_>) = rivals.iter().partition(|rival| rival.state == State::Dead);
    for (folder, tag) in folders {
        if others.iter().all(|rival| format!("{:x}", rival.owner.tag) != *tag) {
            _ = fs::remove_dir_all(folder);
        }
    }
    for rival in dead {
        _ = fs::remove_file(&rival.path);
    }
}
