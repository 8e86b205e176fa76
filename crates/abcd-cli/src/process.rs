//! What belongs to the whole process: its threads and its peak memory.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use abcd_system::memory::{out_of_memory, private_memory};
use clap::builder::RangedU64ValueParser;
use rayon::ThreadPool;

use crate::failure::Failure;

/// Past any machine's cores, so a larger number is a typo.
const MAX_THREADS: u64 = 4096;
/// About what a thread's stack for signals takes.
const SIGNAL_STACK_BYTES: usize = 16 << 10;
const SAMPLING_INTERVAL: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
pub struct Threads {
    /// Threads to use; they never change the result [default: all available]
    #[arg(short = 'j', long, value_name = "N", allow_hyphen_values = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    threads: Option<usize>,
}

impl Threads {
    /// Runs `work` on a pool of the size asked for.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
        let pool = self.pool()?;
        crate::console::warn(self.warning(pool.current_num_threads()));
        pool.install(work)
    }

    /// Starts a pool of the size asked for, or of the most threads that are useful.
    pub fn pool(&self) -> Result<ThreadPool, Failure> {
        abcd_system::threads::pool(self.threads).map_err(|error| {
            Failure::Failed(format!(
                "cannot start the threads, for lack of memory or of processes: {error}; lower --threads"
            ))
        })
    }

    /// A warning if fewer threads were started than were asked for.
    pub fn warning(&self, started: usize) -> Option<String> {
        let asked = self.threads.filter(|&asked| asked > started)?;
        Some(format!("--threads is {asked}, far more than this machine's cores; {started} are used"))
    }
}

/// A new thread maps a stack for signals, and Rust's runtime panics and aborts if it cannot. This turns that into the
/// ending of any other lack of memory.
pub fn exit_if_a_thread_lacks_memory() {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if info.payload().downcast_ref::<String>().is_some_and(|text| text.contains("alternative stack")) {
            out_of_memory(SIGNAL_STACK_BYTES);
        }
        earlier(info);
    }));
}

/// The most bytes that have been resident at once. Only Linux says.
pub fn peak_memory() -> Option<u64> {
    let [peak] = abcd_system::process::memory(abcd_system::process::OWN, |status| [status.vmhwm]);
    peak
}

/// Runs `work`, and also returns the most private memory that was seen meanwhile. No system keeps that peak.
pub fn sample_private_memory<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    let (at_work, done) = mpsc::channel::<()>();
    let sample = move || {
        let mut peak = private_memory();
        while done.recv_timeout(SAMPLING_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            peak = peak.max(private_memory());
        }
        peak
    };
    let sampler = thread::Builder::new().spawn(sample);
    let outcome = work();
    drop(at_work);
    (outcome, sampler.ok().and_then(|sampler| sampler.join().ok()))
}
