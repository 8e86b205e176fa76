//! Finds one run's clusterings, and scores them.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use abcd_analysis::internal::number_truth_from;
use abcd_analysis::{Clustering, Reading, Scores, Truth};
use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_io::Error;
use serde_json::{Map, Value};

use super::ScoreOptions;
use super::rates::{self, RATES, Rates};
use super::steps::LONGITUDINAL_AMI;
use super::variant::Variant;
use crate::graphs::StudiedRun;
use crate::record::{self, Record, Status, StoredReading, Timed};

/// One detector's result on one graph.
#[derive(Debug)]
pub(super) struct Attempt {
    pub detector: String,
    /// Its clustering, from the run's folder.
    pub file: Option<PathBuf>,
    /// A file that the user named has none.
    pub record: Option<Record>,
    pub status: Status,
    /// Or why there are none. A detector that failed on one graph must not cost the scores of all the others.
    pub scores: Result<Scores, String>,
    pub has_column: bool,
    pub rates: Rates,
    /// The AMI of its variant and trial over all the snapshots, if it gave a partition of each.
    pub longitudinal_ami: Option<f64>,
}

/// A graph, and what came of each detector that was tried on it.
#[derive(Debug)]
pub(super) struct Scored {
    pub run: StudiedRun,
    pub attempts: Vec<Attempt>,
    /// The records that are damaged, or of a graph that the folder no longer holds.
    pub passed_over: Vec<PathBuf>,
}

impl Scored {
    /// With no scores yet.
    pub fn list(run: StudiedRun, options: &ScoreOptions) -> Self {
        let mut scored = Self { run, attempts: Vec::new(), passed_over: Vec::new() };
        if options.found.is_empty() {
            scored.list_records(options.detectors.as_deref());
        }
        for file in &options.found {
            if !scored.run.path.join(file).exists() {
                scored.list_records(Some(&[file.display().to_string()]));
                continue;
            }
            if scored.run.is_later_snapshot() {
                continue;
            }
            scored.attempts.push(Attempt {
                detector: file.display().to_string(),
                file: Some(file.clone()),
                record: None,
                status: Status::Ok,
                scores: Err(String::new()),
                has_column: false,
                rates: Rates::default(),
                longitudinal_ami: None,
            });
        }
        scored
    }

    /// Those of these detectors, or of all.
    fn list_records(&mut self, detectors: Option<&[String]>) {
        let mut paths = Record::paths(&self.run.found());
        paths.sort();
        if let Some(names) = detectors {
            paths.retain(|path| names.iter().any(|name| Record::is_of(path, name)));
        }
        let earlier = self.attempts.len();
        let found = record::found(Path::new(""), self.run.step());
        for path in paths {
            match Record::read(&path) {
                Some(record) if record.graph == self.run.identity() => self.attempts.push(Attempt {
                    detector: record.detector.clone(),
                    file: record.clustering.as_ref().map(|file| found.join(file)),
                    status: record.status,
                    scores: Err(record.cause.clone().unwrap_or_default()),
                    record: Some(record),
                    has_column: false,
                    rates: Rates::default(),
                    longitudinal_ami: None,
                }),
                _ => self.passed_over.push(path),
            }
        }
        let place = |attempt: &Attempt| detectors?.iter().position(|name| *name == attempt.detector);
        self.attempts[earlier..].sort_by(|a, b| place(a).cmp(&place(b)).then_with(|| a.order(b)));
    }

    /// Whether `next` is a later snapshot of the same run.
    pub fn is_followed_by(&self, next: &Self) -> bool {
        next.run.is_later_snapshot() && next.run.folder == self.run.folder
    }

    /// Scores a run without steps.
    pub fn score(&mut self, options: &ScoreOptions, observer: &dyn Observer) -> Result<(), Error> {
        if self.has_clusterings(options) {
            let truth = Truth::read(&self.run.path, Reading::default(), observer)?;
            self.score_against(truth, options, observer, &mut |_, _, _| Ok(()))?;
        }
        self.fill_rates();
        Ok(())
    }

    pub fn fill_rates(&mut self) {
        rates::fill(&mut self.attempts, self.run.manifest.edges);
    }

    /// Whether there is any file to score.
    pub fn has_clusterings(&self, options: &ScoreOptions) -> bool {
        self.attempts.iter().any(|attempt| attempt.is_tried(options))
    }

