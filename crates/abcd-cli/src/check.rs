//! `abcd check`.

use std::path::PathBuf;

use abcd_base::message::{Compose as _, Message};
use abcd_io::{Manifest, Measures, Report};
use abcd_study::CheckedRun;
use abcd_study::internal::{disconnected_communities, first_few, holds_runs};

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
  abcd check grid";

#[derive(clap::Args)]
pub struct Args {
    /// The run folder, or a sweep's folder or a folder of those to check each of its runs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Draw the degrees, the sizes, each community's mixing and the density between communities
    #[arg(long, value_name = "FILE.svg")]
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
    let report = args.threads.run(|| Ok(abcd_study::check_sweep(&args.folder, &Overall::new(false))?))?;
    // A folder's name is made safe to show on a terminal.
    let name = |run: &CheckedRun| run.folder.escape_debug().to_string();
    if args.json {
        console::print_json(&report)?;
    } else {
        let remark = |run: &CheckedRun| match disconnected_communities(run) {
            0 => String::new(),
            1 => "  (1 disconnected community)".to_owned(),
            several => format!("  ({} disconnected communities)", count(several)),
        };
        let rows: Vec<_> = report.runs.iter().map(|run| (run.verdict(), name(run) + &remark(run))).collect();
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

fn check_run(args: &Args) -> Result<(), Failure> {
    let progress = Progress::new(false);
    let report = args.threads.run(|| match &args.plot {
        Some(svg) => {
            signals::catch()?;
            Ok(abcd_analysis::check_and_plot(&args.folder, svg, &progress)?)
        }
        // Nothing is written, so signals keep their default: they end the check at once.
        None => Ok(abcd_io::check(&args.folder, &progress)?),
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
        ("edges", count(measures.edges)),
        ("communities", count(manifest.community_count())),
    ];
    rows.extend(summary::macro_count(manifest).map(|macros| ("macro communities", count(macros))));
    rows.extend(summary::outliers(manifest).map(|outliers| ("outliers", count(outliers))));
    for (name, mixing) in [
        ("mixing", Some(measures.mixing)),
        ("macro mixing", measures.macro_mixing),
        ("weight mixing", measures.weight_mixing),
    ] {
        rows.extend(mixing.map(|mixing| (name, format!("{mixing:.4}"))));
    }
    rows.extend([
        ("modularity", format!("{:.4}", measures.modularity)),
        ("components", count(measures.components)),
        ("isolated vertices", count(measures.isolated_vertices)),
        ("disconnected communities", count(measures.disconnected_communities)),
        ("fingerprint", measures.fingerprint.clone()),
        ("verdict", if ok { "ok" } else { "damaged" }.to_owned()),
    ]);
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
