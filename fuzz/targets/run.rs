//! One file of a run folder, for `check`, `read_run` and `score`. The variable RUN_FILE names it; its neighbours stay.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use abcd_analysis::{Clustering, Reading, Truth};

static NAME: LazyLock<String> = LazyLock::new(|| {
    let file = PathBuf::from(std::env::var_os("RUN_FILE").expect("RUN_FILE is set"));
    for entry in fs::read_dir(file.with_file_name("")).expect("it is in a run folder").flatten() {
        fs::copy(entry.path(), abcd_fuzz::folder().join(entry.file_name())).expect("the run can be copied");
    }
    file.file_name().expect("it names a file").to_string_lossy().into_owned()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    abcd_fuzz::file(&NAME, bytes);
    let folder = abcd_fuzz::folder();
    let is_whole = abcd_io::check(folder, &()).is_ok_and(|report| report.ok);
    let run = abcd_io::read_run(folder).map(drop).or_else(|_| abcd_io::read_hypergraph(folder).map(drop));
    assert!(run.is_ok() || !is_whole, "a run that passes the check cannot be read: {:?}", run.err());
    let truth = Truth::read(folder, Reading::default(), &());
    _ = truth.and_then(|truth| truth.score(Clustering::from_labels(vec![0; 20]), &()));
});
