//! The flags of `abcd generate`, for a caller that is not the command. A failure is returned as its text.

use std::ffi::OsString;

use abcd_core::internal::traits_of;
use abcd_io::internal::ConfigInternals as _;
use abcd_io::{Generated, Layout, Manifest, Options};
use clap::Parser;
use rayon::ThreadPool;

use crate::failure::Failure;
use crate::flags::{self, GraphFlags};
use crate::hints;
use crate::process::Threads;

/// The flags that decide a graph, and the threads that build it. None of its methods prints.
#[derive(Parser)]
#[command(name = "abcd_generate", no_binary_name = true, about = None, long_about = None)]
pub struct Request {
    #[command(flatten)]
    graph: GraphFlags,
    #[command(flatten, next_help_heading = "Running")]
    threads: Threads,
}

impl Request {
    /// Parses the flags.
    pub fn new(arguments: &[OsString]) -> Result<Self, String> {
        parse(arguments)
    }

    /// Starts the threads that the flags ask for.
    pub fn pool(&self) -> Result<ThreadPool, String> {
        self.threads.pool().map_err(Failure::into_cause)
    }

    /// Generates the graph on the current pool. Its manifest has every warning that the command would print.
    pub fn generate(&self) -> Result<(Generated, Manifest), String> {
        self.build().map_err(Failure::into_cause)
    }

    fn build(&self) -> Result<(Generated, Manifest), Failure> {
        let config = self.graph.resolve()?;
        let parameters = flags::parameters(&config.options)?;
        if !traits_of(parameters.family()).has_pairs {
            let noun = parameters.family().noun();
            return Err(Failure::Refused(format!(
                "these flags make a {noun}, and this library holds only graphs; write it with abcd generate"
            )));
        }
        if parameters.steps().is_some() && parameters.snapshot().is_none() {
            let cause = "--steps makes a changing graph, and this library holds one snapshot; choose it with --snapshot T, \
                         or write the steps with abcd generate";
            return Err(Failure::Refused(cause.to_owned()));
        }
        let graph = Generated::new(&parameters, &())?;
        let mut layout = Layout::default();
        layout.first_id = 0;
        let mut manifest = graph.view().manifest(layout);
        manifest.warnings.extend(config.mismatch(&manifest.fingerprint));
        manifest.warnings.extend(config.warnings);
        manifest.warnings.extend(self.threads.warning(rayon::current_num_threads()));
        Ok((graph, manifest))
    }
}

/// The options that the graph's flags ask for. It prints a config's warnings.
pub fn options(arguments: Vec<OsString>) -> Result<Options, String> {
    #[derive(Parser)]
    #[command(name = "abcd generate", no_binary_name = true)]
    struct Flags {
        #[command(flatten)]
        graph: GraphFlags,
    }
    let flags: Flags = parse(&arguments)?;
    flags.graph.config().map(|config| config.options).map_err(Failure::into_cause)
}

fn parse<Flags: Parser>(arguments: &[OsString]) -> Result<Flags, String> {
    Flags::try_parse_from(arguments).map_err(|error| {
        let message = hints::improve(error, &Flags::command(), arguments).to_string();
        message.trim_start_matches("error: ").to_owned()
    })
}
