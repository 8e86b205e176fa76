//! The graphs of a study: one run, the runs of a sweep, or those of a folder whose subfolders are runs or sweeps.
//!
//! A run with steps gives a graph for each snapshot.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use abcd_io::Manifest;
use serde_json::{Value, json};

use crate::error::Result;
use crate::record::{self, GraphIdentity};
use crate::sources::{self, Source};
use crate::steps::{self, Snapshot};
use crate::sweep::file_names::FileNames;

/// One graph of a study: a run, or one snapshot of a run with steps.
#[derive(Clone, Debug)]
pub(crate) struct StudiedRun {
    pub path: PathBuf,
    /// Its folder within the study's, such as `twins/n-34_r1`, or the path of a lone run. No two runs share one.
    pub folder: String,
    /// In a study over several folders, the name of the one that is this run or holds it.
    pub source: Option<String>,
    /// The snapshots of a run share it, so its fingerprint, mixing and communities are those of step 0.
    pub manifest: Arc<Manifest>,
    pub snapshot: Option<Snapshot>,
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

    /// Its step, if its run has steps.
    pub fn step(&self) -> Option<u64> {
        self.snapshot.as_ref().map(|snapshot| snapshot.step)
    }

    /// Whether it follows step 0, so that the run's files of edges and communities are not its own.
    pub fn is_later_snapshot(&self) -> bool {
        self.step() > Some(0)
    }

    pub fn mixing(&self) -> f64 {
        self.snapshot.as_ref().map_or(self.manifest.mixing, |snapshot| snapshot.mixing)
    }

    /// The number of its communities, without the outliers.
    pub fn community_count(&self) -> u64 {
        self.snapshot.as_ref().map_or(self.manifest.community_count(), |snapshot| snapshot.communities)
    }

    pub fn identity(&self) -> GraphIdentity {
        let of_run = GraphIdentity::of(&self.manifest);
        match &self.snapshot {
            Some(snapshot) => of_run.with_fingerprint(&snapshot.fingerprint),
            None => of_run,
        }
    }

    /// The folder of its attempts.
    pub fn found(&self) -> PathBuf {
        record::found(&self.path, self.step())
    }

    /// Its folder and any step, for a message.
    pub fn name(&self) -> String {
        match self.step() {
            Some(step) => format!("step {step} of {}", self.folder),
            None => self.folder.clone(),
        }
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
///
/// The snapshots of a run stand together, in the order of their steps.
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
        let snapshots = steps::snapshots(&path, &manifest)?;
        let manifest = Arc::new(manifest);
        let whole = StudiedRun { path, folder, source: source.name.clone(), manifest, snapshot: None, file_names };
        if snapshots.is_empty() {
            runs.push(whole);
        } else {
            runs.extend(snapshots.into_iter().map(|own| StudiedRun { snapshot: Some(own), ..whole.clone() }));
        }
    }
    Ok(runs)
}
