//! The pipeline on a folder of results.
//!
//! Every process walks the same pipeline from its start, and counts the stages. A stage whose files exist costs only
//! their mapping. So resuming a run, finding the next work for a cluster and doing that work are one walk, with a
//! different [`Role`] at the first stage that lacks files.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::Pending;
use super::files::Files;
use crate::error::{Error, Result};
use crate::result::{Blob, Home, Sink};
use crate::runner::{Keeper, Maker, Runner};

#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// Runs the missing tasks itself.
    Alone,
    /// Stops, and tells which tasks are missing.
    Coordinator,
    /// Runs these tasks of this stage, and stops. It deletes nothing.
    Worker(usize, &'a [usize]),
}

/// Why a walk stopped early, with [`Error::Cancelled`].
pub(crate) enum Stop {
    Missing(Pending),
    Worked,
    /// A result is gone, and so may be those that it was made from.
    Broken,
}

pub(crate) struct Replay<'a> {
    files: &'a Files,
    role: Role<'a>,
    retired: Vec<(usize, usize)>,
    stages: AtomicUsize,
    pub stop: OnceLock<Stop>,
}

impl<'a> Replay<'a> {
    pub fn new(files: &'a Files, role: Role<'a>) -> Result<Self> {
        Ok(Self { files, role, retired: files.retired()?, stages: 0.into(), stop: OnceLock::new() })
    }
}

impl Keeper for Replay<'_> {
    /// The stage's results, or none if it is retired: then every task that reads them has finished.
    fn stage<'a>(
        &self,
        runner: &Runner,
        name: &'static str,
        tasks: usize,
        new_maker: &(dyn Fn() -> Maker<'a> + Sync),
    ) -> Result<Vec<Blob>> {
        let stage = self.stages.fetch_add(1, Relaxed);
        let tasks = if self.retired.iter().any(|marker| marker.0 == stage) { 0 } else { tasks };
        let mut missing: Vec<usize> = (0..tasks).filter(|&task| !self.files.has(stage, task)).collect();
        let run = |missing: &[usize]| {
            runner.run_queue(name, missing.len(), &|queue| {
                let mut make = new_maker();
                queue.drain(&mut |at| self.files.save(stage, missing[at], &make(missing[at], &Sink::default())?));
            })
        };
        let stop = match self.role {
            Role::Worker(wanted, own) if wanted == stage => {
                missing.retain(|task| own.contains(task));
                run(&missing).map(|()| Some(Stop::Worked))?
            }
            _ if missing.is_empty() => None,
            Role::Worker(..) => {
                return Err(Error::Failed(format!("results are missing from {}", self.files.folder.display())));
            }
            _ if self.retired.iter().any(|&(_, after)| after > stage) => Some(Stop::Broken),
            Role::Coordinator => Some(Stop::Missing(Pending { stage, name, tasks: missing })),
            Role::Alone => run(&missing).map(|()| None)?,
        };
        if let Some(stop) = stop {
            self.stop.get_or_init(|| stop);
            return Err(Error::Cancelled);
        }
        (0..tasks).map(|task| self.files.load(stage, task)).collect()
    }

    fn retire(&self, results: Vec<Blob>) -> Result<()> {
        let (Some(&Blob(Home::File { stage, .. })), Role::Alone | Role::Coordinator) = (results.first(), self.role)
        else {
            return Ok(());
        };
        let tasks = results.len();
        drop(results);
        self.files.retire(stage, tasks, self.stages.load(Relaxed))
    }
}
