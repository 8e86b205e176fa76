//! `abcd detect` with parameters, threads, trials and metrics. The detector is a small shell script.
#![cfg(unix)]

use serde_json::{Value, json};

use crate::sandbox::{Finished, Sandbox};

/// A sweep of two graphs, and a detector that runs a script and then puts each vertex in a cluster of its own.
struct Study(Sandbox);

impl Study {
    fn new(script: &str) -> Self {
        let here = Sandbox::new();
        here.succeed("sweep -n 100 --repeats 2 --seed 1 -o grid");
        here.write("script", &format!("{script}\nseq 100"));
        here.write("calls", "");
        Self(here)
    }

    /// Each detector is a name, and the script's arguments.
    fn detect(&self, detectors: &[(&str, &str)], flags: &[&str]) -> Finished {
        let mut command = self.0.command("detect grid");
        command.args(detectors.iter().map(|(name, arguments)| format!("{name}=sh script {arguments}")));
        command.args(flags).output().unwrap().into()
    }

    /// The lines that the script has added to the file `calls` since the last look.
    fn calls(&self) -> Vec<String> {
        let calls = self.0.column("calls");
        self.0.write("calls", "");
        calls
    }

    fn score(&self) -> Finished {
        self.0.succeed("score grid --json")
    }

    /// One column of the first graph's rows.
    fn column(&self, name: &str) -> Value {
        let rows = self.score().json();
        rows.as_array().unwrap().iter().filter(|row| row["repeat"] == 1).map(|row| row[name].clone()).collect()
    }
}

#[test]
fn detectors_take_turns_and_more_trials_or_values_add_only_what_is_missing() {
    let study = Study::new("echo $* >> calls");
    let detectors = [("a", "a {k}"), ("b", "b")];
    study.detect(&detectors, &["--set", "k=10,2"]).assert_ends(0, "");
    assert_eq!(study.calls(), ["a 10", "a 2", "b"].repeat(2));
    study.detect(&detectors, &["--set", "k=10,2", "--trials", "3"]).assert_ends(0, "");
    assert_eq!(study.calls(), ["a 10", "a 2", "b"].repeat(4));
    study.detect(&detectors, &["--set", "k=2:10:4", "--trials", "2"]).assert_ends(0, "");
    assert_eq!(study.calls(), ["a 6"; 4]);

    assert_eq!(study.column("k"), json!([2, 2, 2, 6, 6, 10, 10, 10, null, null, null]));
    assert_eq!(study.column("trial"), json!([1, 2, 3, 1, 2, 1, 2, 3, 1, 2, 3]));
    let files = study.0.list("grid/n-100_xi-0.2_r1/found");
    assert!(files.len() == 33 && files.contains(&"b.json".to_owned()), "{files:?}");
    let named = study.0.succeed("score grid/n-100_xi-0.2_r1 a --json").json();
    assert_eq!(named.as_array().unwrap().len(), 8);
    let table = study.0.succeed("score grid").stdout;
    assert!(table.lines().next().unwrap().ends_with(",edges,communities,k,trial,process_seconds,edges_per_second"));
}

#[test]
fn shards_make_every_attempt_once() {
    let study = Study::new("echo $* >> calls");
    for shard in ["1/3", "2/3", "3/3"] {
        let flags = ["--set", "k=1,2,3", "--trials", "2", "--jobs", "3", "--shard", shard];
        study.detect(&[("a", "{k}")], &flags).assert_ends(0, "");
        assert_eq!(study.calls().len(), 4);
    }
    assert_eq!(study.column("k"), json!([1, 1, 2, 2, 3, 3]));
    assert!(study.0.list("grid/n-100_xi-0.2_r1/found").iter().all(|name| !name.starts_with('.')));
}

#[test]
fn a_value_is_one_argument_and_stays_text() {
    let study = Study::new("echo \"$#:$1\" >> calls");
    let values = ["$(touch x); {seed} 'y", "../up", "=1+1", "007", "0.50"];
    study.detect(&[("a", "{v}")], &["--set", &format!("v={}", values.join(","))]).assert_ends(0, "");
    assert_eq!(study.calls()[..5], values.map(|value| format!("1:{value}")));
    assert_eq!(study.column("v"), json!([0.5, values[0], "../up", "007", "=1+1"]));
    assert!(study.0.succeed("score grid").stdout.contains(",\"'=1+1\","));
    study.detect(&[("a", "{v}")], &["--set", "v=0.5"]).assert_ends(0, "on 2 graphs are replaced");
}

