//! Which of LFR's programs a call is for, and how that one spells our parameters.

use std::ffi::OsString;

use abcd_base::message::Wording;

use super::settings::{Settings, is_flag};
use crate::compat::file_name;

const ONE_LEVEL: &str = "benchmark";
const TWO_LEVELS: &str = "hbenchmark";
const FORK: &str = "lfrbench_udwov";
/// The folders in which LFR's packages have their programs for arcs.
const DIRECTED_FOLDERS: [&str; 4] =
    ["directed_networks", "weighted_directed_nets", "unweighted_directed", "weighted_directed"];

pub struct Program {
    /// Whether it has one of LFR's own names. The flags tell the levels of any other.
    has_known_name: bool,
    pub has_two_levels: bool,
    /// Whether it writes the files of Lutov's fork.
    pub is_fork: bool,
    pub is_directed: bool,
}

/// Whether the file at this path has the name of one of LFR's programs.
pub fn is_program_name(path: &str) -> bool {
    [ONE_LEVEL, TWO_LEVELS, FORK].contains(&stem(path))
}

fn stem(path: &str) -> &str {
    let file = file_name(path);
    file.strip_suffix(".exe").unwrap_or(file)
}

impl Program {
    /// The program at this path, if it has one of LFR's names, or if its arguments start with one of their flags.
    pub fn called(path: &str, arguments: &[OsString]) -> Option<Self> {
        let has_known_name = is_program_name(path);
        let has_their_flags = arguments.first().is_some_and(|word| is_flag(&word.to_string_lossy()));
        (has_known_name || has_their_flags).then(|| Self {
            has_known_name,
            has_two_levels: stem(path) == TWO_LEVELS,
            is_fork: stem(path) == FORK,
            is_directed: is_for_arcs(path),
        })
    }

    /// Adds what the flags tell of the program.
    pub(super) fn settled_by(self, settings: &Settings) -> Self {
        let has_any = |flags: [&str; 2]| flags.iter().any(|flag| settings.has(flag));
        Self {
            has_two_levels: self.has_two_levels || !self.has_known_name && has_any(["-mu1", "-mu2"]),
            is_fork: self.is_fork || has_any(["-name", "-a"]),
            is_directed: self.is_directed || settings.has("-directed"),
            ..self
        }
    }
}

/// LFR's programs for arcs have the same names and flags as the others, so only the path tells.
fn is_for_arcs(path: &str) -> bool {
    let lowercase = path.to_lowercase();
    match lowercase.rsplit(['/', '\\']).find(|part| part.contains("directed")) {
        Some(innermost) => !innermost.contains("undirected"),
        None => {
            let absolute = std::path::absolute(path).unwrap_or_default();
            absolute.parent().is_some_and(|folder| DIRECTED_FOLDERS.iter().any(|name| folder.ends_with(name)))
        }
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
            "mu" if self.has_two_levels => "-mu1 plus -mu2",
            "mu" => "-mu",
            "macro_mu" => "-mu1",
            "macro_min_size" => "-minC",
            "macro_max_size" => "-maxC",
            "weight_mu" => "-muw",
            "strength_exponent" => "-beta",
            "shared_vertices" => "-on",
            "shared_by" => "-om",
            "clustering_coefficient" => "-C",
            _ => return None,
        };
        Some(flag.to_owned())
    }
}
