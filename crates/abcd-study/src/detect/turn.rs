//! One process's turn at an attempt. Others that want the same attempt wait, and only the dead lose their files.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use abcd_core::Observer;
use abcd_system::claim::{Owner, Rival, State};

/// The longest pause between two tries. Each is random, so that two processes do not yield to each other for ever.
const MOST_MILLISECONDS: u64 = 50;
/// The folder in `found` for the turns of attempts with parameters or trials. A turn lists the folder that it is taken
/// in, and one graph may have thousands of such attempts.
const TURNS: &str = ".turns";

/// It lasts until it is dropped, which removes its folder, or until the process dies.
pub(super) struct Turn {
    /// The hidden folder to work in. It does not exist at first.
    pub folder: PathBuf,
    owner_path: PathBuf,
    /// It is taken only to be closed, since NFS cannot remove an open file.
    owner_file: Option<File>,
    /// The folder that holds only turns, if it is in one. It goes with the last of them.
    turns: Option<PathBuf>,
}

impl Turn {
    /// Waits until no live process has the turn of the attempt with this stem. It gives `None` if the observer asks to stop.
    ///
    /// A process on another machine may be dead, so it is not waited for. It may be live, so its files stay.
    pub fn wait_for(found: &Path, stem: &str, observer: &dyn Observer) -> io::Result<Option<Self>> {
        let is_one_of_many = crate::record::is_one_of_many(stem);
        let turns = is_one_of_many.then(|| found.join(TURNS));
        let parent = turns.as_deref().unwrap_or(found);
        // The stem and an owner together could be too long for a file's name.
        let owner_prefix = format!(".owner-{:08x}-", crc32fast::hash(stem.as_bytes()));
        let folder_prefix = format!(".{stem}.partial-");
        while !observer.cancelled() {
            // A snapshot's folder lies deeper.
            create_folder(found).or_else(|_| fs::create_dir_all(found))?;
            if let Some(turns) = &turns {
                create_folder(turns)?;
            }
            // Each makes its own file before it looks, so of two processes at least one sees the other.
            let owner = Owner::this_process();
            let (owner_path, owner_file) = match owner.create(parent, &owner_prefix) {
                Ok(created) => created,
                // The last of the other turns has just taken the folder with it.
                Err(error) if error.kind() == ErrorKind::NotFound && is_one_of_many => continue,
                Err(error) => return Err(error),
            };
            let folder = parent.join(format!("{folder_prefix}{:x}", owner.tag));
            let turn = Self { folder, owner_path, owner_file: Some(owner_file), turns: turns.clone() };
            // The folders are listed first, so that each one's owner is among the rivals.
            let folders = tagged_folders(parent, &folder_prefix)?;
            let rivals = owner.rivals(parent, &owner_prefix);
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
        if let Some(turns) = &self.turns {
            _ = fs::remove_dir(turns);
        }
    }
}

/// Makes a folder unless there is one. Others may make and remove it meanwhile.
fn create_folder(path: &Path) -> io::Result<()> {
    match fs::create_dir(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists && (path.is_dir() || !path.is_symlink()) => Ok(()),
        outcome => outcome,
    }
}

/// The folders with this prefix, each with the rest of its name.
fn tagged_folders(parent: &Path, prefix: &str) -> io::Result<Vec<(PathBuf, String)>> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(parent)?.flatten() {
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
