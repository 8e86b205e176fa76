//! How each detector's attempts ended.

use super::detector::Program;
use super::{Detection, words};
use crate::record::{Record, Status, failures, missed_metrics};

/// What the attempts of a [`Detection`] came to, those that were recorded earlier included.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Detected {
    /// All the attempts.
    pub attempts: u64,
    /// Those that were made now.
    pub made: u64,
    /// Those that gave a clustering, and if they are incremental, one for every step.
    pub succeeded: u64,
    /// The detectors that had attempts, and never gave one.
    pub never_succeeded: Vec<String>,
    /// For each detector with failures, their count, the first cause and its log; the metrics that were not found;
    /// and whether a baseline dropped a graph's direction.
    pub warnings: Vec<String>,
}

impl Detected {
    pub(super) fn new(detection: &Detection, made: u64) -> Self {
        let attempts = detection.planned.len() as u64;
        let mut detected = Self { attempts, made, succeeded: 0, never_succeeded: Vec::new(), warnings: Vec::new() };
        let mut by_detector = vec![Vec::new(); detection.detectors.len()];
        for planned in &detection.planned {
            if let Some(settled) = planned.settled.get() {
                by_detector[detection.detector_of(planned)].push((&detection.runs[planned.run], settled));
            }
        }
        for (detector, settled) in detection.detectors.iter().zip(by_detector) {
            let statuses = || settled.iter().map(|(_, attempt)| attempt.status());
            let succeeded = statuses().filter(|&status| status == Status::Ok).count();
            detected.succeeded += succeeded as u64;
            let own: Vec<_> = settled.iter().filter_map(|&(run, attempt)| Some((run, attempt.record()?))).collect();
            if let Some((run, first)) = own.iter().find(|(_, record)| record.missed_metrics().next().is_some()) {
                let records: Vec<&Record> = own.iter().map(|&(_, record)| record).collect();
                let facts = missed_metrics(&records).join("; ");
                let log = Record::log_path(&run.found(), &first.stem());
                detected.warnings.push(format!("{}: {facts}; the first log is {}", detector.name, log.display()));
            }
            // A baseline that cannot follow the arcs says so in its record.
            if matches!(detector.program, Program::Baseline)
                && let Some((_, first)) =
                    own.iter().find(|(run, record)| run.manifest.is_directed() && record.status == Status::Ok)
            {
                detected.warnings.extend(first.notes.iter().map(|note| format!("{}: {note}", detector.name)));
            }
            let Some((run, first)) = own.iter().find(|(_, record)| record.status != Status::Ok) else { continue };
            if !settled.iter().any(|(_, attempt)| attempt.has_clustering()) {
                detected.never_succeeded.push(detector.name.clone());
            }
            let has_large_seed = run.manifest.parameters.seed > Some(words::MOST_SEED32);
            let hint = if first.status == Status::Failed && detector.uses("seed") && has_large_seed {
                "; if {seed} is too large for it, as for NumPy and scikit-learn, write {seed32}"
            } else {
                ""
            };
            detected.warnings.push(format!(
                "{}: {}; the first cause: {}; its log is {}{hint}",
                detector.name,
                failures(statuses()),
                first.cause.as_deref().unwrap_or_default(),
                Record::log_path(&run.found(), &first.stem()).display()
            ));
        }
        detected
    }
}
