//! What to call the files that a sweep's runs were given.
//!
//! A manifest names the run's own copies, which would not tell the points apart. The index has the names that were typed,
//! but only for the latest grid. A run's folder has a digest of each file in its name.

use std::collections::BTreeMap;

use abcd_io::Options;
use serde_json::json;

use super::index::{Listed, file_parameters};

const DIGEST_LENGTH: usize = 16;

/// The index's name for each digest.
pub struct FileNames(BTreeMap<String, String>);

impl FileNames {
    /// Collects the names of the files that an index's runs were given.
    pub fn new(runs: &[Listed]) -> Self {
        let mut names = BTreeMap::new();
        for run in runs {
            for (key, name) in &run.files {
                if let Some(digest) = digest(&run.folder, key) {
                    names.entry(digest.to_owned()).or_insert_with(|| name.clone());
                }
            }
        }
        Self(names)
    }

    /// Each of a run's files by its parameter, under its name in the index, or else under one that tells it from the others.
    pub fn of(&self, run: &Listed, recorded: &Options) -> Vec<(&'static str, String)> {
        let parameters = json!(recorded);
        file_parameters().filter_map(|key| Some((key, self.name(run, key, parameters[key].as_str()?)))).collect()
    }

    fn name(&self, run: &Listed, key: &str, copy: &str) -> String {
        if let Some(name) = run.files.get(key) {
            return name.clone();
        }
        let Some(digest) = digest(&run.folder, key) else { return format!("{}/{copy}", run.folder) };
        self.0.get(digest).map_or(digest, String::as_str).to_owned()
    }
}

/// The part of a folder's name that stands for a file, such as `degrees-117d8837526f30ad`. A long name may have lost it.
pub fn digest<'a>(folder: &'a str, key: &str) -> Option<&'a str> {
    let start = format!("{}-", key.replace('_', "-"));
    folder.split('_').find(|part| part.starts_with(&start) && part.len() == start.len() + DIGEST_LENGTH)
}
