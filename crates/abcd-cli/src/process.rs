//! What belongs to the whole process: its threads, its signals and its peak memory.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use clap::builder::RangedU64ValueParser;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// Past any machine's cores. A typo beyond it would spend the run on starting threads.
const MAX_THREADS: u64 = 4096;

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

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
        let threads = self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(work),
            Err(error) => Err(Failure::Failed(format!("cannot start {threads} threads: {error}; lower --threads"))),
        }
    }
}

/// From now on Ctrl-C and SIGTERM only set [`signal`], so that the work can stop and remove its partial files.
pub fn catch_signals() -> Result<(), Failure> {
    let failed = |error| Failure::Failed(format!("cannot handle signals: {error}"));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize).map_err(failed)?;
    }
    // A closed terminal stops the run too, unless `nohup` has asked to ignore that.
    #[cfg(unix)]
    {
        use signal_hook::consts::SIGHUP;
        let ignored = status("SigIgn:").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
        if ignored.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 0) {
            signal_hook::flag::register_usize(SIGHUP, Arc::clone(&SIGNAL), SIGHUP as usize).map_err(failed)?;
        }
    }
    // Once this one is caught, a write past `ulimit -f` fails like any other and does not kill the process.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).map_err(failed)?;
    Ok(())
}

/// The signal that asked the process to stop, if one has.
pub fn signal() -> Option<u8> {
    Some(SIGNAL.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}

/// The most bytes that have been resident at once. Only Linux says.
pub fn peak_memory() -> Option<u64> {
    Some(status("VmHWM:")?.parse::<u64>().ok()? * 1024)
}

/// One of the figures that Linux keeps for this process.
fn status(name: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.to_owned())
}
