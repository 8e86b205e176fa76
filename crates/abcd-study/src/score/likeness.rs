//! Whether values can be compared: times must cover the same work, and speed-ups be from the same threads.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::Outcomes;
use super::measure::Quantity;
use super::settings::Repeats;
use crate::record::{Record, Timed};

/// What some times cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Timing {
    Process,
    Detection,
    Reported,
    /// An equal share of one process that went through all the snapshots of a run.
    Shared,
    /// They do not all cover the same.
    Mixed,
}

impl Timing {
    /// What a record's `seconds` cover.
    pub fn of(record: &Record) -> Self {
        match record.timed {
            _ if record.shared_by.is_some() => Self::Shared,
            Timed::Process => Self::Process,
            Timed::Detection => Self::Detection,
            Timed::Reported => Self::Reported,
        }
    }

    /// What a record's `cpu_seconds` cover. They are measured, even where the time is reported.
    pub fn of_processor(record: &Record) -> Self {
        match Self::of(record) {
            Self::Reported if record.is_of_command() => Self::Process,
            Self::Reported => Self::Detection,
            measured => measured,
        }
    }

    /// What all these times cover, if there are any.
    pub fn of_all(timings: impl IntoIterator<Item = Self>) -> Option<Self> {
        timings.into_iter().reduce(|one, other| if one == other { one } else { Self::Mixed })
    }

    /// As the column `timed` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Process => "process",
            Self::Detection => "detection",
            Self::Reported => "reported",
            Self::Shared => "shared",
            Self::Mixed => "mixed",
        }
    }

    /// The mark on a value that is not of its whole process's time, and the sentence that explains the mark.
    pub fn mark(self) -> Option<(char, &'static str)> {
        match self {
            Self::Process => None,
            Self::Detection => Some(('†', "† The time leaves out starting Python and loading the graph.")),
            Self::Reported => Some(('‡', "‡ The time is what the detector reported.")),
            Self::Shared => {
                Some(('¶', "¶ It ran once through all the snapshots, and each has an equal share of the time."))
            }
            Self::Mixed => Some(('§', "§ The times are of different kinds, such as reported and measured.")),
        }
    }
}

impl Repeats {
    /// What the times behind a measure cover, if it follows from times that can differ in that.
    pub fn timing(&self, measure: &Quantity) -> Option<Timing> {
        match measure.key.as_str() {
            "seconds" | "edges_per_second" => self.timed,
            "speedup" | "efficiency" => self.timed.filter(|_| self.has_speedup()),
            "cpu_seconds" => self.cpu_timed,
            _ => None,
        }
    }

    pub fn has_speedup(&self) -> bool {
        self.medians.contains_key("speedup")
    }
}

impl Outcomes {
    /// Whether a measure's values are marked with their kind of time. Speed-ups are only if they differ in it.
    pub(super) fn has_marks(&self, measure: &Quantity) -> bool {
        !measure.has_base() || unlike_times(measure, self.all().map(|(_, repeats)| repeats)).is_some()
    }
}

/// The threads that these values of a measure are from, if it is a speed-up or an efficiency.
pub(super) fn bases<'a>(measure: &Quantity, all: impl IntoIterator<Item = &'a Repeats>) -> BTreeSet<u64> {
    let having = all.into_iter().filter(|repeats| measure.has_base() && repeats.has_speedup());
    having.flat_map(|repeats| &repeats.base_threads).copied().collect()
}

/// Such as `from 1 thread` and `from 1 or 4 threads`.
pub(super) fn from_threads(bases: &BTreeSet<u64>) -> String {
    let counts: Vec<String> = bases.iter().map(u64::to_string).collect();
    format!("from {} {}", counts.join(" or "), if counts == ["1"] { "thread" } else { "threads" })
}

/// The sentence that says what the speed-ups with these bases are against, if there are any.
pub(super) fn base_note(bases: &BTreeSet<u64>) -> Option<String> {
    match bases.len() {
        0 => None,
        1 => Some(format!("Each detector's speed-up is {}.", from_threads(bases))),
        _ => Some("Speed-ups from different numbers of threads cannot be compared.".to_owned()),
    }
}

/// What these values of a measure are, if their times are not all of one kind.
pub(super) fn unlike_times<'a>(measure: &Quantity, all: impl IntoIterator<Item = &'a Repeats>) -> Option<String> {
    let timings: BTreeSet<Timing> = all.into_iter().filter_map(|repeats| repeats.timing(measure)).collect();
    let names: Vec<&str> = timings.iter().map(|timing| timing.name()).collect();
    let is_mixed = Timing::of_all(timings) == Some(Timing::Mixed);
    is_mixed.then(|| format!("times of different kinds ({})", names.join(", ")))
}

/// What these values of a measure are, if they are not all from the same threads.
pub(super) fn unlike_bases<'a>(measure: &Quantity, all: impl IntoIterator<Item = &'a Repeats>) -> Option<String> {
    let bases = bases(measure, all);
    (bases.len() > 1).then(|| format!("speed-ups {}", from_threads(&bases)))
}
