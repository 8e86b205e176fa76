//! The graphs of a study: the runs of a sweep, or one run.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use abcd_io::Manifest;
use serde_json::Value;

use crate::error::Result;
use crate::sweep::file_names::FileNames;
use crate::sweep::index::Listed;
use crate::sweep::runs::{is_sweep, runs_in_order};

/// One graph of a study.
#[derive(Debug)]
pub(crate) struct StudiedRun {
    pub path: PathBuf,
    /// Its folder's name within the sweep's, or the path of a lone run.
    pub folder: String,
    pub manifest: Manifest,
    /// The manifest's, with the files named as in the index.
    pub parameters: Value,
}

impl StudiedRun {
    /// Its folder's name without the repeat, and the repeat.
    pub fn setting_and_repeat(&self) -> (&str, Option<u64>) {
        let split = self.folder.rsplit_once("_r").and_then(|(setting, repeat)| Some((setting, repeat.parse().ok()?)));
        match split {
            Some((setting, repeat)) => (setting, Some(repeat)),
            None => (&self.folder, None),
        }
    }
}

/// The runs in the order of the index. With `only`, just those of these folders.
pub(crate) fn read(study: &Path, only: Option<&[String]>) -> Result<Vec<StudiedRun>> {
    let is_sweep = is_sweep(study);
    let mut listed = if is_sweep {
        runs_in_order(study)?
    } else {
        vec![Listed { folder: study.display().to_string(), files: BTreeMap::new() }]
    };
    let file_names = FileNames::new(&listed);
    if let Some(only) = only {
        let only: HashSet<&String> = only.iter().collect();
        listed.retain(|run| only.contains(&run.folder));
    }
    let mut runs = Vec::new();
    for run in listed {
        let path = if is_sweep { study.join(&run.folder) } else { study.to_owned() };
        let manifest = Manifest::read(&path)?;
        let parameters = file_names.parameters(&run, &manifest.parameters);
        runs.push(StudiedRun { path, folder: run.folder, manifest, parameters });
    }
    Ok(runs)
}
