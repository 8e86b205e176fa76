//! Options from a TOML file's entries. Where several set one option, the first in rank wins, and never in silence.

use std::path::{Path, PathBuf};

use abcd_core::Model;
use abcd_core::internal::{Declaration, Kind, PARAMETERS, Typed, Value};
use abcd_read::error::{Error, Result};
use abcd_read::sequence::is_stdin;
use abcd_read::spelling::may_be_thousands;

use super::entries::{Entry, count, entries};
use super::keys::{self, Names, TRIES, is_of_reference};
use super::{Config, SamplerConfig};
use crate::options::{ByDeclaration, Options};

/// The config of `generate`, which reads the flags' names and the keys in tables too.
pub(super) fn config(path: &Path, text: &str) -> Result<Config> {
    let names = Names::ReferenceAndFlags;
    let entries = entries(path, text)?;
    let ignored = keys::ignored(&entries, names);
    if !entries.iter().any(|entry| names.knows(&entry.key) && !entry.text.is_empty()) {
        let hints: String = ignored.iter().map(|hint| format!("\n  {hint}")).collect();
        return Err(Error::refused(path, None, format!("has none of the graph's keys, such as n, gamma or t1{hints}")));
    }
    let mut settings = Settings::new(entries.iter(), names);
    settings.drop_unused_overlap();
    settings.config(ignored)
}

pub(super) struct Settings<'a> {
    /// Each entry with its option, in the order of rank and then of lines.
    entries: Vec<(&'static str, &'a Entry<'a>)>,
    warnings: Vec<String>,
}

impl<'a> Settings<'a> {
    pub fn new(entries: impl Iterator<Item = &'a Entry<'a>>, names: Names) -> Self {
        let given = entries.filter(|entry| !entry.text.is_empty());
        let mut entries: Vec<_> = given.filter_map(|entry| Some((names.option(&entry.key)?, entry))).collect();
        entries.sort_by_key(|(_, entry)| rank(entry));
        Self { entries, warnings: Vec::new() }
    }

    /// `ignored` are the warnings for foreign keys.
    pub fn config(mut self, ignored: Vec<String>) -> Result<Config> {
        self.drop_outranked_rivals();
        if let (Some(_), Some(mu)) = (self.first("xi"), self.first("mu")) {
            return Err(mu.refused("xi and mu are both set; keep one of them"));
        }
        let mut options = Options::default();
        for parameter in PARAMETERS {
            options.set(parameter, self.value(parameter.name, |entry| value(parameter, entry))?);
            if let Some(Value::Count(count)) = options.get(parameter) {
                self.doubt_thousands(parameter.name, count);
            }
        }
        let mut tries = None;
        for key in TRIES {
            tries = tries.max(self.value(key, |entry| entry.value(&Kind::Count.expected(), count))?);
        }
        options.max_iter = tries.map(SamplerConfig::tries).or(options.max_iter);
        Ok(Config { options, warnings: [ignored, self.warnings].concat(), fingerprint: None })
    }

    fn first(&self, option: &str) -> Option<&'a Entry<'a>> {
        self.all(option).next()
    }

    fn all(&self, option: &str) -> impl Iterator<Item = &'a Entry<'a>> {
        self.entries.iter().filter(move |(name, _)| *name == option).map(|&(_, entry)| entry)
    }

    /// To the reference, `eta = 1` means no overlap, and without overlap `d` and `rho` mean nothing.
    fn drop_unused_overlap(&mut self) {
        match self.first("overlap") {
            Some(eta) if eta.key == "eta" && eta.is_one() => {
                let others = self.all("overlap").filter(|other| !other.is_one());
                let warnings: Vec<_> = others.map(|other| outranked(other, eta)).collect();
                self.warnings.extend(warnings);
                self.entries.retain(|(option, _)| !matches!(*option, "overlap" | "dimensions" | "rho"));
            }
            Some(_) => {}
            None => {
                for (_, entry) in self.entries.extract_if(.., |(_, entry)| matches!(&*entry.key, "d" | "rho")) {
                    self.warnings
                        .push(entry.warning(format!("{} is ignored, since the file sets no overlap", entry.key)));
                }
            }
        }
    }

