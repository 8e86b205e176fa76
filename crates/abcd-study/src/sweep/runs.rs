//! The runs that a sweep's folder holds, and those that its index promises.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_io::Error;

use super::folder::{INDEX, MANIFEST, RECORD};
use super::index::{self, Listed};
use super::point;
use crate::error::Result;

/// Whether this folder holds a finished run.
pub fn is_run(folder: &Path) -> bool {
    folder.join(MANIFEST).exists()
}

/// A run that was generated into a sweep's own folder makes it that run's.
pub fn is_sweep(folder: &Path) -> bool {
    folder.join(RECORD).is_file() && !is_run(folder)
}

/// The names of the runs that are in the folder or in its index.
pub fn runs(sweep: &Path) -> Result<BTreeSet<String>> {
    let mut names = present(sweep).map_err(Error::io("read", sweep))?;
    let path = sweep.join(INDEX);
    match fs::read(&path) {
        Ok(csv) => names.extend(index::listed(&csv).into_iter().map(|point| point.folder)),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(Error::io("read", &path)(error).into()),
    }
    Ok(names)
}

/// The runs that are in the folder: in the order of its index, and then the others, whose files have no names.
pub fn runs_in_order(sweep: &Path) -> Result<Vec<Listed>> {
    let mut names = present(sweep).map_err(Error::io("read", sweep))?;
    let mut ordered = Vec::new();
    for point in index::listed(&fs::read(sweep.join(INDEX)).unwrap_or_default()) {
        if names.remove(&point.folder) {
            ordered.push(point);
        }
    }
    ordered.extend(names.into_iter().map(|folder| Listed { folder, files: BTreeMap::new() }));
    Ok(ordered)
}

/// A warning, if the folder holds finished points beside the `indexed` ones.
pub(super) fn left_out(sweep: &Path, indexed: &BTreeSet<&str>) -> Option<Message> {
    let mut names = present(sweep).ok()?;
    names.retain(|name| point::is_name(name) && !indexed.contains(name.as_str()));
    let first = names.first()?;
    let points = match names.len() {
        1 => format!("the finished point {first}"),
        several => format!("{} finished points, such as {first}", super::with_commas(several as u64)),
    };
    let fact = format!("{INDEX} lists only this sweep's grid, and leaves out {points}");
    Some(Message::new(fact).remedy("to list all that the folder holds, sweep a grid that covers it"))
}

/// A warning, if a new sweep in this folder would hide the sweeps in its subfolders from a study of it.
pub(super) fn hidden_sweeps(folder: &Path) -> Option<Message> {
    if is_sweep(folder) {
        return None;
    }
    let inner = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).filter(|path| is_sweep(path)).min()?;
    let fact =
        format!("{} becomes a sweep, so a study of it leaves out the sweep {}", folder.display(), inner.display());
    Some(Message::new(fact).remedy("give each sweep a subfolder of its own"))
}

/// The folders that have a manifest, which is the last file of a run to appear.
fn present(sweep: &Path) -> io::Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(sweep)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && is_run(&entry.path()) {
            names.insert(name);
        }
    }
    Ok(names)
}
