//! Work on a thread pool, while the calling thread gives up the GIL and watches for Ctrl-C.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use abcd_core::Observer;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::errors::raise;

const POLL: Duration = Duration::from_millis(50);

/// How to run: the thread count, and a function to call with each stage's name, finished tasks and tasks.
#[derive(FromPyObject)]
pub struct Running(Option<usize>, Option<Py<PyAny>>);

#[derive(Default)]
struct Watch {
    stage: Mutex<(&'static str, usize)>,
    finished: AtomicUsize,
    cancelled: AtomicBool,
}

impl Observer for Watch {
    fn stage_started(&self, name: &'static str, tasks: usize) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = (name, tasks);
        self.finished.store(0, Relaxed);
    }

    fn task_finished(&self, _: Duration) {
        self.finished.fetch_add(1, Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

impl Running {
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&dyn Observer) -> Result<T, abcd_io::Error> + Send,
    ) -> PyResult<T> {
        let pool = pool(py, self.0)?;
        let watch = &Watch::default();
        let poll = |py: Python<'_>| {
            py.check_signals()?;
            let (name, tasks) = *watch.stage.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(report) = &self.1 {
                report.call1(py, (name, watch.finished.load(Relaxed), tasks))?;
            }
            Ok::<(), PyErr>(())
        };
        py.detach(|| {
            let (sender, receiver) = mpsc::channel();
            // The scope waits for cancelled work, and passes on its panic.
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(work(watch))));
                loop {
                    match receiver.recv_timeout(POLL) {
                        Ok(result) => return result.map_err(raise),
                        Err(RecvTimeoutError::Timeout) => {
                            Python::attach(poll).inspect_err(|_| watch.cancelled.store(true, Relaxed))?
                        }
                        Err(RecvTimeoutError::Disconnected) => {
                            return Err(PyRuntimeError::new_err("the work was lost"));
                        }
                    }
                }
            })
        })
    }
}

/// The last pool is kept, since starting threads would cost a small graph more than its edges. A call that finds it
/// busy gets a new one, so that it need not wait for another Python thread's graph.
///
/// The GIL is held throughout, so no fork can find the lock taken.
fn pool(_: Python<'_>, threads: Option<usize>) -> PyResult<Arc<ThreadPool>> {
    type Kept = (u32, Option<usize>, Arc<ThreadPool>);
    static KEPT: Mutex<Option<Kept>> = Mutex::new(None);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    // A forked child has its parent's pool but none of its threads, so it must not touch it, even to drop it.
    std::mem::forget(kept.take_if(|(owner, ..)| *owner != process));
    if let Some((_, _, pool)) =
        kept.as_ref().filter(|(_, count, pool)| *count == threads && Arc::strong_count(pool) == 1)
    {
        return Ok(Arc::clone(pool));
    }
    let pool = abcd_system::threads::pool(threads.or_else(from_environment));
    let pool = Arc::new(pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?);
    *kept = Some((process, threads, Arc::clone(&pool)));
    Ok(pool)
}

/// The thread count that rayon's own variable sets.
fn from_environment() -> Option<usize> {
    std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok().filter(|&threads| threads > 0)
}
