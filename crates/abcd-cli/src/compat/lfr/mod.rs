//! Stands in for Lancichinetti and Fortunato's programs, and for Lutov's fork of them: their flags go in, and an ABCD
//! graph comes out in their files.

mod files;
mod names;
mod program;
mod report;
mod settings;
mod statistics;
mod translate;

use std::ffi::OsString;

use abcd_core::internal::DigraphInternals as _;
use abcd_core::{Digraph, Graph, Parameters};
use files::Files;
use names::Names;
pub use program::{Program, is_program_name};
use settings::Settings;
use translate::Translation;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::{console, signals};

pub const HELP: &str = "\
LFR's programs, with their own flags and files:
  benchmark        -N n -k mean -maxk max -mu mixing [-t1 -t2 -minc -maxc -on -om -C] [-f FILE]
                   for weights, -muw [-mut -beta]; for arcs, -directed, or a path that says so
                   as in Lutov's fork, [-name NAME -a 1 -cnl 1 -seed FILE]
  hbenchmark       -mu1 and -mu2 in place of -mu [-minC -maxC]
Any other name works before those flags, and so does a link to abcd that has one of these names.";

/// The graph of a call.
enum Network {
    Undirected(Graph),
    Directed(Digraph),
}

impl Network {
    fn generate(parameters: &Parameters, progress: &Progress) -> Result<Self, abcd_core::Error> {
        Ok(match parameters.directed() {
            true => Self::Directed(Digraph::generate(parameters, progress)?),
            false => Self::Undirected(parameters.generate_with(progress)?),
        })
    }

    /// The graph whose rows have each edge or arc once. A directed one's degrees are its in-degrees.
    fn rows(&self) -> &Graph {
        match self {
            Self::Undirected(graph) => graph,
            Self::Directed(digraph) => digraph.rows(),
        }
    }
}

pub fn run(program: Program, arguments: &[OsString]) -> Result<(), Failure> {
    if arguments.iter().any(|word| word == "-h" || word == "--help") {
        return console::print(HELP);
    }
    let mut settings = Settings::default();
    let parsed = settings.parse(arguments);
    let program = program.settled_by(&settings);
    let names = Names::new(&program, &settings);
    parsed.and_then(|()| make(&program, &settings, &names)).map_err(|failure| names.noting_older(failure))
}

fn make(program: &Program, settings: &Settings, names: &Names) -> Result<(), Failure> {
    let mut translation = Translation::new(program, settings)?;
    signals::catch()?;
    let progress = Progress::new(false);
    let seed_file = files::claim_seed(&names.seed, &progress)?;
    let has_seed = names.seed.exists();
    let seed = names.read_seed(&mut translation.warnings)?;
    let parameters = translation.parameters(seed)?;
    let files = Files::claim(names, seed_file)?;
    console::warn(&translation.warnings);

    let generated = Network::generate(&parameters, &progress).map_err(|error| translation.explain(error));
    let written = generated.and_then(|network| {
        files.write(&network, &progress)?;
        Ok(network)
    });
    progress.finish();
    report::print(&written?, program, settings);
    if !has_seed {
        console::note(&format!(
            "There was no {}, so this is the seed that every new folder starts with.",
            names.seed.display()
        ));
    }
    Ok(())
}
