//! `abcd detect`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use abcd_study::internal::{Invocation, needs_of, record_detection};
use abcd_study::{DetectOptions, Detection, Detector, DetectorParameter, Metric};

use crate::console::{self, count};
use crate::failure::Failure;
use crate::progress::Overall;
use crate::reading::ReadingFlags;
use crate::{budget, signals};

pub const EXAMPLES: &str = "\
A detector is a baseline from igraph (leiden, louvain, infomap or propagation), or NAME=COMMAND.
No shell runs. In the command, these are filled in:
  {edges}        the graph's file
  {edges:FORMAT} the graph in that format, such as metis or sg; it is written for the attempts, and then removed
  {output}       the file to write the clustering to; without it, the standard output is the clustering
  {folder}       an empty folder, for a program that names its own files
  {seed}         the graph's seed
  {seed32}       a seed from 1 to 2^31 - 1, which NumPy and scikit-learn take
  {vertices}     its number of vertices
  {communities}  its number of communities
  {run}          the run's folder
  {NAME}         the value of --set NAME
On a run with steps, a detector runs on each snapshot. One with {run} runs once, and leaves 0.txt, 1.txt, ... in {folder}.
Each attempt is recorded under found/ in its run's folder, and a rerun skips it.

Examples:
  abcd detect grid leiden louvain
  abcd detect grid 'mine=python mine.py {edges} {output}' --timeout 60 --memory 4GB
  abcd detect grid 'fast=./fast {edges:sg} {output}' --scratch /tmp/edges
  abcd detect grid leiden --set resolution=0.5:2:0.5
  abcd detect grid 'fast=./fast {edges:sg} {output}' --set threads=1,2,4 --trials 3 --metric 'seconds=took (\\S+) s'
  abcd detect changing leiden 'track=python track.py {run} {folder}'
  abcd detect grid 'map=infomap {edges} {folder} --clu --two-level' --shard 2/8";

#[derive(clap::Args)]
pub struct Args {
    /// A sweep's folder, a run folder, or a folder of those
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// A baseline's name, or NAME=COMMAND
    #[arg(value_name = "DETECTOR", required = true)]
    detectors: Vec<String>,

    /// A parameter of the detectors, with lists and ranges as in a sweep; threads=… also limits each attempt's cores
    #[arg(long, value_name = "NAME=A,B,…", value_parser = named, help_heading = "Experiment")]
    set: Vec<(String, String)>,
    /// Make each attempt N times, with the detectors taking turns
    #[arg(long, value_name = "N", help_heading = "Experiment")]
    trials: Option<u32>,
    /// A column from the first group of the last match in the messages; seconds or milliseconds is the attempt's time
    #[arg(long, value_name = "NAME=REGEX", value_parser = named, help_heading = "Experiment")]
    metric: Vec<(String, String)>,

    /// The most time for one attempt, in seconds or as 10m or 2h
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = time, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// The most memory for one attempt with its children, such as 4GB [default: most of what is available]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = budget::size, help_heading = "Limits")]
    memory: Option<u64>,

    #[command(flatten, next_help_heading = "Clusterings")]
    reading: ReadingFlags,
    /// The id that the programs give the first vertex [default: told from the ids]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1), help_heading = "Clusterings")]
    first_id: Option<u32>,
    /// How the clustering's name ends, if a program writes several files into {folder}
    #[arg(long, value_name = "ENDING", help_heading = "Clusterings")]
    result: Option<String>,

    /// Attempts to run at once; with more than one, they disturb each other's times
    #[arg(short, long, value_name = "N", default_value = "1", help_heading = "Running")]
    jobs: usize,
    /// Make only share I of N, for a job array; I may count from 0 or from 1
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = "Running")]
    shard: Option<(u64, u64)>,
    /// Write the edge files that the runs lack here, one graph at a time [default: hidden in each run's folder]
    #[arg(long, value_name = "DIR", help_heading = "Running")]
    scratch: Option<PathBuf>,
    /// Make the failed attempts again
    #[arg(long, help_heading = "Running")]
    retry: bool,
    /// Make every attempt again, and set aside these detectors' attempts with other trials or values
    #[arg(long, help_heading = "Running")]
    force: bool,
    /// Show no progress and no summary
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

/// `call` is this command, for the folder's script. `python` is the interpreter that runs this command, if one does.
pub fn run(args: &Args, mut call: Invocation, python: Option<&Path>) -> Result<(), Failure> {
    let detectors = args.detectors.iter().map(|text| detector(text)).collect::<Result<Vec<_>, _>>()?;
    let mut options = DetectOptions::default();
    for (name, list) in &args.set {
        options.parameters.push(DetectorParameter::list(name, list)?);
    }
    for (name, pattern) in &args.metric {
        options.metrics.push(Metric::new(name, pattern)?);
    }
    options.trials = args.trials;
    options.timeout = args.timeout;
    options.memory = args.memory;
    options.jobs = Some(args.jobs);
    options.shard = args.shard;
    options.scratch = args.scratch.clone();
    options.retry = args.retry;
    options.force = args.force;
    options.result = args.result.clone();
    options.reading = args.reading.reading(args.first_id);
    options.column = args.reading.column().map(str::to_owned);
    options.python = python.map(Path::to_owned);
    let detection = Detection::plan(&args.folder, &detectors, &options)?;
    console::warn(detection.warnings());
    signals::catch()?;
    call.needs = needs_of(&detection);
    if args.force {
        call.switch_on("force");
    }
    if args.retry {
        call.switch_on("retry");
    }
    console::warn(record_detection(&args.folder, &call, &[]));
    let detected = detection.run(&Overall::new(args.quiet))?;
    console::warn(&detected.warnings);
    if !args.quiet {
        console::note(&console::table(&[
            ("attempts", count(detected.attempts)),
            ("made", count(detected.made)),
            ("skipped", count(detected.attempts - detected.made)),
            ("succeeded", count(detected.succeeded)),
        ]));
    }
    if detected.never_succeeded.is_empty() {
        return Ok(());
    }
    let remedy = if detected.made < detected.attempts && !args.retry {
        "; to make recorded attempts again, give --retry"
    } else {
        ""
    };
    Err(Failure::Failed(format!("{} never succeeded{remedy}", detected.never_succeeded.join(", "))))
}

fn detector(text: &str) -> Result<Detector, abcd_study::Error> {
    match text.split_once('=') {
        // In `run --depth=2 {edges}`, what stands before the sign is no name.
        Some((name, command)) if !name.contains(" -") && !name.contains('{') => {
            abcd_study::internal::named_detector(name.trim(), command.trim())
        }
        _ => Detector::baseline(text),
    }
}

fn named(text: &str) -> Result<(String, String), String> {
    let (name, rest) = text.split_once('=').ok_or("expected a name, and then =")?;
    Ok((name.trim().to_owned(), rest.to_owned()))
}

fn time(text: &str) -> Result<Duration, String> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let scale = match unit {
        "ms" => 1e-3,
        "" | "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        "d" => 86_400.0,
        _ => f64::NAN,
    };
    let seconds = number.trim().parse::<f64>().unwrap_or(f64::NAN) * scale;
    Duration::try_from_secs_f64(seconds).map_err(|_| "expected a time such as 90, 0.5, 10m or 2h".to_owned())
}

fn shard(text: &str) -> Result<(u64, u64), String> {
    let numbers = text.split_once('/').and_then(|(share, shares)| Some((share.parse().ok()?, shares.parse().ok()?)));
    numbers.ok_or_else(|| "expected I/N, such as 2/8".to_owned())
}
