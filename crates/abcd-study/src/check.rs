//! A verdict for each of the runs of a sweep, or of a study over several folders.

use std::path::Path;
use std::time::Instant;

use abcd_core::Observer;
use abcd_io::Report;
use abcd_io::internal::Quiet;
use serde::Serialize;

use crate::error::Result;
use crate::sources;

/// What a check of a sweep finds.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct SweepReport {
    /// Whether every run is whole.
    pub ok: bool,
    /// The runs that are in the folder or in its index.
    pub runs: Vec<CheckedRun>,
}

/// What a check of one run finds.
#[derive(Debug, Serialize)]
pub struct CheckedRun {
    /// The run's folder within the one that was checked.
    pub folder: String,
    #[serde(flatten)]
    outcome: Outcome,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Outcome {
    Checked(Report),
    /// The run is missing, say, or of a newer abcd. `ok` is false.
    Unchecked {
        ok: bool,
        error: String,
    },
}

/// Checks each run of a sweep, or of a folder whose subfolders are runs or sweeps, as `abcd check` does.
///
/// The observer sees one stage, with a task for each run.
///
/// ```
/// use abcd_io::Layout;
/// use abcd_study::{Grid, Sweep, check_sweep};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path().join("grid");
/// let grid = Grid::default().values("vertices", [1_000])?.repeats(2).seed(1);
/// Sweep::plan(&grid, &folder, Layout::default(), false)?.build(&())?;
/// let report = check_sweep(&folder, &())?;
/// assert!(report.ok);
///
/// std::fs::remove_dir_all(folder.join(&report.runs[0].folder))?;
/// assert!(!check_sweep(&folder, &())?.ok);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The folder cannot be read or holds no run, or the observer cancels. A damaged run is no error: the report names it.
pub fn check_sweep(sweep: &Path, observer: &dyn Observer) -> Result<SweepReport> {
    check_sweep_with(sweep, false, observer)
}

/// Checks each run of a sweep, and measures the clustering coefficient of each if that is wanted.
pub fn check_sweep_with(sweep: &Path, wants_coefficient: bool, observer: &dyn Observer) -> Result<SweepReport> {
    let mut listed = Vec::new();
    for source in sources::of(sweep) {
        listed.extend(source.promised_runs()?.iter().map(|name| source.locate(name)));
    }
    if listed.is_empty() {
        let cause = format!("{} holds no finished run; run the sweep again", sweep.display());
        return Err(abcd_core::Error::Failed(cause).into());
    }
    observer.stage_started("runs", listed.len());
    let mut runs = Vec::new();
    for (folder, path) in listed {
        let start = Instant::now();
        let outcome = match abcd_io::internal::check_with(&path, wants_coefficient, &Quiet(observer), None) {
            Ok(report) => Outcome::Checked(report),
            Err(error @ abcd_io::Error::Core(abcd_core::Error::Cancelled)) => return Err(error.into()),
            Err(error) => Outcome::Unchecked { ok: false, error: error.to_string() },
        };
        runs.push(CheckedRun { folder, outcome });
        observer.task_finished(start.elapsed());
    }
    observer.stage_finished();
    Ok(SweepReport { ok: runs.iter().all(|run| run.first_fault().is_none()), runs })
}

impl CheckedRun {
    /// The verdict in a word: `ok`, `damaged` or `unchecked`.
    pub fn verdict(&self) -> &'static str {
        match &self.outcome {
            Outcome::Checked(report) if report.ok => "ok",
            Outcome::Checked(_) => "damaged",
            Outcome::Unchecked { .. } => "unchecked",
        }
    }

    /// The check's full report, unless the run could not be checked.
    pub fn report(&self) -> Option<&Report> {
        match &self.outcome {
            Outcome::Checked(report) => Some(report),
            Outcome::Unchecked { .. } => None,
        }
    }

    /// The first thing that is wrong with the run, unless it is whole.
    pub fn first_fault(&self) -> Option<String> {
        match &self.outcome {
            Outcome::Checked(report) => report.violations.first().map(ToString::to_string),
            Outcome::Unchecked { error, .. } => Some(error.clone()),
        }
    }
}
