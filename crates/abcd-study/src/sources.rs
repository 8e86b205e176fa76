//! The *sources* of a study: the runs and sweeps that are its subfolders, or else its own folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::sweep::index::Listed;
use crate::sweep::runs::{self, is_run, is_sweep};

/// A run or a sweep that a study takes graphs from.
pub(crate) struct Source {
    pub path: PathBuf,
    /// The subfolder's name. A study's own folder has none.
    pub name: Option<String>,
    pub is_sweep: bool,
}

/// The sources in the order of their names. There is at least one: a folder that is no study counts as a run, whose
/// reader then says what it lacks.
pub(crate) fn of(study: &Path) -> Vec<Source> {
    let subfolders = subfolders(study);
    if subfolders.is_empty() {
        return vec![Source { path: study.to_owned(), name: None, is_sweep: is_sweep(study) }];
    }
    subfolders
}

/// Whether this folder is a sweep, or has runs or sweeps as its subfolders.
pub fn holds_runs(folder: &Path) -> bool {
    is_sweep(folder) || !subfolders(folder).is_empty()
}

/// The runs and sweeps in a folder that is neither itself. Hidden folders are passed over.
fn subfolders(study: &Path) -> Vec<Source> {
    if is_run(study) || is_sweep(study) {
        return Vec::new();
    }
    let mut sources = Vec::new();
    for entry in fs::read_dir(study).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = entry.path();
        let is_sweep = is_sweep(&path);
        if !name.starts_with('.') && (is_sweep || is_run(&path)) {
            sources.push(Source { path, name: Some(name), is_sweep });
        }
    }
    sources.sort_by(|a, b| a.name.cmp(&b.name));
    sources
}

impl Source {
    /// A sweep's runs in the order of its index, or the one run that this is.
    pub fn runs_in_order(&self) -> Result<Vec<Listed>> {
        if self.is_sweep {
            return runs::runs_in_order(&self.path);
        }
        Ok(vec![Listed { folder: self.label(), files: BTreeMap::new() }])
    }

    /// The runs that a sweep's folder holds or its index lists, or the one run that this is.
    pub fn promised_runs(&self) -> Result<BTreeSet<String>> {
        if self.is_sweep { runs::runs(&self.path) } else { Ok(BTreeSet::from([self.label()])) }
    }

    /// For one of its runs, the folder within the study and the path.
    pub fn locate(&self, run: &str) -> (String, PathBuf) {
        match &self.name {
            _ if !self.is_sweep => (self.label(), self.path.clone()),
            Some(name) => (format!("{name}/{run}"), self.path.join(run)),
            None => (run.to_owned(), self.path.join(run)),
        }
    }

    fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.path.display().to_string())
    }
}
