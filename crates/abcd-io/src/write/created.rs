//! Folders that a write made, and that go again if it fails.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The folders, innermost first. Those still empty are removed on drop.
#[derive(Debug)]
pub(super) struct CreatedFolders(Vec<PathBuf>);

impl CreatedFolders {
    /// Makes the folder, and any above it that are missing.
    pub fn create_all(path: &Path) -> io::Result<Self> {
        let missing = path.ancestors().take_while(|folder| !folder.exists());
        let created = Self(missing.map(Path::to_owned).collect());
        fs::create_dir_all(path)?;
        Ok(created)
    }

    pub fn is_new(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn keep(mut self) {
        self.0.clear();
    }
}

impl Drop for CreatedFolders {
    fn drop(&mut self) {
        for folder in &self.0 {
            // A folder that someone else has put files in stays.
            let _ = fs::remove_dir(folder);
        }
    }
}
