//! `abcd fit`.

use crate::networks::{self, EDGES, VERTICES};
use crate::sandbox::Sandbox;

/// The number in the network of each of a twin's vertices.
fn originals(here: &Sandbox, run: &str) -> Vec<usize> {
    let number = |line: &str| line.split('\t').nth(1).unwrap().trim_start_matches('v').parse().unwrap();
    here.read(&format!("{run}/names.tsv")).lines().map(number).collect()
}

fn degrees(edges: impl IntoIterator<Item = (usize, usize)>) -> [usize; VERTICES] {
    let mut degrees = [0; VERTICES];
    for (u, v) in edges {
        degrees[u] += 1;
        degrees[v] += 1;
    }
    degrees
}

#[test]
fn each_named_vertex_keeps_its_degree_and_its_community() {
    let here = networks::sandbox();
    let report = here.succeed("fit edges.csv rings.csv --seed 1 -o twin --json").json();
    assert_eq!(report["real"]["mixing"], 3.0 / EDGES as f64);
    assert_eq!(report["fingerprint"], here.manifest("twin")["fingerprint"]);
    here.succeed("check twin");

    let original = originals(&here, "twin");
    let edges = here.pairs("twin/edges.tsv").into_iter().map(|(u, v)| (original[u - 1], original[v - 1]));
    assert_eq!(degrees(edges), degrees(networks::edges()));
    let communities = here.pairs("twin/communities.tsv");
    for &(u, of_u) in &communities {
        for &(v, of_v) in &communities {
            assert_eq!(of_u == of_v, original[u - 1] / 12 == original[v - 1] / 12);
        }
    }
}

#[test]
fn a_column_is_chosen_in_a_table_or_in_gml() {
    let here = networks::sandbox();
    for files in ["edges.csv both.csv", "rings.gml"] {
        for (column, communities) in [("ring", 3), ("parity", 2)] {
            let report = here.succeed(&format!("fit {files} --column {column} --seed 1 --no-output --json")).json();
            assert_eq!(report["real"]["edges"], EDGES);
            assert_eq!(report["twin"]["communities"], communities);
        }
    }
    here.run("fit edges.csv rings.csv --column club -o twin").assert_ends(2, "club");
    assert!(!here.path("twin").exists());
}

#[test]
fn a_run_folder_is_enough_and_keeps_its_outliers() {
    let here = Sandbox::new();
    here.succeed("generate -n 500 --outliers 10 --seed 1 -o graph");
    let report = here.succeed("fit graph --scale 2 --seed 1 -o twin --json").json();
    assert_eq!(report["real"]["edges"], here.manifest("graph")["edges"]);
    assert_eq!([&report["real"]["outliers"], &report["twin"]["outliers"]], [10, 20]);
    assert_eq!(originals(&here, "twin").len(), 1_000);
    here.succeed("check twin");
}

#[test]
fn a_cover_stays_a_cover() {
    let here = networks::sandbox();
    let report = here.succeed("fit edges.csv cover.csv --seed 1 -o twin --json").json();
    assert_eq!([&report["twin"]["communities"], &report["twin"]["outliers"]], [3, 0]);
    let lists = here.read("twin/communities.tsv");
    for (list, vertex) in lists.lines().zip(originals(&here, "twin")) {
        assert_eq!(list.contains(','), vertex % 12 == 0, "v{vertex} has {list}");
    }
    here.succeed("check twin");
    here.run("fit edges.csv cover.csv --local --no-output").assert_ends(2, "overlap");
}

#[test]
fn edges_alone_are_refused() {
    networks::sandbox().run("fit edges.csv --no-output").assert_ends(2, "holds only edges");
}
