//! One small pipeline: in memory, on files, resumed, damaged, and on workers.

use std::fs;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use abcd_engine::{Error, Limits, Observer, OpenError, Result, Runner, Store, result};

const TASKS: usize = 6;
/// Task t has 9,000·t numbers, so that results lie both on the heap and in an arena.
const EXPECTED: u64 = 9_000 * (1 + 4 + 9 + 16 + 25) + 3 * 6;

result! {
    struct Numbers as SavedNumbers {
        odd_bytes: [u8],
        values: [u32],
        task: u16,
    }
    filling values;
}

result! {
    struct Sums as SavedSums {
        parts: [u64],
    }
}

fn pipeline(runner: &Runner) -> Result<u64> {
    let numbers = runner.stage("fill", TASKS, |task, (), sink| {
        let numbers = Numbers { odd_bytes: &[1; 3], values: &[], task: task as u16 };
        numbers.save_filling(sink, 9_000 * task, |values| values.fill(task as u32))
    })?;
    let sums = runner.stage("add", TASKS, |task, (), sink| {
        let Numbers { odd_bytes, values, task: saved } = numbers[task].get();
        assert_eq!(usize::from(saved), task);
        Sums { parts: &[odd_bytes.len() as u64, values.iter().copied().map(u64::from).sum()] }.save(sink)
    })?;
    runner.retire(numbers)?;
    Ok(sums.iter().flat_map(|sums| sums.get().parts).sum())
}

/// Counts finished tasks, and cancels after some.
struct StopAfter(usize, AtomicUsize);

impl Observer for StopAfter {
    fn task_finished(&self, _: Duration) {
        self.1.fetch_add(1, Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.1.load(Relaxed) >= self.0
    }
}

fn one_thread() -> Limits {
    let mut limits = Limits::default();
    limits.threads = Some(1);
    limits
}

#[test]
fn every_thread_count_gives_the_same_outcome() {
    for threads in [1, 2, 9] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| pipeline(&Runner::new(&()))).unwrap(), EXPECTED);
    }
}

#[test]
fn a_stopped_pipeline_runs_only_what_is_missing_or_damaged() {
    for finished in 1..2 * TASKS {
        let here = tempfile::tempdir().unwrap();
        let open = || Store::open(here.path().join("store"), 7).unwrap();
        let stopped = open().run(&pipeline, one_thread(), &StopAfter(finished, 0.into()));
        assert!(matches!(stopped, Err(Error::Cancelled)));
        let victim = here.path().join("store/result-0-0");
        let mut bytes = fs::read(&victim).unwrap();
        bytes[50] ^= 1;
        fs::write(victim, bytes).unwrap();

        let store = open();
        let rest = StopAfter(usize::MAX, 0.into());
        assert_eq!(store.run(&pipeline, Limits::default(), &rest).unwrap(), EXPECTED);
        assert_eq!(rest.1.into_inner(), 2 * TASKS - finished + 1);
        assert!(store.take_notes().iter().any(|note| note.contains("damaged")));
    }
}

#[test]
fn a_result_whose_sources_are_retired_makes_it_start_afresh() {
    let here = tempfile::tempdir().unwrap();
    let open = || Store::open(here.path().to_owned(), 7).unwrap();
    open().run(&pipeline, Limits::default(), &()).unwrap();
    fs::remove_file(here.path().join("result-1-2")).unwrap();
    let store = open();
    assert_eq!(store.run(&pipeline, Limits::default(), &()).unwrap(), EXPECTED);
    assert!(store.take_notes().iter().any(|note| note.contains("afresh")));
}

#[test]
fn workers_may_run_tasks_out_of_order_and_twice() {
    let here = tempfile::tempdir().unwrap();
    let owner = Store::open(here.path().to_owned(), 7).unwrap();
    let worker = Store::join(here.path().to_owned(), 7);
    let mut stages = Vec::new();
    while let Err(pending) = owner.survey(&pipeline, Limits::default(), &()).unwrap() {
        for tasks in [&pending.tasks[3..], &pending.tasks] {
            assert_eq!(worker.work(pending.stage, tasks, &pipeline, Limits::default(), &()).unwrap(), None);
        }
        stages.push(pending.name);
    }
    assert_eq!(stages, ["fill", "add"]);
    assert_eq!(worker.work(usize::MAX, &[], &pipeline, Limits::default(), &()).unwrap(), Some(EXPECTED));
    assert!(matches!(Store::open(here.path().to_owned(), 7), Err(OpenError::InUse)));
}

#[test]
fn a_rejected_input_leaves_no_files() {
    let here = tempfile::tempdir().unwrap();
    let store = Store::open(here.path().to_owned(), 7).unwrap();
    let rejecting = |runner: &Runner| pipeline(runner).and(Err::<(), _>(Error::Rejected("bad input".into())));
    assert_eq!(store.run(&rejecting, Limits::default(), &()).unwrap_err().to_string(), "bad input");
    assert_eq!(store.bytes(), 0);
}
