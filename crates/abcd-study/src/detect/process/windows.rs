//! A process on Windows, where only its time is measured.

use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::Exit;

/// None, since a process is not confined here.
pub fn allowed_cores() -> Vec<usize> {
    Vec::new()
}

pub(super) struct Process(Child);

impl Process {
    pub fn start(mut command: Command, _cores: &[usize]) -> io::Result<Self> {
        command.spawn().map(Self)
    }

    pub fn memory(&mut self) -> Option<u64> {
        None
    }

    pub fn running_cpu_seconds(&self) -> Option<f64> {
        None
    }

    pub fn was_killed_for_memory(&self, _: ExitStatus) -> bool {
        false
    }

    /// Its exit, if that comes within this time.
    pub fn wait(&mut self, time: Duration) -> io::Result<Option<Exit>> {
        let start = Instant::now();
        while start.elapsed() < time {
            if let Some(status) = self.0.try_wait()? {
                return Ok(Some(Exit {
                    status,
                    at: Instant::now(),
                    cpu_seconds: None,
                    unreaped_cpu_seconds: 0.0,
                    peak_memory: None,
                }));
            }
            thread::sleep(Duration::from_millis(1));
        }
        Ok(None)
    }

    pub fn kill_all(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            _ = Command::new("taskkill").args(["/F", "/T", "/PID", &self.0.id().to_string()]).output();
            _ = self.0.kill();
        }
    }
}
