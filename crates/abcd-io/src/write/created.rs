//! Folders that a write made, and that go again if it fails.

use std::path::{Path, PathBuf};
use std::{fs, io};

use abcd_system::memory::Partial;

/// The folders, innermost first. Those still empty are removed on drop.
#[derive(Debug)]
pub(crate) struct CreatedFolders {
    folders: Vec<PathBuf>,
    _partials: Vec<Partial>,
}

impl CreatedFolders {
    /// Makes the folder, and any above it that are missing.
    pub fn create_all(path: &Path) -> io::Result<Self> {
        let missing = path.ancestors().take_while(|folder| !folder.exists());
        let folders: Vec<PathBuf> = missing.map(Path::to_owned).collect();
        let _partials = folders.iter().rev().map(|folder| Partial::empty_folder(folder)).collect();
        let created = Self { folders, _partials };
        fs::create_dir_all(path)?;
        Ok(created)
    }

    pub fn is_new(&self) -> bool {
        !self.folders.is_empty()
    }

    pub fn keep(mut self) {
        self.folders.clear();
    }
}

impl Drop for CreatedFolders {
    fn drop(&mut self) {
        for folder in &self.folders {
            // A folder that someone else has put files in stays.
            let _ = fs::remove_dir(folder);
        }
    }
}
