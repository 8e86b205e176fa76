//! Pools of threads that suit the machine.
#![allow(unsafe_code)]

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Idle threads search one another for work, which costs the square of their number. Up to this many do no harm.
const HARMLESS: usize = 64;
const MOST_PER_CORE: usize = 4;

/// A pool of the threads asked for, or of the most that are useful here. By default it has one for each core.
pub fn pool(asked: Option<usize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = match asked {
        Some(asked @ ..=HARMLESS) => asked,
        Some(asked) => asked.min((MOST_PER_CORE * cores()).max(HARMLESS)),
        None => cores(),
    };
    share_one_heap_if_limited();
    ThreadPoolBuilder::new().num_threads(threads).build()
}

/// glibc reserves 64 MiB of addresses for each thread's heap, which `ulimit -v` counts.
fn share_one_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: it only sets a limit of the allocator, under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}
