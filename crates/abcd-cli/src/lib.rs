//! The `abcd` command. Data goes to standard output; progress, warnings and summaries go to standard error.

mod budget;
mod check;
mod compat;
mod completions;
mod console;
mod count;
mod detect;
mod embedded;
mod exit;
mod failure;
mod fit;
mod flags;
mod generate;
mod hints;
mod import;
#[doc(hidden)]
pub mod internal;
mod layout_flags;
mod network_flags;
mod process;
mod progress;
mod reading;
mod score;
mod signals;
mod spelling;
mod summary;
mod sweep;
mod timings;
mod typed;

use clap::{Parser, Subcommand};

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
#[command(name = "abcd", bin_name = "abcd", version, max_term_width = 120, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Generate a graph
    #[command(after_help = generate::EXAMPLES)]
    Generate(Box<generate::Args>),
    /// Re-read a run folder or a study, verify it and measure it
    #[command(after_help = check::EXAMPLES)]
    Check(check::Args),
    /// Score clusterings against the ground truth
    #[command(after_help = score::EXAMPLES)]
    Score(score::Args),
    /// Make a synthetic twin of a real network
    #[command(after_help = fit::EXAMPLES)]
    Fit(fit::Args),
    /// Keep a real network as a run folder, for studies
    #[command(after_help = import::EXAMPLES)]
    Import(import::Args),
    /// Stand in for julia before a script of the reference generator, or for LFR's programs
    Compat(compat::Args),
    /// Generate a graph for each point of a grid of parameters
    #[command(after_help = sweep::EXAMPLES)]
    Sweep(sweep::Args),
    /// Run community detectors on each graph of a study, within limits, and record every attempt
    #[command(after_help = detect::EXAMPLES)]
    Detect(detect::Args),
    /// Print a shell's completion script
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Args),
}
