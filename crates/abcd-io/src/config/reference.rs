//! The TOML files of the reference generator. Values are usually quoted, and other programs' keys share the file.

use std::path::{Path, PathBuf};

use abcd_core::internal::{Kind, Typed};
use abcd_read::error::{Error, Result};

use super::Config;
use super::entries::{Entry, count, entries};
use super::keys::{self, FILES, Names};
use super::settings::Settings;

const LAWS: [&str; 7] = ["n", "t1", "d_min", "d_max", "t2", "c_min", "c_max"];
const OVERLAP: [&str; 3] = ["eta", "d", "rho"];
/// The most tries that the generator takes. The reference has no limit.
const MAX_TRIES: u64 = 1_000_000;

/// A config of the reference's `abcd_sampler`, with every key that the script needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SamplerConfig {
    /// The graph.
    pub config: Config,
    /// The key and path of the files for the degrees, sizes, communities and edges, in this order.
    pub files: [(&'static str, PathBuf); 4],
}

impl SamplerConfig {
    /// Reads the file. Its paths are relative to the working folder. `overlapping` is for `abcd_oo_sampler`.
    pub fn read(path: &Path, overlapping: bool) -> Result<Self> {
        let mut entries = entries(path, &super::text(path)?)?;
        entries.retain(|entry| entry.table.is_empty());
        let typos = keys::ignored(&entries, Names::Reference);
        let get = |key: &str| entries.iter().find(|entry| entry.key == key && !entry.text.is_empty());
        let mixing = if get("mu").is_some() { "mu" } else { "xi" };
        let mut needed = LAWS.into_iter().chain([mixing]).chain(overlapping.then_some("eta")).chain(FILES);
        if let Some(key) = needed.find(|key| get(key).is_none()) {
            let hints: String = typos.iter().map(|typo| format!("\n  {typo}")).collect();
            let key = if key == "xi" { "xi or mu" } else { key };
            return Err(Error::refused(path, None, format!("needs a value for {key}{hints}")));
        }
        let read = entries.iter().filter(|entry| overlapping || !OVERLAP.contains(&&*entry.key));
        let mut config = Settings::new(read, Names::Reference).config(typos)?;
        if !overlapping && get("eta").is_some_and(|eta| !eta.is_one()) {
            config.warnings.push(format!("{}: eta is ignored; only abcd_oo_sampler reads it", path.display()));
        }
        let file = |key| Ok::<_, Error>((key, get(key).map(Entry::file).transpose()?.unwrap_or_default()));
        let [degrees, sizes, communities, edges] = FILES.map(file);
        Ok(Self { config, files: [degrees?, sizes?, communities?, edges?] })
    }

    /// A seed as the reference takes it: any 64-bit integer, signed or not.
    pub fn seed(text: &str) -> Option<u64> {
        count(text).or_else(|| text.parse().ok().map(i64::cast_unsigned))
    }

    /// A truth value as the reference takes it.
    pub fn truth(text: &str) -> Option<bool> {
        bool::of_value(Kind::Switch.parse(text).ok()?)
    }

    /// The nearest number of tries that the generator takes.
    pub fn tries(asked: u64) -> u64 {
        asked.clamp(1, MAX_TRIES)
    }
}
