//! The scores of every run of a sweep.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use abcd_analysis::Scores;
use abcd_analysis::internal::PlotFile;
use abcd_core::Observer;
use abcd_io::Manifest;
use abcd_study::internal::{FileNames, Row, cells, csv_ending_with, runs_in_order};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Args, MEASURES, figure};
use crate::console::{self, count};
use crate::failure::Failure;
use crate::progress::Overall;

/// Smaller runs are scored side by side. Larger ones have all the threads, and the memory, to themselves.
const MOST_VERTICES_TO_SHARE: u32 = 1 << 20;
/// The runs tend to share their notes, so only the first are worth reading.
const NOTES_SHOWN: usize = 5;

/// One run, and what came of each name.
pub(super) struct Scored {
    pub folder: String,
    pub manifest: Manifest,
    /// The manifest's, with the files named as in the index.
    pub parameters: Value,
    pub outcomes: Vec<Outcome>,
}

/// What came of one name in one run.
#[derive(Clone)]
pub(super) enum Outcome {
    Missing,
    /// The cause. A detector that failed on one graph must not cost the scores of all the others.
    Refused(String),
    Scored(Scores),
}

impl Outcome {
    pub fn scores(&self) -> Option<&Scores> {
        if let Self::Scored(scores) = self { Some(scores) } else { None }
    }

    fn refusal(&self) -> Option<&str> {
        if let Self::Refused(cause) = self { Some(cause) } else { None }
    }
}

/// The scores of every file that has some.
pub(super) fn all_scores(runs: &[Scored]) -> impl Iterator<Item = &Scores> {
    runs.iter().flat_map(|run| &run.outcomes).filter_map(Outcome::scores)
}

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    if let Some(path) = args.found.iter().find(|path| path.is_absolute()) {
        return Err(Failure::Refused(format!(
            "{} must be a name to look for in each run folder of the sweep",
            path.display()
        )));
    }
    let plot = args.plot.as_deref().map(PlotFile::claim).transpose()?;
    let mut runs = read_runs(&args.truth)?;
    let bar = Overall::new(args.quiet);
    bar.stage_started("runs", runs.len());
    let score = |run: &mut Scored| {
        run.outcomes = score_run(args, &args.truth.join(&run.folder))?;
        bar.task_finished(Default::default());
        Ok::<_, Failure>(())
    };
    let is_small = |run: &&mut Scored| run.manifest.vertices <= MOST_VERTICES_TO_SHARE;
    let scored: Vec<_> = runs.par_iter_mut().filter(is_small).map(score).collect();
    let scored = scored
        .into_iter()
        .collect::<Result<(), _>>()
        .and_then(|()| runs.iter_mut().filter(|run| !is_small(run)).try_for_each(score));
    bar.stage_finished();
    scored?;

    let names: Vec<String> = args.found.iter().map(|path| path.display().to_string()).collect();
    require_scores(args, &runs, &names)?;
    args.require_column()?;
    warn(args, &runs, &names);
    let rows: Vec<Row> = runs.iter().flat_map(|run| rows(run, &names)).collect();
    if let Some(file) = plot {
        figure::draw(&runs, &names, args.measure.as_deref(), &file)?;
    }
    if args.json {
        return console::print_json(&rows);
    }
    let last = ["mixing", "file", "clusters"].into_iter().chain(MEASURES.map(|(key, _)| key));
    console::print(csv_ending_with(&rows, &last.collect::<Vec<_>>()).trim_end())
}

fn read_runs(sweep: &Path) -> Result<Vec<Scored>, Failure> {
    let listed = runs_in_order(sweep)?;
    let file_names = FileNames::new(&listed);
    let mut runs = Vec::new();
    for run in listed {
        let manifest = Manifest::read(&sweep.join(&run.folder))?;
        let parameters = file_names.parameters(&run, &manifest.parameters);
        runs.push(Scored { folder: run.folder, manifest, parameters, outcomes: Vec::new() });
    }
    Ok(runs)
}

