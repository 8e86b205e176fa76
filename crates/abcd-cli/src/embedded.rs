//! The flags of `abcd generate`, for a caller that is not the command. A failure is returned as its text.

use std::ffi::OsString;

use abcd_core::{Family, Graph};
use abcd_io::{GeneratedRef, Layout, Manifest, Options};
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
    pub fn generate(&self) -> Result<(Graph, Manifest), String> {
        self.build().map_err(Failure::into_cause)
    }

    fn build(&self) -> Result<(Graph, Manifest), Failure> {
        let config = self.graph.resolve()?;
        let parameters = flags::parameters(&config.options)?;
        if parameters.family() != Family::Graph {
            let noun = parameters.family().noun();
            return Err(Failure::Refused(format!(
                "these flags make a {noun}, and this library holds only graphs; write it with abcd generate"
            )));
        }
        let graph = parameters.generate()?;
        let mut layout = Layout::default();
        layout.first_id = 0;
        let mut manifest = GeneratedRef::from(&graph).manifest(layout);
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
