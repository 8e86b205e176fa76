//! A row for each attempt.

use abcd_analysis::Scores;
use abcd_base::message::{Flags, Wording};
use serde_json::{Value, json};

use super::attempts::Attempt;
use super::{MEASURES, Study};
use crate::graphs::StudiedRun;
use crate::sweep::index::{optional_cells, table_ending_with};
use crate::table::{Row, Table, cells};

/// New columns go last, since a script may count them.
const LAST: [&str; 8] =
    ["detector", "status", "seconds", "cpu_seconds", "peak_memory", "timed", "edges", "communities"];

impl Study {
    /// A row for each attempt, with its graph's parameters. One that failed has no measures.
    pub fn rows(&self) -> Table {
        self.rows_worded(&Flags)
    }

    /// A row for each attempt, whose notes name the options as `wording` does.
    pub fn rows_worded(&self, wording: &dyn Wording) -> Table {
        let mut rows = Vec::new();
        for scored in &self.runs {
            rows.extend(scored.attempts.iter().map(|attempt| row(&scored.run, attempt, wording)));
        }
        let measures = MEASURES.iter().map(|measure| measure.key);
        table_ending_with(rows, ["mixing", "file", "clusters"].into_iter().chain(measures).chain(LAST))
    }
}

fn row(run: &StudiedRun, attempt: &Attempt, wording: &dyn Wording) -> Row {
    let record = attempt.record.as_ref();
    let mut notes = record.map(|record| record.notes.clone()).unwrap_or_default();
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
    row.extend(cells(&run.parameters));
    row.extend(optional_cells(&run.manifest));
    if let Some(source) = &run.source {
        row.insert("source".to_owned(), source.as_str().into());
    }
    row.extend(cells(json!({
        "folder": run.folder,
        "repeat": run.setting_and_repeat().1,
        "mixing": run.manifest.mixing,
        "edges": run.manifest.edges,
        "communities": run.manifest.community_count(),
        "file": attempt.file.as_ref().map(|file| file.to_string_lossy()),
        "detector": attempt.detector,
        "status": attempt.status,
        "seconds": record.map(|record| record.seconds),
        "cpu_seconds": record.and_then(|record| record.cpu_seconds),
        "peak_memory": record.and_then(|record| record.peak_memory),
        "timed": record.map(|record| record.timed),
        "notes": notes,
    })));
    row
}
