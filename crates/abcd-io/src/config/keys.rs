//! The keys that a TOML config may have, and warnings for those that are ignored.

use abcd_core::internal::PARAMETERS;

use super::entries::{Entry, MAX_NAME};
use crate::names::plain;

/// The reference has tries for each sequence, where we have `max_iter`.
pub(super) const TRIES: [&str; 2] = ["d_max_iter", "c_max_iter"];
/// The reference's outputs.
pub(super) const FILES: [&str; 4] = ["degreefile", "communitysizesfile", "communityfile", "networkfile"];
/// The flags that do not decide the graph.
const COMMAND_FLAGS: [&str; 14] = [
    "config",
    "output",
    "no_output",
    "format",
    "compress",
    "parts",
    "first_id",
    "force",
    "threads",
    "memory",
    "scratch",
    "dry_run",
    "json",
    "quiet",
];
/// Which keys are read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    Reference,
    ReferenceAndFlags,
}

impl Names {
    /// The option that a key sets.
    pub fn option(self, key: &str) -> Option<&'static str> {
        let key = if self == Self::Reference { key.to_owned() } else { key.replace('-', "_") };
        self.keys().find(|&(own, _)| own == key).map(|(_, option)| option)
    }

    pub fn knows(self, key: &str) -> bool {
        self.option(key).is_some() || FILES.contains(&key)
    }

    /// Each key that sets an option, with that option. The reference's come first.
    fn keys(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let of_reference = PARAMETERS.iter().map(|parameter| (parameter.reference, parameter.name));
        let flags = PARAMETERS
            .iter()
            .filter(move |_| self == Self::ReferenceAndFlags)
            .map(|parameter| (parameter.name, parameter.name));
        of_reference.filter(|(key, _)| !key.is_empty()).chain(TRIES.map(|key| (key, key))).chain(flags)
    }

    fn all(self) -> impl Iterator<Item = &'static str> {
        self.keys().map(|(key, _)| key).chain(FILES)
    }
}

/// A warning for each foreign key that may have been meant for us.
pub(super) fn ignored(entries: &[Entry], names: Names) -> Vec<String> {
    let present: Vec<_> = names.all().filter(|ours| entries.iter().any(|entry| entry.key == *ours)).collect();
    let warning = |entry: &Entry| {
        let typo = || nearest(&entry.key, names, &present).map(|ours| format!("did you mean {ours}?"));
        let advice = if names == Names::Reference { typo() } else { advice(entry).or_else(typo) }?;
        Some(entry.warning(format!("the key {:?} is ignored; {advice}", entry.key)))
    };
    entries.iter().filter(|entry| entry.key.len() < MAX_NAME && !names.knows(&entry.key)).filter_map(warning).collect()
}

fn advice(entry: &Entry) -> Option<String> {
    let key = entry.key.replace('-', "_");
    if COMMAND_FLAGS.contains(&&*key) {
        return Some(format!(
            "a config holds only the graph's parameters, so give --{} as a flag",
            key.replace('_', "-")
        ));
    }
    // Other programs' keys share the file, and a plain word such as `nodes` may well be one of those.
    let is_telling = key.contains(|letter: char| letter == '_' || letter.is_ascii_digit());
    if is_telling && let Some(ours) = PARAMETERS.iter().find(|parameter| parameter.aliases.contains(&&*plain(&key))) {
        return Some(format!("did you mean {}?", ours.name));
    }
    let is_in_our_table = entry.table == "graph" || Names::ReferenceAndFlags.knows(&entry.table);
    is_in_our_table.then(|| "use the whole name of a flag, such as min_degree".to_owned())
}

/// The key of ours that is a slip away, and among equals one that the file lacks.
fn nearest(key: &str, names: Names, present: &[&str]) -> Option<&'static str> {
    let distances = names.all().map(|ours| (strsim::osa_distance(&plain(key), &plain(ours)), ours));
    // Any short key is a slip away from another.
    let near = distances.filter(|&(distance, ours)| distance <= (ours.len() / 4).min(2));
    near.min_by_key(|&(distance, ours)| (distance, present.contains(&ours))).map(|(_, ours)| ours)
}

/// Whether the key is spelled as the reference spells it.
pub(super) fn is_of_reference(key: &str) -> bool {
    Names::Reference.option(key).is_some()
}
