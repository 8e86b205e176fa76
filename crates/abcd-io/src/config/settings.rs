//! Options from a TOML file's entries. Where several set one option, the first in rank wins, and never in silence.

use std::path::{Path, PathBuf};

use abcd_core::Model;

use super::entries::{Entry, count, entries, real};
use super::keys::{self, Names, is_of_reference};
use super::{Config, SamplerConfig};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::sequence::is_stdin;
use crate::spelling::may_be_thousands;

/// Options that cannot be set together: any on the left with any on the right.
const RIVALS: [(&[&str], &[&str]); 7] = [
    (&["gamma", "min_degree", "avg_degree", "max_degree"], &["degrees"]),
    (&["min_degree"], &["avg_degree"]),
    (&["beta", "min_size", "max_size"], &["sizes"]),
    (&["beta", "min_size", "max_size", "sizes"], &["membership"]),
    (&["xi"], &["mu", "xi_file"]),
    (&["mu"], &["xi_file"]),
    (&["d_max_iter", "c_max_iter"], &["max_iter"]),
];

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
        let reference_tries = self.count("d_max_iter")?.max(self.count("c_max_iter")?).map(SamplerConfig::tries);
        let options = Options {
            vertices: self.count("vertices")?,
            gamma: self.real("gamma")?,
            min_degree: self.count("min_degree")?,
            avg_degree: self.real("avg_degree")?,
            max_degree: self.count("max_degree")?,
            degrees: self.value("degrees", sequence_file)?,
            beta: self.real("beta")?,
            min_size: self.count("min_size")?,
            max_size: self.count("max_size")?,
            sizes: self.value("sizes", sequence_file)?,
            membership: self.value("membership", sequence_file)?,
            xi: self.real("xi")?,
            mu: self.real("mu")?,
            local: self.value("local", truth)?.unwrap_or(false),
            xi_file: self.value("xi_file", sequence_file)?,
            model: self.value("model", model)?,
            multigraph: self.value("multigraph", truth)?.unwrap_or(false),
            outliers: self.count("outliers")?,
            overlap: self.real("overlap")?,
            dimensions: self.count("dimensions")?,
            rho: self.real("rho")?,
            order: self
                .value("order", |entry| entry.value("degree, input, random or community", |text| text.parse().ok()))?,
            max_iter: reference_tries.or(self.count("max_iter")?),
            seed: self.value("seed", |entry| entry.value("a 64-bit whole number, or empty", SamplerConfig::seed))?,
            fitted: None,
        };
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
        for (left, right) in RIVALS {
            for (winners, losers) in [(left, right), (right, left)] {
                let Some(&(_, winner)) = self.entries.iter().find(|(option, _)| winners.contains(option)) else {
                    continue;
                };
                let loses =
                    |(option, entry): &mut (&str, &Entry)| losers.contains(option) && rank(entry) > rank(winner);
                self.warnings.extend(self.entries.extract_if(.., loses).map(|(_, loser)| outranked(loser, winner)));
            }
        }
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

    fn real(&mut self, option: &str) -> Result<Option<f64>> {
        self.value(option, |entry| entry.value("a number, such as 0.5", real))
    }

    fn count(&mut self, option: &str) -> Result<Option<u64>> {
        let value = self.value(option, |entry| entry.value("a whole number, 0 or more", count))?;
        if let Some((entry, value)) = self.first(option).zip(value)
            && may_be_thousands(&entry.text, '.')
        {
            let cause = format!("{} is {}, which is read as {value}", entry.key, entry.text);
            self.warnings.push(entry.warning(format!("{cause}; write thousands with no separator")));
        }
        Ok(value)
    }
}

/// The lowest wins: the reference's keys before the flags' names, and then the top level before the tables.
fn rank(entry: &Entry) -> (bool, bool) {
    (!is_of_reference(&entry.key), !entry.table.is_empty())
}

fn outranked(loser: &Entry, winner: &Entry) -> String {
    loser.warning(format!("the key {:?} is ignored, since line {} sets {}", loser.key, winner.line, winner.key))
}

fn truth(entry: &Entry) -> Result<bool> {
    entry.value("true or false", SamplerConfig::truth)
}

fn model(entry: &Entry) -> Result<Model> {
    if entry.key == "isCL" {
        return Ok(if truth(entry)? { Model::ChungLu } else { Model::Configuration });
    }
    entry.value("configuration or chung-lu", |text| text.replace('_', "-").parse().ok())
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
