//! The folders in a scratch directory: which one is a graph's, and which hold unfinished runs.

use std::fs;
use std::path::{Path, PathBuf};

use abcd_base::edge::mix;
use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_engine::Store;
use abcd_system::claim::{State, claims};

use crate::params::{Degrees, Mixing, PARAMETERS, Parameters, ParametersInternals as _, Sizes};

/// Raised whenever a stage's result changes its layout, so that no build reads another's files.
const LAYOUT: u32 = 8;

/// One of a graph's folders. It has several only if a run on another machine may still be using the first.
pub(super) struct Home {
    pub folder: PathBuf,
    /// A hash of everything that decides the graph.
    pub identity: u64,
}

/// What a scratch directory holds of runs that differ only in their seeds.
#[derive(Debug, Default)]
pub struct Unfinished {
    /// The least seed of those that have surely stopped.
    pub seed: Option<u64>,
    /// What the user should know of that seed, and of the runs that may be live.
    pub notes: Vec<Message>,
}

impl Home {
    /// The graph's folders in turn.
    pub fn all(directory: &Path, parameters: &Parameters) -> impl Iterator<Item = Self> {
        let identity = identity(parameters);
        let seed = parameters.seed;
        (0u32..).map(move |number| {
            let ending = if number > 0 { format!(".{number}") } else { String::new() };
            Self {
                folder: directory.join(format!("abcd-{identity:016x}-{seed}{ending}")),
                identity: mix(identity ^ mix(seed)),
            }
        })
    }
}

/// A note on a folder whose owner may be live.
pub(super) fn doubt(folder: &Path, seed: u64) -> Option<Message> {
    let owner = claims(folder).into_iter().find(|rival| rival.state == State::Unknown)?.owner;
    let fact = format!("{} is left alone, since its run may be live, as {owner}", folder.display());
    Some(
        Message::guess(fact)
            .remedy(Remedy::Both(Box::new([Remedy::Set("seed", seed.to_string()), Remedy::Give("force")]))),
    )
}

impl Unfinished {
    /// Looks, and changes nothing.
    pub fn find(directory: &Path, parameters: &Parameters) -> Self {
        let prefix = format!("abcd-{:016x}-", identity(parameters));
        let run = |entry: fs::DirEntry| {
            let seed: u64 = entry.file_name().to_str()?.strip_prefix(&prefix)?.split('.').next()?.parse().ok()?;
            Some((seed, entry.path()))
        };
        let mut runs: Vec<_> = fs::read_dir(directory).into_iter().flatten().flatten().filter_map(run).collect();
        runs.sort();
        // A run claims its folder before its first result, so one that is just starting is never taken.
        let has_stopped =
            |folder: &Path| Store::has_results(folder) && claims(folder).iter().all(|rival| rival.state == State::Dead);
        let seed = runs.iter().find(|(_, folder)| has_stopped(folder)).map(|&(seed, _)| seed);
        let taken = |seed| {
            let fact = format!("the seed {seed} is taken from an unfinished run in the scratch folder");
            Message::guess(fact).remedy(Remedy::Give("seed"))
        };
        let doubts = runs.iter().filter_map(|(seed, folder)| doubt(folder, *seed)).take(1);
        Self { seed, notes: seed.map(taken).into_iter().chain(doubts).collect() }
    }
}

/// A hash of the version, of every parameter but the seed, and of the given sequences.
fn identity(parameters: &Parameters) -> u64 {
    let mut hash = 0u64;
    let mut add = |words: &mut dyn Iterator<Item = u64>| {
        hash = words.chain([u64::MAX]).fold(hash, |hash, word| mix(hash.wrapping_add(1) ^ word))
    };
    let mut text = format!("{:?}", (env!("CARGO_PKG_VERSION"), LAYOUT, crate::STREAM, parameters.tuning));
    for declared in PARAMETERS.iter().filter(|declared| declared.name != "seed") {
        text += &format!("{}={:?}", declared.name, declared.value_in(parameters));
    }
    add(&mut text.bytes().map(u64::from));
    if let Degrees::Given { levels, ranks } = &parameters.degrees {
        add(&mut levels.iter().flat_map(|(weight, count)| [weight.to_bits(), count.into()]));
        add(&mut ranks.iter().map(|&rank| rank.into()));
    }
    if let Sizes::Given(sizes) = &parameters.sizes {
        add(&mut sizes.iter().map(|&size| size.into()));
    }
    if let Some(given) = &parameters.membership {
        add(&mut given.labels.iter().map(|&label| label.into()));
    }
    if let Mixing::ByCommunity(values) = &parameters.mixing {
        add(&mut values.iter().map(|xi| xi.to_bits()));
    }
    if let Some(degrees) = parameters.inside_degrees() {
        add(&mut degrees.iter().map(|&degree| degree.into()));
    }
    if let Some(degrees) = parameters.given_out_degrees() {
        add(&mut degrees.iter().map(|&degree| degree.into()));
    }
    if let Some(rows) = parameters.affinity() {
        add(&mut rows.iter().flat_map(|row| [row.0.into(), row.1.into(), row.2.to_bits()]));
    }
    for row in parameters.purity_weights().unwrap_or_default() {
        add(&mut row.iter().map(|weight| weight.to_bits()));
    }
    hash
}
