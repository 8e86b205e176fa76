//! Stands in for Lancichinetti and Fortunato's programs: their flags go in, and an ABCD graph comes out in their files.

mod settings;

use std::ffi::OsString;
use std::io::{ErrorKind, Read};
use std::path::Path;

use abcd_base::message::{Compose as _, Message, Wording};
use abcd_core::internal::{Declaration, Value};
use abcd_core::{Graph, Order, Parameters};
use abcd_io::internal::{ByDeclaration, LfrFiles, LooseFile};
use abcd_io::{GeneratedRef, Layout, Options};
use settings::Settings;

use crate::failure::Failure;
use crate::progress::Progress;
use crate::spelling::spell;
use crate::{console, signals, summary};

const SEED_FILE: &str = "time_seed.dat";
const FIRST_SEED: u64 = 21_111_983;
/// The smallest community, unless the smallest degree is larger or -minc is given.
const LEAST_SIZE: u64 = 3;
/// LFR meets its mixing in every graph, so a greater miss gets a warning even where chance explains it.
const MOST_QUIET_MISS: f64 = 0.02;
/// The folders in which LFR's package has its programs for arcs.
const DIRECTED_FOLDERS: [&str; 2] = ["directed_networks", "weighted_directed_nets"];

pub const HELP: &str = "\
LFR's programs, with their own flags and files:
  benchmark        -N n -k mean -maxk max -mu mixing [-t1 -t2 -minc -maxc] [-f FILE]
                   for weights, -muw [-mut -beta]
  hbenchmark       the same with -mu1 and -mu2 in place of -mu [-minC -maxC]";

#[derive(Clone, Copy, PartialEq)]
pub enum Program {
    OneLevel,
    TwoLevels,
}

impl Program {
    pub fn named(file: &str) -> Option<Self> {
        match file.strip_suffix(".exe").unwrap_or(file) {
            "benchmark" => Some(Self::OneLevel),
            "hbenchmark" => Some(Self::TwoLevels),
            _ => None,
        }
    }

    pub fn run(self, arguments: &[OsString]) -> Result<(), Failure> {
        if arguments.iter().any(|word| word == "-h" || word == "--help") {
            return console::print(HELP);
        }
        let settings = Settings::parse(arguments)?;
        let mut options = self.options(&settings)?;
        refuse_what_we_lack(&settings, &options)?;
        settings.require(if self == Self::TwoLevels {
            &["-mu1", "-mu2"]
        } else if options.mu.is_none() {
            &["-mu"]
        } else {
            &[]
        })?;
        options.seed = Some(read_seed()?);
        let parameters = self.build(&options)?;
        signals::catch()?;
        let files = self.claim()?;
        console::warn(lone_bound(&settings));

        let progress = Progress::new(false);
        let written = parameters.generate_with(&progress).map_err(|error| self.explain(error)).and_then(|graph| {
            files.write(&graph, &progress)?;
            Ok(graph)
        });
        progress.finish();
        let graph = written?;
        console::warn(graph.messages().iter().map(|warning| warning.worded(&self)).collect::<Vec<_>>());
        console::warn(missed_levels(&graph, &settings));
        console::note("This is an ABCD graph with LFR's parameters, and not an LFR graph.");
        console::note(&console::table(&summary::rows(
            (&graph).into(),
            &GeneratedRef::from(&graph).manifest(Layout::default()),
        )));
        Ok(())
    }

