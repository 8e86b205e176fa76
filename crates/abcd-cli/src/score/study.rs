//! The scores of a study: every clustering of every run.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::io::{self, IsTerminal};

use abcd_analysis::internal::PlotFile;
use abcd_base::message::Message;
use abcd_study::internal::{TableFile, holds_runs, most_outliers, outcomes, score_for};
use abcd_study::{PlotOptions, ScoreOptions, SummaryOptions, Table};

use super::Args;
use crate::console;
use crate::failure::Failure;
use crate::progress::Overall;

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let plot_file = args.plot.as_deref().map(PlotFile::claim).transpose()?;
    let table_file = args.table.as_deref().map(TableFile::claim).transpose()?;
    let summing = summary_options(args);
    let drawing = plot_options(args)?;
    let study = score_for(&args.truth, &score_options(args)?, &summing, &drawing, &Overall::new(args.quiet))?;
    console::warn(study.warnings());
    if most_outliers(&study) > 0 && !args.quiet {
        console::note(args.outlier_line(most_outliers(&study)).trim_start());
    }

    let outcomes = LazyCell::new(|| outcomes(&study));
    let mut said = Said::default();
    if let Some(file) = table_file {
        file.write(&said.warn(outcomes.table(file.markup, &summing)?))?;
    }
    if let Some(file) = plot_file {
        file.write(&said.warn(outcomes.plot(&drawing)?))?;
    }
    let is_short = args.summary || !holds_runs(&args.truth);
    if is_short && !args.json && io::stdout().is_terminal() {
        return console::print(&said.warn(outcomes.short_summary(&summing)?));
    }
    let table: Table = if args.summary { said.warn(outcomes.summary(&summing)?) } else { study.rows() };
    if args.json { console::print_json(&table) } else { console::print(table.to_csv().trim_end()) }
}

/// The warnings that have been shown. A table and a summary have the same ones about a comparison.
#[derive(Default)]
struct Said(HashSet<Message>);

impl Said {
    /// Shows the new ones among a result's warnings, and returns the result.
    fn warn<T>(&mut self, (result, warnings): (T, Vec<Message>)) -> T {
        console::warn(warnings.into_iter().filter(|warning| self.0.insert(warning.clone())));
        result
    }
}

fn score_options(args: &Args) -> Result<ScoreOptions, Failure> {
    let mut options = ScoreOptions::default();
    options.found = args.found.clone();
    options.level = args.level.parse()?;
    options.outliers = args.outliers.parse()?;
    options.unclustered = args.unclustered.parse()?;
    options.reading = args.reading.reading(args.first_id);
    options.column = args.reading.column().map(str::to_owned);
    Ok(options)
}

fn summary_options(args: &Args) -> SummaryOptions {
    let mut options = SummaryOptions::default();
    options.measure = args.measure.clone();
    options.against = args.against.clone();
    options
}

fn plot_options(args: &Args) -> Result<PlotOptions, Failure> {
    let mut options = PlotOptions::default();
    options.measure = args.measure.clone();
    options.x = args.x.clone();
    options.bare = args.bare;
    if let Some(band) = &args.band {
        options.band = band.parse()?;
    }
    Ok(options)
}
