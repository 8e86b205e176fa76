//! The processor, and the cores that an attempt with a number of threads has to itself.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::process::Command;
use std::sync::{Condvar, LazyLock, Mutex, PoisonError};
use std::time::Duration;

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;

use super::process::allowed_cores;
use crate::record::Conditions;

/// What tells the common runtimes and numerical libraries how many threads to start.
const THREAD_VARIABLES: [&str; 13] = [
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "POLARS_MAX_THREADS",
    "JULIA_NUM_THREADS",
    "PARLAY_NUM_THREADS",
    "CILK_NWORKERS",
    "GOMAXPROCS",
];
/// The pause between looks at the observer, while an attempt waits for cores.
const PAUSE: Duration = Duration::from_millis(25);

/// The cores that this process's attempts hold. A Dask worker runs several detections at once.
static HELD: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());
static FREED: Condvar = Condvar::new();
/// The attempt that waits for cores holds it, so that those with fewer threads cannot keep passing it.
static NEXT_IN_LINE: Mutex<()> = Mutex::new(());

/// The cores that attempts may use, in the order in which they are taken. There are none where they cannot be confined.
#[derive(Debug, Default)]
pub(super) struct Cores(Vec<usize>);

/// One attempt's cores, until it is dropped.
#[derive(Default)]
pub(super) struct Lease {
    pub cores: Vec<usize>,
    /// Whether another process's attempt held some of them at the start.
    pub is_shared: bool,
    locks: Vec<File>,
}

impl Cores {
    /// Every physical core comes before the second hardware thread of any, and one socket is filled before the next.
    pub fn of_this_thread() -> Self {
        let mut seen = Vec::new();
        let mut ranked = Vec::new();
        for core in allowed_cores() {
            let topology = |name: &str| fs::read_to_string(format!("{}/topology/{name}", folder_of(core))).ok();
            let siblings = topology("thread_siblings_list");
            let earlier_siblings = seen.iter().filter(|&other| siblings.is_some() && *other == siblings).count();
            let socket = topology("physical_package_id").and_then(|id| id.trim().parse::<u32>().ok());
            ranked.push((earlier_siblings, socket, core));
            seen.push(siblings);
        }
        ranked.sort_unstable();
        Self(ranked.into_iter().map(|(.., core)| core).collect())
    }

    /// Waits until so many cores, or all that there are, are free. It gives `None` if the observer asks to stop.
    ///
    /// Another process's cores are avoided, but not waited for, since that process may be suspended.
    pub fn lease(&self, threads: usize, observer: &dyn Observer) -> Option<Lease> {
        let wanted = threads.min(self.0.len());
        let free = |held: &BTreeSet<usize>| Vec::from_iter(self.0.iter().copied().filter(|core| !held.contains(core)));
        let _first = NEXT_IN_LINE.lock().unwrap_or_else(PoisonError::into_inner);
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        while free(&held).len() < wanted {
            if observer.cancelled() {
                return None;
            }
            held = FREED.wait_timeout(held, PAUSE).unwrap_or_else(PoisonError::into_inner).0;
        }
        let mut lease = Lease::default();
        let mut of_others = Vec::new();
        for core in free(&held) {
            if lease.cores.len() < wanted && !lease.try_take(core) {
                of_others.push(core);
            }
        }
        let lacking = wanted - lease.cores.len();
        lease.is_shared = lacking > 0;
        lease.cores.extend(&of_others[..lacking]);
        held.extend(&lease.cores);
        Some(lease)
    }

    /// What the user should know of attempts with up to so many threads.
    pub fn doubts(&self, most_threads: usize, conditions: &Conditions) -> Vec<Message> {
        let Conditions { cores, jobs, .. } = *conditions;
        let mut doubts = Vec::new();
        if most_threads > cores {
            let fact =
                format!("asks for {most_threads} threads, but there are only {cores} cores, which they will share");
            doubts.push(Message::of_option("set", fact));
        }
        if self.0.is_empty() {
            doubts
                .push(Message::new("attempts are told their threads, but cannot be confined to cores on this system"));
        } else if jobs > 1 && most_threads.saturating_mul(jobs) > self.0.len() {
            let all = self.0.len();
            let fact = format!("is {jobs}, but fewer will run at times, since each has its own of the {all} cores");
            doubts.push(Message::of_option("jobs", fact));
        }
        doubts
    }
}

impl Lease {
    /// Takes a core unless another process holds it. The advisory lock is on the core's folder, so it leaves no file.
    fn try_take(&mut self, core: usize) -> bool {
        if let Ok(folder) = File::open(folder_of(core)) {
            if let Err(TryLockError::WouldBlock) = folder.try_lock() {
                return false;
            }
            self.locks.push(folder);
        }
        self.cores.push(core);
        true
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // Closing would not do: a child that was forked meanwhile holds copies.
        for lock in &self.locks {
            _ = lock.unlock();
        }
        HELD.lock().unwrap_or_else(PoisonError::into_inner).retain(|core| !self.cores.contains(core));
        FREED.notify_all();
    }
}

fn folder_of(core: usize) -> String {
    format!("/sys/devices/system/cpu/cpu{core}")
}

pub(super) fn tell_threads(command: &mut Command, threads: usize) {
    command.envs(THREAD_VARIABLES.map(|name| (name, threads.to_string())));
}

/// Those of this machine, with so many attempts at once.
pub(super) fn conditions(jobs: usize) -> Conditions {
    static PROCESSOR: LazyLock<String> = LazyLock::new(processor);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Conditions { processor: PROCESSOR.clone(), cores, jobs }
}

/// The processor's name, or its architecture where the system tells no more.
fn processor() -> String {
    let listing = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = listing.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().to_owned())
    };
    let architecture = std::env::consts::ARCH;
    let arm_part = || Some(format!("{architecture} {} {}", field("CPU implementer")?, field("CPU part")?));
    let on_windows = || std::env::var("PROCESSOR_IDENTIFIER").ok();
    field("model name").or_else(arm_part).or_else(on_windows).unwrap_or_else(|| architecture.to_owned())
}

#[test]
fn leases_are_disjoint_and_one_that_finds_too_few_cores_waits() {
    struct Impatient;
    impl Observer for Impatient {
        fn cancelled(&self) -> bool {
            true
        }
    }
    // No machine has these cores, so nothing else holds them.
    let cores = Cores(vec![90_001, 90_002, 90_003]);
    let lease = |threads| cores.lease(threads, &Impatient);
    let [two, one] = [2, 1].map(|threads| lease(threads).unwrap());
    assert_eq!([&two.cores[..], &one.cores[..]], [&[90_001, 90_002][..], &[90_003]]);
    drop(one);
    assert!(lease(2).is_none());
    drop(two);
    assert_eq!(lease(8).unwrap().cores, cores.0);
}
