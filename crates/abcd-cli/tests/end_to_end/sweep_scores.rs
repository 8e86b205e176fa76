//! `abcd score` on a sweep.

use serde_json::Value;

use crate::sandbox::Sandbox;

fn column(rows: &Value, key: &str) -> Vec<String> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap().to_owned()).collect()
}

#[test]
fn rows_and_panels_name_the_swept_files_as_the_index_does() {
    let here = Sandbox::new();
    here.write_column("four", [4; 200]);
    here.write_column("ei\u{e9}ght's", [8; 200]);
    here.succeed("sweep --degrees four,ei\u{e9}ght's --seed 1 -o grid");
    let rows = here.succeed("score grid communities.tsv --json --plot plot.svg").json();
    assert_eq!(column(&rows, "degrees"), ["four", "ei\u{e9}ght's"]);
    assert!(here.read("plot.svg").contains("degrees = four"));

    // The index now lists neither of the first two runs.
    here.succeed("sweep --degrees four --xi 0.5 --seed 1 -o grid");
    let mut names = column(&here.succeed("score grid communities.tsv --json").json(), "degrees");
    names.sort();
    assert!(names[0].starts_with("degrees-") && names[1..] == ["four", "four"], "{names:?}");
}

#[test]
fn an_empty_file_costs_only_its_own_measures_and_a_cover_is_not_dropped_in_silence() {
    let here = Sandbox::new();
    let runs = column(&here.succeed("sweep -n 200 --xi 0.1,0.2,0.3 --seed 1 -o grid --json").json(), "folder");
    let found = |run: usize| format!("grid/{}/found", runs[run]);
    here.write(&found(0), "");
    here.run("score grid found").assert_ends(0, "found cannot be scored in 1 of 3 runs");

    here.write_column(&found(1), (0..200).map(|vertex| vertex % 2));
    let set = |vertices: std::ops::Range<u32>| vertices.map(|vertex| format!("{vertex} ")).collect::<String>();
    here.write_column(&found(2), [set(1..150), set(100..201)]);
    let scored = here.succeed("score grid found --json --plot plot.svg");
    scored.assert_ends(0, "found cannot be scored in 1 of 3 runs");
    scored.assert_ends(0, "the plot leaves out found in 1 of 2 runs");
    let rows = scored.json();
    assert!(rows[0]["onmi"].is_null() && rows[0]["clusters"].is_null() && rows[0]["vertices"] == 200);
    assert!(rows[0]["notes"][0].as_str().unwrap().contains(&runs[0]));
    assert!(rows[1]["ami"].is_number() && rows[2]["onmi"].is_number());
    assert_eq!(here.succeed("score grid found").stdout.lines().count(), 4);
}

#[test]
fn a_line_joins_only_settings_that_differ_in_its_axis_and_in_the_defaults_that_follow_it() {
    let cases: [(&[&str], &[&str]); 6] = [
        (
            &["-n 400 --mu 0.3,0.4 --avg-degree 8", "-n 400 --mu 0.5,0.6 --avg-degree 9"],
            &["mean degree = 8.0", "mean degree = 9.0"],
        ),
        (&["-n 400 --xi 0.1", "-n 400 --xi 0.2 --connected"], &["connected = none", "connected = true"]),
        (&["-n 400 --xi 0.1", "-n 900 --xi 0.2"], &["n = 400", "n = 900"]),
        (&["-n 400,900", "-n 500,800 --max-degree 12"], &["largest degree = default", "largest degree = 12"]),
        (&["-n 400,900", "-n 500,800 --max-degree 20"], &["largest degree = 20"]),
        (&["-n 400,625,900"], &[]),
    ];
    for (sweeps, titles) in cases {
        let here = Sandbox::new();
        for flags in sweeps {
            here.succeed(&format!("sweep {flags} --seed 1 -o grid"));
        }
        here.succeed("score grid communities.tsv --plot plot.svg");
        let svg = here.read("plot.svg");
        assert!(titles.iter().all(|title| svg.contains(&format!(">{title}<"))), "{sweeps:?}: {svg}");
        assert_eq!(svg.contains(" = "), !titles.is_empty(), "{sweeps:?}");
    }
}

#[test]
fn the_default_measure_applies_to_every_graph() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --overlap 1,1.5,2 --seed 1 -o grid");
    let said = here.succeed("score grid communities.tsv --plot plot.svg").stderr;
    assert!(here.read("plot.svg").contains("ONMI against η") && !said.contains("leaves out"), "{said}");
}
