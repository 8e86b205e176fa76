//! The `abcd` command. Data goes to standard output; progress, warnings and summaries go to standard error.

mod budget;
mod check;
mod compat;
mod completions;
mod console;
mod count;
mod detect;
mod exit;
mod failure;
mod fit;
mod flags;
mod generate;
mod hints;
mod layout_flags;
mod process;
mod progress;
mod reading;
mod score;
mod signals;
mod spelling;
mod summary;
mod sweep;
mod timings;

use std::ffi::OsString;
use std::path::Path;

#[doc(hidden)]
pub use budget::size;
use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  abcd generate -n 1M -o graph
  abcd check graph --plot graph.svg
  abcd score graph found.txt
  abcd fit edges.txt communities.txt -o twin
  abcd sweep -n 10k --xi 0.1:0.9:0.1 --repeats 5 -o grid
  abcd detect grid leiden infomap
  abcd score grid --summary --plot scores.svg

`abcd COMMAND --help` lists a command's flags.";

/// Generates ABCD random graphs: power-law degrees, planted communities, and the same bytes on any thread count
#[derive(Parser)]
#[command(name = "abcd", version, max_term_width = 120, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Generate a graph
    #[command(after_help = generate::EXAMPLES)]
    Generate(Box<generate::Args>),
    /// Re-read a run folder or a sweep, verify it and measure it
    #[command(after_help = check::EXAMPLES)]
    Check(check::Args),
    /// Score clusterings against the ground truth
    #[command(after_help = score::EXAMPLES)]
    Score(score::Args),
    /// Make a synthetic twin of a real network
    #[command(after_help = fit::EXAMPLES)]
    Fit(fit::Args),
    /// Stand in for julia before a script of the reference generator, or for LFR's programs
    Compat(compat::Args),
    /// Generate a graph for each point of a grid of parameters
    #[command(after_help = sweep::EXAMPLES)]
    Sweep(sweep::Args),
    /// Run community detectors on each graph of a sweep, within limits, and record every attempt
    #[command(after_help = detect::EXAMPLES)]
    Detect(detect::Args),
    /// Print a shell's completion script
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Args),
}

/// Runs the command, and returns its exit code. It may exit the process.
#[doc(hidden)]
pub fn run(arguments: Vec<OsString>) -> u8 {
    run_within(arguments, None)
}

/// The same within a Python, which then also runs the baselines.
#[doc(hidden)]
pub fn run_within(arguments: Vec<OsString>, python: Option<&Path>) -> u8 {
    hide_caught_panics();
    process::exit_if_a_thread_lacks_memory();
    let cli = Cli::try_parse_from(&arguments).unwrap_or_else(|error| {
        let all = Cli::command();
        match arguments.get(1).and_then(|name| all.find_subcommand(name)) {
            Some(command) => hints::improve(error, command, &arguments).exit(),
            None => error.exit(),
        }
    });
    let result = match cli.command {
        Command::Generate(args) => generate::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Score(args) => score::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Compat(args) => compat::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Detect(args) => detect::run(&args, python),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    };
    exit::conclude(result)
}

/// A damaged file can make its parser panic. That is reported as the file's fault, so the panic's text would mislead.
///
/// Only the Python package should call it: the hook is that of its own copy of Rust's runtime.
#[doc(hidden)]
pub fn hide_caught_panics() {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !abcd_io::internal::panic_will_be_caught() {
            earlier(info);
        }
    }));
}

/// The options that the graph's flags of `abcd generate` ask for. Only the Python package should call it.
#[doc(hidden)]
pub fn options(arguments: Vec<OsString>) -> Result<abcd_io::Options, String> {
    #[derive(Parser)]
    #[command(name = "abcd generate", no_binary_name = true)]
    struct Flags {
        #[command(flatten)]
        graph: flags::GraphFlags,
    }
    let flags = Flags::try_parse_from(&arguments).map_err(|error| {
        let message = hints::improve(error, &Flags::command(), &arguments).to_string();
        message.trim_start_matches("error: ").to_owned()
    })?;
    flags.graph.config().map(|config| config.options).map_err(|failure| match failure {
        failure::Failure::Refused(cause) | failure::Failure::Failed(cause) => cause,
        _ => "interrupted".to_owned(),
    })
}
