//! `abcd generate`.

use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use abcd_core::internal::{EstimateInternals as _, ParametersInternals as _, ScratchInternals as _};
use abcd_core::{Parameters, Scratch};
use abcd_io::internal::{
    ConfigInternals as _, GeneratedInternals as _, LayoutInternals as _, OptionsInternals as _, RunFiles,
    RunFolderInternals as _, step_count, unwritten_run,
};
use abcd_io::{Footprint, Generated, GeneratedRef, Layout, Manifest, Options, RunFolder};
use clap::ArgGroup;
use serde::Serialize;

use crate::budget::Budget;
use crate::console::{self, bytes, count};
use crate::failure::Failure;
use crate::flags::{GraphFlags, common_first};
use crate::layout_flags::LayoutFlags;
use crate::process::{self, Threads};
use crate::progress::Progress;
use crate::timings::Timings;
use crate::{signals, summary};

pub const EXAMPLES: &str = "\
A count may be typed 10000000, 10M, 1e7 or 10_000_000. A sequence's FILE has one value a line, a csv column or a .npy
array, and - is standard input.

Examples:
  abcd generate -n 1M -o graph
  abcd generate -n 10M --avg-degree 25 --max-degree 500 --mu 0.2 --seed 1 -o graph
  abcd generate --degrees degrees.txt --sizes sizes.txt --xi 0.3 -o graph
  abcd generate -n 100M --format parquet --parts 16 -o graph
  abcd generate -n 1M --directed --out-degrees even --mu 0.3 -o digraph
  abcd generate -n 1M --edge-sizes 0,0.4,0.3,0.2,0.1 --purity strict -o hypergraph
  abcd generate -n 1M --format csv -o - | head";

#[derive(clap::Args)]
#[command(group = ArgGroup::new("destination").args(["output", "no_output", "dry_run"]).required(true).multiple(true))]
#[command(mut_args = common_first)]
pub struct Args {
    #[command(flatten)]
    graph: GraphFlags,

    /// The run folder to write, or - for the edges on standard output
    #[arg(short, long, value_name = "DIR", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Build the whole graph and write nothing; its rows are left unmerged
    #[arg(long, conflicts_with = "output", help_heading = "Output")]
    no_output: bool,
    #[command(flatten)]
    layout: LayoutFlags,
    /// Replace an earlier run in the folder, and take over what a run on another machine left there or in --scratch
    #[arg(long, help_heading = "Output")]
    force: bool,

    #[command(flatten, next_help_heading = "Running")]
    threads: Threads,
    #[command(flatten)]
    budget: Budget,
    /// Validate, and print the expected edges, memory and disk
    #[arg(long, help_heading = "Running")]
    dry_run: bool,
    /// Print the manifest, stage timings and peak memory as JSON
    #[arg(long, help_heading = "Running")]
    json: bool,
    /// Show no progress and no summary
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

/// What `--json` prints after a run.
#[derive(Serialize)]
struct Outcome<'a> {
    #[serde(flatten)]
    manifest: &'a Manifest,
    threads: usize,
    peak_memory: Option<u64>,
    #[serde(flatten)]
    timings: &'a Timings,
}

