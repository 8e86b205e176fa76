//! What an attempt leaves under `found/` in its run's folder: a record, a log and a clustering.
//!
//! Each snapshot of a run with steps has a subfolder of its own there.

mod stem;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use abcd_io::{Form, Manifest, Reading};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
pub(crate) use stem::{MAX_STEM, is_one_of_many, stem, stem_of_attempt};

const FOUND: &str = "found";
/// The folder in `found` that has a folder for each snapshot.
const STEPS: &str = "steps";
/// The version of the records that are written. Those of abcd 0.3.0 have none.
pub(crate) const VERSION: u32 = 2;
/// The parameter that every detector takes.
pub(crate) const THREADS: &str = "threads";
/// The metric that is an attempt's time in seconds.
pub(crate) const SECONDS: &str = "seconds";
/// The metric that is an attempt's time in milliseconds.
pub(crate) const MILLISECONDS: &str = "milliseconds";

/// How an attempt ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Ok,
    Failed,
    Timeout,
    Memory,
    Unreadable,
}

impl Status {
    /// What it says of some attempts.
    fn predicate(self) -> &'static str {
        match self {
            Self::Ok => "succeeded",
            Self::Failed => "failed",
            Self::Timeout => "timed out",
            Self::Memory => "ran out of memory",
            Self::Unreadable => "left no readable clustering",
        }
    }
}

/// How many of these attempts failed, and in which ways.
pub(crate) fn failures(statuses: impl Iterator<Item = Status>) -> String {
    let mut counts = BTreeMap::<Status, u64>::new();
    for status in statuses {
        *counts.entry(status).or_default() += 1;
    }
    let all: u64 = counts.values().sum();
    counts.remove(&Status::Ok);
    let ways: Vec<String> = counts.iter().map(|(status, count)| format!("{count} {}", status.predicate())).collect();
    format!("of {all} {}, {}", if all == 1 { "attempt" } else { "attempts" }, ways.join(" and "))
}

/// For each metric that some of a detector's successful attempts did not give, what the user should know.
pub(crate) fn missed_metrics(records: &[&Record]) -> Vec<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for name in records.iter().flat_map(|record| record.missed_metrics()) {
        *counts.entry(name).or_default() += 1;
    }
    let all = records.len();
    let fact = |(name, count)| format!("in {count} of {all} attempts, {}", missed_metric(name));
    counts.into_iter().map(fact).collect()
}

/// What it means that an attempt's messages did not give this metric.
pub(crate) fn missed_metric(name: &str) -> String {
    match name {
        SECONDS | MILLISECONDS => format!("the pattern of {name} matched no time, so the time is the measured one"),
        _ => format!("the pattern of {name} did not match"),
    }
}

/// What an attempt's times cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Timed {
    /// The whole process.
    Process,
    /// Only the detector's call, without starting Python, loading the graph and our converters.
    Detection,
    /// What the detector's own messages say.
    Reported,
}

/// The file `STEM.json`. It is written last, so the attempt's other files are whole if it is there.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub record_version: Option<u32>,
    pub detector: String,
    /// The values of the detector's parameters, as the rows have them.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// Which trial it is, from 1, if trials were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trial: Option<u32>,
    #[serde(flatten)]
    pub identity: Identity,
    /// A digest of each file that the detector names, and did not write to.
    #[serde(default)]
    pub files: BTreeMap<String, String>,
    #[serde(flatten)]
    pub limits: GivenLimits,
    /// The records of abcd 0.3.0 have none.
    #[serde(flatten)]
    pub conditions: Option<Conditions>,
    #[serde(flatten)]
    pub graph: GraphIdentity,
    pub status: Status,
    /// Why the status is not `ok`.
    pub cause: Option<String>,
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub peak_memory: Option<u64>,
    pub timed: Timed,
    /// The whole process's time.
    pub process_seconds: Option<f64>,
    /// The snapshots that one process went through. `seconds` and `cpu_seconds` are then an equal share of its times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shared_by: Option<usize>,
    /// What each metric's pattern found in the detector's messages, or null. The time is not among them.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub metrics: Map<String, Value>,
    /// The library of a baseline, with its version.
    pub library: Option<String>,
    /// The keywords with which a baseline's library was called.
    pub settings: Option<serde_json::Value>,
    /// The clustering's file, beside this one.
    pub clustering: Option<String>,
    /// What was assumed of a function's result, and what disturbed the attempt.
    #[serde(default)]
    pub notes: Vec<String>,
}

/// What was asked of an attempt, beside its graph. A record stands only for an attempt with an equal identity.
///
/// A field that is added must have a default, which means what the records without it meant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// A command, a baseline's name, or a function's description.
    pub command: String,
    /// The text that filled each parameter's placeholder, or the value of each keyword.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub arguments: Map<String, Value>,
    /// Each metric's regular expression.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub patterns: BTreeMap<String, String>,
    /// The name of the file that filled `{edges}`, which tells its format.
    pub edge_file: Option<String>,
    /// The id of the first vertex in the file that filled `{edges:FORMAT}`. Without it, the run's numbering holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edges_first_id: Option<u32>,
    /// The ending that was to pick the clustering from a program's files.
    pub result: Option<String>,
    #[serde(flatten)]
    pub reading: StoredReading,
}

/// The limits that the user gave. They decide only the attempts that they stop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct GivenLimits {
    /// In seconds.
    pub timeout: Option<f64>,
    /// In bytes.
    pub memory_limit: Option<u64>,
}

/// What a time depends on, beside the attempt and its limits. A record stands under any conditions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Conditions {
    pub processor: String,
    /// Those that abcd could use, whatever the attempt was confined to.
    pub cores: usize,
    /// The most attempts at once.
    pub jobs: usize,
}

