//! Sweeps, detectors and their scores.

use std::path::PathBuf;
use std::time::Duration;

use abcd_analysis::{Level, Outliers, Unclustered};
use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_io::Reading;
use abcd_read::identity::Frame;
use abcd_study::internal::{
    BASELINES, Function, Pending, check_sweep_with, first_few, function_detector, holds_runs, named_detector,
};
use abcd_study::{
    DetectOptions, Detection, Detector, DetectorParameter, Error, Grid, Metric, ScoreOptions, Sweep, Table,
};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::{Keywords, raise, worded};
use crate::given::{Clustering, GivenClustering, GivenReading};
use crate::runs::Form;
use crate::work::Running;

pub fn raise_of_study(error: Error) -> PyErr {
    match error {
        Error::Run(error) => raise(error),
        Error::Refused(refusal) => PyValueError::new_err(refusal.worded(&Keywords::ALL)),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}

/// The columns, and the rows as JSON.
pub type GivenTable = (Vec<String>, String);

pub fn given(table: &Table) -> GivenTable {
    (table.columns().to_vec(), serde_json::to_string(table).expect("rows are plain data"))
}

/// A list as the command takes it, or the values one by one.
#[derive(FromPyObject)]
pub enum Axis {
    List(String),
    Values(Vec<String>),
}

/// Each parameter's values, the configs, and the repeats.
#[derive(FromPyObject)]
pub struct GivenGrid(Vec<(String, Axis)>, Vec<PathBuf>, u64);

impl GivenGrid {
    fn grid(self) -> Result<Grid, Error> {
        let mut grid = Grid::default().configs(self.1).repeats(self.2);
        for (name, axis) in self.0 {
            grid = match axis {
                Axis::List(list) => grid.list(&name, list)?,
                Axis::Values(values) => grid.values(&name, values)?,
            };
        }
        Ok(grid)
    }
}

/// A sweep's index, its warnings, and why some points were refused.
pub type Built = (GivenTable, Vec<String>, Vec<String>);

/// Builds a grid's graphs.
#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    folder: PathBuf,
    grid: GivenGrid,
    form: Form,
    force: bool,
    running: Running,
) -> PyResult<Built> {
    let layout = form.layout()?;
    let grid = grid.grid().map_err(raise_of_study)?;
    let sweep = running.run(py, |_| Ok(Sweep::plan(&grid, &folder, layout, force)))?.map_err(raise_of_study)?;
    build(py, sweep, &running)
}

pub fn build(py: Python<'_>, sweep: Sweep, running: &Running) -> PyResult<Built> {
    let mut warnings = worded(sweep.messages());
    let swept = running.run(py, |observer| Ok(sweep.build(observer)))?.map_err(raise_of_study)?;
    warnings.extend(worded(&swept.messages));
    let causes = swept.refused.iter().map(|(folder, error)| Message::new(error.worded(&Keywords::ALL)).about(folder));
    Ok((given(&swept.index), warnings, worded(&first_few(causes))))
}

/// The report on each run, as JSON, if this is a sweep or a folder of runs and sweeps.
#[pyfunction]
pub fn check_sweep(
    py: Python<'_>,
    folder: PathBuf,
    wants_coefficient: bool,
    running: Running,
) -> PyResult<Option<String>> {
    if !holds_runs(&folder) {
        return Ok(None);
    }
    let report = running.run(py, |observer| Ok(check_sweep_with(&folder, wants_coefficient, observer)))?;
    Ok(Some(serde_json::to_string(&report.map_err(raise_of_study)?).expect("a report is plain data")))
}

/// A name; a baseline, a command or a function's description; and the rest of a function.
#[derive(FromPyObject)]
pub struct GivenDetector(String, String, Option<GivenFunction>);

/// Its pickle, its description in the records of abcd 0.3.0, the files and the keywords that it names, and whether it
/// takes any keyword.
#[derive(Clone, FromPyObject)]
pub struct GivenFunction(PathBuf, String, Vec<String>, Vec<String>, bool);

/// Refuses detectors that cannot run, and options that cannot work with them on any study.
#[pyfunction]
pub fn require_detection(py: Python<'_>, detection: GivenDetection, detectors: Vec<GivenDetector>) -> PyResult<()> {
    let options = detection.options(py)?;
    let detectors = detectors_of(&detectors).map_err(raise_of_study)?;
    abcd_study::internal::require_usable(&detectors, &options).map_err(raise_of_study)
}

fn detectors_of(given: &[GivenDetector]) -> Result<Vec<Detector>, Error> {
    given.iter().map(GivenDetector::detector).collect()
}

