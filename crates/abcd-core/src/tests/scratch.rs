//! Out of core, resumed or shared among workers, the graph is the one made in memory.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::variants::variants;
use super::{ROUTES, Route, generate};
use crate::scratch::ScratchInternals as _;
use crate::{Error, Graph, Observer, Scratch, pipeline};

/// Counts tasks, and cancels after some.
struct StopAfter(usize, AtomicUsize);

impl Observer for StopAfter {
    fn task_finished(&self, _: Duration) {
        self.1.fetch_add(1, Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.1.load(Relaxed) >= self.0
    }
}

fn assert_same(graph: &Graph, expected: &Graph) {
    let all = 0..expected.vertex_count();
    assert!(graph.edges().eq(expected.edges()) && graph.communities(all.clone()) == expected.communities(all));
    assert_eq!(
        (graph.fingerprint(), graph.repairs(), graph.warnings()),
        (expected.fingerprint(), expected.repairs(), expected.warnings())
    );
}

#[test]
fn every_variant_is_the_same_on_files_and_on_workers() {
    for (builder, route) in variants().into_iter().flat_map(|builder| ROUTES.map(|route| (builder.clone(), route))) {
        let expected = generate(builder, route).unwrap();
        let here = tempfile::tempdir().unwrap();
        let open = || Scratch::open(here.path(), expected.parameters(), None).unwrap();
        let scratch = open();
        assert_same(&scratch.generate(&()).unwrap(), &expected);
        scratch.remove().unwrap();
        assert_eq!(fs::read_dir(&here).unwrap().count(), 0);

        let scratch = open();
        let worker = Scratch::join(here.path(), expected.parameters(), None, 0);
        while let Err(abcd_engine::Pending { stage, tasks, .. }) = scratch.survey(pipeline::generate, &()).unwrap() {
            // Out of order, and some twice.
            for tasks in [&tasks[tasks.len() / 2..], &tasks] {
                worker.work(pipeline::generate, stage, tasks, &()).unwrap();
            }
        }
        assert_same(&worker.work(pipeline::generate, usize::MAX, &[], &()).unwrap().unwrap(), &expected);
    }
}

#[test]
fn a_stopped_run_resumes_and_never_uses_a_bad_file() {
    let expected = generate(variants()[2].clone(), Route::Sharded).unwrap();
    let other = generate(variants()[2].clone().seed(8), Route::Sharded).unwrap();
    let elsewhere = tempfile::tempdir().unwrap();
    let foreign = Scratch::open(elsewhere.path(), other.parameters(), None).unwrap();
    let whole = StopAfter(usize::MAX, 0.into());
    foreign.generate(&whole).unwrap();
    let total = whole.1.into_inner();

    for (case, tasks) in (5..total - 20).step_by(4).enumerate() {
        let here = tempfile::tempdir().unwrap();
        let open = || Scratch::open(here.path(), expected.parameters(), None).unwrap();
        assert!(matches!(open().generate(&StopAfter(tasks, 0.into())), Err(Error::Cancelled)));
        assert_eq!(crate::scratch::Unfinished::find(here.path(), other.parameters()).seed, Some(7));

        let scratch = open();
        let mut results: Vec<PathBuf> =
            fs::read_dir(scratch.store().folder()).unwrap().map(|entry| entry.unwrap().path()).collect();
        results.retain(|path| path.file_name().unwrap().to_str().unwrap().starts_with("result"));
        results.sort();
        let victim = &results[case * 7 % results.len()];
        let mut bytes = fs::read(victim).unwrap();
        let middle = bytes.len() / 2;
        match case % 4 {
            0 => {}
            1 => bytes.truncate(middle),
            2 => bytes[middle] ^= 1,
            _ => bytes = fs::read(foreign.store().folder().join(victim.file_name().unwrap())).unwrap_or_default(),
        }
        fs::write(victim, bytes).unwrap();
        fs::write(scratch.store().folder().join("notes"), "mine").unwrap();

        let rest = StopAfter(usize::MAX, 0.into());
        assert_same(&scratch.generate(&rest).unwrap(), &expected);
        assert!(case % 4 != 0 || tasks < 30 || rest.1.into_inner() < total - 10);
        let notes = scratch.store().take_notes().join("\n");
        assert_eq!(notes.contains("damaged"), case % 4 != 0, "{notes}");
        assert!(notes.contains("resuming") || results.len() == 1, "{notes}");
        let folder = scratch.store().folder().to_owned();
        scratch.remove().unwrap();
        assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
    }
}
