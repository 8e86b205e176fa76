//! The `abcd` command. Data goes to standard output; progress, warnings and summaries go to standard error.

mod check;
mod compat;
mod console;
mod count;
mod failure;
mod flags;
mod generate;
mod layout_flags;
mod process;
mod progress;
mod summary;
mod timings;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Generates ABCD random graphs: power-law degrees, planted communities, and the same bytes on any thread count
#[derive(Parser)]
#[command(name = "abcd", version, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Generate a graph
    #[command(after_help = generate::EXAMPLES)]
    Generate(Box<generate::Args>),
    /// Re-read a run folder, verify it and measure it
    Check(check::Args),
    /// Stand in for julia before a script of the reference generator
    Compat(compat::Args),
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Generate(args) => generate::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Compat(args) => compat::run(&args),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