/// Refuses a name that is no baseline's.
#[pyfunction]
pub fn require_baseline(name: &str) -> PyResult<()> {
    let cause =
        format!("{name:?} is none of the baselines {}; give a command in a dict, under a name", BASELINES.join(", "));
    if BASELINES.contains(&name) { Ok(()) } else { Err(PyValueError::new_err(cause)) }
}

impl GivenDetector {
    fn detector(&self) -> Result<Detector, Error> {
        match self.2.clone() {
            Some(GivenFunction(pickle, first_description, files, keywords, takes_any_keyword)) => {
                let function = Function { pickle, first_description, files, keywords, takes_any_keyword };
                function_detector(&self.0, &self.1, function)
            }
            None => named_detector(&self.0, &self.1),
        }
    }
}

#[derive(FromPyObject)]
pub struct GivenDetection {
    folder: PathBuf,
    runs: Vec<String>,
    timeout: Option<f64>,
    memory: Option<u64>,
    jobs: usize,
    retry: bool,
    force: bool,
    result: Option<String>,
    reading: GivenReading,
    scratch: Option<PathBuf>,
    /// Each one's values are a list as the command takes it, or else JSON.
    parameters: Vec<(String, Axis)>,
    trials: Option<u32>,
    metrics: Vec<(String, String)>,
}

/// A run's folder, any step, the detector's place, the variant's place among the detector's, and the trial.
type GivenPending = (String, Option<u64>, usize, usize, Option<u32>);

fn parameter(name: &str, axis: &Axis) -> Result<DetectorParameter, Error> {
    match axis {
        Axis::List(list) => DetectorParameter::list(name, list),
        Axis::Values(values) => {
            let parse = |json: &String| serde_json::from_str(json).unwrap_or_else(|_| json.as_str().into());
            DetectorParameter::values(name, values.iter().map::<serde_json::Value, _>(parse))
        }
    }
}

impl GivenDetection {
    fn options(self, py: Python<'_>) -> PyResult<DetectOptions> {
        let mut options = DetectOptions::default();
        for (name, axis) in &self.parameters {
            options.parameters.push(parameter(name, axis).map_err(raise_of_study)?);
        }
        for (name, pattern) in &self.metrics {
            options.metrics.push(Metric::new(name, pattern).map_err(raise_of_study)?);
        }
        options.trials = self.trials;
        options.runs = Some(self.runs);
        options.timeout = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.memory = self.memory;
        options.jobs = Some(self.jobs);
        options.scratch = self.scratch;
        options.retry = self.retry;
        options.force = self.force;
        options.result = self.result;
        options.reading = self.reading.reading()?;
        options.column = self.reading.column().map(str::to_owned);
        options.python = Some(py.import("sys")?.getattr("executable")?.extract()?);
        Ok(options)
    }
}

/// The attempts of a study.
#[pyclass]
pub struct Attempts(Option<Detection>);

#[pymethods]
impl Attempts {
    /// With `only`, it is that one attempt, and its detector is the first.
    #[new]
    fn new(
        py: Python<'_>,
        detection: GivenDetection,
        detectors: Vec<GivenDetector>,
        only: Option<GivenPending>,
    ) -> PyResult<Self> {
        let folder = detection.folder.clone();
        let options = detection.options(py)?;
        let plan = || {
            let detectors = detectors_of(&detectors)?;
            let Some((run, step, detector, variant, trial)) = only else {
                return Detection::plan(&folder, &detectors, &options);
            };
            let only = Pending { run, step, detector, variant, trial };
            abcd_study::internal::plan_attempt(&folder, &detectors[0], &options, &only)
        };
        Ok(Self(Some(py.detach(plan).map_err(raise_of_study)?)))
    }

    /// Those about this machine are left out if the attempts are made elsewhere.
    fn warnings(&self, is_made_here: bool) -> Vec<String> {
        let messages = if is_made_here { Detection::messages } else { abcd_study::internal::messages_of_study };
        self.0.iter().flat_map(|detection| worded(&messages(detection))).collect()
    }

    /// For each detector, the number of graphs on which it has a record that stands.
    fn kept_graphs(&self) -> Vec<usize> {
        self.0.iter().flat_map(abcd_study::internal::kept_graphs).collect()
    }

    fn pending(&self) -> Vec<GivenPending> {
        let pending = self.0.iter().flat_map(abcd_study::internal::pending_attempts);
        pending.map(|Pending { run, step, detector, variant, trial }| (run, step, detector, variant, trial)).collect()
    }

