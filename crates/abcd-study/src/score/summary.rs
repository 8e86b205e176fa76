//! A row for each setting and variant of a detector, with each measure's mean and interval.

use abcd_base::message::Message;
use abcd_system::memory::show_bytes;
use serde_json::{Value, json};

use super::Outcomes;
use super::likeness::Timing;
use super::measure::{OF_TIMES, Quantity, usual_keys};
use super::names::Names;
use super::paired::{Comparison, ENDINGS};
use super::rows::{clash, renamed};
use super::settings::{Repeats, Setting};
use super::steps::{LONGITUDINAL_AMI, STEPS_NOTE};
use super::student::{Intervals, mean};
use super::variant::{shown, varied};
use crate::error::Result;
use crate::sweep::index::parameter_columns;
use crate::table::{Row, Table, aligned, cells};

pub(super) const INTERVAL_NOTE: &str = "± gives Student's 95% interval of the mean, over the completed attempts.";

/// What a summary compares, and what a table shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SummaryOptions {
    /// The key of any numeric column of the rows. By default it is `ami`, or `onmi` for covers.
    pub measure: Option<String>,
    /// The detector to compare the others with, on the same graphs. `leiden:resolution=1` also picks its parameters.
    pub against: Option<String>,
}

impl Outcomes {
    /// The summary with the columns of any comparison, and the warnings of that.
    pub fn summary(&self, options: &SummaryOptions) -> Result<(Table, Vec<Message>)> {
        let (mut columns, mut rows) = self.means();
        if options.against.is_none() {
            return Ok((Table::new(columns, rows), Vec::new()));
        }
        let measure = self.chosen(options.measure.as_deref())?;
        let (comparisons, warnings) = self.compare(options.against.as_deref(), &measure)?;
        let stem = self.stem(&measure.key);
        let mut added = vec!["against".to_owned()];
        added.extend(ENDINGS.map(|ending| format!("{stem}_{ending}")));
        for (row, comparison) in rows.iter_mut().zip(comparisons) {
            let mut values = Vec::new();
            if let Some(comparison) = comparison {
                values.push(json!(comparison.opponent.spelled()));
                values.extend(comparison.cells());
            }
            values.resize(added.len(), Value::Null);
            row.extend(added.iter().cloned().zip(values));
        }
        columns.extend(added);
        Ok((Table::new(columns, rows), warnings))
    }

    pub(super) fn plain_summary(&self) -> Table {
        let (columns, rows) = self.means();
        Table::new(columns, rows)
    }

    /// How the names of a measure's columns start.
    fn stem(&self, key: &str) -> String {
        let metrics = self.metrics.iter().map(String::as_str).collect();
        if clash(key, &self.parameters(), &metrics).is_some() { renamed(key) } else { key.to_owned() }
    }

    /// The columns and the rows. New columns go last, since a script may count them.
    fn means(&self) -> (Vec<String>, Vec<Row>) {
        let mut further: Vec<&str> = OF_TIMES.into_iter().filter(|key| self.has(key)).collect();
        further.extend(self.metrics.iter().map(String::as_str));
        further.extend(self.has_steps().then_some(LONGITUDINAL_AMI));
        let keys: Vec<&str> = usual_keys().chain(further.iter().copied()).collect();
        let stems: Vec<String> = keys.iter().map(|key| self.stem(key)).collect();
        let parameters: Vec<&str> = self.parameters().into_iter().collect();
        let mut intervals = Intervals::default();
        let mut rows = Vec::new();
        for (setting, repeats) in self.all() {
            let mut row = identity(setting, repeats, &parameters);
            for (key, stem) in keys.iter().zip(&stems) {
                let values = setting.values(repeats, key);
                let ends = intervals.of(&values);
                let figures = [mean(&values), ends.map(|ends| ends[0]), ends.map(|ends| ends[1])];
                row.extend(columns_of(stem).into_iter().zip(figures.map(|figure| json!(figure))));
            }
            rows.push(row);
        }

        let first =
            ["detector", "vertices"].into_iter().chain(parameter_columns(&rows)).chain(["mixing", "runs", "completed"]);
        let mut columns: Vec<String> = first.map(str::to_owned).chain(usual_keys().flat_map(columns_of)).collect();
        columns.push("timed".to_owned());
        if self.settings.iter().any(|setting| setting.source.is_some()) {
            columns.push("source".to_owned());
        }
        columns.extend(parameters.into_iter().map(str::to_owned));
        columns.extend(further.into_iter().flat_map(|key| columns_of(&self.stem(key))));
        (columns, rows)
    }

