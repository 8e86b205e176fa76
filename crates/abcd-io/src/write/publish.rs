//! Moving a whole run from its hidden folder to its final names, in a way that a kill cannot spoil.
//!
//! Renaming the hidden folder to [`WHOLE`] commits the run. Every later step can be repeated, so if this process dies
//! the next one finishes the move.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_read::error::{Error, Result};
use abcd_system::claim::Claim;
use serde::Deserialize;
use tempfile::TempDir;

use crate::layout::{MANIFEST, STEPS};
use crate::manifest::MAX_BYTES;

const STAGING_PREFIX: &str = ".abcd-partial-";
const WHOLE: &str = ".abcd-whole";
/// The earlier run's manifest, while that run is being removed.
const EARLIER: &str = "earlier-manifest.json";

/// The files that a manifest of any version lists, or `None` if it is not one of ours.
fn listed(manifest: &Path) -> Option<Vec<String>> {
    #[derive(Deserialize)]
    #[expect(dead_code, reason = "these keys tell our manifests from other programs'")]
    struct Listing {
        manifest_version: u64,
        fingerprint: String,
        files: Vec<String>,
    }
    let mut json = Vec::new();
    File::open(manifest).ok()?.take(MAX_BYTES).read_to_end(&mut json).ok()?;
    let mut files = serde_json::from_slice::<Listing>(&json).ok()?.files;
    // An edited manifest must not lead out of the folder.
    let is_plain = |name: &str| Path::new(name).file_name() == Some(name.as_ref());
    files.retain(|name| match name.split('/').collect::<Vec<_>>()[..] {
        [STEPS, step, file] => is_plain(step) && is_plain(file),
        _ => is_plain(name),
    });
    Some(files)
}

/// The subfolders of a run that its file of this name lies in, from the innermost.
fn subfolders(name: &str) -> impl Iterator<Item = &Path> {
    Path::new(name).ancestors().skip(1).filter(|path| !path.as_os_str().is_empty())
}

/// A file or a link that stands where the file of this name needs a subfolder.
fn obstacle(folder: &Path, name: &str) -> Option<PathBuf> {
    subfolders(name).map(|own| folder.join(own)).find(|path| path.symlink_metadata().is_ok_and(|found| !found.is_dir()))
}

/// Requires each name to be free, or, if `replace`, to belong to the folder's earlier run.
pub(crate) fn require_vacant<'a>(folder: &Path, names: impl Iterator<Item = &'a str>, replace: bool) -> Result<()> {
    let manifest = folder.join(MANIFEST);
    let earlier = if manifest.is_file() { listed(&manifest).map(HashSet::<String>::from_iter) } else { None };
    let in_the_way = |path: &Path| {
        Error::refused(path, None, "is in the way, and no run's manifest lists it; move it, or write to another folder")
    };
    for name in [MANIFEST].into_iter().chain(names) {
        if let Some(path) = obstacle(folder, name) {
            return Err(in_the_way(&path));
        }
        let path = folder.join(name);
        let Ok(found) = path.symlink_metadata() else { continue };
        let is_ours = earlier.as_ref().is_some_and(|files| name == MANIFEST || files.contains(name));
        if found.is_dir() || !is_ours {
            return Err(in_the_way(&path));
        }
        if !replace {
            return Err(Error::Occupied(path));
        }
    }
    Ok(())
}

/// Publishes the run in `staging`, which is whole and lies in `folder`.
pub(crate) fn publish(folder: &Path, staging: &Path) -> Result<()> {
    fs::rename(staging, folder.join(WHOLE))
        .and_then(|()| finish(folder))
        .map_err(Error::io("move the run into", folder))
}

/// The hidden folder in which the claim's run is written.
pub(crate) fn stage(folder: &Path, claim: &Claim) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(&staging_name(claim.tag())).rand_bytes(0).tempdir_in(folder)
}

fn staging_name(tag: u64) -> String {
    format!("{STAGING_PREFIX}{tag:x}")
}

/// Finishes or removes what dead runs left. What cannot be removed does not harm this run.
pub(crate) fn recover(folder: &Path, claim: &Claim, force: bool) -> io::Result<()> {
    claim.bury(|tag| _ = fs::remove_dir_all(folder.join(staging_name(tag))));
    let is_staging = |entry: &fs::DirEntry| entry.file_name().to_string_lossy().starts_with(STAGING_PREFIX);
    for entry in fs::read_dir(folder)?.flatten().filter(is_staging) {
        if force || claim.is_exclusive() {
            _ = fs::remove_dir_all(entry.path());
        }
    }
    match (folder.join(WHOLE).is_dir(), claim.doubt()) {
        (false, _) => Ok(()),
        (true, None) => finish(folder),
        (true, Some(owner)) => {
            let doubt = Message::guess(format!("{owner} may be moving a run into it"));
            Err(io::Error::other(doubt.remedy(Remedy::Give("force"))))
        }
    }
}

/// The old manifest goes first and the new one comes last, so a manifest never describes a mix of two runs.
fn finish(folder: &Path) -> io::Result<()> {
    let whole = folder.join(WHOLE);
    let unless_gone = |result: io::Result<()>| match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    };
    if let Some(files) = listed(&whole.join(MANIFEST)) {
        if listed(&folder.join(MANIFEST)).is_some() {
            fs::rename(folder.join(MANIFEST), whole.join(EARLIER))?;
        }
        // Removing first also spares the flush that ext4 starts when a rename replaces a file.
        for name in listed(&whole.join(EARLIER)).unwrap_or_default() {
            // A link may lead out of the folder.
            if obstacle(folder, &name).is_some() {
                continue;
            }
            unless_gone(fs::remove_file(folder.join(&name)))?;
            for subfolder in subfolders(&name) {
                // It goes with the last of its files, and stays if someone else has put any there.
                _ = fs::remove_dir(folder.join(subfolder));
            }
        }
        unless_gone(fs::remove_file(whole.join(EARLIER)))?;
        for name in files.iter().map(String::as_str).chain([MANIFEST]) {
            if let Some(subfolder) = subfolders(name).next() {
                fs::create_dir_all(folder.join(subfolder))?;
            }
            unless_gone(fs::rename(whole.join(name), folder.join(name)))?;
        }
    }
    fs::remove_dir_all(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_was_cut_off_at_any_step_is_finished() {
        let manifest = |files| format!(r#"{{"manifest_version": 1, "fingerprint": "", "files": {files}}}"#);
        let old = manifest(r#"["a", "gone", "../outside"]"#);
        let new = manifest(r#"["a", "b"]"#);
        let staged = [(".abcd-whole/b", "new"), (".abcd-whole/manifest.json", &new)];
        let states: [&[(&str, &str)]; 3] = [
            &[("a", "old"), ("gone", "old"), (MANIFEST, &old), (".abcd-whole/a", "new")],
            &[("gone", "old"), (".abcd-whole/earlier-manifest.json", &old), (".abcd-whole/a", "new")],
            &[("a", "new")],
        ];
        for state in states {
            let root = tempfile::tempdir().unwrap();
            let folder = root.path().join("run");
            fs::create_dir_all(folder.join(WHOLE)).unwrap();
            for (name, text) in state.iter().chain(&staged).chain(&[("notes", "mine"), ("../outside", "mine")]) {
                fs::write(folder.join(name), text).unwrap();
            }
            recover(&folder, &Claim::take(&folder, false).unwrap(), false).unwrap();
            let read = |name| fs::read_to_string(folder.join(name)).unwrap();
            assert_eq!(["a", "b", MANIFEST, "notes", "../outside"].map(read), ["new", "new", &new, "mine", "mine"]);
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
        }
    }
}
