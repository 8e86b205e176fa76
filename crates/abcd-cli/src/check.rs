//! `abcd check`.

use std::path::PathBuf;

use abcd_analysis::CheckOptions;
use abcd_base::message::{Compose as _, Message};
use abcd_io::{Manifest, Measures, Report};
use abcd_study::CheckedRun;
use abcd_study::internal::{check_sweep_with, disconnected_communities, first_few, holds_runs};

use crate::console::{self, count};
use crate::failure::Failure;
use crate::process::Threads;
use crate::progress::{Overall, Progress};
use crate::{signals, summary};

pub const EXAMPLES: &str = "\
Examples:
  abcd check graph
  abcd check graph --json
  abcd check graph --plot graph.svg
  abcd check graph --clustering-coefficient
  abcd check grid";

#[derive(clap::Args)]
pub struct Args {
    /// The run folder, or a sweep's folder or a folder of those to check each of its runs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Measure the mean local clustering coefficient, even if the run was not generated with one
    #[arg(long)]
    clustering_coefficient: bool,
    /// Draw the degrees, the sizes, each community's mixing, the density between communities, any clustering coefficient by degree, and any steps
    #[arg(long, value_name = "FILE.svg|pdf|png")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if holds_runs(&args.folder) { check_sweep(args) } else { check_run(args) }
}

fn check_sweep(args: &Args) -> Result<(), Failure> {
    if args.plot.is_some() {
        return Err(Failure::Refused(format!(
            "--plot draws one run, and {} is a sweep or a folder of runs; name one of the run folders in it",
            args.folder.display()
        )));
    }
    let report =
        args.threads.run(|| Ok(check_sweep_with(&args.folder, args.clustering_coefficient, &Overall::new(false))?))?;
    // A folder's name is made safe to show on a terminal.
    let name = |run: &CheckedRun| run.folder.escape_debug().to_string();
    if args.json {
        console::print_json(&report)?;
    } else {
        let rows: Vec<_> = report.runs.iter().map(|run| (run.verdict(), name(run) + &remarks(run))).collect();
        console::print(&console::table(&rows))?;
    }
    if report.ok {
        return Ok(());
    }
    let faults: Vec<_> =
        report.runs.iter().filter_map(|run| Some(Message::new(run.first_fault()?).about(name(run)))).collect();
    let [faulty, all] = [faults.len(), report.runs.len()].map(|runs| count(runs as u64));
    let faults = console::indented(&first_few(faults));
    Err(Failure::Failed(format!("{} fails the check in {faulty} of {all} runs{faults}", args.folder.display())))
}

/// What a sweep's table says after a run's name.
fn remarks(run: &CheckedRun) -> String {
    let mut remarks = Vec::new();
    if let Some(coefficient) = run.report().and_then(|report| report.measures.as_ref()?.clustering_coefficient) {
        remarks.push(format!("clustering coefficient {coefficient:.4}"));
    }
    match disconnected_communities(run) {
        0 => {}
        1 => remarks.push("1 disconnected community".to_owned()),
        several => remarks.push(format!("{} disconnected communities", count(several))),
    }
    if remarks.is_empty() { String::new() } else { format!("  ({})", remarks.join(", ")) }
}

fn check_run(args: &Args) -> Result<(), Failure> {
    let mut options = CheckOptions::default();
    options.clustering_coefficient = args.clustering_coefficient;
    options.plot.clone_from(&args.plot);
    let progress = Progress::new(false);
    let report = args.threads.run(|| {
        // Without a plot nothing is written, so signals keep their default: they end the check at once.
        if args.plot.is_some() {
            signals::catch()?;
        }
        Ok(abcd_analysis::check_with(&args.folder, &options, &progress)?)
    });
    progress.finish();
    let report = report?;
    if args.json {
        console::print_json(&report)?;
    } else if let Some(measures) = &report.measures {
        let manifest = Manifest::read(&args.folder)?;
        console::print(&table(measures, &manifest, report.ok))?;
    }
    if report.ok { Ok(()) } else { Err(Failure::Failed(complaint(args, &report))) }
}

fn table(measures: &Measures, manifest: &Manifest, ok: bool) -> String {
    let mut rows = vec![
        ("vertices", count(measures.vertices)),
        (summary::edges_label(manifest.is_directed()), count(measures.edges)),
        ("communities", count(manifest.community_count())),
    ];
    rows.extend(summary::macro_count(manifest).map(|macros| ("macro communities", count(macros))));
    rows.extend(summary::outliers(manifest).map(|outliers| ("outliers", count(outliers))));
    for (name, share) in [
        ("mixing", Some(measures.mixing)),
        ("macro mixing", measures.macro_mixing),
        ("weight mixing", measures.weight_mixing),
        ("clustering coefficient", measures.clustering_coefficient),
    ] {
        rows.extend(share.map(|share| (name, format!("{share:.4}"))));
    }
    rows.extend([
        ("modularity", format!("{:.4}", measures.modularity)),
        ("components", count(measures.components)),
        ("isolated vertices", count(measures.isolated_vertices)),
        ("disconnected communities", count(measures.disconnected_communities)),
        ("fingerprint", measures.fingerprint.clone()),
    ]);
    rows.extend(measures.steps.map(|steps| ("steps replayed", count(steps))));
    rows.push(("verdict", if ok { "ok" } else { "damaged" }.to_owned()));
    console::table(&rows)
}

fn complaint(args: &Args, report: &Report) -> String {
    let mut lines = vec![format!("{} fails the check", args.folder.display())];
    lines.extend(report.violations.iter().map(|violation| format!("  {violation}")));
    let unlisted = report.violation_count - report.violations.len() as u64;
    if unlisted > 0 {
        lines.push(format!("  and {} more", count(unlisted)));
    }
    lines.join("\n")
}
