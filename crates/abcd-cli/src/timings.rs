//! Where a run's time went, and how much of it more threads could share.

use std::time::Duration;

use serde::Serialize;

/// All the stages of one name, in seconds.
#[derive(Clone, Default, Serialize)]
pub struct Stage {
    pub name: &'static str,
    /// The wall time.
    pub seconds: f64,
    pub tasks: usize,
    /// The sum of the tasks' times.
    pub work: f64,
    /// The sum of each stage's longest task. Of a parallel loop inside a task, only the longest item counts.
    pub critical_path: f64,
}

impl Stage {
    /// Counts one finished stage of this name.
    pub fn add(&mut self, wall: Duration, tasks: Tasks) {
        // A stage that reports no task ran on one thread.
        let tasks = if tasks.count == 0 { Tasks { count: 0, total: wall, longest: wall } } else { tasks };
        self.seconds += wall.as_secs_f64();
        self.tasks += tasks.count;
        self.work += tasks.total.as_secs_f64();
        self.critical_path += tasks.longest.as_secs_f64();
    }
}

/// The finished tasks of the running stage.
#[derive(Clone, Copy, Default)]
pub struct Tasks {
    count: usize,
    total: Duration,
    longest: Duration,
}

impl Tasks {
    pub fn add(&mut self, work: Duration, path: Duration) {
        *self = Self { count: self.count + 1, total: self.total + work, longest: self.longest.max(path) };
    }
}

/// A whole run, in seconds. `work / critical_path` bounds the gain from more threads.
#[derive(Serialize)]
pub struct Timings {
    pub seconds: f64,
    /// The time between stages, and every task.
    pub work: f64,
    /// The time between stages, and each stage's longest task.
    pub critical_path: f64,
    pub stages: Vec<Stage>,
}

impl Timings {
    /// Whether the writes that could not overlap took long, and much of the run. They are the longest task of their stage.
    pub fn is_held_up_by_writes(&self) -> bool {
        const LEAST_SECONDS: f64 = 0.2;
        const LEAST_SHARE: f64 = 0.25;
        let in_turn: f64 =
            self.stages.iter().filter(|stage| stage.name == "write").map(|stage| stage.critical_path).sum();
        in_turn > LEAST_SECONDS.max(LEAST_SHARE * self.seconds)
    }

    pub fn new(wall: Duration, stages: Vec<Stage>) -> Self {
        let total = |part: fn(&Stage) -> f64| stages.iter().map(part).sum::<f64>();
        let seconds = wall.as_secs_f64();
        let serial = (seconds - total(|stage| stage.seconds)).max(0.0);
        let work = serial + total(|stage| stage.work);
        let critical_path = serial + total(|stage| stage.critical_path);
        Self { seconds, work, critical_path, stages }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_critical_path_is_serial_time_and_each_stage_s_longest_task() {
        let mut stage = Stage::default();
        for (wall, took) in [(4, &[3, 1, 2][..]), (2, &[2, 2]), (1, &[])] {
            let mut tasks = Tasks::default();
            took.iter().for_each(|&seconds| tasks.add(Duration::from_secs(seconds), Duration::from_secs(seconds)));
            stage.add(Duration::from_secs(wall), tasks);
        }
        let timings = Timings::new(Duration::from_secs(10), vec![stage]);
        assert_eq!((timings.work, timings.critical_path), (3.0 + 6.0 + 4.0 + 1.0, 3.0 + 3.0 + 2.0 + 1.0));
        assert_eq!(timings.stages[0].tasks, 5);
    }
}
