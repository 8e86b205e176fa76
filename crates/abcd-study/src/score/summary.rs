//! A row for each detector and setting, with each measure's mean and interval.

use abcd_system::memory::show_bytes;
use serde_json::json;

use super::Study;
use super::figure::heading;
use super::measure::plotted_keys;
use super::settings::{self, Repeats};
use super::student::{Intervals, mean};
use super::swept::swept;
use crate::error::Result;
use crate::record::Timed;
use crate::sweep::index::parameter_columns;
use crate::table::{Table, aligned, cells};

/// What explains the mark on a time that is not its whole process's.
pub(super) const DETECTION_ALONE: &str = "† The time leaves out starting Python and loading the graph.";

impl Study {
    /// A row for each detector and setting: its `runs`, how many `completed`, and the means over those.
    ///
    /// Beside each mean, such as `ami`, stand the ends of Student's 95% interval: `ami_low` and `ami_high`.
    pub fn summary(&self) -> Table {
        let keys: Vec<&str> = plotted_keys().chain(["clusters"]).collect();
        let mut intervals = Intervals::default();
        let mut rows = Vec::new();
        for setting in self.settings() {
            let mixings: Vec<f64> = setting.runs.iter().map(|scored| scored.run.manifest.mixing).collect();
            for (detector, repeats) in setting.repeats(&self.detectors) {
                let mut row = cells(&setting.first().parameters);
                row.remove("seed");
                row.extend(cells(json!({
                    "detector": self.detectors[detector],
                    "mixing": mean(&mixings),
                    "runs": repeats.0.len(),
                    "completed": repeats.completed(),
                    "timed": repeats.timed(),
                })));
                for key in &keys {
                    let values = repeats.values(key);
                    let ends = intervals.of(&values);
                    let figures = [mean(&values), ends.map(|ends| ends[0]), ends.map(|ends| ends[1])];
                    row.extend(columns_of(key).into_iter().zip(figures.map(|figure| json!(figure))));
                }
                rows.push(row);
            }
        }
        let first =
            ["detector", "vertices"].into_iter().chain(parameter_columns(&rows)).chain(["mixing", "runs", "completed"]);
        let columns = first.map(str::to_owned).chain(keys.into_iter().flat_map(columns_of)).chain(["timed".to_owned()]);
        Table::new(columns.collect(), rows)
    }

    /// The summary for a terminal: a short table with one score.
    pub(crate) fn short_summary(&self, measure: Option<&str>) -> Result<String> {
        let key = self.chosen(measure)?;
        let settings = self.settings();
        let swept = swept(&settings, None);
        let files = settings::swept_files(&settings);
        let has_costs = self.attempts().any(|attempt| attempt.record.is_some());
        let mut headings = vec!["detector"];
        headings.extend(swept.iter().map(|swept| swept.parameter.name));
        headings.extend(files.iter().map(|(key, _)| key));
        headings.extend(["completed", heading(key).0]);
        if has_costs {
            headings.extend(["seconds ", "memory"]);
        }

        let mut intervals = Intervals::default();
        let mut lines = vec![headings.into_iter().map(str::to_owned).collect()];
        let mut notes = vec!["± gives Student's 95% interval of the mean, over the completed attempts."];
        for (place, setting) in settings.iter().enumerate() {
            for (detector, repeats) in setting.repeats(&self.detectors) {
                let mut line = vec![self.detectors[detector].clone()];
                line.extend(swept.iter().map(|swept| setting.shown(swept.parameter.name)));
                line.extend(files.iter().map(|(_, names)| names[place].clone()));
                line.push(format!("{}/{}", repeats.completed(), repeats.0.len()));
                let values: Vec<f64> = repeats.values(key).iter().map(|value| value / heading(key).1).collect();
                line.push(match (mean(&values), intervals.of(&values)) {
                    (Some(mean), Some([_, high])) => format!("{mean:.3} ± {:.3}", high - mean),
                    (Some(mean), None) => format!("{mean:.3}        "),
                    (None, _) => "-        ".to_owned(),
                });
                if has_costs {
                    line.extend(costs(&repeats));
                }
                if repeats.timed() == Some(Timed::Detection) && !notes.contains(&DETECTION_ALONE) {
                    notes.push(DETECTION_ALONE);
                }
                lines.push(line);
            }
        }
        Ok(format!("{}\n\n{}", aligned(&lines), notes.join("\n")))
    }
}

fn columns_of(key: &str) -> [String; 3] {
    ["", "_low", "_high"].map(|ending| format!("{key}{ending}"))
}

/// The mean time and memory.
fn costs(repeats: &Repeats) -> [String; 2] {
    let mark = if repeats.timed() == Some(Timed::Detection) { '†' } else { ' ' };
    [
        mean(&repeats.values("seconds")).map_or("- ".to_owned(), |seconds| format!("{seconds:.3}{mark}")),
        mean(&repeats.values("peak_memory")).map_or("-".to_owned(), |bytes| show_bytes(bytes as u64)),
    ]
}
