//! `detect` and `score` on runs with steps.

use std::fs;

use serde_json::Value;

use crate::sandbox::{Finished, Sandbox};

const MODEL: &str = "-n 600 --max-degree 20 --min-size 30 --max-size 120 --moves 0.1 --splits 1 --deaths 1 --seed 1";

fn detect(here: &Sandbox, args: &str, detectors: &[&str]) -> Finished {
    here.command(&format!("detect {args}")).args(detectors).output().unwrap().into()
}

fn rows(here: &Sandbox, args: &str) -> Vec<Value> {
    here.succeed(&format!("score {args} --json")).json().as_array().unwrap().clone()
}

fn column(rows: &[Value], key: &str) -> Vec<Value> {
    rows.iter().map(|row| row[key].clone()).collect()
}

fn numbers(rows: &[Value], key: &str) -> Vec<f64> {
    rows.iter().map(|row| row[key].as_f64().unwrap()).collect()
}

/// A run with three steps, each snapshot as the run `snapshotT`, and each truth as `truths/T.txt`.
fn changing() -> Sandbox {
    let here = Sandbox::new();
    here.succeed(&format!("generate {MODEL} --steps 3 -o run"));
    fs::create_dir(here.path("truths")).unwrap();
    for step in 0..=3 {
        here.succeed(&format!("generate --config run --snapshot {step} -o snapshot{step}"));
        here.write(&format!("truths/{step}.txt"), &here.read(&format!("snapshot{step}/communities.tsv")));
    }
    here
}

