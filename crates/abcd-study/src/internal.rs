//! What abcd's other crates need. It may change in any version.

use std::ffi::OsStr;
use std::path::Path;

use abcd_base::message::Message;
use abcd_core::Observer;
use abcd_io::Layout;

pub use crate::check::check_sweep_with;
pub use crate::detect::{BASELINES, Function, Pending};
use crate::error::Result;
pub use crate::names::explain_input_ids;
pub use crate::record::is_recorded;
pub use crate::rerun::{record_detection, record_import};
pub use crate::score::{MEASURES, Measure, Outcomes, TableFile};
pub use crate::script::Invocation;
pub use crate::sources::holds_runs;
pub use crate::table::{aligned, first_few};
use crate::{
    CheckedRun, DetectOptions, Detection, Detector, Grid, PlotOptions, ScoreOptions, Study, SummaryOptions, Sweep,
};

/// A detector with a name of its own, whose `command` may also be a baseline's name.
pub fn named_detector(name: &str, command: &str) -> Result<Detector> {
    Detector::named(name, command)
}

/// A detector that is a pickled Python function.
pub fn function_detector(name: &str, description: &str, function: Function) -> Result<Detector> {
    Detector::function(name, description, function)
}

/// Refuses options that cannot work with these detectors on any study.
pub fn require_usable(detectors: &[Detector], options: &DetectOptions) -> Result<()> {
    options.require_usable(detectors)
}

/// The attempts that are still to be made.
pub fn pending_attempts(detection: &Detection) -> Vec<Pending> {
    detection.pending()
}

/// Sets aside the records that a plan supersedes, for a caller that has other processes make its attempts.
pub fn set_aside_superseded(detection: &Detection, observer: &dyn Observer) -> Result<()> {
    detection.set_aside_superseded(observer)
}

/// Plans one attempt that a plan with these options found pending.
pub fn plan_attempt(study: &Path, detector: &Detector, options: &DetectOptions, only: &Pending) -> Result<Detection> {
    Detection::plan_one(study, detector, options, only)
}

/// For each detector, the number of graphs on which it has a record that stands.
pub fn kept_graphs(detection: &Detection) -> Vec<usize> {
    detection.kept_graphs()
}

/// A plan's warnings, without those about this machine's cores.
pub fn messages_of_study(detection: &Detection) -> Vec<Message> {
    detection.messages_of_study()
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

/// The files and programs that a detection's detectors and their parameters name.
pub fn needs_of(detection: &Detection) -> Vec<String> {
    detection.needs()
}

/// The names of the parameters that the detector at this place takes.
pub fn parameters_taken(detection: &Detection, place: usize) -> Vec<String> {
    detection.taken_by(place)
}

/// Has a sweep of twins record this call of `abcd fit` in its script. The sweep adds its seed.
pub fn recording(sweep: Sweep, call: Invocation) -> Sweep {
    sweep.recording(call)
}

/// The folders of a study's runs, as `DetectOptions::runs` takes them.
pub fn folders_of_runs(study: &Path) -> Result<Vec<String>> {
    let graphs = crate::graphs::read(study, None)?;
    Ok(graphs.into_iter().filter(|run| !run.is_later_snapshot()).map(|run| run.folder).collect())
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
