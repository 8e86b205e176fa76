//! Runs one program to its end, within limits. A command goes in; how it ended and what it took come out.

mod log;
mod stalls;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;
#[cfg(target_os = "linux")]
mod tree;

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use abcd_core::Observer;
use log::Log;
use stalls::Stalls;
use system::Process;
pub(super) use system::allowed_cores;

use super::metric::Search;

/// The pause between looks at a program grows from the first to the second.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(25)];
/// A pause is at least this many times as long as the look before it, so that watching hardly slows the program.
const PAUSE_PER_LOOK: u32 = 20;

pub(super) struct Limits<'a> {
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    /// The only cores that it may run on. With none, it has all of ours.
    pub cores: &'a [usize],
    /// Whether the program has written too much.
    pub is_flooding: &'a dyn Fn() -> bool,
}

/// Why a program was stopped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Time,
    Memory,
    /// The system killed it when the machine's memory ran out.
    SystemMemory,
    Output,
    Cancelled,
}

/// How a process ended, as the system tells it.
pub(super) struct Exit {
    pub status: ExitStatus,
    pub at: Instant,
    /// With all its descendants.
    pub cpu_seconds: Option<f64>,
    /// The part of `cpu_seconds` that the process itself cannot know: that of descendants for which it did not wait.
    pub unreaped_cpu_seconds: f64,
    pub peak_memory: Option<u64>,
}

pub(super) struct Ended {
    pub exit: Exit,
    pub stop: Option<Stop>,
    pub seconds: f64,
    /// The part of `seconds` in which we were suspended, and the program may not have run.
    pub doubtful_seconds: f64,
    pub log: Vec<u8>,
    /// What each metric found in its messages.
    pub figures: BTreeMap<String, String>,
}

/// What it prints goes to the log, but for its standard output if there is a file for that. No child outlives the call.
pub(super) fn run(
    mut command: Command,
    stdout: Option<File>,
    limits: &Limits,
    search: Search,
    observer: &dyn Observer,
) -> io::Result<Ended> {
    let (reader, writer) = io::pipe()?;
    match stdout {
        Some(file) => command.stdout(file),
        None => command.stdout(writer.try_clone()?),
    };
    command.stdin(Stdio::null()).stderr(writer);
    let log = Log::follow(reader, search)?;
    let start = Instant::now();
    let mut process = Process::start(command, limits.cores)?;
    let mut stop = None;
    let mut pause = PAUSES[0];
    let mut stalls = Stalls::since(start);
    let mut waited = Duration::ZERO;
    let mut last_look = Duration::ZERO;
    let exit = loop {
        let look_start = Instant::now();
        let memory = process.memory();
        let is_flooding = (limits.is_flooding)();
        let now = Instant::now();
        // Looks get slower as the program grows, but not by leaps.
        stalls.look(now, waited + 2 * last_look, process.running_cpu_seconds());
        stop = stop.or_else(|| limits.passed(now - start - stalls.doubtful, memory, is_flooding, observer));
        if stop.is_some() {
            process.kill_all();
        }
        // One slow look may have been a stall.
        let look = now - look_start;
        waited = pause.max(look.min(last_look) * PAUSE_PER_LOOK);
        last_look = look;
        if let Some(exit) = process.wait(waited)? {
            break exit;
        }
        pause = (pause * 2).min(PAUSES[1]);
    };
    stalls.look(exit.at, waited + last_look, None);
    process.kill_all();
    let took = exit.at - start;
    // The signal that stops us may have reached the program first.
    let stop = if observer.cancelled() { Some(Stop::Cancelled) } else { stop };
    let sure_time = took.saturating_sub(stalls.doubtful);
    let stop = stop.or_else(|| limits.passed(sure_time, exit.peak_memory, (limits.is_flooding)(), observer));
    let stop = stop.or_else(|| process.was_killed_for_memory(exit.status).then_some(Stop::SystemMemory));
    let doubtful_seconds = stalls.doubtful.as_secs_f64();
    let (log, figures) = log.finish();
    Ok(Ended { exit, stop, seconds: took.as_secs_f64(), doubtful_seconds, log, figures })
}

impl Limits<'_> {
    fn passed(&self, time: Duration, memory: Option<u64>, is_flooding: bool, observer: &dyn Observer) -> Option<Stop> {
        if observer.cancelled() {
            Some(Stop::Cancelled)
        } else if self.memory.is_some_and(|limit| memory > Some(limit)) {
            Some(Stop::Memory)
        } else if self.time.is_some_and(|limit| time > limit) {
            Some(Stop::Time)
        } else if is_flooding {
            Some(Stop::Output)
        } else {
            None
        }
    }
}
