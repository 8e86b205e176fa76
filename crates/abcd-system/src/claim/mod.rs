//! A run's claim on a folder. It keeps out other runs, and tells what they left that may be removed.

mod owner;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub use owner::{Owner, Rival, State};

use crate::memory::Partial;

const PREFIX: &str = ".abcd-owner-";

/// It lasts until it is dropped or the process dies.
#[derive(Debug)]
pub struct Claim {
    owner: Owner,
    /// This owner's file. It is taken only to be closed, since NFS cannot remove an open file.
    file: Option<File>,
    path: PathBuf,
    _partial: Partial,
    /// The folder's own lock, which settles a race on one machine.
    lock: Option<File>,
    /// Those that are dead or unknown.
    rivals: Vec<Rival>,
    /// Whether the unknown ones count as dead.
    is_forced: bool,
}

/// Why a folder cannot be claimed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// The folder cannot be made or written.
    #[error(transparent)]
    Unwritable(#[from] io::Error),
    /// Another process owns it.
    #[error("it is in use")]
    InUse,
}

/// The claims on a folder. Looking changes nothing.
pub fn claims(folder: &Path) -> Vec<Rival> {
    Owner::this_process().rivals(folder, PREFIX)
}

impl Claim {
    /// With `force`, an owner that may be live counts as dead. One that surely is live never does.
    pub fn take(folder: &Path, force: bool) -> Result<Self, OpenError> {
        let lock = match File::open(folder).map(|folder| (folder.try_lock(), folder)) {
            Ok((Ok(()), folder)) => Some(folder),
            Ok((Err(TryLockError::WouldBlock), _)) => return Err(OpenError::InUse),
            _ => None,
        };
        // Each makes its own file before it looks, so of two runs at least one sees the other.
        let owner = Owner::this_process();
        let (path, file) = owner.create(folder, PREFIX)?;
        let _partial = Partial::file(&path);
        let claim = Self {
            rivals: owner.rivals(folder, PREFIX),
            owner,
            file: Some(file),
            path,
            _partial,
            lock,
            is_forced: force,
        };
        if claim.rivals.iter().any(|rival| rival.state == State::Live) {
            return Err(OpenError::InUse);
        }
        Ok(claim)
    }

    /// A number for the names of this run's own files.
    pub fn tag(&self) -> u64 {
        self.owner.tag
    }

    /// An owner that may be live, and whose files stay.
    pub fn doubt(&self) -> Option<&Owner> {
        self.unknown().filter(|_| !self.is_forced)
    }

    /// An owner that may be live, and was counted as dead.
    pub fn overruled(&self) -> Option<&Owner> {
        self.unknown().filter(|_| self.is_forced)
    }

    fn unknown(&self) -> Option<&Owner> {
        self.rivals.iter().find(|rival| rival.state == State::Unknown).map(|rival| &rival.owner)
    }

    /// Lets `remove` take away the files of each dead owner's tag, and then forgets that owner.
    pub fn bury(&self, remove: impl Fn(u64)) {
        for rival in self.rivals.iter().filter(|rival| rival.state == State::Dead || self.is_forced) {
            remove(rival.owner.tag);
            fs::remove_file(&rival.path).ok();
        }
    }

    /// Whether its lock has kept out even a run that names no owner, as those of version 0.1.0 do not.
    pub fn is_exclusive(&self) -> bool {
        let folder = self.path.parent().unwrap_or(&self.path);
        let excludes = |other: File| matches!(other.try_lock(), Err(TryLockError::WouldBlock));
        self.lock.is_some()
            && self.doubt().is_none()
            && crate::disk::is_local(folder)
            && File::open(folder).is_ok_and(excludes)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // Closing would not do: a child that was forked meanwhile holds copies.
        self.file.take().map(|file| file.unlock());
        fs::remove_file(&self.path).ok();
        self.lock.take().map(|lock| lock.unlock());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_keeps_others_out_until_it_is_dropped_even_if_its_handles_were_copied() {
        let here = tempfile::tempdir().unwrap();
        let claim = Claim::take(here.path(), false).unwrap();
        let _as_after_a_fork = claim.lock.as_ref().map(File::try_clone);
        assert!(matches!(Claim::take(here.path(), true), Err(OpenError::InUse)));
        drop(claim);
        assert_eq!(fs::read_dir(&here).unwrap().count(), 0);
        assert!(Claim::take(here.path(), false).is_ok());
    }
}