/// All that decides what a clustering of a run means.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct GraphIdentity {
    fingerprint: String,
    graph_first_id: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight_checksum: Option<String>,
}

impl GraphIdentity {
    pub fn of(manifest: &Manifest) -> Self {
        Self {
            fingerprint: manifest.fingerprint.clone(),
            graph_first_id: manifest.layout.first_id,
            weight_checksum: manifest.weight_checksum.clone(),
        }
    }

    /// That of another snapshot of the same run.
    pub fn with_fingerprint(self, fingerprint: &str) -> Self {
        Self { fingerprint: fingerprint.to_owned(), ..self }
    }
}

/// What was said of the clustering's layout.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredReading {
    form: Option<String>,
    first_id: Option<u32>,
    pub column: Option<String>,
}

impl StoredReading {
    pub fn new(reading: Reading, column: Option<&str>) -> Self {
        let form = reading.form.map(|form| form.to_string());
        Self { form, first_id: reading.first_id, column: column.map(str::to_owned) }
    }

    /// That of the files that we write for a baseline or a function.
    pub fn of_pairs(first_id: u32) -> Self {
        Self { form: Some(Form::Pairs.to_string()), first_id: Some(first_id), column: None }
    }

    pub fn is_empty(&self) -> bool {
        self.form.is_none() && self.first_id.is_none() && self.column.is_none()
    }

    /// This, and what it leaves open as `base` has it.
    pub fn over(&self, base: &Self) -> Self {
        Self {
            form: self.form.clone().or_else(|| base.form.clone()),
            first_id: self.first_id.or(base.first_id),
            column: self.column.clone().or_else(|| base.column.clone()),
        }
    }

    /// The first option that both give, with different values.
    pub fn conflict(&self, other: &Self) -> Option<&'static str> {
        fn differ<T: PartialEq>(one: &Option<T>, other: &Option<T>) -> bool {
            one.is_some() && other.is_some() && one != other
        }
        let options = [
            ("form", differ(&self.form, &other.form)),
            ("first_id", differ(&self.first_id, &other.first_id)),
            ("column", differ(&self.column, &other.column)),
        ];
        options.into_iter().find_map(|(name, differs)| differs.then_some(name))
    }

    pub fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        reading.form = self.form.as_ref().and_then(|form| form.parse().ok());
        reading.first_id = self.first_id;
        reading
    }
}

/// The folder of the attempts on a run, or on its snapshot of this step.
pub(crate) fn found(run: &Path, step: Option<u64>) -> PathBuf {
    match step {
        Some(step) => run.join(FOUND).join(STEPS).join(step.to_string()),
        None => run.join(FOUND),
    }
}

/// Whether this is no file, but the name of a detector that has a record in the run.
pub fn is_recorded(run: &Path, name: &Path) -> bool {
    let own = found(run, None);
    let of_steps = fs::read_dir(own.join(STEPS)).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut records = [own].into_iter().chain(of_steps).flat_map(|found| Record::paths(&found));
    !name.exists() && records.any(|path| Record::is_of(&path, &name.to_string_lossy()))
}

impl Record {
    /// Whether abcd 0.3.0 wrote it. Of its identity it then has only the command and the reading.
    pub fn is_first_version(&self) -> bool {
        self.record_version.is_none()
    }

    /// Whether a Python function made it.
    pub fn is_of_function(&self) -> bool {
        self.identity.command.starts_with("python: ")
    }

    /// Whether a command made it, and not a baseline or a function, whose files are our own.
    pub fn is_of_command(&self) -> bool {
        self.timed == Timed::Process || (self.timed == Timed::Reported && !self.is_of_function())
    }

    /// The whole process's time, if it is known.
    pub fn whole_seconds(&self) -> Option<f64> {
        self.process_seconds.or((self.timed == Timed::Process).then_some(self.seconds))
    }

    /// The metrics that were asked of a successful attempt, and that its messages did not give.
    pub fn missed_metrics(&self) -> impl Iterator<Item = &str> {
        let is_missed = |name: &&str| match self.metrics.get(*name) {
            Some(value) => value.is_null(),
            None => self.timed != Timed::Reported,
        };
        self.identity.patterns.keys().map(String::as_str).filter(|_| self.status == Status::Ok).filter(is_missed)
    }

    /// The start of its files' names.
    pub fn stem(&self) -> String {
        stem_of_attempt(&self.detector, &self.parameters, self.trial)
    }

    pub fn path(found: &Path, stem: &str) -> PathBuf {
        found.join(format!("{stem}.json"))
    }

    pub fn log_path(found: &Path, stem: &str) -> PathBuf {
        found.join(format!("{stem}.log"))
    }

    /// Whether this path is named like a record of this detector.
    pub fn is_of(path: &Path, detector: &str) -> bool {
        stem::detectors_part(&path.file_stem().unwrap_or_default().to_string_lossy()) == stem(detector)
    }

    /// The record at this path, if it is whole and in its place.
    pub fn read(path: &Path) -> Option<Self> {
        let record: Self = serde_json::from_slice(&fs::read(path).ok()?).ok()?;
        let own = record.stem() + ".";
        let is_own = |name: &str| name.strip_prefix(&own).is_some_and(|ending| !ending.contains(['/', '\\']));
        let is_in_place = is_own(path.file_name()?.to_str()?) && record.clustering.as_deref().is_none_or(is_own);
        is_in_place.then_some(record)
    }

    /// The files in a folder of attempts that are named like records.
    pub fn paths(found: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(found).into_iter().flatten().flatten();
        let is_record = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            name.strip_suffix(".json").is_some_and(|stem| !stem.contains('.'))
        };
        entries.map(|entry| entry.path()).filter(is_record).collect()
    }
}
