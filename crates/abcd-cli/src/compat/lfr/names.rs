//! What a call's files are named, and which form they have.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message};

use super::Program;
use super::settings::Settings;
use crate::failure::Failure;

const SEED_FILE: &str = "time_seed.dat";
const FORK_SEED_FILE: &str = "seed.txt";
const FIRST_SEED: u64 = 21_111_983;

pub struct Names {
    pub network: PathBuf,
    pub communities: PathBuf,
    pub macro_communities: Option<PathBuf>,
    pub statistics: PathBuf,
    pub seed: PathBuf,
    pub form: Form,
}

#[derive(Clone, Copy)]
pub struct Form {
    /// Whether the network starts with a line that counts its vertices and its further lines.
    pub has_header: bool,
    /// Whether an undirected edge has a line for each direction.
    pub has_both_directions: bool,
    /// Whether the communities have a line each, in place of a line for each vertex.
    pub lists_members: bool,
}

impl Names {
    pub fn new(program: &Program, settings: &Settings) -> Self {
        let form = Form {
            has_header: program.is_fork,
            has_both_directions: !program.is_fork || settings.is_on("-a"),
            lists_members: settings.is_on("-cnl"),
        };
        let base = settings.path("-name");
        let named = |ending: &str, usual: &str| {
            let Some(base) = base else { return PathBuf::from(usual) };
            let mut name = OsString::from(base);
            name.push(ending);
            name.into()
        };
        let links = if form.has_both_directions || program.is_directed { ".nsa" } else { ".nse" };
        let members = if form.lists_members { ".cnl" } else { ".nmc" };
        // In the fork, -a sets the network's ending even without -name.
        let usual_network = format!("network{}", if settings.has("-a") { links } else { ".dat" });
        let usual_communities = if program.has_two_levels { "community_first_level.dat" } else { "community.dat" };
        let macro_communities = named(&format!("_second_level{members}"), "community_second_level.dat");
        Self {
            network: named(links, &usual_network),
            communities: named(members, usual_communities),
            macro_communities: program.has_two_levels.then_some(macro_communities),
            statistics: named(".nst", "statistics.dat"),
            seed: settings.path("-seed").unwrap_or_else(|| usual_seed_file(program)).to_owned(),
            form,
        }
    }

    pub fn read_seed(&self, warnings: &mut Vec<Message>) -> Result<u64, Failure> {
        const LONGEST: u64 = 256;
        let name = self.seed.display().to_string();
        let mut text = String::new();
        match File::open(&self.seed).and_then(|file| file.take(LONGEST).read_to_string(&mut text)) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                if name.parse::<u64>().is_ok() {
                    let fact = format!("-seed names a file, and there is no file {name}, so the seed is {FIRST_SEED}");
                    warnings.push(Message::new(fact).remedy("write the seed into a file, and name that"));
                }
                Ok(FIRST_SEED)
            }
            Err(error) => Err(Failure::Refused(format!("{name} cannot be read: {error}"))),
            Ok(_) => text.trim().parse().map_err(|_| {
                Failure::Refused(format!("{name} holds {:?}; it must be one whole number, 0 or more", text.trim()))
            }),
        }
    }

    /// Says after the cause that a network is there, which a script that ignores the exit code would take for a new one.
    pub fn noting_older(&self, failure: Failure) -> Failure {
        if !self.network.is_file() {
            return failure;
        }
        let noted = |text: String| {
            let (cause, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
            format!("{cause}\nAn older {} is still there, and is not this call's graph.{rest}", self.network.display())
        };
        match failure {
            Failure::Refused(text) => Failure::Refused(noted(text)),
            Failure::Failed(text) => Failure::Failed(noted(text)),
            other => other,
        }
    }
}

/// The fork has its own, but a script may have left only LFR's.
fn usual_seed_file(program: &Program) -> &'static Path {
    let [original, fork] = [SEED_FILE, FORK_SEED_FILE].map(Path::new);
    if program.is_fork && (fork.exists() || !original.exists()) { fork } else { original }
}
