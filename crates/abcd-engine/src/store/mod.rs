//! A pipeline whose results are files in a folder, so that it can exceed the memory, resume, and be shared by workers.

mod files;
mod replay;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, mem};

use abcd_system::claim::{Claim, OpenError};
use files::Files;
use replay::{Replay, Role, Stop};

use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::runner::Runner;

/// A folder that holds one pipeline's results. They stay until [`clear`](Self::clear), and damaged ones are never used.
pub struct Store {
    files: Files,
    is_reviewed: AtomicBool,
    claim: Option<Claim>,
    notes: Mutex<Vec<String>>,
}

/// What a pipeline on a store may take.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of private memory. Mapped files do not count.
    pub memory: Option<u64>,
    /// Tasks at a time.
    pub threads: Option<usize>,
}

/// The first stage that lacks results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pending {
    /// Its number, counted from the start of the pipeline.
    pub stage: usize,
    /// Its name.
    pub name: &'static str,
    /// Its tasks that have no result.
    pub tasks: Vec<usize>,
}

type Pipeline<'a, T> = &'a dyn Fn(&Runner) -> Result<T>;

impl Store {
    /// Creates and claims the folder. `identity` is a hash of everything that decides the results.
    ///
    /// A folder is in use unless its last owner is known to have ended.
    pub fn open(folder: PathBuf, identity: u64) -> Result<Self, OpenError> {
        Self::take(folder, identity, false)
    }

    /// Creates and claims the folder. With `force`, an owner that may be live counts as dead.
    pub fn take(folder: PathBuf, identity: u64, force: bool) -> Result<Self, OpenError> {
        fs::create_dir_all(&folder)?;
        let claim = Claim::take(&folder, force)?;
        if claim.doubt().is_some() {
            return Err(OpenError::InUse);
        }
        // Partial files are weeded out with the rest.
        claim.bury(|_| {});
        let mut store = Self::join(folder, identity);
        store.claim = Some(claim);
        Ok(store)
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.files.folder
    }

    /// The bytes that its files hold now.
    pub fn bytes(&self) -> u64 {
        self.files.bytes()
    }

    /// Deletes its files. The folder goes when the store is dropped, if nothing else is in it.
    pub fn clear(&self) -> Result<()> {
        self.files.clear()
    }

    fn notes(&self) -> MutexGuard<'_, Vec<String>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the pipeline, or what is left of it, in this process.
    pub fn run<T>(&self, pipeline: Pipeline<T>, limits: Limits, observer: &dyn Observer) -> Result<T> {
        self.lead(Role::Alone, pipeline, limits, observer)?.map_err(|_| self.vanishing())
    }

    /// Walks the pipeline as its owner, and starts afresh if results are missing that cannot be made again.
    fn lead<T>(
        &self,
        role: Role,
        pipeline: Pipeline<T>,
        limits: Limits,
        observer: &dyn Observer,
    ) -> Result<Result<T, Stop>> {
        self.review(observer)?;
        match self.walk(role, pipeline, limits, observer) {
            Ok(Err(Stop::Broken)) => {
                self.notes().push("a lost scratch file could not be made again, so the run started afresh".to_owned());
                self.clear()?;
                self.walk(role, pipeline, limits, observer)
            }
            Err(rejected @ Error::Rejected(_)) => {
                self.clear()?;
                Err(rejected)
            }
            outcome => outcome,
        }
    }

    fn walk<T>(
        &self,
        role: Role,
        pipeline: Pipeline<T>,
        limits: Limits,
        observer: &dyn Observer,
    ) -> Result<Result<T, Stop>> {
        let replay = Replay::new(&self.files, role)?;
        let runner = Runner::new(observer).kept_by(&replay, limits.memory, limits.threads.unwrap_or(usize::MAX));
        let outcome = pipeline(&runner);
        match replay.stop.into_inner() {
            Some(stop) => Ok(Err(stop)),
            None => outcome.map(Ok),
        }
    }

    fn vanishing(&self) -> Error {
        Error::Failed(format!("results keep vanishing from {}", self.folder().display()))
    }
}

/// The steps of a run that is resumed or shared among workers, for abcd's other crates.
#[doc(hidden)]
impl Store {
    /// Whether any task has finished in a store's folder.
    pub fn has_results(folder: &Path) -> bool {
        Files { folder: folder.to_owned(), identity: 0 }.bytes() > 0
    }

    /// Adds a note for the user, which [`take_notes`](Self::take_notes) returns.
    pub fn note(&self, text: String) {
        self.notes().push(text);
    }

    /// A worker's view of a store that another process has opened.
    pub fn join(folder: PathBuf, identity: u64) -> Self {
        Self { files: Files { folder, identity }, is_reviewed: false.into(), claim: None, notes: Mutex::default() }
    }

    /// Verifies what an earlier owner left, and deletes what cannot be used. Running does so too.
    pub fn review(&self, observer: &dyn Observer) -> Result<()> {
        if self.is_reviewed.load(Relaxed) {
            return Ok(());
        }
        let found = self.files.weed(|| Runner::new(observer).check_cancelled())?;
        self.is_reviewed.store(true, Relaxed);
        let folder = self.folder().display();
        if found.whole > 0 {
            self.notes().push(format!("resuming the unfinished run in {folder}; finished tasks: {}", found.whole));
        }
        if found.damaged > 0 {
            self.notes().push(format!("damaged scratch files in {folder} are made again: {}", found.damaged));
        }
        Ok(())
    }

    /// What was found of an earlier owner's work, since the last call.
    pub fn take_notes(&self) -> Vec<String> {
        mem::take(&mut self.notes())
    }

    /// The pipeline's outcome, or else the work to hand to workers next.
    pub fn survey<T>(
        &self,
        pipeline: Pipeline<T>,
        limits: Limits,
        observer: &dyn Observer,
    ) -> Result<Result<T, Pending>> {
        match self.lead(Role::Coordinator, pipeline, limits, observer)? {
            Ok(outcome) => Ok(Ok(outcome)),
            Err(Stop::Missing(pending)) => Ok(Err(pending)),
            Err(_) => Err(self.vanishing()),
        }
    }

    /// Runs these tasks of a stage, unless their results exist. With a stage past the last, it returns the outcome.
    pub fn work<T>(
        &self,
        stage: usize,
        tasks: &[usize],
        pipeline: Pipeline<T>,
        limits: Limits,
        observer: &dyn Observer,
    ) -> Result<Option<T>> {
        Ok(self.walk(Role::Worker(stage, tasks), pipeline, limits, observer)?.ok())
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // This fails, as it should, while the folder holds anything.
        if self.claim.take().is_some() {
            fs::remove_dir(self.folder()).ok();
        }
    }
}
