//! The command's observer: a bar and a timing for each stage's name, and cancellation by signal.

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use abcd_core::Observer;
use abcd_system::spread::Effort;
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use crate::signals;
use crate::timings::{Stage, Tasks};

/// Both bars fit 60 columns.
const BAR: &str = "{prefix:17} {bar:24.cyan/blue} {percent:>3}% {msg:>9}";
const OVERALL_BAR: &str = "{bar:24.cyan/blue} {percent:>3}%  {msg}  {elapsed}";

/// The steps of a bar for each task, so that a long task can move it.
const STEPS: u64 = 1000;

/// One bar for many graphs or attempts, which goes when their stage ends. It is drawn only on a terminal.
pub struct Overall {
    is_drawn: bool,
    /// With what it counts.
    bar: Mutex<(ProgressBar, &'static str)>,
}

impl Overall {
    pub fn new(quiet: bool) -> Self {
        Self { is_drawn: !quiet && io::stderr().is_terminal(), bar: Mutex::new((ProgressBar::hidden(), "")) }
    }

    fn bar(&self) -> MutexGuard<'_, (ProgressBar, &'static str)> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Overall {
    fn stage_started(&self, name: &'static str, tasks: usize) {
        if self.is_drawn && tasks > 0 {
            let bar = ProgressBar::new(tasks as u64)
                .with_style(style(OVERALL_BAR))
                .with_message(format!("0 of {tasks} {name}"));
            bar.enable_steady_tick(Duration::from_millis(500));
            *self.bar() = (bar, name);
        }
    }

    fn task_finished(&self, _: Duration) {
        let (bar, name) = &*self.bar();
        bar.inc(1);
        bar.set_message(format!("{} of {} {name}", bar.position(), bar.length().unwrap_or(0)));
    }

    fn stage_finished(&self) {
        self.bar().0.finish_and_clear();
    }

    fn cancelled(&self) -> bool {
        signals::received().is_some()
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("━╸─")
}

pub struct Progress {
    screen: Option<MultiProgress>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    stages: Vec<(Stage, Option<ProgressBar>)>,
    running: Option<Running>,
}

struct Running {
    index: usize,
    since: Instant,
    tasks: Tasks,
    /// The steps that each thread's unfinished task has moved the bar.
    advanced: HashMap<ThreadId, u64>,
}

impl State {
    fn move_bar(&self, steps: u64) {
        if let Some(running) = &self.running
            && let (stage, Some(bar)) = &self.stages[running.index]
        {
            bar.set_message(format!("{:.2} s", stage.seconds + running.since.elapsed().as_secs_f64()));
            bar.inc(steps);
        }
    }
}

impl Progress {
    /// Bars are drawn only if standard error is a terminal.
    pub fn new(quiet: bool) -> Self {
        Self { screen: (!quiet && io::stderr().is_terminal()).then(MultiProgress::new), state: Mutex::default() }
    }

    /// Leaves the bars as they stand, with the cursor below them.
    pub fn finish(&self) -> Vec<Stage> {
        let (stages, bars): (Vec<_>, Vec<_>) = std::mem::take(&mut self.state().stages).into_iter().unzip();
        let drawn = bars.iter().flatten().any(|bar| !bar.is_hidden());
        drop(bars);
        if drawn {
            crate::console::note("");
        }
        stages
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn bar(&self, name: &'static str) -> Option<ProgressBar> {
        let screen = self.screen.as_ref()?;
        let style = style(BAR);
        Some(screen.add(ProgressBar::new(0).with_style(style).with_prefix(name).with_finish(ProgressFinish::Abandon)))
    }
}

impl Observer for Progress {
    fn stage_started(&self, name: &'static str, tasks: usize) {
        let mut state = self.state();
        let index = state.stages.iter().position(|(stage, _)| stage.name == name).unwrap_or_else(|| {
            state.stages.push((Stage { name, ..Stage::default() }, self.bar(name)));
            state.stages.len() - 1
        });
        if let Some(bar) = &state.stages[index].1 {
            bar.inc_length(STEPS * tasks as u64);
        }
        state.running =
            Some(Running { index, since: Instant::now(), tasks: Tasks::default(), advanced: HashMap::new() });
    }

    fn task_finished(&self, took: Duration) {
        self.task_measured(Effort { took, work: took, path: took });
    }

    fn task_measured(&self, effort: Effort) {
        let mut state = self.state();
        let Some(running) = &mut state.running else { return };
        running.tasks.add(effort.work, effort.path);
        let advanced = running.advanced.remove(&thread::current().id()).unwrap_or(0);
        state.move_bar(STEPS - advanced);
    }

    fn task_advanced(&self, share: f64) {
        let mut state = self.state();
        let Some(running) = &mut state.running else { return };
        let advanced = running.advanced.entry(thread::current().id()).or_default();
        let steps = ((share * STEPS as f64) as u64).min(STEPS).saturating_sub(*advanced);
        *advanced += steps;
        state.move_bar(steps);
    }

    fn stage_finished(&self) {
        let mut state = self.state();
        let Some(running) = state.running.take() else { return };
        let (stage, bar) = &mut state.stages[running.index];
        stage.add(running.since.elapsed(), running.tasks);
        if let Some(bar) = bar {
            bar.set_message(format!("{:.2} s", stage.seconds));
        }
    }

    fn cancelled(&self) -> bool {
        signals::received().is_some()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use indicatif::{ProgressDrawTarget, TermLike};

    use super::*;

    /// A wide terminal that keeps the length of the longest line drawn on it.
    #[derive(Debug)]
    struct Ruler(Arc<Mutex<usize>>);

    impl TermLike for Ruler {
        fn width(&self) -> u16 {
            200
        }
        fn move_cursor_up(&self, _: usize) -> io::Result<()> {
            Ok(())
        }
        fn move_cursor_down(&self, _: usize) -> io::Result<()> {
            Ok(())
        }
        fn move_cursor_right(&self, _: usize) -> io::Result<()> {
            Ok(())
        }
        fn move_cursor_left(&self, _: usize) -> io::Result<()> {
            Ok(())
        }
        fn clear_line(&self) -> io::Result<()> {
            Ok(())
        }
        fn flush(&self) -> io::Result<()> {
            Ok(())
        }
        fn write_line(&self, text: &str) -> io::Result<()> {
            self.write_str(text)
        }
        fn write_str(&self, text: &str) -> io::Result<()> {
            let mut longest = self.0.lock().unwrap();
            *longest = text.trim_end().chars().count().max(*longest);
            Ok(())
        }
    }

    #[test]
    fn a_long_task_moves_its_bar_and_never_back() {
        let screen = MultiProgress::with_draw_target(ProgressDrawTarget::hidden());
        let progress = Progress { screen: Some(screen), state: Mutex::default() };
        let position = || progress.state().stages[0].1.as_ref().unwrap().position();
        progress.stage_started("repair", 2);
        progress.task_advanced(0.5);
        progress.task_advanced(0.25);
        assert_eq!(position(), STEPS / 2);
        progress.task_finished(Duration::ZERO);
        assert_eq!(position(), STEPS);
    }

    #[test]
    fn bars_fit_60_columns() {
        for (template, message, width) in [(BAR, "123456.78 s", 59), (OVERALL_BAR, "100000 of 100000 graphs", 58)] {
            let longest = Arc::new(Mutex::new(0));
            let target = ProgressDrawTarget::term_like(Box::new(Ruler(Arc::clone(&longest))));
            let bar = ProgressBar::with_draw_target(Some(1), target);
            bar.set_style(style(&template.replace(".cyan/blue", "")));
            bar.set_prefix("giant communities");
            bar.finish_with_message(message);
            assert_eq!(*longest.lock().unwrap(), width);
        }
    }
}