#[test]
fn an_edit_to_a_file_that_a_value_names_is_noticed() {
    let study = Study::new("");
    for (content, said) in [("one", ""), ("other", "\"a.toml\" has changed")] {
        study.0.write("a.toml", content);
        study.detect(&[("a", "{with}")], &["--set", "with=a.toml"]).assert_ends(0, said);
    }
}

#[test]
fn what_cannot_work_is_refused_before_any_attempt() {
    let study = Study::new("echo called >> calls");
    for (flags, cause) in [
        ("--set other=1", "no detector takes"),
        ("--set xi=1", "a column"),
        ("--set ami_low=1", "a column"),
        ("--set output=1", "a placeholder"),
        ("--set a,b=1", "a name is"),
        ("--set k", "and then ="),
        ("--set k=1 --set k=2", "twice"),
        ("--set k=1:1000:1 --trials 1000", "over 100000"),
        ("--set threads=0", "whole number"),
        ("leiden --set iterations=1.5", "whole number"),
        ("louvain --set resolution=high", "a number"),
        ("louvain --set iterations=1", "no detector takes"),
        ("--trials 0", "from 1"),
        ("--metric m=took", "no group"),
        ("--metric m=(", "no regular expression"),
        ("--metric threads=(.)", "a column"),
        ("--metric k=(.) --set k=1", "twice"),
        ("--metric seconds=(.) --metric milliseconds=(.)", "one time"),
    ] {
        study.detect(&[("a", "{k}")], &Vec::from_iter(flags.split(' '))).assert_ends(2, cause);
    }
    assert!(study.calls().is_empty());
}

#[test]
fn no_column_of_the_results_can_name_a_parameter() {
    let study = Study::new("");
    study.detect(&[("a", "")], &["--set", "threads=1", "--trials", "2"]).assert_ends(0, "");
    for flags in ["", "--summary"] {
        let table = study.0.succeed(&format!("score grid {flags}")).stdout;
        for name in table.lines().next().unwrap().split(',').filter(|&name| name != "threads") {
            study.detect(&[("a", &format!("{{{name}}}"))], &["--set", &format!("{name}=1")]).assert_ends(2, "already");
        }
    }
}

#[test]
fn a_speedup_is_against_the_median_at_the_fewest_threads_with_the_same_parameters() {
    // With two threads, the three trials take 9, 1 and 4 times the scale.
    let script = r#"echo >> "count-$1-$2-$OMP_NUM_THREADS"
        case $OMP_NUM_THREADS$(($(wc -l < "count-$1-$2-$OMP_NUM_THREADS"))) in 21) t=9;; 22) t=1;; 23) t=4;; *) t=2;; esac
        echo "took 77 ms, took $((t * $1)) ms" >&2"#;
    let study = Study::new(script);
    let flags = ["--set", "scale=500,1000", "--set", "threads=8,2", "--trials", "3"];
    let metric = ["--metric", r"milliseconds=took (\S+) ms"];
    study.detect(&[("a", "{scale} {seed}")], &[&flags[..], &metric].concat()).assert_ends(0, "");
    assert_eq!(study.column("seconds"), json!([4.5, 0.5, 2.0, 1.0, 1.0, 1.0, 9.0, 1.0, 4.0, 2.0, 2.0, 2.0]));
    assert_eq!(study.column("speedup"), json!([4.0 / 9.0, 4.0, 1.0, 2.0, 2.0, 2.0].repeat(2)));
    assert_eq!(study.column("efficiency"), json!([4.0 / 9.0, 4.0, 1.0, 0.5, 0.5, 0.5].repeat(2)));
    let row = &study.score().json()[1];
    assert_eq!(row["edges_per_second"], 2.0 * row["edges"].as_f64().unwrap());
    assert!(row["timed"] == "reported" && row["process_seconds"] != row["seconds"]);
}

#[test]
fn there_is_no_speedup_where_the_fewest_threads_failed() {
    let study = Study::new("test $1 = 1 && exit 1");
    study.detect(&[("a", "{threads}")], &["--set", "threads=1,60000"]).assert_ends(0, "asks for 60000 threads");
    assert_eq!(study.column("speedup"), json!([null, null]));
    study.score().assert_ends(0, "no speed-up in 2 completed attempts");
}

#[test]
fn a_pattern_that_does_not_match_is_said_and_another_pattern_is_another_attempt() {
    let study = Study::new(
        "echo 'levels: 3, took long' >&2; yes | head -c 600000 >&2; echo 'levels: 4' >&2; yes | head -c 600000 >&2",
    );
    let flags = ["--metric", r"seconds=took (\S+)", "--metric", r"levels=depth: (\d+)"];
    for finished in [study.detect(&[("a", "")], &flags), study.score()] {
        finished.assert_ends(0, "in 2 of 2 attempts, the pattern of seconds matched no time");
        finished.assert_ends(0, "the pattern of levels did not match");
    }
    assert_eq!([study.column("timed"), study.column("levels")], [json!(["process"]), json!([null])]);
    study.detect(&[("a", "")], &["--metric", r"levels=levels: (\d+)"]).assert_ends(0, "are replaced");
    assert_eq!(study.column("levels"), json!([4]));
}

