//! The paths to remove if memory runs out. The process then ends at once, and no destructor runs.

use std::collections::LinkedList;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The bytes that are set aside for the removal. They are never touched, so they are not resident.
const RESERVE: usize = 1 << 20;
/// Another thread may still add a file to a folder while it is removed.
const TRIES: usize = 3;

/// Nothing allocates while this is locked, since a thread may stop for ever in an allocation.
static LISTED: Mutex<Listed> = Mutex::new(Listed { entries: LinkedList::new(), reserve: Vec::new() });
static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);

struct Listed {
    /// The oldest comes first.
    entries: LinkedList<Entry>,
    reserve: Vec<u8>,
}

struct Entry {
    number: u64,
    path: PathBuf,
    remove: fn(&Path) -> std::io::Result<()>,
}

/// While this lives, its path is removed if the process runs out of memory. Dropping it removes nothing.
#[derive(Debug)]
pub struct Partial {
    number: u64,
}

impl Partial {
    /// Lists a file.
    pub fn file(path: &Path) -> Self {
        Self::new(path, |path| fs::remove_file(path))
    }

    /// Lists a folder with all that is in it.
    pub fn tree(path: &Path) -> Self {
        Self::new(path, |path| fs::remove_dir_all(path))
    }

    /// Lists a folder that goes only if it is empty, once the paths that were listed after it have gone.
    pub fn empty_folder(path: &Path) -> Self {
        Self::new(path, |path| fs::remove_dir(path))
    }

    fn new(path: &Path, remove: fn(&Path) -> std::io::Result<()>) -> Self {
        let number = NEXT_NUMBER.fetch_add(1, Relaxed);
        let mut entry = LinkedList::from([Entry { number, path: path.to_owned(), remove }]);
        listed().entries.append(&mut entry);
        if listed().reserve.capacity() == 0 {
            let reserve = Vec::with_capacity(RESERVE);
            listed().reserve = reserve;
        }
        Self { number }
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        listed().entries.extract_if(|entry| entry.number == self.number).for_each(drop);
    }
}

fn listed() -> MutexGuard<'static, Listed> {
    LISTED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every listed path, the newest first.
pub(super) fn remove_all() {
    listed().reserve = Vec::new();
    let entries = std::mem::take(&mut listed().entries);
    for entry in entries.iter().rev() {
        for _ in 0..TRIES {
            if (entry.remove)(&entry.path).is_ok() {
                break;
            }
        }
    }
}