/// What a run is expected to take, and what `--dry-run` prints.
#[derive(Serialize)]
struct Forecast<'a> {
    parameters: Options,
    vertices: u32,
    edges: u64,
    communities: u64,
    memory: u64,
    disk: u64,
    scratch: u64,
    warnings: &'a [String],
    #[serde(skip)]
    has_cover: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let start = Instant::now();
    let is_piped = args.output.as_deref() == Some(Path::new("-"));
    let path = args.output.as_deref().filter(|_| !is_piped);
    if let Some(memory) = args.budget.memory {
        abcd_system::memory::believe(memory);
    }
    args.threads.run(|| {
        let config = args.graph.config()?;
        let parameters = args.budget.parameters(config.options.clone())?;
        let layout = args.layout.layout(&parameters)?;
        if is_piped {
            require_pipeable(args, &parameters, layout)?;
            layout.require_one_file(&parameters)?;
        }
        let footprint = if args.no_output { Footprint::default() } else { layout.footprint(&parameters)? };
        let mut forecast = Forecast::new(&parameters, footprint, &args.budget);
        if is_piped {
            forecast.disk = 0;
        }
        parameters.require_countable()?;
        forecast.require_memory(&args.budget)?;
        args.budget.examine(&parameters, path.map(|path| (path, footprint.least_disk)))?;
        if args.dry_run {
            if let Some(path) = path {
                RunFolder::examine(path, &parameters, layout, args.force)?;
            }
            console::warn(parameters.warnings());
            return if args.json { console::print_json(&forecast) } else { console::print(&forecast.table()) };
        }

        // Until here a signal may kill us outright: nothing is on disk, and reading a pipe could block for ever.
        // That stays so with `-o -`, where a write can block for ever too.
        if !is_piped {
            signals::catch()?;
        }
        let scratch = args.budget.open(&parameters, args.force)?;
        let claim = |path| RunFolder::claim(path, &parameters, layout, args.force);
        let folder = match path {
            Some(path) => Some(claim(path)?.within(args.budget.memory)),
            None => None,
        };
        console::warn(parameters.warnings());
        console::warn(folder.as_ref().and_then(RunFolder::warning));

        // Bars would draw over edges on the same terminal.
        let progress = Progress::new(args.quiet || is_piped && io::stdout().is_terminal());
        let (built, excess) = args.budget.watch(|| {
            let built = build(&parameters, scratch.as_ref(), folder, layout, &progress)?;
            let read = !is_piped || pipe(built.0.view(), layout, &args.budget, &progress)?;
            Ok(read.then_some(built))
        });
        let timings = Timings::new(start.elapsed(), progress.finish());
        console::warn(excess);
        if let Some(scratch) = &scratch {
            console::warn(scratch.take_notes());
        }
        let built = built.map_err(|failure| match (failure, &scratch) {
            (Failure::Interrupted, Some(_)) => {
                Failure::InterruptedAfter("the same command goes on from the scratch files".to_owned())
            }
            (failure, _) => failure,
        })?;
        if let Some((generated, manifest)) = built {
            console::warn(config.mismatch(&manifest.fingerprint));
            report(args, generated.view(), &manifest, &timings)?;
        }
        if let Some(scratch) = scratch {
            scratch.remove()?;
        }
        Ok(())
    })
}

fn require_pipeable(args: &Args, parameters: &Parameters, layout: Layout) -> Result<(), Failure> {
    let is_binary = layout.compress.is_some() || !layout.format.is_text();
    let cause = if layout.parts.is_some() {
        "--parts needs a folder, and -o - is one stream; give -o a folder"
    } else if step_count(&Options::resolved(parameters)) > 0 {
        "--steps needs a folder, and -o - is one stream; give -o a folder, or ask for one --snapshot"
    } else if args.dry_run {
        return Ok(());
    } else if args.json {
        "--json and -o - would both write to standard output; leave one out"
    } else if is_binary && io::stdout().is_terminal() {
        "-o - would write binary data to the terminal; redirect it, or give -o a folder"
    } else {
        return Ok(());
    };
    Err(Failure::Refused(cause.to_owned()))
}

