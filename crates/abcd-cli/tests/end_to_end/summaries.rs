//! A study's summary, comparisons, table and figure. The detectors are a shell script that reports what it is told to.
#![cfg(unix)]

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// It gives the truth, and its time is its second argument over its threads. It fails on graphs that match a third.
const DETECTOR: &str = r#"
case "$1" in *${3:-never}*) exit 1;; esac
cat "$(dirname "$1")/communities.tsv"
echo "took $(( $2 / ${OMP_NUM_THREADS:-1} )) s" >&2
"#;

fn swept(flags: &str) -> Sandbox {
    let here = Sandbox::new();
    here.succeed(&format!("sweep {flags} --seed 1 -o grid"));
    here.write("detector", DETECTOR);
    here
}

/// Each detector is a name, and the script's arguments after the edges.
fn detect(here: &Sandbox, detectors: &[(&str, &str)], flags: &str) {
    let mut command = here.command(&format!("detect grid {flags}"));
    command.args(["--metric", r"seconds=took (\d+) s"]);
    command.args(detectors.iter().map(|(name, arguments)| format!("{name}=sh detector {{edges}} {arguments}")));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// These cells of each row of the summary.
fn summary(here: &Sandbox, flags: &str, keys: &[&str]) -> Value {
    let rows = here.succeed(&format!("score grid --summary --json {flags}")).json();
    rows.as_array().unwrap().iter().map(|row| keys.iter().map(|&key| row[key].clone()).collect::<Value>()).collect()
}

fn figure(here: &Sandbox, flags: &str) -> String {
    here.succeed(&format!("score grid {flags} --plot plot.svg"));
    here.read("plot.svg")
}

/// The colour of the legend's line for this name.
fn colour<'a>(svg: &'a str, name: &str) -> &'a str {
    let after = svg.split_once(&format!(">{name}<")).unwrap().1;
    &after.split_once("stroke=\"").unwrap().1[..7]
}

/// The number of points of each line. The legend's have two.
fn line_lengths(svg: &str) -> Vec<usize> {
    let points = svg.split("<polyline points=\"").skip(1).map(|rest| rest.split_once('"').unwrap().0);
    points.map(|points| points.matches(',').count()).collect()
}

#[test]
fn a_graph_counts_once_with_the_median_of_its_trials() {
    let here = swept("-n 200");
    here.write("detector", &format!("echo >> calls; set -- $1 $(( 1 << $(wc -l < calls) )); {DETECTOR}"));
    detect(&here, &[("a", "")], "--trials 4");
    assert_eq!(summary(&here, "", &["runs", "completed", "seconds", "seconds_low"]), json!([[1, 1, 6.0, null]]));
}

#[test]
fn a_graphs_rates_follow_from_its_median_times() {
    let here = swept("-n 200");
    // The trials take 4 and 16 seconds on one thread, and 2 and 8 on two.
    let counter = "calls-$OMP_NUM_THREADS";
    here.write("detector", &format!("echo >> {counter}; set -- $1 $(( 1 << 2 * $(wc -l < {counter}) )); {DETECTOR}"));
    detect(&here, &[("a", "")], "--set threads=1,2 --trials 2");
    let edges = here.succeed("score grid --json").json()[0]["edges"].as_f64().unwrap();
    let rows = summary(&here, "", &["seconds", "speedup", "efficiency", "edges_per_second"]);
    assert_eq!(rows, json!([[10.0, 1.0, 1.0, edges / 10.0], [5.0, 2.0, 1.0, edges / 5.0]]));
}

