//! Whether a recorded attempt still stands for the one that is asked for.

use std::time::Duration;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_io::internal::files_of_edges;

use super::attempt::Attempt;
use super::detector::Program;
use super::handover::AskedEdges;
use crate::record::{GivenLimits, Identity, Record, Status, StoredReading};

/// What an attempt's folder holds of it.
pub(super) enum Standing {
    /// A record for each of its graphs, which need not be made again.
    Stands(Vec<Record>),
    /// The record of another identity.
    Changed,
    /// No record of this graph, or one that is to be made again.
    Open,
}

/// Why a record that stands may yet be untrue.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Doubt<'a> {
    /// This file of the detector has changed.
    Edited(&'a str),
    /// The record is a function's, and from a version whose digest missed some edits.
    OldDigest,
    /// The record is from a version that did not note which file was asked for.
    OldResult,
    /// The attempt took more than the present limits allow.
    OverLimit,
}

impl<'a> Attempt<'a> {
    pub fn identity(&self) -> Identity {
        let Self { run, detector, variant, options, .. } = self;
        let patterns = self.metrics().iter().map(|metric| (metric.name.clone(), metric.pattern.as_str().to_owned()));
        let mut identity = Identity {
            command: detector.command.clone(),
            arguments: variant.arguments.clone(),
            patterns: patterns.collect(),
            ..Identity::default()
        };
        if let Program::Words(_) = detector.program {
            identity.reading = StoredReading::new(options.reading, options.column.as_deref());
        } else {
            identity.reading = StoredReading::of_pairs(run.manifest.layout.first_id);
        }
        if detector.edges.contains(&AskedEdges::Own) {
            identity.edge_file = files_of_edges(&run.manifest, AskedEdges::Own.layout(run)).into_iter().next();
        }
        if let Some(first @ AskedEdges::In(_)) = detector.edges.first() {
            identity.edges_first_id = Some(first.layout(run).first_id);
        }
        if (detector.uses("output") || detector.uses("folder")) && self.shared_by().is_none() {
            identity.result = options.result.clone();
        }
        identity
    }

    pub fn limits(&self) -> GivenLimits {
        GivenLimits {
            timeout: self.options.timeout.as_ref().map(Duration::as_secs_f64),
            memory_limit: self.options.memory,
        }
    }

    pub fn standing(&self) -> Standing {
        let mut records = Vec::new();
        for attempt in self.on_each_graph() {
            let recorded = Record::read(&Record::path(&attempt.run.found(), &self.stem()));
            match recorded.filter(|record| record.graph == attempt.run.identity()) {
                Some(record) if !attempt.has_identity_of(&record) => return Standing::Changed,
                Some(record) if attempt.is_served_by(&record) => records.push(record),
                _ => return Standing::Open,
            }
        }
        Standing::Stands(records)
    }

    /// Whether a record of this very identity is whole, and of as many steps, and would not end better now.
    fn is_served_by(&self, record: &Record) -> bool {
        !self.is_lost(record) && record.shared_by == self.shared_by() && !self.has_more_room_than(record)
    }

    pub fn doubt(&self, record: &Record) -> Option<Doubt<'a>> {
        let limits = self.limits();
        let is_too_slow = limits.timeout.is_some_and(|limit| record.process_seconds.unwrap_or(record.seconds) > limit);
        let is_too_large = limits.memory_limit.is_some_and(|limit| record.peak_memory > Some(limit));
        if let Some(file) = self.variant.files.edited_since(&record.files) {
            Some(Doubt::Edited(file))
        } else if record.is_first_version() && matches!(self.detector.program, Program::Function(_)) {
            Some(Doubt::OldDigest)
        } else if record.is_first_version() && self.detector.uses("folder") && self.options.result.is_some() {
            Some(Doubt::OldResult)
        } else if record.status == Status::Ok && (is_too_slow || is_too_large) {
            Some(Doubt::OverLimit)
        } else {
            None
        }
    }

    pub fn has_identity_of(&self, record: &Record) -> bool {
        self.is_recorded_as(&self.identity(), record)
    }

    /// Whether the record of another variant is of this very detector, whatever it was given and was to report.
    pub fn has_detector_of(&self, record: &Record) -> bool {
        let Identity { arguments, patterns, .. } = record.identity.clone();
        self.is_recorded_as(&Identity { arguments, patterns, ..self.identity() }, record)
    }

    fn is_recorded_as(&self, identity: &Identity, record: &Record) -> bool {
        if !record.is_first_version() {
            return record.identity == *identity;
        }
        let command = match &self.detector.program {
            Program::Function(function) => &function.first_description,
            Program::Words(_) | Program::Baseline => &identity.command,
        };
        record.identity.command == *command
            && record.identity.reading == identity.reading
            && identity.patterns.is_empty()
    }

    fn is_lost(&self, record: &Record) -> bool {
        record.clustering.as_ref().is_some_and(|file| !self.run.found().join(file).exists())
    }

    /// Whether the limit that stopped the recorded attempt has been raised or lifted.
    fn has_more_room_than(&self, record: &Record) -> bool {
        let (then, now) = (record.limits, self.limits());
        match record.status {
            _ if record.is_first_version() => false,
            Status::Timeout => now.timeout.is_none() || now.timeout > then.timeout,
            Status::Memory if now.memory_limit.is_none() => then.memory_limit.is_some(),
            Status::Memory => now.memory_limit > then.memory_limit.or(record.peak_memory),
            Status::Ok | Status::Failed | Status::Unreadable => false,
        }
    }
}

impl Doubt<'_> {
    /// The warning for a detector that has it on so many graphs.
    pub fn message(&self, detector: &str, graphs: usize) -> Message {
        let cause = match self {
            Self::Edited(file) => format!("{file:?} has changed since"),
            Self::OldDigest => "abcd 0.3.0 made them, and did not notice every edit to a function".to_owned(),
            Self::OldResult => "abcd 0.3.0 made them, and did not record which file was asked for".to_owned(),
            Self::OverLimit => "they took more than the present limits allow".to_owned(),
        };
        Message::new(format!("the attempts of {detector} on {graphs} graphs are kept, but {cause}"))
            .remedy(Remedy::Give("force"))
    }
}
