//! A row for each attempt.

use std::collections::BTreeSet;

use abcd_analysis::Scores;
use abcd_base::message::{Flags, Wording};
use abcd_core::internal::Declaration;
use serde_json::{Value, json};

use super::attempts::Attempt;
use super::likeness::Timing;
use super::steps::{LONGITUDINAL_AMI, STEP};
use super::{MEASURES, Study};
use crate::graphs::StudiedRun;
use crate::record::{MILLISECONDS, Record, THREADS, missed_metric};
use crate::sweep::index::{optional_cells, table_ending_with};
use crate::table::{Row, Table, cells};

/// New columns go last, since a script may count them.
const LAST: [&str; 8] =
    ["detector", "status", "seconds", "cpu_seconds", "peak_memory", "timed", "edges", "communities"];
/// The columns of every study that follow those of its parameters, trials and metrics.
const OF_TIMES: [&str; 2] = ["process_seconds", "edges_per_second"];
/// The columns of a study with threads.
const OF_THREADS: [&str; 2] = ["speedup", "efficiency"];
const TRIAL: &str = "trial";
/// The other names that rows, summaries and figures have a meaning for.
const OTHER_NAMES: [&str; 18] = [
    "folder",
    "repeat",
    "source",
    "n",
    "mixing",
    "macro_mixing",
    "weight_mixing",
    "file",
    "clusters",
    "notes",
    "runs",
    "completed",
    "against",
    TRIAL,
    THREADS,
    MILLISECONDS,
    STEP,
    LONGITUDINAL_AMI,
];
/// What a summary adds to a measure's name, for the columns beside its mean.
const ENDINGS: [&str; 9] =
    ["_low", "_high", "_difference", "_difference_low", "_difference_high", "_p", "_p_holm", "_wins", "_pairs"];

/// Whether the rows or the summary of a study with these metrics may have a column of this name, besides the metrics'.
pub(crate) fn is_column(name: &str, metrics: &[&str]) -> bool {
    let is_fixed = |name: &str| {
        let mut names = LAST.iter().chain(&OF_TIMES).chain(&OF_THREADS).chain(&OTHER_NAMES);
        names.any(|own| *own == name) || MEASURES.iter().any(|measure| measure.key == name)
    };
    let mut stems = ENDINGS.iter().filter_map(|ending| name.strip_suffix(ending));
    is_fixed(name) || Declaration::find(name).is_some() || stems.any(|stem| is_fixed(stem) || metrics.contains(&stem))
}

/// The name among a study's parameters and metrics that one of the summary's columns for `key` would have too.
///
/// One `detect` refuses such names, but two can give them.
pub(super) fn clash<'a>(key: &str, parameters: &BTreeSet<&'a str>, metrics: &BTreeSet<&'a str>) -> Option<&'a str> {
    let is_beside = |name: &&str| name.strip_prefix(key).is_some_and(|ending| ENDINGS.contains(&ending));
    let shared = parameters.get(key).filter(|_| metrics.contains(key));
    shared.copied().or_else(|| parameters.union(metrics).copied().find(is_beside))
}

/// How the summary's columns for `key` start if they [`clash`]. No parameter or metric has a dot in its name.
pub(super) fn renamed(key: &str) -> String {
    format!("{key}.mean")
}

impl Study {
    /// A row for each attempt, with its graph's parameters. One that failed has no measures.
    ///
    /// A run with steps has rows for each snapshot, with `step` and `longitudinal_ami`.
    pub fn rows(&self) -> Table {
        self.rows_worded(&Flags)
    }

    /// A row for each attempt, whose notes name the options as `wording` does.
    pub fn rows_worded(&self, wording: &dyn Wording) -> Table {
        let added = self.added_columns();
        let mut rows = Vec::new();
        for scored in &self.runs {
            for attempt in &scored.attempts {
                let mut row = row(&scored.run, attempt, wording);
                row.extend(added.iter().map(|name| (name.clone(), added_cell(attempt, name))));
                rows.push(row);
            }
        }
        let has_steps = self.runs.iter().any(|scored| scored.run.snapshot.is_some());
        let of_steps = if has_steps { vec![STEP.to_owned(), LONGITUDINAL_AMI.to_owned()] } else { Vec::new() };
        let measures = MEASURES.iter().map(|measure| measure.key);
        table_ending_with(rows, ["mixing", "file", "clusters"].into_iter().chain(measures).chain(LAST))
            .followed_by(added)
            .followed_by(of_steps)
    }

    /// The columns of the detectors' parameters, the trials, the metrics and what follows from the times.
    fn added_columns(&self) -> Vec<String> {
        let parameters: BTreeSet<&str> =
            self.attempts().flat_map(|attempt| attempt.parameters().keys()).map(String::as_str).collect();
        let metrics: BTreeSet<&str> = self.attempts().flat_map(Attempt::metric_names).collect();
        let mut columns = Vec::from_iter(parameters.iter().copied());
        if self.attempts().any(|attempt| attempt.trial().is_some()) {
            columns.push(TRIAL);
        }
        columns.extend(metrics.difference(&parameters));
        columns.extend(OF_TIMES);
        if parameters.contains(THREADS) {
            columns.extend(OF_THREADS);
        }
        columns.into_iter().map(str::to_owned).collect()
    }
}

fn added_cell(attempt: &Attempt, name: &str) -> Value {
    let Some(record) = &attempt.record else { return Value::Null };
    match name {
        TRIAL => record.trial.unwrap_or(1).into(),
        "process_seconds" => record.whole_seconds().into(),
        _ => match record.parameters.get(name).or_else(|| record.metrics.get(name)) {
            Some(value) => value.clone(),
            None => attempt.value(name).into(),
        },
    }
}

fn row(run: &StudiedRun, attempt: &Attempt, wording: &dyn Wording) -> Row {
    let record = attempt.record.as_ref();
    let mut notes = record.map(|record| record.notes.clone()).unwrap_or_default();
    notes.extend(record.into_iter().flat_map(Record::missed_metrics).map(missed_metric));
    let mut row = match &attempt.scores {
        Ok(scores) => {
            notes.extend(scores.messages.iter().map(|note| note.worded(wording)));
            cells(scores)
        }
        // It has the keys of any other row, so that a reader of the JSON needs no special case.
        Err(cause) => {
            notes.push(cause.clone());
            cells(Scores::default()).into_iter().map(|(key, _)| (key, Value::Null)).collect()
        }
    };
    row.extend(cells(run.parameters()));
    row.extend(optional_cells(&run.manifest));
    if let Some(source) = &run.source {
        row.insert("source".to_owned(), source.as_str().into());
    }
    if let Some(step) = run.step() {
        row.extend(cells(json!({ STEP: step, LONGITUDINAL_AMI: attempt.value(LONGITUDINAL_AMI) })));
    }
    row.extend(cells(json!({
        "folder": run.folder,
        "repeat": run.setting_and_repeat().1,
        "mixing": run.mixing(),
        "edges": run.manifest.edges,
        "communities": run.community_count(),
        "file": attempt.file.as_ref().map(|file| file.to_string_lossy()),
        "detector": attempt.detector,
        "status": attempt.status,
        "seconds": record.map(|record| record.seconds),
        "cpu_seconds": record.and_then(|record| record.cpu_seconds),
        "peak_memory": record.and_then(|record| record.peak_memory),
        "timed": record.map(Timing::of),
        "notes": notes,
    })));
    row
}
