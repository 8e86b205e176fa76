//! The files that a detector names, such as its program and its script. An edit to one may change its results.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// A larger file is known by its size and its time alone.
const MOST_BYTES_READ: u64 = 64 << 20;

/// By the names that the detector gives them.
#[derive(Clone, Debug, Default)]
pub(super) struct NamedFiles(BTreeMap<String, Seen>);

#[derive(Clone, Debug)]
struct Seen {
    path: PathBuf,
    stamp: Stamp,
    digest: String,
}

/// A file's size, and when it was last written.
type Stamp = (u64, SystemTime);

impl NamedFiles {
    /// Reads those of the named paths that are readable files.
    pub fn read(candidates: impl IntoIterator<Item = (String, PathBuf)>) -> Self {
        Self(candidates.into_iter().filter_map(|(name, path)| Some((name, Seen::read(&path)?))).collect())
    }

    pub fn add(&mut self, others: &Self) {
        self.0.extend(others.0.clone());
    }

    /// The files as they are now. Only those that were written since are read again.
    pub fn refreshed(&self) -> Self {
        let now = |seen: &Seen| if seen.is_untouched() { Some(seen.clone()) } else { Seen::read(&seen.path) };
        Self(self.0.iter().filter_map(|(name, seen)| Some((name.clone(), now(seen)?))).collect())
    }

    /// The digests of those that were not written since. What a detector writes to, such as a log, is no part of it.
    pub fn untouched(&self) -> BTreeMap<String, String> {
        let untouched = self.0.iter().filter(|(_, seen)| seen.is_untouched());
        untouched.map(|(name, seen)| (name.clone(), seen.digest.clone())).collect()
    }

    /// The name of one that had another digest when an attempt was recorded.
    pub fn edited_since(&self, recorded: &BTreeMap<String, String>) -> Option<&str> {
        let is_edited = |name: &String, seen: &Seen| recorded.get(name).is_some_and(|digest| *digest != seen.digest);
        self.0.iter().find(|(name, seen)| is_edited(name, seen)).map(|(name, _)| name.as_str())
    }
}

impl Seen {
    fn read(path: &Path) -> Option<Self> {
        let stamp = stamp(path)?;
        let (bytes, written) = stamp;
        let digest = if bytes <= MOST_BYTES_READ {
            format!("{bytes}-{:08x}", crc32fast::hash(&fs::read(path).ok()?))
        } else {
            format!("{bytes}-{}", written.duration_since(UNIX_EPOCH).ok()?.as_secs())
        };
        Some(Self { path: path.to_owned(), stamp, digest })
    }

    fn is_untouched(&self) -> bool {
        stamp(&self.path) == Some(self.stamp)
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let file = path.metadata().ok().filter(fs::Metadata::is_file)?;
    Some((file.len(), file.modified().ok()?))
}
