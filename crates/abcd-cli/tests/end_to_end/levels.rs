//! Two levels in files, in checks and in scores.

use crate::sandbox::Sandbox;

const GRAPH: &str = "-n 3k --min-size 30 --max-size 100 --macro-min-size 300 --macro-max-size 900 --seed 1";

#[test]
fn each_level_is_a_truth_with_its_own_mixing() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {GRAPH} --xi 0.4 --macro-xi 0.1 --outliers 30 -o run"));
    let macros = here.pairs("run/macro-communities.tsv");
    let edges = here.pairs("run/edges.tsv");
    let crossing = edges.iter().filter(|(u, v)| macros[u - 1].1 != macros[v - 1].1).count();
    assert_eq!(here.manifest("run")["macro_mixing"], crossing as f64 / edges.len() as f64);
    assert_eq!(
        here.succeed("check run --json --plot run.svg").json()["macro_mixing"],
        here.manifest("run")["macro_mixing"]
    );
    assert!(here.read("run.svg").contains("Density between macro communities"));

    let amis = |level: &str| {
        let rows =
            here.succeed(&format!("score run run/communities.tsv run/macro-communities.tsv --json {level}")).json();
        [0, 1].map(|row| rows[row]["ami"] == 1.0)
    };
    assert_eq!([amis(""), amis("--level macro")], [[true, false], [false, true]]);
}

#[test]
fn a_sweep_is_scored_at_either_level() {
    let here = Sandbox::new();
    here.succeed(&format!("sweep {GRAPH} --mu 0.4 --macro-mu 0.1,0.2 -o grid"));
    let rows = here.succeed("score grid macro-communities.tsv --level macro --json --plot grid.svg").json();
    assert!(rows[1]["ami"] == 1.0 && rows[1]["macro_mixing"].as_f64() > Some(0.18), "{rows}");
    assert!(here.read("grid.svg").contains("The truth is the macro communities"));
    here.succeed("generate -n 500 -o flat");
    here.run("score flat flat/communities.tsv --level macro").assert_ends(2, "the truth has one level");
}

#[test]
fn a_community_in_two_macro_communities_fails_the_check() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {GRAPH} -o run"));
    let mut rows = here.pairs("run/macro-communities.tsv");
    rows[2_999].1 = 1 + rows[2_999].1 % 2;
    here.write_column("run/macro-communities.tsv", rows.iter().map(|(vertex, label)| format!("{vertex}\t{label}")));
    here.run("check run").assert_ends(1, "lies in two macro communities");
    here.run("score run run/communities.tsv --level macro").assert_ends(2, "macro-communities.tsv");
}
