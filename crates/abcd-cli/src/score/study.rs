//! The scores of a study: every clustering of every run.

use std::io::{self, IsTerminal};

use abcd_analysis::internal::PlotFile;
use abcd_study::internal::{holds_runs, most_outliers, short_summary};
use abcd_study::{PlotOptions, ScoreOptions, Study};

use super::Args;
use crate::console;
use crate::failure::Failure;
use crate::progress::Overall;

pub(super) fn run(args: &Args) -> Result<(), Failure> {
    let plot = args.plot.as_deref().map(PlotFile::claim).transpose()?;
    let mut options = ScoreOptions::default();
    options.found = args.found.clone();
    options.level = args.level.parse()?;
    options.outliers = args.outliers.parse()?;
    options.unclustered = args.unclustered.parse()?;
    options.reading = args.reading.reading(args.first_id);
    options.column = args.reading.column().map(str::to_owned);
    let study = Study::score(&args.truth, &options, &Overall::new(args.quiet))?;
    console::warn(study.warnings());
    if most_outliers(&study) > 0 && !args.quiet {
        console::note(args.outlier_line(most_outliers(&study)).trim_start());
    }
    if let Some(file) = plot {
        draw(args, &study, &file)?;
    }

    let is_short = args.summary || !holds_runs(&args.truth);
    if is_short && !args.json && io::stdout().is_terminal() {
        return console::print(&short_summary(&study, args.measure.as_deref())?);
    }
    let table = if args.summary { study.summary() } else { study.rows() };
    if args.json { console::print_json(&table) } else { console::print(table.to_csv().trim_end()) }
}

fn draw(args: &Args, study: &Study, file: &PlotFile) -> Result<(), Failure> {
    let mut options = PlotOptions::default();
    options.measure = args.measure.clone();
    options.x = args.x.clone();
    if let Some(band) = &args.band {
        options.band = band.parse()?;
    }
    let (svg, warnings) = study.plot(&options)?;
    console::warn(warnings);
    Ok(file.write(&svg)?)
}