fn score_run(args: &Args, folder: &Path) -> Result<Vec<Outcome>, Failure> {
    let paths: Vec<_> = args.found.iter().map(|name| folder.join(name)).collect();
    if !paths.iter().any(|path| path.exists()) {
        return Ok(vec![Outcome::Missing; paths.len()]);
    }
    let truth = args.truth(folder, &())?;
    let outcome = |path: &PathBuf| {
        if !path.exists() {
            return Ok(Outcome::Missing);
        }
        match args.score(&truth, path, &()) {
            Ok(scores) => Ok(Outcome::Scored(scores)),
            Err(Failure::Refused(cause)) => Ok(Outcome::Refused(cause)),
            Err(other) => Err(other),
        }
    };
    paths.iter().map(outcome).collect()
}

fn require_scores(args: &Args, runs: &[Scored], names: &[String]) -> Result<(), Failure> {
    if all_scores(runs).next().is_some() {
        return Ok(());
    }
    let sweep = args.truth.display();
    let names = names.join(" or ");
    let cause = match runs.iter().flat_map(|run| &run.outcomes).find_map(Outcome::refusal) {
        Some(first) => format!("no {names} in {sweep} can be scored; the first cause: {first}"),
        None => format!("no run in {sweep} has a file {names}; write each run's clustering into its folder"),
    };
    Err(Failure::Refused(cause))
}

fn warn(args: &Args, runs: &[Scored], names: &[String]) {
    let all = count(runs.len() as u64);
    for (place, name) in names.iter().enumerate() {
        let lacking: Vec<_> = runs.iter().filter(|run| matches!(run.outcomes[place], Outcome::Missing)).collect();
        if let Some(first) = lacking.first() {
            let lacking = count(lacking.len() as u64);
            console::warn(&[format!("{name} is missing from {lacking} of {all} runs, such as {}", first.folder)]);
        }
        let causes: Vec<_> = runs.iter().filter_map(|run| run.outcomes[place].refusal()).collect();
        if let Some(first) = causes.first() {
            let refused = count(causes.len() as u64);
            console::warn(&[format!(
                "{name} cannot be scored in {refused} of {all} runs, whose rows have no measures; the first cause: {first}"
            )]);
        }
    }
    let notes: BTreeSet<&String> = all_scores(runs).flat_map(|scores| &scores.notes).collect();
    console::warn(notes.iter().copied().take(NOTES_SHOWN));
    if notes.len() > NOTES_SHOWN {
        console::warn(&[format!("and {} more notes, which --json lists", count((notes.len() - NOTES_SHOWN) as u64))]);
    }
    let outliers = runs.iter().filter_map(|run| run.manifest.parameters.outliers).max().unwrap_or(0);
    if outliers > 0 && !args.quiet {
        console::note(args.outlier_line(outliers).trim_start());
    }
}

fn rows(run: &Scored, names: &[String]) -> Vec<Row> {
    let repeat = run.folder.rsplit_once("_r").and_then(|(_, repeat)| repeat.parse::<u64>().ok());
    let mut rows = Vec::new();
    for (name, outcome) in names.iter().zip(&run.outcomes) {
        let mut row = match outcome {
            Outcome::Missing => continue,
            Outcome::Refused(cause) => without_measures(cause),
            Outcome::Scored(scores) => cells(json!(scores)),
        };
        row.extend(cells(run.parameters.clone()));
        row.extend(cells(
            json!({ "folder": run.folder, "repeat": repeat, "mixing": run.manifest.mixing, "file": name }),
        ));
        rows.push(row);
    }
    rows
}

/// It has the keys of any other row, so that a reader of the JSON needs no special case.
fn without_measures(cause: &str) -> Row {
    let mut row = cells(json!(Scores::default()));
    for value in row.values_mut() {
        *value = Value::Null;
    }
    row.insert("notes".to_owned(), json!([cause]));
    row
}
