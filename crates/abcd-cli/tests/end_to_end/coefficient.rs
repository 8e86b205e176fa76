//! The clustering coefficient in `abcd check`.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const PANEL: &str = "Clustering coefficient by degree";

/// The mean local clustering coefficient of edges numbered from 1, by its definition.
pub fn by_definition(vertices: usize, edges: &[(usize, usize)]) -> f64 {
    let mut neighbours = vec![BTreeSet::new(); vertices + 1];
    for &(u, v) in edges {
        neighbours[u].insert(v);
        neighbours[v].insert(u);
    }
    let local = |own: &BTreeSet<usize>| {
        let closed: usize = own.iter().map(|&other| neighbours[other].intersection(own).count()).sum();
        closed as f64 / (own.len() * own.len().saturating_sub(1)).max(1) as f64
    };
    neighbours.iter().map(local).sum::<f64>() / vertices as f64
}

#[test]
fn any_simple_graph_is_measured_and_drawn_on_request() {
    let here = Sandbox::new();
    for flags in ["--min-degree 1", "--model chung-lu", "--overlap 1.5", "--macro-xi 0.1 --min-size 20 --max-size 50"] {
        here.succeed(&format!("generate -n 1k {flags} --seed 1 -o run --force"));
        assert!(here.succeed("check run --json --plot plain.svg").json().get("clustering_coefficient").is_none());
        assert!(!here.read("plain.svg").contains(PANEL));

        let report = here.succeed("check run --clustering-coefficient --json --plot asked.svg").json();
        let expected = by_definition(1_000, &here.pairs("run/edges.tsv"));
        assert!((report["clustering_coefficient"].as_f64().unwrap() - expected).abs() < 1e-12, "{flags}");
        let svg = here.read("asked.svg");
        assert!(svg.contains(PANEL) && svg.contains(&format!("{expected:.4}")) && !svg.contains("NaN"), "{flags}");
    }
}

#[test]
fn a_recorded_coefficient_is_verified_in_any_layout_whether_counted_or_sampled() {
    let here = Sandbox::new();
    for flags in [
        "-n 2k --format none",
        "-n 2k --format metis --order random",
        "-n 2k --format csr --weight-mu 0.2",
        "-n 60k --min-degree 30 --max-degree 60 --min-size 200 --format npy --parts 3 --order random",
    ] {
        here.succeed(&format!("generate {flags} --clustering-coefficient 0.3 --seed 1 -o run --force"));
        let mut manifest = here.manifest("run");
        let recorded = manifest["clustering_coefficient"].as_f64().unwrap();
        assert_eq!(here.succeed("check run --json --plot run.svg").json()["clustering_coefficient"], recorded);
        assert_eq!(here.read("run.svg").contains("on a sample"), manifest["edges"].as_u64() > Some(1 << 20));

        manifest["clustering_coefficient"] = (recorded + 1e-4).into();
        here.write("run/manifest.json", &manifest.to_string());
        here.run("check run").assert_ends(1, "records the clustering_coefficient");
        manifest.as_object_mut().unwrap().remove("clustering_coefficient");
        here.write("run/manifest.json", &manifest.to_string());
        here.run("check run").assert_ends(1, "lacks the clustering_coefficient");
    }
}

#[test]
fn a_damaged_run_is_not_measured_and_other_graphs_are_refused() {
    let here = Sandbox::new();
    here.succeed("generate -n 500 --clustering-coefficient 0.3 --seed 1 -o run");
    here.write("run/edges.tsv", &(here.read("run/edges.tsv") + "500\t500\n"));
    let damaged = here.run("check run --json");
    damaged.assert_ends(1, "loop");
    assert!(damaged.json().get("clustering_coefficient").is_none());

    for (flags, kind) in [("--multigraph", "holds a multigraph"), ("--edge-sizes 0,1,1", "holds a hypergraph")] {
        here.succeed(&format!("generate -n 500 {flags} --seed 1 -o other --force"));
        here.run("check other --clustering-coefficient").assert_ends(2, kind);
    }
}

#[test]
fn each_run_of_a_sweep_has_its_own() {
    let here = Sandbox::new();
    here.succeed("sweep -n 500 --repeats 2 --seed 1 -o grid");
    assert!(!here.succeed("check grid").stdout.contains("coefficient"));
    let table = here.succeed("check grid --clustering-coefficient").stdout;
    for run in here.succeed("check grid --clustering-coefficient --json").json()["runs"].as_array().unwrap() {
        let expected = by_definition(500, &here.pairs(&format!("grid/{}/edges.tsv", run["folder"].as_str().unwrap())));
        assert!((run["clustering_coefficient"].as_f64().unwrap() - expected).abs() < 1e-12);
        assert!(table.contains(&format!("clustering coefficient {expected:.4}")), "{table}");
    }
}
