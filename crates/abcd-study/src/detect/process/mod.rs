//! Runs one program to its end, within limits. A command goes in; how it ended and what it took come out.

#[cfg(target_os = "linux")]
mod family;
mod log;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;

use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use abcd_core::Observer;
use log::Log;
use system::Process;

/// The pause between looks at a program grows from the first to the second.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(25)];
/// A pause is at least this many times as long as the look before it, so that watching hardly slows the program.
const PAUSE_PER_LOOK: u32 = 20;

pub(super) struct Limits<'a> {
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    /// A file that the program writes, and its most bytes.
    pub output: (&'a Path, u64),
}

/// Why a program was stopped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Time,
    Memory,
    Output,
    Cancelled,
}

/// How a process ended, as the system tells it.
pub(super) struct Exit {
    pub status: ExitStatus,
    pub at: Instant,
    pub cpu_seconds: Option<f64>,
    pub peak_memory: Option<u64>,
}

pub(super) struct Ended {
    pub exit: Exit,
    pub stop: Option<Stop>,
    pub seconds: f64,
    pub log: Vec<u8>,
}

/// What it prints goes to the log, but for its standard output if there is a file for that. No child outlives the call.
pub(super) fn run(
    mut command: Command,
    stdout: Option<File>,
    limits: &Limits,
    observer: &dyn Observer,
) -> io::Result<Ended> {
    let (reader, writer) = io::pipe()?;
    match stdout {
        Some(file) => command.stdout(file),
        None => command.stdout(writer.try_clone()?),
    };
    command.stdin(Stdio::null()).stderr(writer);
    let log = Log::follow(reader)?;
    let start = Instant::now();
    let mut process = Process::start(command)?;
    let mut stop = None;
    let mut pause = PAUSES[0];
    let exit = loop {
        let look = Instant::now();
        stop = stop.or_else(|| limits.passed(start.elapsed(), process.memory(), observer));
        if stop.is_some() {
            process.kill_all();
        }
        if let Some(exit) = process.wait(pause.max(look.elapsed() * PAUSE_PER_LOOK))? {
            break exit;
        }
        pause = (pause * 2).min(PAUSES[1]);
    };
    process.kill_all();
    let took = exit.at - start;
    // The signal that stops us may have reached the program first.
    let stop = if observer.cancelled() { Some(Stop::Cancelled) } else { stop };
    let stop = stop.or_else(|| limits.passed(took, exit.peak_memory, observer));
    Ok(Ended { exit, stop, seconds: took.as_secs_f64(), log: log.finish() })
}

impl Limits<'_> {
    fn passed(&self, time: Duration, memory: Option<u64>, observer: &dyn Observer) -> Option<Stop> {
        let (output, most_bytes) = self.output;
        if observer.cancelled() {
            Some(Stop::Cancelled)
        } else if self.memory.is_some_and(|limit| memory > Some(limit)) {
            Some(Stop::Memory)
        } else if self.time.is_some_and(|limit| time > limit) {
            Some(Stop::Time)
        } else if output.metadata().is_ok_and(|file| file.len() > most_bytes) {
            Some(Stop::Output)
        } else {
            None
        }
    }
}
