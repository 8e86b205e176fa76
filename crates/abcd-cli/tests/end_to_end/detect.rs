//! `abcd detect`, and `abcd score` on what it records. The detectors are small shell scripts.
#![cfg(unix)]

use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use serde_json::Value;

use crate::sandbox::Sandbox;

const TRUTH: &str = "cat \"$(dirname \"$1\")/communities.tsv\"";

/// A sweep of four graphs, in a folder whose name a shell would act on.
struct Study(Sandbox);

const GRID: &str = "$(a);{seed}'b";

impl Study {
    fn new() -> Self {
        let here = Sandbox::new();
        here.succeed(&format!("sweep -n 200 --xi 0.1,0.3 --repeats 2 --seed 1 -o {GRID}"));
        Self(here)
    }

    /// Writes a script, and returns the detector that runs it with these arguments.
    fn detector(&self, name: &str, script: &str, arguments: &str) -> String {
        self.0.write(name, script);
        format!("{name}=sh ./{name} {arguments}")
    }

    fn command(&self, detectors: &[String], flags: &str) -> std::process::Command {
        let mut command = self.0.command(&format!("detect {GRID} {flags}"));
        command.args(detectors);
        command
    }

    /// The exit code and the standard error.
    fn detect(&self, detectors: &[String], flags: &str) -> (i32, String) {
        let output = self.command(detectors, flags).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    }

    fn rows(&self, flags: &str) -> Vec<Value> {
        self.0.succeed(&format!("score {GRID} --json {flags}")).json().as_array().unwrap().clone()
    }

    fn lines(&self, file: &str) -> Vec<String> {
        std::fs::read_to_string(self.0.path(file)).unwrap_or_default().lines().map(str::to_owned).collect()
    }

    fn await_no_process_of(&self, file: &str) {
        let ids: Vec<i32> = self.lines(file).iter().map(|id| id.parse().unwrap()).collect();
        assert!(!ids.is_empty());
        // One that nobody has waited for still answers a signal.
        let is_zombie = |id| std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| stat.contains(") Z"));
        wait_until(|| ids.iter().all(|&id| test_kill_process(Pid::from_raw(id).unwrap()).is_err() || is_zombie(id)));
    }
}

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn every_way_to_end_gets_its_status_and_its_row() {
    let study = Study::new();
    let cases = [
        ("piped", TRUTH.to_owned(), "{edges}", "ok"),
        ("file", format!("echo chatter; {TRUTH} > \"$2\""), "{edges} {output}", "ok"),
        ("prefix", format!("{TRUTH} > \"$2.tsv\""), "{edges} {output}", "ok"),
        ("folder", format!("{TRUTH} > \"$2/a.clu\"; echo > \"$2/a.tree\""), "{edges} {folder}", "ok"),
        ("link", format!("{TRUTH} > \"$2.real\"; ln -s found.txt.real \"$2\""), "{edges} {output}", "ok"),
        ("hoard", "yes 1 > \"$1/a\"".to_owned(), "{folder}", "unreadable"),
        ("noisy", format!("yes | head -c 30000000 >&2; {TRUTH}"), "{edges}", "ok"),
        ("crash", format!("{TRUTH}; echo why >&2; exit 3"), "{edges}", "failed"),
        ("killed", "kill -9 $$".to_owned(), "", "failed"),
        ("short", format!("{TRUTH} | head -n 90 | cut -f 2"), "{edges}", "unreadable"),
        ("silent", String::new(), "{output}", "unreadable"),
        ("flood", "yes 1".to_owned(), "", "unreadable"),
    ];
    let detectors: Vec<_> =
        cases.iter().map(|(name, script, arguments, _)| study.detector(name, script, arguments)).collect();
    let (code, said) = study.detect(&detectors, "--jobs 3");
    assert!(code == 1 && said.contains("crash: of 4 attempts, 4 failed") && said.contains("\"why\""), "{said}");

    let rows = study.rows("");
    assert_eq!(rows.len(), 4 * cases.len());
    for row in &rows {
        let (.., status) = cases.iter().find(|case| row["detector"] == case.0).unwrap();
        assert_eq!(row["status"], *status, "{row}");
        assert_eq!(row["ami"].as_f64(), (*status == "ok").then_some(1.0), "{row}");
    }
    let found = format!("{GRID}/{}/found", rows[0]["folder"].as_str().unwrap());
    assert!(study.0.read(&format!("{found}/noisy.log")).len() < 1 << 20);
    assert_eq!(study.0.read(&format!("{found}/file.log")), "chatter\n");
    assert!(study.0.list(&found).iter().all(|name| !name.starts_with('.') && name != "flood.txt"));
    study.0.succeed(&format!("check {GRID}"));
}

