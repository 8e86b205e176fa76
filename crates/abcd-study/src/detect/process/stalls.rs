//! The spells in which we did not run, as after Ctrl-Z. A program's time is in doubt if it may have stood still too, or
//! ended unseen.

use std::time::{Duration, Instant};

/// A shorter delay is taken for that of a busy machine.
const LEAST_STALL: Duration = Duration::from_millis(500);
/// A program has worked through a stall if its processor time grew by this share of it.
const BUSY_SHARE: f64 = 0.9;

pub(super) struct Stalls {
    last_look: Instant,
    last_cpu_seconds: f64,
    /// The length of those that the program is not known to have worked through.
    pub doubtful: Duration,
}

impl Stalls {
    pub fn since(start: Instant) -> Self {
        Self { last_look: start, last_cpu_seconds: 0.0, doubtful: Duration::ZERO }
    }

    /// Notes a look that was due `expected` after the last. `cpu_seconds` is the program's so far, if it still runs.
    pub fn look(&mut self, now: Instant, expected: Duration, cpu_seconds: Option<f64>) {
        let delay = now.saturating_duration_since(self.last_look).saturating_sub(expected);
        let worked = cpu_seconds.map_or(0.0, |seconds| seconds - self.last_cpu_seconds);
        if delay >= LEAST_STALL && worked < BUSY_SHARE * delay.as_secs_f64() {
            self.doubtful += delay;
        }
        self.last_look = now;
        self.last_cpu_seconds = cpu_seconds.unwrap_or(self.last_cpu_seconds);
    }
}

#[test]
fn only_a_stall_that_the_program_did_not_work_through_is_in_doubt() {
    let start = Instant::now();
    let second = Duration::from_secs(1);
    let mut stalls = Stalls::since(start);
    let looks = [(1, Some(0.0)), (11, Some(10.0)), (15, Some(10.5)), (21, None)];
    let doubtful = looks.map(|(time, cpu_seconds)| {
        stalls.look(start + time * second, second, cpu_seconds);
        stalls.doubtful.as_secs()
    });
    assert_eq!(doubtful, [0, 0, 3, 8]);
}
