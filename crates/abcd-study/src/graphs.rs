//! The graphs of a study: one run, the runs of a sweep, or those of a folder whose subfolders are runs or sweeps.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use abcd_io::Manifest;
use serde_json::{Value, json};

use crate::error::Result;
use crate::sources::{self, Source};
use crate::sweep::file_names::FileNames;

/// One graph of a study.
#[derive(Debug)]
pub(crate) struct StudiedRun {
    pub path: PathBuf,
    /// Its folder within the study's, such as `twins/n-34_r1`, or the path of a lone run. No two runs share one.
    pub folder: String,
    /// In a study over several folders, the name of the one that is this run or holds it.
    pub source: Option<String>,
    pub manifest: Manifest,
    /// The name of each file among its parameters.
    file_names: Vec<(&'static str, String)>,
}

impl StudiedRun {
    /// The manifest's parameters, with the files named as in the index.
    ///
    /// They are made when asked for, since all that a detection holds makes each attempt's fork slower.
    pub fn parameters(&self) -> Value {
        let mut parameters = json!(self.manifest.parameters);
        for (key, name) in &self.file_names {
            parameters[key] = name.as_str().into();
        }
        parameters
    }

    /// Its folder's name without the repeat, and the repeat.
    pub fn setting_and_repeat(&self) -> (&str, Option<u64>) {
        let split = self.folder.rsplit_once("_r").and_then(|(setting, repeat)| Some((setting, repeat.parse().ok()?)));
        match split {
            Some((setting, repeat)) if self.source.as_ref() != Some(&self.folder) => (setting, Some(repeat)),
            _ => (&self.folder, None),
        }
    }
}

/// The runs source by source, and each sweep's in the order of its index. With `only`, just those of these folders.
pub(crate) fn read(study: &Path, only: Option<&[String]>) -> Result<Vec<StudiedRun>> {
    let only: Option<HashSet<&String>> = only.map(|only| only.iter().collect());
    let mut runs = Vec::new();
    for source in sources::of(study) {
        runs.extend(read_source(&source, only.as_ref())?);
    }
    Ok(runs)
}

fn read_source(source: &Source, only: Option<&HashSet<&String>>) -> Result<Vec<StudiedRun>> {
    let listed = source.runs_in_order()?;
    let file_names = FileNames::new(&listed);
    let mut runs = Vec::new();
    for run in listed {
        let (folder, path) = source.locate(&run.folder);
        if only.is_some_and(|only| !only.contains(&folder)) {
            continue;
        }
        let manifest = Manifest::read(&path)?;
        let file_names = file_names.of(&run, &manifest.parameters);
        runs.push(StudiedRun { path, folder, source: source.name.clone(), manifest, file_names });
    }
    Ok(runs)
}
