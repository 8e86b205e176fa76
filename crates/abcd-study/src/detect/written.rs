//! Which of the files that a detector wrote is its clustering.

use std::fs;
use std::path::{Path, PathBuf};

use abcd_core::internal::{Message, Remedy};

/// Of several files, one with such an ending is the clustering. Infomap writes them beside others.
const ENDINGS: [&str; 3] = [".clu", ".tree", ".ftree"];
const NAMES_SHOWN: usize = 5;

/// The clustering in `folder`: `output`, or the only file, or the one whose path ends in `wanted`.
pub(super) fn clustering(folder: &Path, output: &Path, wanted: Option<&str>) -> Result<PathBuf, Message> {
    if output.is_file() {
        return Ok(output.to_owned());
    }
    let mut files = files(folder);
    files.sort();
    for ending in wanted.into_iter().chain(ENDINGS).chain([""]) {
        let fitting: Vec<_> = files.iter().filter(|file| file.to_string_lossy().ends_with(ending)).collect();
        if let [only] = fitting[..] {
            return Ok(only.clone());
        }
    }
    if files.is_empty() {
        return Err(Message::new("it wrote no file"));
    }
    let name = |file: &PathBuf| format!("{:?}", file.strip_prefix(folder).unwrap_or(file));
    let names: Vec<String> = files.iter().take(NAMES_SHOWN).map(name).collect();
    let fact = format!("it wrote {} files, among them {}", files.len(), names.join(", "));
    Err(Message::new(fact).remedy(Remedy::Give("result")))
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => folders.push(entry.path()),
                Ok(kind) if kind.is_file() => files.push(entry.path()),
                _ => {}
            }
        }
    }
    files
}