    /// Rivals of the same rank stay, and are refused like the flags.
    fn drop_outranked_rivals(&mut self) {
        let are_rivals = |a: &str, b: &str| match (Declaration::find(a), Declaration::find(b)) {
            (Some(a), Some(b)) => a.is_rival_of(b),
            _ => TRIES.contains(&a) && b == "max_iter" || TRIES.contains(&b) && a == "max_iter",
        };
        let mut kept: Vec<(&str, &Entry)> = Vec::new();
        for (option, entry) in std::mem::take(&mut self.entries) {
            match kept.iter().find(|(other, winner)| rank(winner) < rank(entry) && are_rivals(option, other)) {
                Some((_, winner)) => self.warnings.push(outranked(entry, winner)),
                None => kept.push((option, entry)),
            }
        }
        self.entries = kept;
    }

    fn value<T: PartialEq>(&mut self, option: &str, parse: impl Fn(&Entry) -> Result<T>) -> Result<Option<T>> {
        let entries: Vec<_> = self.all(option).collect();
        let Some((winner, others)) = entries.split_first() else { return Ok(None) };
        let value = parse(winner)?;
        for other in others {
            if parse(other).is_ok_and(|other| other == value) {
                continue;
            }
            if rank(other) == rank(winner) {
                let cause = format!("{} has another value than {} on line {}", other.key, winner.key, winner.line);
                return Err(other.refused(format!("{cause}; keep one of them")));
            }
            self.warnings.push(outranked(other, winner));
        }
        Ok(Some(value))
    }

    fn doubt_thousands(&mut self, option: &str, value: u64) {
        if let Some(entry) = self.first(option).filter(|entry| may_be_thousands(&entry.text, '.')) {
            let cause = format!("{} is {}, which is read as {value}", entry.key, entry.text);
            self.warnings.push(entry.warning(format!("{cause}; write thousands with no separator")));
        }
    }
}

/// The lowest wins: the reference's keys before the flags' names, and then the top level before the tables.
fn rank(entry: &Entry) -> (bool, bool) {
    (!is_of_reference(&entry.key), !entry.table.is_empty())
}

fn outranked(loser: &Entry, winner: &Entry) -> String {
    loser.warning(format!("the key {:?} is ignored, since line {} sets {}", loser.key, winner.line, winner.key))
}

/// An entry takes what the parameter's flag takes, and what the reference does.
fn value(parameter: &Declaration, entry: &Entry) -> Result<Value> {
    let kind = parameter.kind;
    let parse = |kind: Kind| entry.value(&kind.expected(), |text| kind.parse(text).ok());
    match kind {
        Kind::File => sequence_file(entry).map(Value::File),
        _ if entry.key == "isCL" => {
            let is_chung_lu = parse(Kind::Switch)? == Value::Switch(true);
            Ok(if is_chung_lu { Model::ChungLu } else { Model::Configuration }.to_value())
        }
        _ if parameter.name == "seed" => {
            entry.value("a 64-bit whole number, or empty", SamplerConfig::seed).map(Value::Count)
        }
        Kind::Count => entry.value(&kind.expected(), count).map(Value::Count),
        _ => parse(kind),
    }
}

/// A path is relative to the config's folder, as in a manifest.
fn sequence_file(entry: &Entry) -> Result<PathBuf> {
    if entry.text.starts_with('[') && entry.text.ends_with(']') {
        return Err(entry.refused(format!("{} is a list; it must be the path of a file with the values", entry.key)));
    }
    let file = entry.file()?;
    if is_stdin(&file) {
        return Ok(file);
    }
    match (file.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => Ok(home.join(rest)),
        _ => Ok(entry.path.with_file_name(file)),
    }
}