    /// The summary for a terminal: a short table with one measure, and the warnings of any comparison.
    pub fn short_summary(&self, options: &SummaryOptions) -> Result<(String, Vec<Message>)> {
        let measure = self.chosen(options.measure.as_deref())?;
        let (comparisons, warnings) = self.compare(options.against.as_deref(), &measure)?;
        let names = Names::of(&self.settings.iter().collect::<Vec<_>>(), None);
        let parameters = varied(self.all().map(|(_, repeats)| &repeats.variant));
        let has_costs = self.all().any(|(_, repeats)| repeats.timed.is_some());

        let longitudinal =
            Some(Quantity::of(LONGITUDINAL_AMI)).filter(|own| self.has(&own.key) && own.key != measure.key);

        let mut headings = vec!["detector"];
        headings.extend(names.aspects.iter().map(|aspect| aspect.key));
        headings.extend(parameters.iter().map(String::as_str));
        headings.extend(["completed", &measure.heading]);
        let mut notes = vec![INTERVAL_NOTE.to_owned()];
        notes.extend(self.has_steps().then(|| STEPS_NOTE.to_owned()));
        if let Some(against) = &options.against {
            headings.extend(["difference", "Holm's p", "wins"]);
            notes.push(format!("The difference is from {against} on the same graphs, and p is the paired t-test's."));
        }
        headings.extend(longitudinal.iter().map(|own| own.heading.as_str()));
        if has_costs {
            headings.extend(["seconds ", "memory"]);
        }

        let mut intervals = Intervals::default();
        let mut comparisons = comparisons.into_iter();
        let mut lines = vec![headings.into_iter().map(str::to_owned).collect()];
        for (place, setting) in self.settings.iter().enumerate() {
            for (repeats, comparison) in setting.repeats.iter().zip(&mut comparisons) {
                let variant = &repeats.variant;
                let mut line = vec![variant.detector.clone()];
                line.extend(names.cells(place));
                line.extend(parameters.iter().map(|name| variant.parameters.get(name).map(shown).unwrap_or_default()));
                line.push(format!("{}/{}", repeats.completed.len(), repeats.runs));
                let values = setting.values(repeats, &measure.key);
                line.push(with_margin(mean(&values), intervals.of(&values), measure.unit));
                if options.against.is_some() {
                    line.extend(comparison.map(|own| comparison_cells(&own, measure.unit)).unwrap_or_default());
                }
                if let Some(longitudinal) = &longitudinal {
                    let values = setting.values(repeats, &longitudinal.key);
                    line.push(with_margin(mean(&values), intervals.of(&values), longitudinal.unit));
                }
                let mark = repeats.timed.and_then(Timing::mark);
                if has_costs {
                    line.extend(costs(setting, repeats, mark.map_or(' ', |(mark, _)| mark)));
                }
                if let Some((_, note)) = mark
                    && !notes.iter().any(|known| known == note)
                {
                    notes.push(note.to_owned());
                }
                lines.push(line);
            }
        }
        Ok((format!("{}\n\n{}", aligned(&lines), notes.join("\n")), warnings))
    }
}

/// The cells that say what a row is of. `parameters` are the names of all the detectors' parameters.
fn identity(setting: &Setting, repeats: &Repeats, parameters: &[&str]) -> Row {
    let mut row = cells(&setting.parameters);
    row.remove("seed");
    row.extend(cells(json!({
        "detector": repeats.variant.detector,
        "mixing": setting.place(repeats, "mixing"),
        "runs": repeats.runs,
        "completed": repeats.completed.len(),
        "timed": repeats.timed,
    })));
    if let Some(source) = &setting.source {
        row.insert("source".to_owned(), json!(source));
    }
    row.extend(parameters.iter().map(|&name| (name.to_owned(), json!(repeats.variant.parameters.get(name)))));
    row
}

fn columns_of(key: &str) -> [String; 3] {
    ["", "_low", "_high"].map(|ending| format!("{key}{ending}"))
}

fn with_margin(mean: Option<f64>, interval: Option<[f64; 2]>, unit: f64) -> String {
    match (mean, interval) {
        (Some(mean), Some([_, high])) => format!("{:.3} ± {:.3}", mean / unit, (high - mean) / unit),
        (Some(mean), None) => format!("{:.3}        ", mean / unit),
        (None, _) => "-        ".to_owned(),
    }
}

fn comparison_cells(comparison: &Comparison, unit: f64) -> [String; 3] {
    let p = match comparison.p_holm {
        Some(..0.001) => "< 0.001".to_owned(),
        Some(p) => format!("{p:.3}"),
        None => "-".to_owned(),
    };
    let wins = format!("{}/{}", comparison.wins, comparison.pairs);
    [with_margin(comparison.difference, comparison.interval, unit), p, wins]
}

/// The mean time, with its mark, and the mean memory.
fn costs(setting: &Setting, repeats: &Repeats, mark: char) -> [String; 2] {
    [
        mean(&setting.values(repeats, "seconds")).map_or("- ".to_owned(), |seconds| format!("{seconds:.3}{mark}")),
        mean(&setting.values(repeats, "peak_memory")).map_or("-".to_owned(), |bytes| show_bytes(bytes as u64)),
    ]
}