    /// The files and programs that the detectors and their parameters name.
    fn needs(&self) -> Vec<String> {
        self.0.iter().flat_map(abcd_study::internal::needs_of).collect()
    }

    /// The names of the parameters that the detector at this place takes.
    fn parameters_taken(&self, place: usize) -> Vec<String> {
        self.0.iter().flat_map(|detection| abcd_study::internal::parameters_taken(detection, place)).collect()
    }

    /// Sets aside the records that the plan supersedes. `make` does that itself.
    fn set_aside_superseded(&self, py: Python<'_>, running: Running) -> PyResult<()> {
        let Some(detection) = &self.0 else { return Ok(()) };
        let set_aside = |observer: &dyn Observer| Ok(abcd_study::internal::set_aside_superseded(detection, observer));
        running.run(py, set_aside)?.map_err(raise_of_study)
    }

    fn make(&mut self, py: Python<'_>, running: Running) -> PyResult<()> {
        if let Some(detection) = self.0.take() {
            running.run(py, |observer| Ok(detection.run(observer)))?.map_err(raise_of_study)?;
        }
        Ok(())
    }
}

/// Each membership's vertex and cluster, each cluster's label, and what was assumed.
type Placed<'py> = (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>, Vec<String>, Vec<String>);

/// A function's result as a clustering of so many vertices. It lists the labels only with `wants_labels`.
#[pyfunction]
pub fn place<'py>(
    py: Python<'py>,
    found: GivenClustering<'_>,
    vertices: u32,
    wants_labels: bool,
) -> PyResult<Placed<'py>> {
    let mut notes = Vec::new();
    let listing = Clustering::from(found).listing(Reading::default(), None, &()).map_err(raise)?;
    let names = if wants_labels { listing.label_names().collect() } else { Vec::new() };
    let clusters = listing.place(Frame { vertices, first_id: Some(0) }, &mut notes).map_err(raise)?;
    let memberships =
        (0..vertices).flat_map(|vertex| clusters.of(vertex).iter().map(move |&cluster| (vertex, cluster)));
    let (members, labels): (Vec<u32>, Vec<u32>) = memberships.unzip();
    let wording = Keywords::lacking(&["first_id", "form", "column"]);
    Ok((
        members.into_pyarray(py),
        labels.into_pyarray(py),
        names,
        notes.iter().map(|note| note.worded(&wording)).collect(),
    ))
}

/// Whether this folder is a sweep's, or has runs or sweeps as its subfolders.
#[pyfunction]
pub fn holds_sweep(folder: PathBuf) -> bool {
    holds_runs(&folder)
}

/// The folders of a study's runs.
#[pyfunction]
pub fn runs_of(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<String>> {
    py.detach(|| abcd_study::internal::folders_of_runs(&folder)).map_err(raise_of_study)
}

/// Refuses a level, or a way to count the outliers or the unclustered vertices, that there is not.
#[pyfunction]
pub fn require_conventions(outliers: &str, unclustered: &str, level: &str) -> PyResult<()> {
    level.parse::<Level>().map_err(raise)?;
    let misnamed =
        |_| PyValueError::new_err(format!("`outlier_scoring` is {outliers:?}; it must be class, singletons or ignore"));
    outliers.parse::<Outliers>().map_err(misnamed)?;
    unclustered.parse::<Unclustered>().map(drop).map_err(raise)
}

/// The files to score, or else the only runs and detectors.
#[derive(FromPyObject)]
pub struct Selection(Vec<PathBuf>, Option<Vec<String>>, Option<Vec<String>>);

#[pyclass(frozen)]
pub struct Study(pub abcd_study::Study);

#[pymethods]
impl Study {
    #[new]
    fn new(
        py: Python<'_>,
        folder: PathBuf,
        selection: Selection,
        conventions: (String, String, String),
        reading: GivenReading,
        running: Running,
    ) -> PyResult<Self> {
        let mut options = ScoreOptions::default();
        Selection(options.found, options.runs, options.detectors) = selection;
        options.outliers = conventions.0.parse().map_err(raise)?;
        options.unclustered = conventions.1.parse().map_err(raise)?;
        options.level = conventions.2.parse().map_err(raise)?;
        options.reading = reading.reading()?;
        options.column = reading.column().map(str::to_owned);
        let study = running.run(py, |observer| Ok(abcd_study::Study::score(&folder, &options, observer)))?;
        study.map(Self).map_err(raise_of_study)
    }

    fn warnings(&self) -> Vec<String> {
        worded(&self.0.messages())
    }

    fn rows(&self) -> GivenTable {
        given(&self.0.rows_worded(&Keywords::ALL))
    }
}
