//! `abcd sweep`: a run folder for each point of a grid, and an index of them.

use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Flags, Message};
use abcd_study::internal::{first_few, plan_sweep};
use abcd_study::{Forecast, Sweep, Swept};

use crate::console::{self, bytes, count};
use crate::failure::Failure;
use crate::flags::GridFlags;
use crate::layout_flags::LayoutFlags;
use crate::process::Threads;
use crate::progress::Overall;
use crate::signals;

pub const EXAMPLES: &str = "\
A flag of the graph takes one value, a list A,B,C or a range START:STOP:STEP. Every combination is built, up to 100,000
graphs. Each graph's seed comes from --seed and its own parameters. A rerun skips finished points.

Examples:
  abcd sweep -n 10k --xi 0.1:0.9:0.1 --repeats 5 --seed 1 -o grid
  abcd sweep -n 10k,100k --mu 0.2,0.4 --model configuration,chung-lu -o grid
  abcd sweep -n 1M:5M:1M --dry-run";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grid: GridFlags,
    /// Graphs for each combination, each with its own seed
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true, help_heading = "Graph")]
    #[arg(value_parser = crate::count::parse)]
    repeats: u64,

    /// The folder for the runs and index.csv
    #[arg(short, long, value_name = "DIR", required_unless_present = "dry_run", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    layout: LayoutFlags,
    /// Replace runs that were made with another seed or layout, and take over what a sweep on another machine left
    #[arg(long, help_heading = "Output")]
    force: bool,

    #[command(flatten, next_help_heading = "Running")]
    threads: Threads,
    /// Validate, and print the number of points and the expected edges, memory and disk
    #[arg(long, help_heading = "Running")]
    dry_run: bool,
    /// Print the index as JSON
    #[arg(long, help_heading = "Running")]
    json: bool,
    /// Show no progress and no summary
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref();
    if output == Some(Path::new("-")) {
        return Err(Failure::Refused("-o is -, but a sweep cannot go to standard output; give -o a folder".to_owned()));
    }
    let grid = args.grid.grid()?.repeats(args.repeats);
    args.threads.run(|| {
        let sweep = plan_sweep(&grid, output, args.layout.unvalidated(), args.force)?;
        console::warn(sweep.messages());
        let forecast = sweep.forecast();
        match output {
            Some(path) if !args.dry_run => build(args, sweep, path),
            _ if args.json => console::print_json(&forecast),
            _ => console::print(&table(forecast)),
        }
    })
}

fn build(args: &Args, sweep: Sweep, path: &Path) -> Result<(), Failure> {
    let Forecast { points, finished, .. } = sweep.forecast();
    signals::catch()?;
    let swept = sweep.build(&Overall::new(args.quiet))?;
    console::warn(&swept.messages);
    if !args.quiet {
        console::note(&console::table(&[
            ("points", count(points)),
            ("built", count(swept.runs.len() as u64 - finished)),
            ("skipped", count(finished)),
            ("base seed", swept.base_seed.to_string()),
            ("written to", path.display().to_string()),
        ]));
    }
    if args.json {
        console::print_json(&swept.index)?;
    }
    require_all_built(&swept)
}

pub fn require_all_built(swept: &Swept) -> Result<(), Failure> {
    if swept.refused.is_empty() {
        return Ok(());
    }
    let causes = swept.refused.iter().map(|(folder, error)| Message::new(error.worded(&Flags)).about(folder));
    Err(Failure::Refused(format!("these points could not be built{}", console::indented(&first_few(causes)))))
}

fn table(forecast: Forecast) -> String {
    console::table(&[
        ("points", count(forecast.points)),
        ("finished", count(forecast.finished)),
        ("edges to build", format!("about {}", count(forecast.edges))),
        ("memory", format!("about {} for the largest", bytes(forecast.memory))),
        ("disk", format!("about {}", bytes(forecast.disk))),
    ])
}
