//! Options from a file: a run's manifest, or a TOML file with the reference generator's keys or the flags' names.

mod entries;
mod keys;
mod manifest;
mod reference;
mod settings;

use std::io::Read;
use std::path::Path;

use abcd_read::error::{Error, Result, excerpt};
use abcd_read::input;
pub use reference::SamplerConfig;

use crate::layout::MANIFEST;
use crate::options::Options;

/// A config takes about a kilobyte, so a file past this size is something else.
/// A manifest is the largest kind of config.
const MAX_BYTES: usize = crate::manifest::MAX_BYTES as usize;

/// The options that a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// What the file sets.
    pub options: Options,
    /// Keys that were ignored but may have been meant for us, and values that may have been meant otherwise.
    pub warnings: Vec<String>,
    /// The fingerprint that a manifest records for these options.
    pub fingerprint: Option<String>,
}

impl Config {
    /// Reads a manifest, the manifest of a run folder, or a TOML file. The content tells which.
    pub fn read(path: &Path) -> Result<Self> {
        let path = &if path.is_dir() { path.join(MANIFEST) } else { path.to_owned() };
        let text = text(path)?;
        if text.trim_start().starts_with('{') { manifest::config(path, &text) } else { settings::config(path, &text) }
    }
}

/// What abcd's other crates need of a config. It is not promised to users.
pub trait ConfigInternals: Sized {
    /// `options` laid over those of the file, if there is one.
    fn resolve(options: Options, path: Option<&Path>) -> Result<Self>;

    /// A warning if the options gave another fingerprint than their manifest records.
    fn mismatch(&self, found: &str) -> Option<String>;
}

impl ConfigInternals for Config {
    fn resolve(options: Options, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self { options, warnings: Vec::new(), fingerprint: None }) };
        let file = Self::read(path)?;
        let mut warnings = file.warnings;
        let options = options.over(file.options.clone(), &mut warnings);
        Ok(Self { fingerprint: file.fingerprint.filter(|_| options == file.options), options, warnings })
    }

    fn mismatch(&self, found: &str) -> Option<String> {
        let recorded = excerpt(self.fingerprint.as_ref().filter(|&recorded| *recorded != found)?.as_bytes());
        Some(format!(
            "this is not the manifest's graph: its fingerprint is \"{found}\", not {recorded}; the manifest or the \
             sequence files beside it have changed"
        ))
    }
}

fn text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    input::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(input::unreadable(path))?;
    if bytes.len() > MAX_BYTES {
        return Err(Error::refused(path, None, format!("is over {} MiB, the limit for a config", MAX_BYTES >> 20)));
    }
    // A code page in a comment does no harm.
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}
