//! Running stages of tasks.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use abcd_system::memory::{Spares, can_spare, room_within, show_bytes};
use abcd_system::spread::measure;

use crate::error::{Error, Result};
use crate::observer::Observer;
use crate::result::{Blob, Saved, Sink};

/// Below this, asking the system for its limits would be a noticeable part of the work.
const UNCHECKED_MEMORY: u64 = 8 << 20;

/// Makes one task's result. Each thread has its own, with its own buffers.
pub(crate) type Maker<'a> = Box<dyn FnMut(usize, &Sink) -> Result<Blob> + 'a>;

/// Where results are kept, if not in memory.
pub(crate) trait Keeper: Sync {
    /// The stage's results. It runs those tasks whose results it lacks.
    fn stage<'a>(
        &self,
        runner: &Runner,
        name: &'static str,
        tasks: usize,
        new_maker: &(dyn Fn() -> Maker<'a> + Sync),
    ) -> Result<Vec<Blob>>;

    fn retire(&self, results: Vec<Blob>) -> Result<()>;
}

/// Runs the stages of one pipeline, on the current rayon pool.
pub struct Runner<'a> {
    observer: &'a dyn Observer,
    keeper: Option<&'a dyn Keeper>,
    budget: Option<u64>,
    most_threads: usize,
    spares: Arc<Spares>,
}

impl<'a> Runner<'a> {
    /// A runner that keeps its results in memory.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, keeper: None, budget: None, most_threads: usize::MAX, spares: Arc::default() }
    }

    pub(crate) fn kept_by(self, keeper: &'a dyn Keeper, budget: Option<u64>, most_threads: usize) -> Self {
        Self { keeper: Some(keeper), budget, most_threads, ..self }
    }

    /// Frees a stage's results, which no later stage reads.
    ///
    /// Code between stages must not read results that are ever retired: a resumed pipeline gets none of them.
    pub fn retire<T: Saved>(&self, results: Vec<T>) -> Result<()> {
        if let Some(keeper) = self.keeper {
            keeper.retire(results.into_iter().map(T::into_blob).collect())?;
        }
        Ok(())
    }

    /// Fails if the observer has asked to stop. A long task should call it now and then.
    pub fn check_cancelled(&self) -> Result<()> {
        if self.observer.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Tells the observer what share of a long task is done, and fails if it has asked to stop.
    ///
    /// Call it on the task's own thread, outside any `spread`.
    pub fn advance(&self, share: f64) -> Result<()> {
        self.observer.task_advanced(share);
        self.check_cancelled()
    }

    /// Runs a stage. Each thread has one `Buffers`, whose contents must not reach a result.
    pub fn stage<Buffers: Default, T: Saved>(
        &self,
        name: &'static str,
        tasks: usize,
        task: impl Fn(usize, &mut Buffers, &Sink) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let Some(keeper) = self.keeper else {
            let sink = Sink::reusing(&self.spares);
            return self.each(name, tasks, |index, buffers| task(index, buffers, &sink));
        };
        let task = &task;
        let new_maker = || -> Maker {
            let mut buffers = Buffers::default();
            Box::new(move |index, sink| task(index, &mut buffers, sink).map(T::into_blob))
        };
        Ok(keeper.stage(self, name, tasks, &new_maker)?.into_iter().map(T::from_blob).collect())
    }

    /// Runs a stage of one task.
    pub fn single<T: Saved>(&self, name: &'static str, task: impl Fn(&Sink) -> Result<T> + Sync) -> Result<T> {
        Ok(self.stage(name, 1, |_, (), sink| task(sink))?.remove(0))
    }

    /// A parallel loop in this process, whose results are never kept on files. Tasks start in order, so put the long
    /// ones first.
    pub fn each<Buffers: Default, T: Send>(
        &self,
        name: &'static str,
        tasks: usize,
        task: impl Fn(usize, &mut Buffers) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let results: Vec<Mutex<Option<T>>> = (0..tasks).map(|_| Mutex::new(None)).collect();
        self.run_queue(name, tasks, &|queue| {
            let mut buffers = Buffers::default();
            queue.drain(&mut |index| {
                let result = task(index, &mut buffers)?;
                *results[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
                Ok(())
            });
        })?;
        let finished = results.into_iter().map(|result| result.into_inner().ok().flatten());
        Ok(finished.map(|result| result.expect("every task has finished")).collect())
    }

    /// One task in this process, whose result is never kept on files. It may `spread` its work.
    pub fn once<T>(&self, name: &'static str, task: impl FnOnce() -> Result<T>) -> Result<T> {
        self.observer.stage_started(name, 1);
        let (outcome, effort) = measure(|| self.check_cancelled().and_then(|()| task()));
        if outcome.is_ok() {
            self.observer.task_measured(effort);
        }
        self.observer.stage_finished();
        outcome
    }

    /// Lets each thread drain one queue of tasks. It has no type parameter, so it is compiled only once.
    pub(crate) fn run_queue(&self, name: &'static str, tasks: usize, thread: &(dyn Fn(&Queue) + Sync)) -> Result<()> {
        if tasks == 0 {
            return Ok(());
        }
        let queue = Queue { runner: self, tasks, next: 0.into(), failure: OnceLock::new() };
        self.observer.stage_started(name, tasks);
        if tasks == 1 {
            thread(&queue);
        } else {
            rayon::scope(|scope| {
                for _ in 1..rayon::current_num_threads().min(self.most_threads).min(tasks) {
                    scope.spawn(|_| thread(&queue));
                }
                thread(&queue);
            });
        }
        self.observer.stage_finished();
        match queue.failure.into_inner() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}

/// What abcd's other crates need. It is not promised to users.
#[doc(hidden)]
impl<'a> Runner<'a> {
    /// Who follows the stages, for work that runs stages of its own in memory.
    pub fn observer(&self) -> &'a dyn Observer {
        self.observer
    }

    /// The bound on the process's private memory, in bytes.
    pub fn budget(&self) -> Option<u64> {
        self.budget
    }

    /// Whether `bytes` more can be had. If not, the error says how much is needed and how much there is.
    pub fn has_room(&self, bytes: u64) -> Result<(), String> {
        if bytes <= UNCHECKED_MEMORY {
            return Ok(());
        }
        self.spares.release();
        match room_within(self.budget) {
            Some(room) if bytes > room => {
                Err(format!("about {} of memory, and {} is available", show_bytes(bytes), show_bytes(room)))
            }
            _ => Ok(()),
        }
    }

    /// Whether `bytes` more can be had for work that is only slower without them.
    pub fn can_spare(&self, bytes: u64) -> bool {
        bytes <= UNCHECKED_MEMORY || self.has_room(bytes).is_ok() && can_spare(bytes)
    }
}

/// The tasks of a stage that no thread has started.
pub(crate) struct Queue<'a> {
    runner: &'a Runner<'a>,
    tasks: usize,
    next: AtomicUsize,
    failure: OnceLock<Error>,
}

impl Queue<'_> {
    /// Runs tasks until none is left, or one has failed.
    pub fn drain(&self, task: &mut dyn FnMut(usize) -> Result<()>) {
        while self.failure.get().is_none() {
            let index = self.next.fetch_add(1, Relaxed);
            if index >= self.tasks {
                return;
            }
            let (outcome, effort) = measure(|| self.runner.check_cancelled().and_then(|()| task(index)));
            match outcome {
                Ok(()) => self.runner.observer.task_measured(effort),
                Err(error) => _ = self.failure.set(error),
            }
        }
    }
}