/// Writes the edges to standard output. False if the reader left early, as `head` does, which is no failure.
fn pipe(generated: GeneratedRef, layout: Layout, budget: &Budget, progress: &Progress) -> Result<bool, Failure> {
    match RunFiles::new(generated, layout, budget.memory, progress)?.pipe_edges(io::stdout(), progress) {
        Err(abcd_io::Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(abcd_io::Error::Io { source, .. }) => {
            Err(Failure::Failed(format!("cannot write to standard output: {source}")))
        }
        written => Ok(written.map(|()| true)?),
    }
}

fn build(
    parameters: &Parameters,
    scratch: Option<&Scratch>,
    folder: Option<RunFolder>,
    layout: Layout,
    progress: &Progress,
) -> Result<(Generated, Manifest), Failure> {
    let generated = match scratch {
        None => Generated::new(parameters, progress)?,
        Some(scratch) => {
            scratch.store().review(progress).map_err(abcd_core::Error::from)?;
            console::warn(scratch.take_notes());
            scratch.run(Generated::pipeline, progress)?
        }
    };
    let manifest = match folder {
        Some(folder) => folder.write_any(generated.view(), progress)?,
        None => unwritten_run(generated.view(), layout, progress)?,
    };
    Ok((generated, manifest))
}

fn report(args: &Args, generated: GeneratedRef, manifest: &Manifest, timings: &Timings) -> Result<(), Failure> {
    let shown = generated.parameters().warnings();
    console::warn(manifest.warnings.iter().filter(|warning| !shown.contains(warning)));
    let threads = rayon::current_num_threads();
    let peak_memory = process::peak_memory();
    if !args.quiet {
        let mut rows = summary::rows(generated, manifest);
        let plural = if threads == 1 { "" } else { "s" };
        // The peak counts mapped scratch files, which would look like a broken budget.
        let memory = peak_memory
            .filter(|_| args.budget.scratch.is_none())
            .map(|peak| format!(", in {}", bytes(peak)))
            .unwrap_or_default();
        rows.push(("took", format!("{:.2} s on {threads} thread{plural}{memory}", timings.seconds)));
        let place = |path: &PathBuf| {
            if path == Path::new("-") { "standard output".to_owned() } else { path.display().to_string() }
        };
        rows.extend(args.output.iter().map(|path| ("written to", place(path))));
        console::note(&console::table(&rows));
    }
    let could_have_parts =
        manifest.layout.parts.is_none() && manifest.layout.format.can_have_parts() && !manifest.files.is_empty();
    // Fewer edges are written so fast that a long wait had another cause.
    let is_large = manifest.edges >= 1_000_000;
    if is_large && !args.quiet && threads > 1 && could_have_parts && timings.is_held_up_by_writes() {
        console::note(&format!(
            "note: for much of the run, writes to one file had to take turns; --parts {threads} would spread them"
        ));
    }
    if args.json { console::print_json(&Outcome { manifest, threads, peak_memory, timings }) } else { Ok(()) }
}

impl<'a> Forecast<'a> {
    fn new(parameters: &'a Parameters, footprint: Footprint, budget: &Budget) -> Self {
        let estimate = parameters.estimate();
        Self {
            parameters: Options::resolved(parameters),
            vertices: parameters.vertices(),
            edges: estimate.edges,
            communities: estimate.communities,
            memory: match budget.scratch {
                Some(_) => estimate.least_memory,
                None => estimate.memory + footprint.memory,
            },
            scratch: if budget.scratch.is_some() { estimate.scratch } else { 0 },
            disk: footprint.disk,
            warnings: parameters.warnings(),
            has_cover: parameters.cover_depth().is_some(),
        }
    }

    fn require_memory(&self, budget: &Budget) -> Result<(), Failure> {
        let room = abcd_system::memory::available_memory().into_iter().chain(budget.memory).min();
        let Some(room) = room.filter(|&room| budget.scratch.is_none() && self.memory > room) else { return Ok(()) };
        let limit = if budget.memory == Some(room) { "is allowed by --memory" } else { "is available" };
        let is_addresses = abcd_system::memory::address_room().is_some_and(|addresses| addresses < self.memory);
        let remedy = match self.parameters.overlap {
            _ if is_addresses => "raise ulimit -v, which counts scratch files too, or lower --vertices",
            None if self.parameters.steps.is_some() => "a graph with --steps must fit in memory, so lower --vertices",
            None if self.has_cover => "communities that overlap must fit in memory, so give a smaller graph",
            None if budget.memory.is_some() => "keep the graph on disk with --scratch DIR, or lower --vertices",
            None => "keep the graph on disk with --memory SIZE --scratch DIR, or lower --vertices",
            Some(_) => "communities that overlap must fit in memory, so lower --vertices, --overlap or --dimensions",
        };
        Err(Failure::Refused(format!(
            "{} vertices and about {} {} need about {} of memory, and {} {limit}; {remedy}",
            count(self.vertices),
            count(self.edges),
            summary::edges_label(self.parameters.directed),
            bytes(self.memory),
            bytes(room)
        )))
    }

    fn table(&self) -> String {
        let outliers = self.parameters.outliers.filter(|&outliers| outliers > 0);
        let mut rows = vec![
            ("vertices", count(self.vertices)),
            (summary::edges_label(self.parameters.directed), format!("about {}", count(self.edges))),
            ("communities", format!("about {}", count(self.communities - u64::from(outliers.is_some())))),
        ];
        rows.extend(outliers.map(|outliers| ("outliers", count(outliers))));
        if let steps @ 1.. = step_count(&self.parameters) {
            rows.push(("steps", count(steps)));
        }
        rows.extend([
            ("memory", format!("{} {}", if self.scratch > 0 { "at least" } else { "about" }, bytes(self.memory))),
            ("disk", if self.disk == 0 { "none".to_owned() } else { format!("about {}", bytes(self.disk)) }),
        ]);
        if self.scratch > 0 {
            rows.push(("scratch", format!("about {}", bytes(self.scratch))));
        }
        console::table(&rows)
    }
}
