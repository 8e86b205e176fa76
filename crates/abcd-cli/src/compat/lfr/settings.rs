//! The flags of LFR's programs, from the command line and from the files that it names.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::failure::Failure;

/// The flags that take a number.
const VALUED: [&str; 20] = [
    "-N", "-k", "-maxk", "-mu", "-t1", "-t2", "-minc", "-maxc", "-muw", "-mut", "-beta", "-mu1", "-mu2", "-minC",
    "-maxC", "-on", "-om", "-C", "-a", "-cnl",
];
/// The flags that take a path.
const NAMING: [&str; 3] = ["-f", "-name", "-seed"];
/// The flags that take nothing.
const SWITCHES: [&str; 4] = ["-directed", "-sup", "-inf", "-rand"];
/// LFR takes a number this near to a whole one for that, as scripts need that compute 0.07 × 100.
const WHOLE_SLACK: f64 = 1e-8;
/// A file of flags takes a few lines, so one past this size is something else.
const MAX_FILE_BYTES: u64 = 1 << 20;
/// A file may name another, but one that names itself must end.
const MAX_DEPTH: u32 = 8;

/// The last value of each flag.
#[derive(Default)]
pub struct Settings {
    values: BTreeMap<&'static str, f64>,
    paths: BTreeMap<&'static str, PathBuf>,
    switches: BTreeSet<&'static str>,
}

pub fn is_flag(word: &str) -> bool {
    VALUED.contains(&word) || NAMING.contains(&word) || SWITCHES.contains(&word)
}

impl Settings {
    /// After a refusal, it holds the flags before the one at fault.
    pub fn parse(&mut self, arguments: &[OsString]) -> Result<(), Failure> {
        self.add(arguments, "", 0)
    }

    /// `place` starts a refusal.
    fn add(&mut self, words: &[OsString], place: &str, depth: u32) -> Result<(), Failure> {
        let refuse = |cause: String| Failure::Refused(format!("{place}{cause}"));
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let flag = word.to_string_lossy();
            let mut value = || words.next().ok_or_else(|| refuse(format!("{flag} lacks its value")));
            if flag == "-f" {
                self.add_file(value()?, depth)?;
            } else if let Some(&name) = NAMING.iter().find(|&&known| known == flag) {
                self.paths.insert(name, value()?.into());
            } else if let Some(&name) = SWITCHES.iter().find(|&&known| known == flag) {
                self.switches.insert(name);
            } else if let Some(&name) = VALUED.iter().find(|&&known| known == flag) {
                let text = value()?.to_string_lossy();
                let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
                let number = number.ok_or_else(|| refuse(format!("{name} is {text:?}; it must be a number")))?;
                if name.starts_with("-mu") && !(0.0..=1.0).contains(&number) {
                    return Err(refuse(format!("{name} is {number}; it must be from 0 to 1")));
                }
                // The program for weights calls the same mixing -mut.
                self.values.insert(if name == "-mut" { "-mu" } else { name }, number);
            } else {
                let known = [&VALUED[..], &NAMING, &SWITCHES].concat().join(" ");
                return Err(refuse(format!("{flag:?} is not one of LFR's flags: {known}")));
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &OsString, depth: u32) -> Result<(), Failure> {
        let place = format!("{}: ", path.display());
        if depth == MAX_DEPTH {
            return Err(Failure::Refused(format!("{place}the files of -f name each other in a circle")));
        }
        let mut text = String::new();
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_string(&mut text))
            .map_err(|error| Failure::Refused(format!("{place}cannot be read: {error}")))?;
        // LFR's own example ends in remarks that start with #.
        let lines = text.trim_start_matches('\u{feff}').lines().filter_map(|line| line.split('#').next());
        let words: Vec<OsString> = lines.flat_map(str::split_whitespace).map(OsString::from).collect();
        self.add(&words, &place, depth + 1)
    }

    pub fn has(&self, flag: &str) -> bool {
        self.values.contains_key(flag) || self.paths.contains_key(flag) || self.switches.contains(flag)
    }

    /// Whether a flag that takes 0 or 1 is given, and is not 0.
    pub fn is_on(&self, flag: &str) -> bool {
        self.real(flag).is_some_and(|value| value != 0.0)
    }

    pub fn path(&self, flag: &str) -> Option<&Path> {
        self.paths.get(flag).map(PathBuf::as_path)
    }

    pub fn real(&self, flag: &str) -> Option<f64> {
        self.values.get(flag).copied()
    }

    pub fn count(&self, flag: &str) -> Result<Option<u64>, Failure> {
        match self.real(flag) {
            Some(value) if value < 0.0 || (value - value.round()).abs() > WHOLE_SLACK => {
                Err(Failure::Refused(format!("{flag} is {value}; it must be a whole number, 0 or more")))
            }
            value => Ok(value.map(|value| value.round() as u64)),
        }
    }

    /// The nearest whole number. As in LFR, a half is rounded down.
    pub fn nearest_count(&self, flag: &str) -> Result<Option<u64>, Failure> {
        match self.real(flag) {
            Some(value) if value >= 0.0 => Ok(Some((value - 0.5).ceil() as u64)),
            _ => self.count(flag),
        }
    }

    /// Refuses the first of these flags that was not given.
    pub fn require(&self, flags: &[&str]) -> Result<(), Failure> {
        match flags.iter().find(|flag| !self.has(flag)) {
            Some(flag) => Err(Failure::Refused(format!("{flag} is missing, and has no default"))),
            None => Ok(()),
        }
    }

    /// Refuses the first of these flags that was given.
    pub fn forbid(&self, flags: &[&str], reason: &str) -> Result<(), Failure> {
        match flags.iter().find(|flag| self.has(flag)) {
            Some(flag) => Err(Failure::Refused(format!("{flag} {reason}"))),
            None => Ok(()),
        }
    }
}
