//! A verdict for each of a sweep's runs.

use std::path::Path;
use std::time::Instant;

use abcd_core::Observer;
use abcd_io::Report;
use serde::Serialize;

use super::runs::runs;
use crate::error::Result;
use crate::quiet::Quiet;

/// What a check of a sweep finds.
#[derive(Serialize)]
pub struct SweepReport {
    /// Whether every run is whole.
    pub ok: bool,
    /// The runs that are in the folder or in its index.
    pub runs: Vec<Checked>,
}

/// What a check of one run finds.
#[derive(Serialize)]
pub struct Checked {
    /// The name of its folder.
    pub folder: String,
    #[serde(flatten)]
    outcome: Outcome,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome {
    Checked(Report),
    /// The run is missing, say, or of a newer abcd. `ok` is false.
    Unchecked {
        ok: bool,
        error: String,
    },
}

/// Checks each run. The observer sees one stage, with a task for each.
pub fn check(sweep: &Path, observer: &dyn Observer) -> Result<SweepReport> {
    let names = runs(sweep)?;
    if names.is_empty() {
        let cause = format!("{} holds no finished run; run the sweep again", sweep.display());
        return Err(abcd_core::Error::Failed(cause).into());
    }
    observer.stage_started("runs", names.len());
    let mut runs = Vec::new();
    for folder in names {
        let start = Instant::now();
        let outcome = match abcd_io::check(&sweep.join(&folder), &Quiet(observer)) {
            Ok(report) => Outcome::Checked(report),
            Err(error @ abcd_io::Error::Core(abcd_core::Error::Cancelled)) => return Err(error.into()),
            Err(error) => Outcome::Unchecked { ok: false, error: error.to_string() },
        };
        runs.push(Checked { folder, outcome });
        observer.task_finished(start.elapsed());
    }
    observer.stage_finished();
    Ok(SweepReport { ok: runs.iter().all(|run| run.first_fault().is_none()), runs })
}

impl Checked {
    /// `ok`, `damaged` or `unchecked`.
    pub fn verdict(&self) -> &'static str {
        match &self.outcome {
            Outcome::Checked(report) if report.ok => "ok",
            Outcome::Checked(_) => "damaged",
            Outcome::Unchecked { .. } => "unchecked",
        }
    }

    /// Its communities that their own edges do not connect.
    pub fn disconnected_communities(&self) -> u64 {
        match &self.outcome {
            Outcome::Checked(report) => {
                report.measures.as_ref().map_or(0, |measures| measures.disconnected_communities)
            }
            Outcome::Unchecked { .. } => 0,
        }
    }

    /// The first thing that is wrong with it.
    pub fn first_fault(&self) -> Option<String> {
        match &self.outcome {
            Outcome::Checked(report) => report.violations.first().map(ToString::to_string),
            Outcome::Unchecked { error, .. } => Some(error.clone()),
        }
    }
}