    /// Scores the clusterings, and shows `follow` each that can be read.
    pub fn score_against(
        &mut self,
        truth: Truth,
        options: &ScoreOptions,
        observer: &dyn Observer,
        follow: &mut dyn FnMut(&Attempt, &Truth, &Clustering) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let asked = asked_reading(options);
        let mut truth = truth.at_level(options.level)?.outliers(options.outliers).unclustered(options.unclustered);
        for attempt in self.attempts.iter_mut().filter(|attempt| attempt.is_tried(options)) {
            let stored = match &attempt.record {
                Some(record) if record.status == Status::Ok => record.identity.reading.over(&asked),
                Some(record) => asked.over(&record.identity.reading),
                None => asked.clone(),
            };
            let handed_first_id = attempt.record.as_ref().and_then(|record| record.identity.edges_first_id);
            number_truth_from(&mut truth, handed_first_id.unwrap_or(self.run.manifest.layout.first_id));
            let path = self.run.path.join(attempt.file.clone().unwrap_or_default());
            let found = Clustering::read_column(&path, stored.reading(), stored.column.as_deref(), observer);
            attempt.has_column = found.as_ref().is_ok_and(Clustering::has_column);
            let scored = found.and_then(|found| {
                follow(attempt, &truth, &found)?;
                truth.score(found, observer)
            });
            (attempt.status, attempt.scores) = match scored {
                Ok(scores) => (Status::Ok, Ok(scores)),
                Err(error) if error.is_refusal() => (Status::Unreadable, Err(error.to_string())),
                Err(error) => return Err(error),
            };
            // The files of baselines and functions are our own, so no option is meant for them.
            let is_of_program = attempt.record.as_ref().is_some_and(Record::is_of_command);
            if is_of_program
                && let Some(option) = stored.conflict(&asked)
                && let Ok(scores) = &mut attempt.scores
            {
                let name = &attempt.detector;
                let fact = Message::of_option(option, format!("is not applied to {name}, whose record has another"));
                scores.messages.push(fact.remedy("detect again with it"));
            }
        }
        Ok(())
    }
}

fn asked_reading(options: &ScoreOptions) -> StoredReading {
    StoredReading::new(options.reading, options.column.as_deref())
}

impl Attempt {
    /// Whether its file is read. One that could not be read may be readable with what is said of it now.
    fn is_tried(&self, options: &ScoreOptions) -> bool {
        self.file.is_some() && (self.status == Status::Ok || !asked_reading(options).is_empty())
    }

    /// The values of the detector's parameters, `threads` among them.
    pub fn parameters(&self) -> &Map<String, Value> {
        static NONE: LazyLock<Map<String, Value>> = LazyLock::new(Map::new);
        self.record.as_ref().map_or(&NONE, |record| &record.parameters)
    }

    pub fn variant(&self) -> Variant {
        Variant { detector: self.detector.clone(), parameters: self.parameters().clone() }
    }

    /// What its time covers, if it has a record.
    pub fn timed(&self) -> Option<Timed> {
        Some(self.record.as_ref()?.timed)
    }

    /// Which trial it is, from 1, if there are trials.
    pub fn trial(&self) -> Option<u32> {
        self.record.as_ref()?.trial
    }

    /// The names of the metrics that were asked of it, other than its time.
    pub fn metric_names(&self) -> impl Iterator<Item = &str> {
        self.record.iter().flat_map(|record| record.metrics.keys()).map(String::as_str)
    }

    /// By detector, parameters and trial. Numbers go by their size.
    fn order(&self, other: &Self) -> Ordering {
        let by_value = |a: &Value, b: &Value| match (a.as_f64(), b.as_f64()) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            (None, None) => a.to_string().cmp(&b.to_string()),
            (a, b) => b.is_some().cmp(&a.is_some()),
        };
        let (own, others) = (self.parameters(), other.parameters());
        let mut by_values = own.values().zip(others.values()).map(|(a, b)| by_value(a, b));
        self.detector
            .cmp(&other.detector)
            .then_with(|| own.keys().cmp(others.keys()))
            .then_with(|| by_values.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
            .then_with(|| self.trial().cmp(&other.trial()))
    }

    /// A score, a cost or a metric, by its key. Only a completed attempt has any.
    pub fn value(&self, key: &str) -> Option<f64> {
        let scores = self.scores.as_ref().ok()?;
        match key {
            "clusters" => Some(scores.clusters as f64),
            LONGITUDINAL_AMI => self.longitudinal_ami,
            "seconds" => Some(self.record.as_ref()?.seconds),
            "cpu_seconds" => self.record.as_ref()?.cpu_seconds,
            "peak_memory" => Some(self.record.as_ref()?.peak_memory? as f64),
            "process_seconds" => self.record.as_ref()?.whole_seconds(),
            _ if RATES.contains(&key) => self.rates.at(key, self.record.as_ref()?.seconds),
            _ => match super::MEASURES.iter().find(|measure| measure.key == key) {
                Some(measure) => (measure.of)(scores),
                None => self.record.as_ref()?.metrics.get(key)?.as_f64(),
            },
        }
    }
}