/// An incremental detector that copies the truths, and then runs this script in its folder.
fn tracker(script: &str) -> String {
    format!(r#"track=sh -c 'test -f "$0/manifest.json" && cp truths/* "$1" && cd "$1" && {script}' {{run}} {{folder}}"#)
}

#[test]
fn each_snapshot_is_handed_over_and_scored_as_its_own_run_would_be() {
    let here = changing();
    let keeper = r#"keep=sh -c 'cat "$0" "$1" | cksum >&2; ls -d work/.abcd-edges-[0-9a-f]* | wc -l >> held; cat truths/0.txt' {edges} {edges:metis}"#;
    detect(&here, "run --jobs 2 --scratch work", &[keeper]).assert_ends(0, "");
    assert!(here.list("work").is_empty());
    // Two jobs hold two snapshots, each in two formats.
    assert!(here.read("held").lines().all(|count| count.trim().parse::<u32>().unwrap() <= 4));

    let found = rows(&here, "run");
    assert_eq!(column(&found, "step"), [0, 1, 2, 3]);
    for (step, row) in found.iter().enumerate() {
        detect(&here, &format!("snapshot{step} --scratch work"), &[keeper]).assert_ends(0, "");
        let alone = &rows(&here, &format!("snapshot{step}"))[0];
        for key in ["ami", "agri", "modularity", "fstar", "mixing", "communities", "edges"] {
            assert_eq!(row[key], alone[key], "{key} at step {step}");
        }
        assert!(alone.get("step").is_none() && alone.get("longitudinal_ami").is_none());
        let checksum = |log: String| here.read(&log).lines().next().unwrap().to_owned();
        assert_eq!(
            checksum(format!("run/found/steps/{step}/keep.log")),
            checksum(format!("snapshot{step}/found/keep.log"))
        );
    }
}

#[test]
fn a_rerun_makes_only_what_is_missing() {
    let here = changing();
    let detectors =
        [r#"each=sh -c 'echo each >> calls; seq 600' {edges}"#, &tracker("echo track >> \"$OLDPWD/calls\"")];
    let calls = |args: &str| {
        here.write("calls", "");
        detect(&here, args, &detectors).assert_ends(0, "");
        ["each", "track"].map(|name| here.read("calls").lines().filter(|line| *line == name).count())
    };
    let [first, second] = ["run --shard 1/2", "run --shard 2/2"].map(calls);
    assert_eq!([first[0], second[0], first[1] + second[1]], [2, 2, 1]);
    assert_eq!(calls("run"), [0, 0]);
    fs::remove_dir_all(here.path("run/found/steps/2")).unwrap();
    assert_eq!(calls("run"), [1, 1]);
    assert_eq!(calls("run --trials 2"), [4, 1]);
    assert_eq!(rows(&here, "run").len(), 16);
    assert_eq!(calls("run --force"), [4, 1]);
    assert_eq!(rows(&here, "run").len(), 8);
    here.succeed(&format!("generate {MODEL} --steps 4 -o run --force"));
    assert_eq!(calls("run"), [1, 1]);
    here.succeed("check run");
}

#[test]
fn an_incremental_detector_shares_its_one_time_and_is_rewarded_for_lasting_labels() {
    let here = changing();
    detect(&here, "run", &[&tracker("true")]).assert_ends(0, "");
    let found = rows(&here, "run track");
    assert_eq!([numbers(&found, "ami"), numbers(&found, "longitudinal_ami")], [[1.0; 4]; 2]);
    assert_eq!(column(&found, "timed"), ["shared"; 4]);
    assert!((numbers(&found, "seconds").iter().sum::<f64>() - numbers(&found, "process_seconds")[0]).abs() < 1e-9);

    detect(&here, "run", &[&tracker(r#"sed "s/$/x/" 3.txt > new && mv new 3.txt"#)]).assert_ends(0, "has changed");
    let found = rows(&here, "run");
    assert_eq!(numbers(&found, "ami"), [1.0; 4]);
    assert!((0.5..0.95).contains(&numbers(&found, "longitudinal_ami")[0]));
}

#[test]
fn a_bad_step_is_that_rows_failure() {
    let here = changing();
    let detector = tracker("rm 1.txt && seq 7 > 2.txt && ln -sf 0.txt 3.txt");
    detect(&here, "run", &[&detector]).assert_ends(0, "it left no 1.txt");
    let found = rows(&here, "run");
    assert_eq!(column(&found, "status"), ["ok", "unreadable", "unreadable", "ok"]);
    assert!(found[2]["notes"].to_string().contains("its file 2.txt: has 7 labels"));
    assert!(found.iter().all(|row| row["longitudinal_ami"].is_null()));
    let summary = &rows(&here, "run --summary")[0];
    assert_eq!([&summary["runs"], &summary["completed"], &summary["ami"]], [&1.into(), &0.into(), &Value::Null]);

    detect(&here, "run", &[&tracker("exit 3")]).assert_ends(1, "never succeeded");
    assert_eq!(column(&rows(&here, "run"), "status"), ["failed"; 4]);
    assert_eq!(here.list("run/found/steps/3"), ["track.json"]);
}

#[test]
fn a_run_without_steps_is_its_own_step_zero() {
    let here = changing();
    let printer = r#"print=sh -c 'cat "$0/communities.tsv"' {run}"#;
    detect(&here, "snapshot0", &[&tracker("true"), printer]).assert_ends(0, "");
    let found = rows(&here, "snapshot0");
    assert_eq!((numbers(&found, "ami"), column(&found, "timed")), (vec![1.0; 2], vec!["process".into(); 2]));
    detect(&here, "run", &[printer]).assert_ends(2, "give it {folder}");
}

#[test]
fn a_lone_file_is_said_to_be_scored_against_step_zero() {
    let here = changing();
    here.run("score run truths/0.txt").assert_ends(0, "the truth of step 0");
    assert!(!here.succeed("score snapshot2 truths/2.txt").stderr.contains("step 0"));
    fs::create_dir(here.path("study")).unwrap();
    fs::rename(here.path("run"), here.path("study/run")).unwrap();
    let scored = here.succeed("score study communities.tsv --json");
    assert!(scored.stderr.contains("the truth of step 0") && !scored.stderr.contains("missing"), "{}", scored.stderr);
    assert_eq!(column(scored.json().as_array().unwrap(), "ami"), [1.0]);
}

#[test]
fn a_summary_counts_runs_and_a_figure_shows_steps() {
    let here = Sandbox::new();
    here.succeed(
        "sweep -n 600 --xi 0.2,0.4 --steps 2 --moves 0.2 --repeats 3 --format none --seed 1 -o study/changing",
    );
    let detectors = ["alone=seq {vertices}", "blocks=awk 'BEGIN { for (v = 0; v < 600; v++) print v % 7 }' {edges}"];
    detect(&here, "study", &detectors).assert_ends(0, "");

    let all = rows(&here, "study blocks");
    let summary = rows(&here, "study --summary --against alone --measure modularity --table table.md");
    assert_eq!((all.len(), column(&summary, "runs")), (18, vec![3.into(); 4]));
    let mean = numbers(&all[..9], "modularity").iter().sum::<f64>() / 9.0;
    assert!((summary[1]["modularity"].as_f64().unwrap() - mean).abs() < 1e-12);
    assert_eq!(summary[1]["modularity_pairs"], 3);
    assert!(summary[1]["longitudinal_ami_low"].is_number());
    assert_eq!(here.read("table.md").lines().filter(|line| line.starts_with('|')).count(), 4);

    let title_of = |args: &str, title: &str| {
        let finished = here.succeed(&format!("score study --plot figure.svg {args}"));
        assert!(here.read("figure.svg").contains(title), "{args}");
        finished.stderr
    };
    title_of("", "AMI against step");
    title_of("--x xi", "AMI against ξ");
    title_of("--measure longitudinal_ami", "Longitudinal AMI against ξ");

    here.succeed("generate -n 600 --seed 1 -o study/still");
    detect(&here, "study", &detectors).assert_ends(0, "");
    assert!(title_of("--x step", "AMI against step").contains("leaves out 1 of 3 settings"));
    here.run("score study/still --plot figure.svg --x step").assert_ends(2, "must be a number that these runs have");
}