/// The number of ideal lines in the panels. The legend has one more.
fn ideal_count(svg: &str) -> usize {
    svg.matches(r##"stroke="#888" stroke-width="1.2" stroke-dasharray="4 4""##).count() - 1
}

#[test]
fn speedups_from_different_threads_are_told_apart() {
    let here = swept("-n 200");
    detect(&here, &[("a", "8")], "--set threads=1,2,4,8");
    let svg = figure(&here, "--measure speedup");
    assert!(svg.contains(">a<") && svg.contains("speed-up is from 1 thread.") && ideal_count(&svg) == 1, "{svg}");

    detect(&here, &[("b", "8")], "--set threads=4,8");
    let svg = figure(&here, "--measure speedup --bare");
    assert!(svg.contains(">a, from 1 thread<") && svg.contains(">b, from 4 threads<"), "{svg}");
    assert_eq!(ideal_count(&svg), 2);
    for measure in ["speedup", "efficiency"] {
        let scored = here.succeed(&format!("score grid --measure {measure} --against a --table t.md"));
        scored.assert_ends(0, "cannot all be compared: a from 1 thread, b from 4 threads");
        scored.assert_ends(0, "the comparison of b with a is between speed-ups from 1 or 4 threads");
        scored.assert_ends(0, "the table has no bold");
        let table = here.read("t.md");
        assert!(!table.contains("**") && table.contains("| 1.00 from 4 threads |"), "{table}");
    }

    detect(&here, &[("b", "8")], "--set threads=1");
    assert!(!here.succeed("score grid --measure speedup --table t.md").stderr.contains("speed-ups"));
    assert_eq!(here.read("t.md").matches("**8.00**").count(), 2);
}

#[test]
fn each_panel_has_the_ideal_of_its_own_fewest_threads() {
    let here = swept("-n 200,300");
    detect(&here, &[("a", "8")], "--set threads=1,2,4");
    std::fs::remove_file(records(&here, "n-300_xi-0.2_r1").remove(0)).unwrap();
    here.succeed("score grid").assert_ends(0, "a from 1 or 2 threads");
    let svg = figure(&here, "--measure speedup");
    assert!(svg.contains(">a, from 1 thread<") && svg.contains(">a, from 2 threads<"), "{svg}");
    assert_eq!(ideal_count(&svg), 2);
}

/// The records of a run, by their threads and then their trials.
fn records(here: &Sandbox, run: &str) -> Vec<PathBuf> {
    let found = format!("grid/{run}/found");
    let names = here.list(&found).into_iter().filter(|name| name.ends_with(".json"));
    let mut paths: Vec<PathBuf> = names.map(|name| here.path(&format!("{found}/{name}"))).collect();
    paths.sort_by_key(|path| {
        let record: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        (record["parameters"]["threads"].as_u64(), record["trial"].as_u64())
    });
    paths
}

/// Replaces one field of a record.
fn edit(path: &Path, pointer: &str, value: &str) {
    let mut record: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    *record.pointer_mut(pointer).unwrap() = json!(value);
    std::fs::write(path, record.to_string()).unwrap();
}

#[test]
fn times_of_different_programs_are_neither_pooled_nor_divided() {
    for pointer in ["/command", "/files/detector", "/patterns/seconds"] {
        let here = swept("-n 200");
        // The time is the number of the call: 1 and 3 on one thread, and 2 and 4 on two.
        here.write("detector", &format!("echo >> calls; set -- $1 $(( $(wc -l < calls) * $2 )); {DETECTOR}"));
        detect(&here, &[("a", "{threads}")], "--set threads=1,2 --trials 2");
        let records = records(&here, "n-200_xi-0.2_r1");

        edit(&records[1], pointer, "another");
        assert_eq!(summary(&here, "", &["seconds", "speedup"]), json!([[1.0, 1.0], [3.0, 1.0 / 3.0]]));
        here.succeed("score grid").assert_ends(0, "leaves out 1 trials of a");

        edit(&records[0], pointer, "another");
        assert_eq!(summary(&here, "", &["seconds", "speedup"]), json!([[2.0, 1.0], [3.0, null]]));
        let scored = here.succeed("score grid --json");
        scored.assert_ends(0, "no speed-up in 2 completed attempts");
        assert!(scored.json()[2]["speedup"].is_null());
    }
}

#[test]
fn a_mean_of_different_kinds_of_time_is_called_mixed() {
    let here = swept("-n 200 --xi 0.1,0.3 --repeats 2");
    here.write("detector", &format!("case $1 in *0.1_r2*) exec 2> /dev/null;; esac; {DETECTOR}"));
    detect(&here, &[("a", "9")], "");
    assert_eq!(summary(&here, "", &["timed"]), json!([["mixed"], ["reported"]]));
    let scored = here.succeed("score grid --measure seconds --table t.md --plot p.svg");
    scored.assert_ends(0, "a has times of different kinds (1 process, 3 reported)");
    assert!(
        here.read("t.md").contains(
            "§ |
| 0.3 | **9.00** ± 0.00‡ |"
        ),
        "{}",
        here.read("t.md")
    );
    assert!(here.read("p.svg").contains(">a §<"));
}

#[test]
fn a_trial_that_reported_no_time_is_not_pooled_with_those_that_did() {
    let here = swept("-n 200");
    here.write("detector", &format!("test -e called || exec 2> /dev/null; touch called; {DETECTOR}"));
    detect(&here, &[("a", "9")], "--set threads=1 --trials 2");
    assert_eq!(summary(&here, "", &["timed", "seconds", "speedup"]), json!([["reported", 9.0, 1.0]]));
    here.succeed("score grid").assert_ends(0, "different kinds (1 process, 1 reported)");
}

#[test]
fn a_reported_time_meets_a_measured_one_only_with_a_warning() {
    let here = swept("-n 200");
    detect(&here, &[("a", "8")], "--set threads=1");
    let mut command = here.command("detect grid --set threads=1");
    assert!(command.arg("b=sh detector {edges} 8").output().unwrap().status.success());
    let score =
        |measure| here.succeed(&format!("score grid --measure {measure} --against a --table t.md --plot p.svg"));
    for measure in ["seconds", "edges_per_second", "speedup", "efficiency"] {
        let scored = score(measure);
        for subject in ["b with a is between", "the table's bold compares", "the plot compares"] {
            scored.assert_ends(0, &format!("{subject} times of different kinds (process, reported)"));
        }
        assert!(here.read("t.md").contains("‡ |") && here.read("p.svg").contains(">a ‡<"));
    }
    for measure in ["ami", "process_seconds", "cpu_seconds"] {
        assert!(!score(measure).stderr.contains("kinds"));
    }
}

#[test]
fn names_from_separate_commands_never_share_a_column() {
    for (earlier, name) in [
        ("--set k_low=1", "k_low"),
        ("--set k_p=1", "k_p"),
        ("--set k=1", "k"),
        ("--metric k_high=(1)", "k_high"),
        ("--metric k_difference=(1)", "k_difference"),
    ] {
        let here = swept("-n 200");
        let argument = if earlier.starts_with("--set") { format!("{{{name}}}") } else { "1".to_owned() };
        detect(&here, &[("a", &argument)], earlier);
        detect(&here, &[("b", "7")], "--metric k=(7)");
        let scored = here.succeed("score grid --summary --against a --measure k");
        scored.assert_ends(0, "columns for k start with k.mean");
        let columns: Vec<&str> = scored.stdout.lines().next().unwrap().split(',').collect();
        assert_eq!(columns.iter().collect::<HashSet<_>>().len(), columns.len(), "{columns:?}");
        let rows = summary(&here, "", &[name, "k.mean"]);
        assert_eq!([rows[0][0].as_f64(), rows[1][1].as_f64()], [Some(1.0), Some(7.0)]);
    }
}

#[test]
fn each_choice_of_parameters_has_a_row_and_meets_its_like() {
    let here = swept("-n 200 --repeats 2");
    detect(&here, &[("a", "{cost}"), ("b", "8")], "--set cost=10,2 --set threads=1,2");
    let keys = ["detector", "cost", "threads", "speedup", "against", "seconds_difference", "seconds_wins"];
    let expected = json!([
        ["a", 2, 1, 1.0, "b:threads=1", -6.0, 2],
        ["a", 2, 2, 2.0, "b:threads=2", -3.0, 2],
        ["a", 10, 1, 1.0, "b:threads=1", 2.0, 0],
        ["a", 10, 2, 2.0, "b:threads=2", 1.0, 0],
        ["b", null, 1, 1.0, null, null, null],
        ["b", null, 2, 2.0, null, null, null],
    ]);
    assert_eq!(summary(&here, "--against b --measure seconds", &keys), expected);
    here.run("score grid --summary --against a").assert_ends(2, "give --against a:cost=2");
    let differences = summary(&here, "--against a:cost=2 --measure seconds", &["seconds_difference"]);
    assert_eq!(differences, json!([[null], [null], [8.0], [4.0], [6.0], [3.0]]));

    let svg = figure(&here, "--measure speedup");
    let places = ["Speed-up against threads", "a (cost = 2)", "a (cost = 10)", ">ideal<"].map(|text| svg.find(text));
    assert!(places[0].is_some() && places.is_sorted(), "{svg}");
    assert_eq!(colour(&svg, "a (cost = 2)"), colour(&svg, "a (cost = 10)"));
    assert!(figure(&here, "--x cost --measure seconds").contains("A level line is a detector that ran without cost."));
}

#[test]
fn only_the_graphs_that_both_completed_are_paired_and_names_stay_text() {
    let here = swept("-n 200 --xi 0.1,0.3 --repeats 3");
    detect(&here, &[("a_1|%", "2 0.1_r2"), ("b", "3")], "");
    let scored = here.succeed("score grid --against b --measure seconds --table t.md");
    scored.assert_ends(0, "with b leaves out 1 of 6 runs");
    let rows = r"| ξ | a\_1\|% | b |
|:--|:--|:--|
| 0.1 | **2.00** ± 0.00\*‡ (2/3) | 3.00 ± 0.00‡ |
| 0.3 | **2.00** ± 0.00\*‡ | 3.00 ± 0.00‡ |
";
    assert!(here.read("t.md").starts_with(rows), "{}", here.read("t.md"));
    let ties = summary(&here, "--against b --table t.tex", &["ami_pairs", "ami_wins", "ami_p"]);
    assert_eq!([&ties[0], &ties[2]], [&json!([2, 0, null]), &json!([3, 0, null])]);
    let latex = here.read("t.tex");
    assert!(
        latex.contains(r"$\xi$ & a\_1\textbar{}\% & b \\") && latex.matches(r"\textbf{1.000}").count() == 4,
        "{latex}"
    );
}

#[test]
fn what_cannot_be_shown_is_refused_and_nothing_is_written() {
    let here = swept("-n 200");
    detect(&here, &[("a", "1")], "");
    for (flags, cause) in [
        ("--table t.md --against c", "one of the scored detectors: a"),
        ("--table t.md --against a:k=1", "which never ran"),
        ("--table t.md --measure amy", "a number that these runs have"),
        ("--table t.md --plot p.svg --x status", "a number that these runs have"),
        ("--table t.md --measure speedup", "several numbers of threads"),
        ("--table t.txt", "must end in .tex or .md"),
        ("--table none/t.md", "cannot write here"),
        ("--against a", "--summary"),
    ] {
        here.run(&format!("score grid {flags}")).assert_ends(2, cause);
    }
    assert_eq!(std::fs::read_dir(here.path("")).unwrap().count(), 2);
}

#[test]
fn a_detector_keeps_its_colour_and_many_bands_become_bars() {
    let here = swept("-n 200 --xi 0.1,0.3 --repeats 2");
    detect(&here, &[("k10", "1"), ("k2", "2"), ("k3", "3"), ("k4", "4")], "");
    let all = figure(&here, "");
    assert!(all.find(">k4<") < all.find(">k10<") && !all.contains("<polygon") && all.contains("bars are the range"));
    let some = figure(&here, "k10 k3 --bare");
    assert!(some.contains("<polygon") && !some.contains("against") && !some.contains("means"));
    assert_eq!(["k10", "k3"].map(|name| colour(&some, name)), ["k10", "k3"].map(|name| colour(&all, name)));
    assert_ne!(colour(&all, "k10"), colour(&all, "k3"));
    assert!(!figure(&here, "k3 --band bars").contains("<polygon"));
}

#[test]
fn a_line_against_a_measured_column_follows_one_parameter() {
    let here = swept("-n 200,300,400 --xi 0.1,0.3");
    let svg = figure(&here, "communities.tsv --x edges --measure clusters");
    assert!(svg.contains(">ξ = 0.3<") && line_lengths(&svg) == [2, 3, 3], "{svg}");
    let svg = figure(&here, "communities.tsv --x mixing --measure edges");
    assert!(svg.contains(">n = 400<") && line_lengths(&svg) == [2, 2, 2, 2], "{svg}");
}

#[test]
fn settings_go_by_their_presets_and_their_sources() {
    let here = swept("--preset lfr-small,lfr-big -n 500 --mu 0.1,0.3");
    let svg = figure(&here, "communities.tsv");
    assert!(svg.contains(">lfr-small<") && svg.contains(">lfr-big<") && !svg.contains("size ="), "{svg}");

    let here = Sandbox::new();
    here.write("edges", "a b\nb c\nc a\nc d\nd e\ne f\nf d\n");
    here.write("labels", "a 1\nb 1\nc 1\nd 2\ne 2\nf 2\n");
    here.succeed("import edges labels -o grid/real");
    here.succeed("sweep -n 200 --xi 0.1,0.3 --seed 1 -o grid/one");
    here.succeed("sweep -n 200 --xi 0.1 --seed 1 -o grid/other");
    let rows = summary(&here, "communities.tsv --table t.md", &["source", "vertices"]);
    assert_eq!(rows, json!([["one", 200], ["one", 200], ["other", 200], ["real", 6]]));
    assert!(here.read("t.md").contains("| one | 0.3 | **1.000** |\n| other |  | **1.000** |\n| real |  | **1.000** |"));
    for flags in ["communities.tsv", "communities.tsv --x edges"] {
        let svg = figure(&here, flags);
        assert!(svg.contains(">one, ξ = 0.3<") && svg.contains(">real<") && line_lengths(&svg).is_empty(), "{svg}");
    }
}

#[test]
fn a_lone_detector_on_lone_graphs_is_named_once_and_promises_no_spread() {
    let here = Sandbox::new();
    for (repeats, has_spread) in [(1, false), (2, true)] {
        here.succeed(&format!("sweep -n 200 --repeats {repeats} --seed 1 -o grid"));
        let detected = here.command("detect grid --set k=1,2").arg("mine=sh -c 'seq {vertices}' {k}").output().unwrap();
        assert!(detected.status.success(), "{detected:?}");
        here.succeed("score grid --measure seconds --x k --table t.md --plot p.svg");
        let table = here.read("t.md");
        assert!(table.contains("| k = 1 | k = 2 |") && table.contains("The detector is mine."), "{table}");
        assert_eq!(table.contains("± gives"), has_spread, "{table}");
        assert_eq!(here.read("p.svg").contains("range of the repeats"), has_spread);
    }
}
