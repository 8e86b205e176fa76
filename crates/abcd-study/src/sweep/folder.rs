//! The folder that holds a sweep's runs, its base seed and its index.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_engine::OpenError;
use abcd_system::claim::Claim;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

pub(crate) const RECORD: &str = "sweep.json";
pub(crate) const INDEX: &str = "index.csv";
/// The file that marks a folder as a finished run.
pub(crate) const MANIFEST: &str = "manifest.json";

#[derive(Serialize, Deserialize)]
struct Record {
    base_seed: u64,
}

pub(super) struct SweepFolder<'a> {
    pub path: &'a Path,
    claim: Claim,
}

/// The base seed of the last sweep into this folder. `replace` passes over files that no sweep wrote.
pub(super) fn recorded_seed(folder: &Path, replace: bool) -> Result<Option<u64>> {
    let record = fs::read(folder.join(RECORD)).ok().and_then(|json| serde_json::from_slice::<Record>(&json).ok());
    match [RECORD, INDEX].map(|name| folder.join(name)).iter().find(|path| path.exists()) {
        Some(path) if record.is_none() && !replace => Err(abcd_io::Error::Occupied(path.clone()).into()),
        _ => Ok(record.map(|record| record.base_seed)),
    }
}

impl<'a> SweepFolder<'a> {
    /// Creates and claims the folder, and records the base seed before any graph depends on it.
    ///
    /// It comes with a warning if another sweep may be writing there.
    pub fn claim(path: &'a Path, base_seed: u64, replace: bool) -> Result<(Self, Option<Message>)> {
        let refuse = |cause: Message| Error::refused(cause.remedy(Remedy::Change("output")).about(path.display()));
        let unwritable = |error: io::Error| match error.kind() {
            ErrorKind::AlreadyExists => refuse("is not a folder, which a sweep's runs need".into()),
            _ => refuse(format!("cannot write a sweep here: {error}").into()),
        };
        fs::create_dir_all(path).map_err(unwritable)?;
        let claim = Claim::take(path, replace).map_err(|error| match error {
            OpenError::Unwritable(error) => unwritable(error),
            _ => refuse(Message::new("another run is writing to this folder").remedy("wait for it")),
        })?;
        claim.bury(|tag| _ = fs::remove_file(partial(path, tag)));
        let rival = claim.doubt().or(claim.overruled());
        let doubt =
            rival.map(|owner| Message::new(format!("another sweep into {} may be live, as {owner}", path.display())));
        let folder = Self { path, claim };
        let record = serde_json::to_string_pretty(&Record { base_seed }).expect("a record is plain data") + "\n";
        folder.replace(RECORD, &record).map_err(unwritable)?;
        Ok((folder, doubt))
    }

    pub fn write_index(&self, csv: &str) -> Result<()> {
        Ok(self.replace(INDEX, csv).map_err(abcd_io::Error::io("write", &self.path.join(INDEX)))?)
    }

    fn replace(&self, name: &str, text: &str) -> io::Result<()> {
        let partial = partial(self.path, self.claim.tag());
        let written = fs::write(&partial, text).and_then(|()| fs::rename(&partial, self.path.join(name)));
        written.inspect_err(|_| drop(fs::remove_file(&partial)))
    }
}

/// Where the owner of a tag writes a file before it gets its name.
fn partial(folder: &Path, tag: u64) -> PathBuf {
    folder.join(format!(".abcd-sweep-partial-{tag:x}"))
}
