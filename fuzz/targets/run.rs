//! One file of a run folder, for `check`, `read_run`, `RunSteps` and `score`. The variable RUN_FILE names it; its neighbours stay.
#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{fs, io};

use abcd_analysis::{Clustering, Reading, Truth};
use abcd_io::RunSteps;

static NAME: LazyLock<String> = LazyLock::new(|| {
    let file = PathBuf::from(std::env::var_os("RUN_FILE").expect("RUN_FILE is set"));
    let run = file.ancestors().find(|folder| folder.join("manifest.json").is_file()).expect("it is in a run folder");
    copy_tree(run, abcd_fuzz::folder()).expect("the run can be copied");
    file.strip_prefix(run).expect("it lies in the run").to_string_lossy().into_owned()
});

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.path().is_dir() {
            copy_tree(&entry.path(), &to.join(entry.file_name()))?;
        } else {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

/// Takes every step of a run that has any, and reads its edges before and after.
fn replay(folder: &Path) -> Result<(), abcd_io::Error> {
    let mut run = RunSteps::open(folder, &())?;
    run.edges(&())?;
    run.try_for_each(|step| step.map(drop))?;
    run.edges(&()).map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    abcd_fuzz::file(&NAME, bytes);
    let folder = abcd_fuzz::folder();
    let whole = abcd_io::check(folder, &()).ok().filter(|report| report.ok);
    let is_whole = whole.is_some();
    let has_whole_steps = whole.is_some_and(|report| report.measures.is_some_and(|measures| measures.steps.is_some()));
    let replayed = replay(folder);
    assert!(replayed.is_ok() || !has_whole_steps, "steps that pass the check cannot be read: {:?}", replayed.err());
    let run = abcd_io::read_run(folder).map(drop).or_else(|_| abcd_io::read_hypergraph(folder).map(drop));
    assert!(run.is_ok() || !is_whole, "a run that passes the check cannot be read: {:?}", run.err());
    let truth = Truth::read(folder, Reading::default(), &());
    _ = truth.and_then(|truth| truth.score(Clustering::from_labels(vec![0; 20]), &()));
});