    fn options(self, settings: &Settings) -> Result<Options, Failure> {
        settings.require(&["-N", "-k", "-maxk"])?;
        let mut options = Options::default();
        options.vertices = settings.count("-N")?;
        options.gamma = settings.real("-t1").or(Some(2.0));
        options.avg_degree = settings.real("-k");
        options.max_degree = settings.count("-maxk")?;
        options.beta = settings.real("-t2").or(Some(1.0));
        options.order = Some(Order::Random);
        options.min_size = match settings.count("-minc")? {
            None => Some(self.smallest_degree(&options)?.max(LEAST_SIZE)),
            given => given,
        };
        options.max_size = settings.count("-maxc")?.or(options.max_degree.max(options.min_size));

        options.weight_mu = settings.real("-muw");
        options.strength_exponent = settings.real("-beta");
        if self == Self::OneLevel {
            settings.forbid(&["-mu1", "-mu2", "-minC", "-maxC"], "is for two levels; call hbenchmark")?;
            options.mu = settings.real("-mu").or(options.weight_mu);
            options.local = true;
            options.exact_mixing = true;
        } else {
            settings.forbid(&["-mu"], "is for one level; give -mu1 and -mu2, or call benchmark")?;
            options.macro_mu = settings.real("-mu1");
            options.mu = options.macro_mu.zip(settings.real("-mu2")).map(|(outside, within)| rounded(outside + within));
            if let Some(sum) = options.mu.filter(|&sum| sum > 1.0) {
                return Err(Failure::Refused(format!("-mu1 and -mu2 sum to {sum}; together they must be at most 1")));
            }
            options.macro_min_size = settings.count("-minC")?;
            options.macro_max_size = settings.count("-maxC")?;
        }
        Ok(options)
    }

    /// The one that the mean degree leads to.
    fn smallest_degree(self, options: &Options) -> Result<u64, Failure> {
        Ok(self.build(options)?.min_degree().map_or(0, u64::from))
    }

    fn build(self, options: &Options) -> Result<Parameters, Failure> {
        options.builder()?.build().map_err(|error| self.explain(error))
    }

    fn claim(self) -> Result<LfrFiles, Failure> {
        let own = |name| (name, Path::new(name));
        if self == Self::OneLevel {
            let [network, communities, seed] = LooseFile::claim(["network.dat", "community.dat", SEED_FILE].map(own))?;
            return Ok(LfrFiles { network, communities, macro_communities: None, seed });
        }
        let names = ["network.dat", "community_first_level.dat", "community_second_level.dat", SEED_FILE];
        let [network, communities, macros, seed] = LooseFile::claim(names.map(own))?;
        Ok(LfrFiles { network, communities, macro_communities: Some(macros), seed })
    }

    /// A refusal under the names of LFR's flags.
    fn explain(self, error: abcd_core::Error) -> Failure {
        let abcd_core::Error::Refused(refusal) = error else { return error.into() };
        let flag =
            |parameter: &str| self.option(parameter).unwrap_or_else(|| format!("abcd generate {}", spell(parameter)));
        Failure::Refused(refusal.render(flag))
    }
}

impl Wording for Program {
    fn option(&self, name: &str) -> Option<String> {
        let flag = match name {
            "vertices" => "-N",
            "gamma" => "-t1",
            "beta" => "-t2",
            "avg_degree" => "-k",
            "max_degree" => "-maxk",
            "min_size" => "-minc",
            "max_size" => "-maxc",
            "mu" if *self == Self::TwoLevels => "-mu1 plus -mu2",
            "mu" => "-mu",
            "macro_mu" => "-mu1",
            "macro_min_size" => "-minC",
            "macro_max_size" => "-maxC",
            "weight_mu" => "-muw",
            "strength_exponent" => "-beta",
            _ => return None,
        };
        Some(flag.to_owned())
    }
}

/// Refuses LFR's programs for arcs. They have the same names and flags as the others, so only their folder tells.
pub fn refuse_directed(path: &str) -> Result<(), Failure> {
    let lowercase = path.to_lowercase();
    let is_directed = match lowercase.rsplit(['/', '\\']).find(|part| part.contains("directed")) {
        Some(innermost) => !innermost.contains("undirected"),
        None => {
            let absolute = std::path::absolute(path).unwrap_or_default();
            absolute.parent().is_some_and(|folder| DIRECTED_FOLDERS.iter().any(|name| folder.ends_with(name)))
        }
    };
    if !is_directed {
        return Ok(());
    }
    Err(Failure::Refused(format!(
        "by its folder, {path:?} is LFR's program for directed graphs, which abcd does not make; for an undirected \
         graph, call undirected/benchmark"
    )))
}

