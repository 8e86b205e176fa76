//! A process in a session of its own, so that it can be ended with its children.
//!
//! No safe interface acts between fork and exec, or gives one child's use of resources.
#![allow(unsafe_code)]

use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Exit;
#[cfg(target_os = "linux")]
use super::tree::ProcessTree;

/// The bytes in a unit of `ru_maxrss`.
const PEAK_UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };

pub(super) struct Process {
    id: i32,
    exit: Receiver<io::Result<Exit>>,
    #[cfg(target_os = "linux")]
    tree: ProcessTree,
}

impl Process {
    pub fn start(mut command: Command, cores: &[usize]) -> io::Result<Self> {
        confine(&mut command, cores);
        #[cfg(target_os = "linux")]
        let tree = ProcessTree::mark(&mut command);
        // SAFETY: `prepare` makes only system calls that are safe after a fork, and allocates nothing.
        unsafe { command.pre_exec(prepare) };
        // The thread comes first, so that no process is ever left without one that waits for it.
        let (started, start) = mpsc::channel();
        let (ended, exit) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            if let Ok(id) = start.recv() {
                _ = ended.send(reap(id));
            }
        })?;
        let id = fork_in_turn(&mut command)?;
        _ = started.send(id);
        Ok(Self {
            id,
            exit,
            #[cfg(target_os = "linux")]
            tree: tree.led_by(id),
        })
    }

    /// The most bytes that it and its children have been seen to hold.
    pub fn memory(&mut self) -> Option<u64> {
        #[cfg(target_os = "linux")]
        return Some(self.tree.measure());
        #[cfg(not(target_os = "linux"))]
        None
    }

    /// The processor time of it and its descendants at the last look at their memory, if it was still running then.
    pub fn running_cpu_seconds(&self) -> Option<f64> {
        #[cfg(target_os = "linux")]
        return self.tree.running_cpu_seconds();
        #[cfg(not(target_os = "linux"))]
        None
    }

    /// Whether it was killed, or tells as a shell does that its child was, while the system killed for lack of memory.
    pub fn was_killed_for_memory(&self, status: ExitStatus) -> bool {
        let was_killed = status.signal() == Some(libc::SIGKILL) || status.code() == Some(128 + libc::SIGKILL);
        #[cfg(target_os = "linux")]
        let has_run_out = || self.tree.has_memory_run_out();
        #[cfg(not(target_os = "linux"))]
        let has_run_out = || false;
        was_killed && has_run_out()
    }

    /// Its exit, if that comes within this time.
    pub fn wait(&mut self, time: Duration) -> io::Result<Option<Exit>> {
        let exit = match self.exit.recv_timeout(time) {
            Ok(exit) => exit?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => return Err(io::Error::other("its exit was lost")),
        };
        #[cfg(target_os = "linux")]
        let exit = {
            let reported = exit.cpu_seconds.unwrap_or(0.0);
            let cpu_seconds = self.tree.cpu_seconds(reported);
            Exit {
                cpu_seconds: Some(cpu_seconds),
                unreaped_cpu_seconds: cpu_seconds - reported,
                peak_memory: exit.peak_memory.and_then(|reported| self.tree.peak(reported)),
                ..exit
            }
        };
        Ok(Some(exit))
    }

    pub fn kill_all(&mut self) {
        #[cfg(target_os = "linux")]
        self.tree.end(kill);
        kill(-self.id);
    }
}

/// Starts the command, and returns its id.
///
/// A fork runs the handlers that libraries have registered. That of OpenBLAS, which SciPy loads, hangs if two threads run
/// it at once.
fn fork_in_turn(command: &mut Command) -> io::Result<i32> {
    static FORKING: Mutex<()> = Mutex::new(());
    let _turn = FORKING.lock().unwrap_or_else(PoisonError::into_inner);
    Ok(command.spawn()?.id() as i32)
}

/// The bytes in a page of memory.
#[cfg(target_os = "linux")]
pub fn page_bytes() -> u64 {
    // SAFETY: it takes no pointer.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as u64 }
}

/// The cores that this thread may run on.
#[cfg(target_os = "linux")]
pub fn allowed_cores() -> Vec<usize> {
    // SAFETY: zeros are the empty set, the size is the set's own, and each core is below its capacity.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        libc::sched_getaffinity(0, size_of_val(&set), &raw mut set);
        (0..8 * size_of_val(&set)).filter(|&core| libc::CPU_ISSET(core, &set)).collect()
    }
}

/// None, since a process cannot be confined here.
#[cfg(not(target_os = "linux"))]
pub fn allowed_cores() -> Vec<usize> {
    Vec::new()
}

/// Confines the command to these of the allowed cores, if there are any.
#[cfg(target_os = "linux")]
fn confine(command: &mut Command, cores: &[usize]) {
    if cores.is_empty() {
        return;
    }
    // SAFETY: zeros are the empty set, and `CPU_SET` checks its bounds. The closure makes one system call, on a set of
    // its own and with that set's size, and allocates nothing.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        for &core in cores {
            libc::CPU_SET(core, &mut set);
        }
        command.pre_exec(move || match libc::sched_setaffinity(0, size_of_val(&set), &raw const set) {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        });
    }
}

#[cfg(not(target_os = "linux"))]
fn confine(_: &mut Command, _: &[usize]) {}

/// Kills a process, or a group if `id` is below 0. One that has ended already is no failure.
fn kill(id: i32) {
    // SAFETY: it takes no pointer.
    unsafe { libc::kill(id, libc::SIGKILL) };
}

/// Runs in the child. Each step is worth having without the others, so none can fail it.
fn prepare() -> io::Result<()> {
    // SAFETY: it takes no pointer.
    unsafe { libc::setsid() };
    // The child dies with us, and is the first that the system kills when memory runs out.
    #[cfg(target_os = "linux")]
    // SAFETY: the path ends in a zero, and the length is that of the text.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
        let file = libc::open(c"/proc/self/oom_score_adj".as_ptr(), libc::O_WRONLY | libc::O_CLOEXEC);
        libc::write(file, c"1000".as_ptr().cast(), 4);
    }
    Ok(())
}

fn reap(id: i32) -> io::Result<Exit> {
    let mut status = 0;
    // SAFETY: zero is a valid value of every field.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to values of ours.
    while unsafe { libc::wait4(id, &raw mut status, 0, &raw mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let microseconds = |time: libc::timeval| time.tv_sec as f64 * 1e6 + time.tv_usec as f64;
    Ok(Exit {
        status: ExitStatus::from_raw(status),
        at: Instant::now(),
        cpu_seconds: Some((microseconds(usage.ru_utime) + microseconds(usage.ru_stime)) / 1e6),
        unreaped_cpu_seconds: 0.0,
        peak_memory: Some(usage.ru_maxrss as u64 * PEAK_UNIT),
    })
}
