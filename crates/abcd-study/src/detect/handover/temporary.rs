//! A hidden folder for edge files. A file beside it names its owner, so that another command can tell when it is dead.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use abcd_system::claim::{Owner, State};
use abcd_system::memory::Partial;

const OWNER_PREFIX: &str = ".abcd-edges-owner-";

/// Dropping it removes the folder, with all that is in it.
pub(super) struct TemporaryFolder {
    path: PathBuf,
    owner_path: PathBuf,
    /// It is taken only to be closed, since NFS cannot remove an open file.
    owner_file: Option<File>,
    _partials: [Partial; 2],
}

impl TemporaryFolder {
    /// Makes a new one in `parent`, and `parent` too if it is missing.
    pub fn create(parent: &Path) -> io::Result<Self> {
        fs::create_dir_all(parent)?;
        let owner = Owner::this_process();
        // The owner's file comes first and goes last, so no folder is ever without one.
        let (owner_path, owner_file) = owner.create(parent, OWNER_PREFIX)?;
        let path = folder_of(&owner, parent);
        let _partials = [Partial::file(&owner_path), Partial::tree(&path)];
        let folder = Self { path, owner_path, owner_file: Some(owner_file), _partials };
        fs::create_dir(&folder.path)?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for TemporaryFolder {
    fn drop(&mut self) {
        drop(self.owner_file.take());
        remove(&self.path, &self.owner_path);
    }
}

/// Removes the folders in these parents whose owners are dead. One on another machine may be live, so its folder stays.
pub(super) fn remove_abandoned<'a>(parents: impl Iterator<Item = &'a Path>) {
    let this_process = Owner::this_process();
    for parent in parents {
        for rival in this_process.rivals(parent, OWNER_PREFIX) {
            if rival.state == State::Dead {
                remove(&folder_of(&rival.owner, parent), &rival.path);
            }
        }
    }
}

fn folder_of(owner: &Owner, parent: &Path) -> PathBuf {
    parent.join(format!(".abcd-edges-{:x}", owner.tag))
}

/// If the folder cannot be removed, its owner's file stays too, so that the next command tries again.
fn remove(folder: &Path, owner_path: &Path) {
    _ = fs::remove_dir_all(folder);
    if !folder.exists() {
        _ = fs::remove_file(owner_path);
    }
}
