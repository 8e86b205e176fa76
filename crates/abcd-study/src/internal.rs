//! What abcd's other crates need. It may change in any version.

use std::ffi::OsStr;
use std::path::Path;

use abcd_core::Observer;
use abcd_io::Layout;

pub use crate::detect::BASELINES;
use crate::error::Result;
pub use crate::record::is_recorded;
pub use crate::score::{MEASURES, Measure, Outcomes, TableFile};
pub use crate::sources::holds_runs;
pub use crate::sweep::runs::is_sweep;
pub use crate::table::{aligned, first_few};
use crate::{CheckedRun, Detection, Detector, Grid, PlotOptions, ScoreOptions, Study, SummaryOptions, Sweep};

/// A detector with a name of its own, whose `command` may also be a baseline's name.
pub fn named_detector(name: &str, command: &str) -> Result<Detector> {
    Detector::named(name, command)
}

/// A detector that is a pickled Python function.
pub fn function_detector(name: &str, descriptions: [&str; 2], pickle: &Path, files: &[String]) -> Result<Detector> {
    Detector::function(name, descriptions, pickle, files)
}

/// The run's folder and the detector's place, for each attempt that is still to be made.
pub fn pending_attempts(detection: &Detection) -> Vec<(String, usize)> {
    detection.pending()
}

/// Sets a grid's config files from a list as the command takes it.
pub fn with_config_list(grid: Grid, list: &OsStr) -> Result<Grid> {
    grid.config_list(list)
}

/// Plans a sweep. Without a folder the plan serves only for its forecast.
pub fn plan_sweep(grid: &Grid, folder: Option<&Path>, layout: Layout, replace: bool) -> Result<Sweep> {
    Sweep::plan_into(grid, folder, layout, replace)
}

/// A study's attempts by setting, from which its summary, table and figure are made.
pub fn outcomes(study: &Study) -> Outcomes {
    study.outcomes()
}

/// Scores a study, but first refuses a column or a detector that `summary` or `plot` names and the study lacks.
pub fn score_for(
    folder: &Path,
    options: &ScoreOptions,
    summary: &SummaryOptions,
    plot: &PlotOptions,
    observer: &dyn Observer,
) -> Result<Study> {
    let listed = Study::list(folder, options)?;
    if summary.measure.is_some() || summary.against.is_some() || plot.x.is_some() {
        listed.outcomes().require_names(summary, plot)?;
    }
    listed.scored(folder, options, observer)
}

/// The most outliers that any of a study's graphs has.
pub fn most_outliers(study: &Study) -> u64 {
    study.most_outliers()
}

/// How many of a run's communities are not connected by their own edges.
pub fn disconnected_communities(run: &CheckedRun) -> u64 {
    let measures = run.report().and_then(|report| report.measures.as_ref());
    measures.map_or(0, |measures| measures.disconnected_communities)
}