#[test]
fn only_what_is_not_recorded_for_this_command_and_graph_is_run() {
    let study = Study::new();
    let script = format!("echo $2 $3 $4 >> calls; case $1 in *r1/*) test -e mended || exit 1;; esac; {TRUTH}");
    let counted = |arguments: &str| [study.detector("a", &script, &format!("{{edges}} {arguments}"))];
    let calls = |arguments: &str, flags: &str| {
        let before = study.lines("calls").len();
        assert!(study.detect(&counted(arguments), flags).0 <= 1);
        study.lines("calls").len() - before
    };
    let counts = "{seed} {vertices} {communities}";
    assert_eq!(
        ["--shard 1/3", "--shard 2/3", "--shard 0/3", "--shard 3/3", ""].map(|flags| calls(counts, flags)),
        [2, 1, 1, 0, 0]
    );
    let row = &study.rows("")[0];
    assert!(study.lines("calls").contains(&format!("{} 200 {}", row["seed"], row["communities"])));
    let summary = study.rows("--summary --plot plot.svg --band ci");
    assert!(
        summary.len() == 2
            && summary[0]["runs"] == 2
            && summary[0]["completed"] == 1
            && summary[0]["ami_low"].is_null()
    );
    assert!(study.0.read("plot.svg").contains(">1/2<"));

    study.0.write("mended", "");
    assert_eq!(
        [calls(counts, "--retry"), calls(counts, "--retry"), calls(counts, "--force"), calls("", "")],
        [2, 0, 4, 4]
    );
    study.0.succeed(&format!("sweep -n 200 --xi 0.1 --repeats 2 --seed 2 --force -o {GRID}"));
    let stale = study.0.succeed(&format!("score {GRID} --json"));
    stale.assert_ends(0, "2 records are damaged or of an earlier graph");
    assert_eq!(stale.json().as_array().unwrap().len(), 2);
    assert_eq!(calls("", ""), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn the_limits_hold_for_children_that_leave_their_parent() {
    let study = Study::new();
    let hiding = study.detector("hiding", "(setsid sh -c 'echo $$ >> ids; exec sleep 600' &); sleep 600", "");
    study.detect(&[hiding], "--timeout 1 --jobs 4");
    study.await_no_process_of("ids");
    // Each child stays within the limit.
    let greedy = study.detector(
        "greedy",
        "for i in 1 2 3 4; do (head -c 30000000 /dev/zero; sleep 600) | tail -n 1 & done; wait",
        "",
    );
    study.detect(&[greedy], "--memory 80MB --timeout 60 --shard 1/4");
    for row in study.rows("") {
        assert_eq!(row["status"], if row["detector"] == "hiding" { "timeout" } else { "memory" }, "{row}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_the_attempt_under_way_and_records_only_the_whole_ones() {
    for signal in [Signal::TERM, Signal::KILL] {
        let study = Study::new();
        let script =
            format!("test -e first && ! test -e free && echo $$ > ids && exec sleep 600; touch first; {TRUTH}");
        let detectors = [study.detector("a", &script, "{edges}")];
        let mut child = study.command(&detectors, "").stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| !study.lines("ids").is_empty());
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert!(!child.wait().unwrap().success());
        study.await_no_process_of("ids");
        assert_eq!(study.rows("").len(), 1);

        study.0.write("free", "");
        assert!(study.detect(&detectors, "").1.contains("skipped    1"));
        for row in study.rows("") {
            let files = study.0.list(&format!("{GRID}/{}/found", row["folder"].as_str().unwrap()));
            assert_eq!(files, ["a.json", "a.log", "a.txt"]);
        }
    }
}

#[test]
fn a_name_stays_text() {
    let study = Study::new();
    study.detect(&["@../<b>, \"c\"=seq {vertices}".to_owned()], "");
    let csv = study.0.succeed(&format!("score {GRID} --summary --plot plot.svg --measure seconds --x n")).stdout;
    assert!(csv.contains("\n\"'@../<b>, \"\"c\"\"\",200,"), "{csv}");
    assert!(study.0.read("plot.svg").contains(">@../&lt;b&gt;, \"c\"<"));
}

#[test]
fn what_cannot_work_is_refused_before_any_attempt() {
    let study = Study::new();
    for (detectors, flags, cause) in [
        ("a=no-such-program {edges}", "", "there is no program \"no-such-program\""),
        ("a=seq 5 > {output}", "", "needs a shell"),
        ("a=seq '5", "", "never closed"),
        ("a=", "", "its command is empty"),
        ("=seq 5", "", "is empty"),
        ("liden", "", "none of the baselines"),
        ("a=seq 5\nA=seq 6", "", "two detectors are called"),
        ("a=seq 5", "--shard 4/3", "--shard is 4/3"),
        ("a=seq 5", "--timeout -1", "expected a time"),
        ("a=seq 5", "--jobs 0", "--jobs is 0"),
    ] {
        let (code, said) = study.detect(&detectors.lines().map(str::to_owned).collect::<Vec<_>>(), flags);
        assert!(code == 2 && said.contains(cause), "{said}");
    }
    let without_python = study.command(&["leiden".to_owned()], "").env("PATH", "").output().unwrap();
    assert!(String::from_utf8_lossy(&without_python.stderr).contains("pip install"));
    study.0.run(&format!("score {GRID}")).assert_ends(2, "run abcd detect");
}

#[test]
fn a_changed_choice_of_file_or_column_is_run_again() {
    let study = Study::new();
    let script = format!(
        "mkdir \"$2/d\"; (echo id,good,bad; {TRUTH} | tr '\\t' , | sed 's/$/,1/') > \"$2/d/both.csv\"; \
         seq 200 | sed 's/$/ 1/' > \"$2/one.clu\""
    );
    let detectors = [study.detector("a", &script, "{edges} {folder}")];
    for (flags, ami) in [
        ("", Some(0.0)),
        ("--result both.csv --column good", Some(1.0)),
        ("--result both.csv --column bad", Some(0.0)),
        ("--result absent", None),
    ] {
        study.detect(&detectors, flags);
        assert!(study.rows("").iter().all(|row| row["ami"].as_f64() == ami), "{flags}");
        assert!(study.detect(&detectors, flags).1.contains("skipped    4"), "{flags}");
    }
    study.detect(&detectors, "--result both.csv --column bad");
    study.0.run(&format!("score {GRID} --column good")).assert_ends(0, "--column is not applied to a");
}

#[test]
fn a_raised_limit_is_run_again_and_an_edited_script_is_told() {
    let study = Study::new();
    let detectors = [study.detector("a", "sleep 600", "{edges}")];
    study.detect(&detectors, "--timeout 0.05");
    study.0.write("a", TRUTH);
    let (_, said) = study.detect(&detectors, "--timeout 0.05");
    assert!(said.contains("skipped    4") && said.contains("\"./a\" has changed since; give --force"), "{said}");
    assert!(study.detect(&detectors, "--timeout 60").1.contains("succeeded  4"));
}

#[test]
fn two_commands_at_once_make_each_attempt_once() {
    let study = Study::new();
    let detectors = [study.detector("a", &format!("echo >> calls; sleep 0.1; {TRUTH}"), "{edges}")];
    let children = [(); 2].map(|()| study.command(&detectors, "-q --jobs 2").spawn().unwrap());
    for mut child in children {
        assert!(child.wait().unwrap().success());
    }
    assert!(study.rows("").iter().all(|row| row["ami"] == 1.0));
    assert_eq!(study.lines("calls").len(), 4);
}

#[test]
fn an_attempt_that_ends_while_we_are_suspended_is_made_again() {
    let study = Study::new();
    let script = format!("test -e stopped || {{ touch stopped; kill -STOP $PPID; }}; {TRUTH}");
    let mut child = study.command(&[study.detector("a", &script, "{edges}")], "-q --timeout 2").spawn().unwrap();
    wait_until(|| study.0.path("stopped").exists());
    std::thread::sleep(Duration::from_millis(2500));
    kill_process(Pid::from_child(&child), Signal::CONT).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(study.rows("").iter().all(|row| row["status"] == "ok" && row["seconds"].as_f64() < Some(2.0)));
}

#[test]
#[cfg(target_os = "linux")]
fn the_processor_time_of_an_orphan_counts_once() {
    let study = Study::new();
    // Each burner is killed by the system when it has had one second.
    let burn = "sh -c 'ulimit -t 1; while :; do :; done'";
    let script = format!("({burn} &) | cat; {burn}; {TRUTH}");
    study.detect(&[study.detector("a", &script, "{edges}")], "--shard 1/4");
    let seconds = study.rows("")[0]["cpu_seconds"].as_f64().unwrap();
    assert!((1.5..2.5).contains(&seconds), "{seconds}");
}

#[test]
fn a_small_seed_is_offered_to_a_program_that_fails_with_the_large_one() {
    let study = Study::new();
    let script = format!("test $2 -gt 0 && test $2 -lt 2147483648 && {TRUTH}");
    assert!(study.detect(&[study.detector("a", &script, "{edges} {seed}")], "").1.contains("write {seed32}"));
    assert!(study.detect(&[study.detector("a", &script, "{edges} {seed32}")], "").1.contains("succeeded  4"));
}

#[test]
fn a_graph_that_cannot_be_regenerated_is_not_the_detectors_failure() {
    let study = Study::new();
    let run = study.0.list(GRID).into_iter().find(|name| name.starts_with("n-")).unwrap();
    std::fs::remove_file(study.0.path(&format!("{GRID}/{run}/edges.tsv"))).unwrap();
    let mut manifest = study.0.manifest(&format!("{GRID}/{run}"));
    manifest["parameters"]["seed"] = 1.into();
    study.0.write(&format!("{GRID}/{run}/manifest.json"), &manifest.to_string());
    let (code, said) = study.detect(&[study.detector("a", "cat \"$1\"", "{edges}")], "");
    assert!(code == 2 && said.contains("gives another graph"), "{said}");
    assert!(study.0.list(&format!("{GRID}/{run}/found")).is_empty());
}

#[test]
fn a_folder_that_takes_no_more_is_not_the_detectors_failure() {
    let study = Study::new();
    let detector = study.detector("a", "head -c 100000 /dev/zero > \"$1\"", "{output}");
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -f 16; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_abcd"), "detect", GRID, &detector]);
    let output = limited.current_dir(study.0.path(".")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("is not recorded"), "{output:?}");
    study.0.run(&format!("score {GRID}")).assert_ends(2, "no recorded attempt");
}
