//! `abcd sweep`: a run folder for each point of a grid, and an index of them.

mod check;
pub mod file_names;
mod folder;
mod grid;
pub mod index;
mod point;
mod range;
mod runs;
mod work;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use check::check;
use folder::SweepFolder;
use grid::Grid;
use point::Setting;
use rayon::prelude::*;
pub use runs::{is_sweep, runs_in_order};
use work::Job;

use crate::console::{self, bytes, count};
use crate::failure::Failure;
use crate::layout_flags::LayoutFlags;
use crate::process::Threads;
use crate::signals;

pub const EXAMPLES: &str = "\
A flag of the graph takes one value, a list A,B,C or a range START:STOP:STEP. Every combination is built, up to 100,000
graphs. Each graph's seed comes from --seed and its own parameters. A rerun skips finished points.

Examples:
  abcd sweep -n 10k --xi 0.1:0.9:0.1 --repeats 5 --seed 1 -o grid
  abcd sweep -n 10k,100k --mu 0.2,0.4 --model configuration,chung-lu -o grid
  abcd sweep -n 1M:5M:1M --dry-run";

/// Points tend to share their warnings and refusals, so only the first are worth reading.
const NOTES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grid: Grid,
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

/// What the unfinished points are expected to take.
#[derive(serde::Serialize)]
struct Forecast {
    points: u64,
    finished: u64,
    edges: u64,
    memory: u64,
    disk: u64,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref();
    if output == Some(Path::new("-")) {
        return Err(Failure::Refused("-o is -, but a sweep cannot go to standard output; give -o a folder".to_owned()));
    }
    if args.repeats == 0 {
        return Err(Failure::Refused("--repeats is 0; it must be at least 1".to_owned()));
    }
    args.threads.run(|| {
        let settings = settings(args)?;
        let recorded = output.map(|path| folder::recorded_seed(path, args.force)).transpose()?.flatten();
        let given = settings.iter().find_map(|setting| setting.options.seed);
        if let Some((given, recorded)) =
            given.zip(recorded).filter(|(given, recorded)| given != recorded && !args.force)
        {
            return Err(Failure::Refused(format!(
                "--seed is {given}, and the sweep in this folder has the seed {recorded}; add --force to change it, \
                 or give -o another folder"
            )));
        }
        let base_seed = given.or(recorded).unwrap_or_else(abcd_core::internal::random_seed);
        let jobs = jobs(args, &settings, base_seed)?;
        let pending: Vec<_> = jobs.iter().filter(|job| job.manifest.get().is_none()).collect();
        let forecast = Forecast::new(jobs.len(), &pending, output)?;
        warn(settings.iter().flat_map(|setting| setting.warnings.iter().map(|warning| (&setting.name, warning))));
        let Some(path) = output.filter(|_| !args.dry_run) else {
            return if args.json { console::print_json(&forecast) } else { console::print(&forecast.table()) };
        };

        signals::catch()?;
        let folder = SweepFolder::claim(path, base_seed, args.force)?;
        let rows = || jobs.iter().filter_map(|job| Some(index::row(&job.point, job.manifest.get()?)));
        // Written first too, so that after a kill it lists no run that has since been replaced.
        folder.write_index(&index::csv(rows()))?;
        let worked = work::run(&pending, folder.path, args.force, args.quiet);
        let indexed = folder.write_index(&index::csv(rows()));
        let listed: BTreeSet<_> =
            jobs.iter().filter(|job| job.manifest.get().is_some()).map(|job| job.point.name.as_str()).collect();
        console::warn(&runs::left_out(path, &listed));
        let whole = listed.len() as u64;
        if let Err(Failure::Interrupted) = worked {
            let kept = format!("{} of {} points are whole", count(whole), count(forecast.points));
            return Err(Failure::InterruptedAfter(format!("{kept}, and the same command builds the rest")));
        }
        worked.and(indexed)?;

        warn(pending.iter().flat_map(|job| {
            let warnings = job.manifest.get().into_iter().flat_map(|manifest| &manifest.warnings);
            warnings.filter(|warning| !job.point.setting.warnings.contains(warning)).map(|new| (&job.point.name, new))
        }));
        if !args.quiet {
            console::note(&console::table(&[
                ("points", count(forecast.points)),
                ("built", count(whole - forecast.finished)),
                ("skipped", count(forecast.finished)),
                ("base seed", base_seed.to_string()),
                ("written to", path.display().to_string()),
            ]));
        }
        if args.json {
            console::print_json(&rows().collect::<Vec<_>>())?;
        }
        let refused = notes(pending.iter().filter_map(|job| Some((&job.point.name, job.refusal.get()?))));
        if refused.is_empty() {
            return Ok(());
        }
        Err(Failure::Refused(format!("these points could not be built\n  {}", refused.join("\n  "))))
    })
}