#[test]
fn times_under_different_conditions_are_said_to_be() {
    let study = Study::new("");
    study.detect(&[("a", ""), ("b", "")], &[]).assert_ends(0, "");
    assert!(!study.score().stderr.contains("conditions"));
    study.detect(&[("c", "")], &["--jobs", "2", "--timeout", "600"]).assert_ends(0, "");
    study.score().assert_ends(0, "conditions: jobs (1, 2) and timeouts (600 s, none)");

    let path = "grid/n-100_xi-0.2_r1/found/a.json";
    let mut record: Value = serde_json::from_str(&study.0.read(path)).unwrap();
    record["processor"] = json!("another");
    study.0.write(path, &record.to_string());
    study.score().assert_ends(0, "\"another\"");
}

#[test]
#[cfg(target_os = "linux")]
fn attempts_that_run_at_once_have_different_cores() {
    // An attempt fails if another that is running has its core.
    let script = r#"core=$(sed -n 's/^Cpus_allowed_list:\s*//p' /proc/self/status)
        mkdir "core-$core" || exit 1
        echo $core >> calls; sleep 0.05; rmdir "core-$core""#;
    let study = Study::new(script);
    study.detect(&[("a", "")], &["--set", "threads=1", "--trials", "4", "--jobs", "8"]).assert_ends(0, "");
    let cores = study.calls();
    assert!(cores.len() == 8 && cores.iter().all(|core| core.parse::<u32>().is_ok()), "{cores:?}");
}

#[test]
fn the_other_trials_of_a_changed_or_forced_detector_no_longer_count() {
    let metric = ["--metric", r"seconds=took (\S+)"];
    for (arguments, flags, said) in [("1", &[][..], "a has changed, so its"), ("", &["--force"], "starts a afresh")] {
        let study = Study::new("echo took ${1:-9} >&2");
        study.detect(&[("a", ""), ("ab", "")], &[&metric[..], &["--trials", "3"]].concat()).assert_ends(0, "");
        study.0.write("script", "echo took 1 >&2; seq 100");
        let finished = study.detect(&[("a", arguments)], &[&metric[..], flags].concat());
        finished.assert_ends(0, said);
        finished.assert_ends(0, "4 in all, no longer count");
        assert_eq!(study.column("seconds"), json!([1.0, 9.0, 9.0, 9.0]));
        assert_eq!(study.0.list("grid/n-100_xi-0.2_r1/found/superseded").len(), 6);
        assert!(!study.detect(&[("a", arguments)], &metric).stderr.contains("warning"));
    }
}

#[test]
fn the_other_values_count_until_the_detector_changes() {
    let study = Study::new("");
    study.detect(&[("a", "old")], &[]).assert_ends(0, "");
    study.detect(&[("a", "old")], &["--set", "threads=1", "--trials", "2"]).assert_ends(0, "");
    study.0.write("script", "seq 100");
    let flags = ["--set", "threads=2", "--metric", "levels=(.)"];
    study.detect(&[("a", "old")], &flags).assert_ends(0, "are kept, but \"script\" has changed");
    assert_eq!(study.column("threads"), json!([null, 1, 1, 2]));
    study.detect(&[("a", "new")], &["--set", "threads=2,3"]).assert_ends(0, "6 in all, no longer count");
    assert_eq!(study.column("threads"), json!([2, 3]));
}

#[test]
fn forced_shards_at_once_set_aside_the_old_attempts_and_none_of_each_others() {
    let study = Study::new("echo $1 >> calls");
    study.detect(&[("a", "{k}")], &["--set", "k=1,2,3", "--trials", "3"]).assert_ends(0, "");
    study.calls();
    std::thread::scope(|scope| {
        for shard in ["1/3", "2/3", "3/3"] {
            let flags = ["--set", "k=3,4", "--trials", "2", "--force", "--shard", shard];
            let study = &study;
            scope.spawn(move || study.detect(&[("a", "{k}")], &flags).assert_ends(0, ""));
        }
    });
    assert_eq!(study.calls().len(), 8);
    assert_eq!([study.column("k"), study.column("trial")], [json!([3, 3, 4, 4]), json!([1, 2, 1, 2])]);
    assert_eq!(study.0.list("grid/n-100_xi-0.2_r1/found/superseded").len(), 21);
}