/// A warning if only one bound of the sizes is given, which we use and LFR does not.
fn lone_bound(settings: &Settings) -> Option<Message> {
    let (given, missing) = match (settings.real("-minc"), settings.real("-maxc")) {
        (Some(_), None) => ("-minc", "-maxc"),
        (None, Some(_)) => ("-maxc", "-minc"),
        _ => return None,
    };
    let fact = format!("{given} bounds the community sizes here, whereas LFR ignores it without {missing}");
    Some(Message::new(fact).remedy("for LFR's sizes, give both or neither"))
}

/// A warning if a graph of two levels is far from either mixing, or from their sum.
fn missed_levels(graph: &Graph, settings: &Settings) -> Option<Message> {
    let [mu1, mu2] = [settings.real("-mu1")?, settings.real("-mu2")?];
    let outside = graph.macro_mixing()?;
    let within = graph.mixing() - outside;
    let misses = [outside - mu1, within - mu2, graph.mixing() - mu1 - mu2];
    if misses.iter().all(|miss| miss.abs() <= MOST_QUIET_MISS) {
        return None;
    }
    Some(Message::new(format!(
        "-mu1 {mu1} and -mu2 {mu2} came out at {outside:.4} and {within:.4}: two levels meet their mixing only \
         approximately, and least well in small graphs and small communities"
    )))
}

/// Without the last bits that a sum of decimals leaves, so that 0.1 + 0.2 gives the graph of 0.3.
fn rounded(value: f64) -> f64 {
    (value * 1e12).round() / 1e12
}

/// Refuses a flag that ABCD has no counterpart of, and gives our nearest command.
fn refuse_what_we_lack(settings: &Settings, options: &Options) -> Result<(), Failure> {
    let mut nearest = options.clone();
    let overlapping = settings.count("-on")?.unwrap_or(0);
    let memberships = settings.count("-om")?.unwrap_or(0);
    let (flag, reason) = match settings.lacking {
        Some(lacking) => lacking,
        None if overlapping > 0 => ("-on", "ABCD's communities overlap by a model of their own"),
        None => return Ok(()),
    };
    if overlapping > 0 {
        let further = overlapping as f64 * (memberships.max(1) - 1) as f64;
        nearest.overlap = Some(rounded(1.0 + further / options.vertices.unwrap_or(1).max(1) as f64));
        nearest.local = false;
        nearest.exact_mixing = true;
        nearest.macro_mu = None;
        nearest.macro_min_size = None;
        nearest.macro_max_size = None;
    }
    if flag == "-rand" {
        nearest.xi = Some(1.0);
        nearest.mu = None;
        nearest.macro_mu = None;
        nearest.local = false;
        nearest.exact_mixing = false;
    }
    Err(Failure::Refused(format!("{flag} is not offered: {reason}. The nearest is\n  {}", command(&nearest))))
}

fn command(options: &Options) -> String {
    let mut words = vec!["abcd generate".to_owned()];
    for parameter in Declaration::by_section() {
        match options.get(parameter) {
            None => {}
            Some(Value::Switch(_)) => words.push(spell(parameter.name)),
            Some(value) => words.push(format!("{} {value}", spell(parameter.name))),
        }
    }
    words.join(" ") + " -o graph"
}

fn read_seed() -> Result<u64, Failure> {
    const LONGEST: u64 = 256;
    let mut text = String::new();
    match std::fs::File::open(SEED_FILE).and_then(|file| file.take(LONGEST).read_to_string(&mut text)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(FIRST_SEED),
        Err(error) => Err(Failure::Refused(format!("{SEED_FILE} cannot be read: {error}"))),
        Ok(_) => text.trim().parse().map_err(|_| {
            Failure::Refused(format!("{SEED_FILE} holds {:?}; it must be one whole number, 0 or more", text.trim()))
        }),
    }
}