/// Validates every combination. Those that resolve to the same parameters count once.
fn settings(args: &Args) -> Result<Vec<Setting>, Failure> {
    let validate = |parser: &mut clap::Command, combination: &grid::Combination| {
        let options = grid::parse(parser, combination)?.config()?.options;
        Setting::new(options, &args.layout).map_err(|failure| match failure {
            Failure::Refused(cause) if !combination.is_empty() => {
                Failure::Refused(format!("{cause}\n  at the point {}", combination.join(" ".as_ref()).display()))
            }
            other => other,
        })
    };
    let checked: Vec<_> = args.grid.combinations(args.repeats)?.par_iter().map_init(grid::parser, validate).collect();
    let mut settings = checked.into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut names = HashSet::new();
    settings.retain(|setting| names.insert(setting.name.clone()));
    Ok(settings)
}

/// Every point, with its manifest if it is finished.
fn jobs<'a>(args: &Args, settings: &'a [Setting], base_seed: u64) -> Result<Vec<Job<'a>>, Failure> {
    let points = settings.iter().flat_map(|setting| (1..=args.repeats).map(move |at| setting.point(base_seed, at)));
    let job = |point: point::Point<'a>| {
        let finished = match args.output.as_ref().map_or(Ok(None), |sweep| point.finished(sweep)) {
            Ok(finished) => finished,
            Err(_) if args.force => None,
            Err(cause) => {
                return Err(Failure::Refused(format!("{cause}; add --force to replace it, or give -o another folder")));
            }
        };
        Ok(Job { point, manifest: finished.map_or_else(OnceLock::new, OnceLock::from), refusal: OnceLock::new() })
    };
    points.map(job).collect()
}

fn notes<'a>(mut all: impl Iterator<Item = (&'a String, &'a String)>) -> Vec<String> {
    let mut lines: Vec<_> = all.by_ref().take(NOTES_SHOWN).map(|(name, note)| format!("{name}: {note}")).collect();
    lines.extend(all.next().map(|_| format!("and {} more", count(all.count() as u64 + 1))));
    lines
}

fn warn<'a>(all: impl Iterator<Item = (&'a String, &'a String)>) {
    console::warn(&notes(all));
}

impl Forecast {
    /// Refuses a sweep that has no room.
    fn new(points: usize, pending: &[&Job], output: Option<&Path>) -> Result<Self, Failure> {
        let settings = || pending.iter().map(|job| job.point.setting);
        let largest = settings().max_by_key(|setting| setting.estimate.memory);
        let (name, memory) = largest.map_or(("", 0), |setting| (&setting.name, setting.estimate.memory));
        let disk = settings().map(|setting| setting.disk).fold(0, u64::saturating_add);
        let refuse = |need: String, available, remedy: &str| {
            Err(Failure::Refused(format!("{need}, and {} is available; {remedy}", bytes(available))))
        };
        if let Some(available) = abcd_engine::memory::available_memory().filter(|&available| memory > available) {
            let remedy = "leave it out, and build it with abcd generate --memory SIZE --scratch DIR";
            return refuse(format!("{name} needs about {} of memory", bytes(memory)), available, remedy);
        }
        if let Some(free) = output.and_then(|folder| abcd_io::internal::disk_shortage(folder, disk)) {
            let way_round = abcd_io::internal::DISK_WAY_ROUND;
            let remedy = &format!("ask for fewer or smaller graphs, or give -o a folder on another disk. {way_round}");
            return refuse(format!("the sweep needs about {} of disk", bytes(disk)), free, remedy);
        }
        let edges = settings().map(|setting| setting.estimate.edges).fold(0, u64::saturating_add);
        Ok(Self { points: points as u64, finished: (points - pending.len()) as u64, edges, memory, disk })
    }

    fn table(&self) -> String {
        console::table(&[
            ("points", count(self.points)),
            ("finished", count(self.finished)),
            ("edges to build", format!("about {}", count(self.edges))),
            ("memory", format!("about {} for the largest", bytes(self.memory))),
            ("disk", format!("about {}", bytes(self.disk))),
        ])
    }
}
