//! Which of the files that a detector wrote is its clustering.

use std::collections::HashSet;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};

/// Of several files, one with such an ending is the clustering. Infomap writes them beside others.
const ENDINGS: [&str; 3] = [".clu", ".tree", ".ftree"];
const NAMES_SHOWN: usize = 5;
/// Even an empty file takes room.
const LEAST_BYTES: u64 = 512;

/// The clustering in `folder`: the one whose path ends in `wanted`, or `output`, or with no wish the likeliest file.
pub(super) fn clustering(folder: &Path, output: &Path, wanted: Option<&str>) -> Result<PathBuf, Message> {
    let mut files: Vec<PathBuf> = entries(folder).iter().map(DirEntry::path).filter(|path| path.is_file()).collect();
    files.sort_by_key(|file| (file.is_symlink(), file.clone()));
    let ending_in = |ending: &str| {
        let mut targets = HashSet::new();
        let mut fitting: Vec<_> = files.iter().filter(|file| file.to_string_lossy().ends_with(ending)).collect();
        // A link and its target are one file.
        fitting.retain(|file| targets.insert(file.canonicalize().ok()));
        fitting
    };
    let only = |ending: &str| match ending_in(ending)[..] {
        [only] => Some(only.clone()),
        _ => None,
    };
    let output = output.is_file().then(|| output.to_owned());
    let chosen = match wanted {
        Some(wanted) => only(wanted).or(output),
        None => output.or_else(|| ENDINGS.into_iter().chain([""]).find_map(only)),
    };
    if let Some(file) = chosen {
        return Ok(file);
    }
    if files.is_empty() {
        return Err(Message::new("it wrote no file"));
    }
    let name = |file: &PathBuf| format!("{:?}", file.strip_prefix(folder).unwrap_or(file));
    let names: Vec<String> = files.iter().take(NAMES_SHOWN).map(name).collect();
    let fact = format!("it wrote {} files, among them {}", files.len(), names.join(", "));
    Err(match wanted {
        Some(wanted) => Message::new(format!("{fact}, and {} end in {wanted:?}", ending_in(wanted).len()))
            .remedy(Remedy::Change("result")),
        None => Message::new(fact).remedy(Remedy::Give("result")),
    })
}

/// Puts the content of each file in `folder` at the path beside it. That of a link is copied, since its target may go or
/// change.
pub(super) fn keep_all(files: &[(PathBuf, PathBuf)], folder: &Path) -> io::Result<()> {
    let is_link = |file: &Path| file.is_symlink() || folder.is_symlink() || has_other_names(file);
    let (links, own): (Vec<_>, Vec<_>) = files.iter().partition(|(file, _)| is_link(file));
    // One file may be a link to another, so none is moved before all are copied.
    for (link, kept) in links {
        fs::copy(link, kept)?;
    }
    own.into_iter().try_for_each(|(file, kept)| fs::rename(file, kept))
}

/// The room that all in a folder takes. Links are not followed.
pub(super) fn bytes(folder: &Path) -> u64 {
    let size = |entry: &DirEntry| entry.metadata().map_or(0, |file| file.len().max(LEAST_BYTES));
    entries(folder).iter().map(size).fold(0, u64::saturating_add)
}

#[cfg(unix)]
fn has_other_names(file: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|file| file.nlink() > 1)
}

#[cfg(not(unix))]
fn has_other_names(_: &Path) -> bool {
    true
}

/// All that is in a folder and its subfolders.
fn entries(folder: &Path) -> Vec<DirEntry> {
    let mut entries = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            }
            entries.push(entry);
        }
    }
    entries
}
