//! What the binary, the Python package and the C library call. It may change in any version.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};

pub use crate::budget::size;
pub use crate::embedded::{Request, options};
use crate::{
    Cli, Command, check, compat, completions, detect, exit, fit, generate, hints, import, process, score, sweep, typed,
};

/// Runs the command, and returns its exit code. It may exit the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    run_within(arguments, None)
}

/// Runs the command, and returns its exit code. A `python` that is given runs the baselines.
pub fn run_within(arguments: Vec<OsString>, python: Option<&Path>) -> u8 {
    hide_caught_panics();
    process::exit_if_a_thread_lacks_memory();
    let arguments = compat::through_link(arguments);
    let cli = Cli::try_parse_from(&arguments).unwrap_or_else(|error| {
        let all = Cli::command();
        match arguments.get(1).and_then(|name| all.find_subcommand(name)) {
            Some(command) => hints::improve(error, command, &arguments).exit(),
            None => error.exit(),
        }
    });
    let call = || typed::invocation(Cli::command(), &arguments);
    let result = match cli.command {
        Command::Generate(args) => generate::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Score(args) => score::run(&args),
        Command::Fit(args) => fit::run(&args, call()),
        Command::Import(args) => import::run(&args, call()),
        Command::Compat(args) => compat::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Detect(args) => detect::run(&args, call(), python),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    };
    exit::conclude(result)
}

/// A damaged file can make its parser panic. That is reported as the file's fault, so the panic's text would mislead.
///
/// Only the Python package should call it: the hook is that of its own copy of Rust's runtime.
pub fn hide_caught_panics() {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !abcd_io::internal::panic_will_be_caught() {
            earlier(info);
        }
    }));
}
