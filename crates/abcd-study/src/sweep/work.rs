//! Builds the points: small graphs side by side on a thread each, then large ones in turn on all threads.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Instant;

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;
use abcd_io::internal::Quiet;
use abcd_io::{Error, Manifest};

use super::point::Point;

/// From this many vertices and edges on, one graph has tasks enough for all threads.
const LARGE: u64 = 4_000_000;
/// Estimates can be low, so graphs built side by side get only this part of the available memory.
const MEMORY_DIVISOR: u64 = 2;

/// A point, and what has come of it.
#[derive(Debug)]
pub(super) struct Job {
    pub point: Point,
    pub outcome: OnceLock<Outcome>,
}

#[derive(Debug)]
pub(super) enum Outcome {
    /// With the warnings that building it has just added to its parameters' own.
    Whole(Box<Manifest>, Vec<Message>),
    /// Some causes, such as a μ that the sampled communities cannot meet, show only during the work.
    Refused(Error),
}

impl Job {
    /// The point, which is whole already if the sweep's folder holds it. With `replace`, one whose edge files were
    /// deleted is built again.
    pub fn new(point: Point, sweep: Option<&Path>, replace: bool) -> crate::error::Result<Self> {
        let outcome = match sweep.map(|sweep| point.finished(sweep, replace)) {
            Some(Ok(Some(manifest))) => OnceLock::from(Outcome::Whole(manifest.into(), Vec::new())),
            Some(Err(cause)) if !replace => {
                return Err(crate::Error::refused(Message::new(cause).with_remedies(super::replace_or_move())));
            }
            _ => OnceLock::new(),
        };
        Ok(Self { point, outcome })
    }

    pub fn is_pending(&self) -> bool {
        self.outcome.get().is_none()
    }

    pub fn manifest(&self) -> Option<&Manifest> {
        if let Outcome::Whole(manifest, _) = self.outcome.get()? { Some(manifest) } else { None }
    }

    fn is_small(&self) -> bool {
        self.point.setting.estimate.edges + self.point.setting.resolved.vertices.unwrap_or(0) < LARGE
    }
}

struct Work<'a> {
    folder: &'a Path,
    replace: bool,
    observer: &'a dyn Observer,
    failure: OnceLock<Error>,
}

/// A refused point is passed over. Any other failure ends the sweep, once the points in hand are whole.
pub(super) fn run(jobs: &[Job], folder: &Path, replace: bool, observer: &dyn Observer) -> Result<(), Error> {
    for job in jobs.iter().filter(|job| !job.is_pending()) {
        abcd_io::internal::tidy_folder(&folder.join(&job.point.name));
    }
    let (small, large): (Vec<&Job>, Vec<&Job>) =
        jobs.iter().filter(|job| job.is_pending()).partition(|job| job.is_small());
    let work = Work { folder, replace, observer, failure: OnceLock::new() };
    let memory = small.iter().map(|job| job.point.setting.estimate.memory).max().unwrap_or(0).max(1);
    let fitting =
        abcd_system::memory::available_memory().map_or(u64::MAX, |available| available / MEMORY_DIVISOR / memory);
    let workers = (rayon::current_num_threads().min(small.len()) as u64).min(fitting).max(1);

    observer.stage_started("graphs", small.len() + large.len());
    work.side_by_side(&small, workers);
    for job in large {
        work.attempt(job);
    }
    observer.stage_finished();
    match work.failure.into_inner() {
        Some(failure) => Err(failure),
        None => Ok(()),
    }
}

impl Work<'_> {
    /// Each worker has its own pool. In a shared one, a thread that waits would start another graph, without bound.
    fn side_by_side(&self, jobs: &[&Job], workers: u64) {
        let next = AtomicUsize::new(0);
        let threads = rayon::current_num_threads() / workers as usize;
        let drain = || {
            while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)) {
                self.attempt(job);
            }
        };
        let no_threads = |error: &dyn std::error::Error| {
            self.fail(abcd_core::Error::Failed(format!("cannot start a thread: {error}; ask for fewer")).into());
        };
        let worker = || match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(drain),
            Err(error) => no_threads(&error),
        };
        thread::scope(|scope| {
            for _ in 0..workers {
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, worker) {
                    no_threads(&error);
                }
            }
        });
    }

    /// Only the first failure is told.
    fn fail(&self, error: Error) {
        self.failure.get_or_init(|| error);
    }

    fn attempt(&self, job: &Job) {
        if self.failure.get().is_some() {
            return;
        }
        let start = Instant::now();
        let outcome = match self.build(&job.point) {
            Ok(outcome) => outcome,
            Err(error) if error.is_refusal() => Outcome::Refused(error),
            Err(error) => return self.fail(error),
        };
        job.outcome.get_or_init(|| outcome);
        self.observer.task_finished(start.elapsed());
    }

    fn build(&self, point: &Point) -> Result<Outcome, Error> {
        if self.observer.cancelled() {
            return Err(abcd_core::Error::Cancelled.into());
        }
        let (manifest, messages) = point.build(self.folder, self.replace, &Quiet(self.observer))?;
        Ok(Outcome::Whole(manifest.into(), messages))
    }
}
