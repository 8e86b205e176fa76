//! Progress and cancellation.

use std::time::Duration;

use abcd_system::spread::Effort;

/// Hooks for progress and cancellation. `()` ignores everything.
///
/// Stages follow one another and never nest. Several may have the same name. The names and the task counts are for
/// people to read, and may change between versions.
#[expect(unused_variables, reason = "the defaults ignore their arguments")]
pub trait Observer: Sync {
    /// A stage of `tasks` tasks starts.
    fn stage_started(&self, name: &'static str, tasks: usize) {}

    /// A task has finished, on the thread that calls this.
    fn task_finished(&self, took: Duration) {}

    /// [`task_finished`](Self::task_finished), with the task's parallel loops taken into account.
    #[doc(hidden)]
    fn task_measured(&self, effort: Effort) {
        self.task_finished(effort.took);
    }

    /// The task on the calling thread has done this share of its work.
    #[doc(hidden)]
    fn task_advanced(&self, share: f64) {}

    /// The stage has ended.
    fn stage_finished(&self) {}

    /// Polled between tasks, from any thread. Return true to stop the work.
    fn cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}
