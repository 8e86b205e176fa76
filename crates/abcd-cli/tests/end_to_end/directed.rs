//! `--directed`, from its flags to a run folder and back.

use std::fs;

use abcd_io::Column;

use crate::sandbox::{Sandbox, fingerprint};

const GENERATE: &str = "generate -n 600 --directed --mu 0.3 --min-size 30 --seed 1 --force";

/// Each file of a run, with its bytes.
fn contents(here: &Sandbox, run: &str) -> Vec<(Vec<u8>, String)> {
    here.list(run).into_iter().map(|name| (fs::read(here.path(run).join(&name)).unwrap(), name)).collect()
}

/// The weight that enters each vertex, and the weight that leaves it.
fn strengths(run: &abcd_io::Run) -> Vec<[f64; 2]> {
    let mut sums = vec![[0.0; 2]; run.communities.len()];
    for (place, &[source, target]) in run.edges.iter().enumerate() {
        let weight = run.weights.as_ref().map_or(1.0, |weights| weights[place]);
        sums[target as usize][0] += weight;
        sums[source as usize][1] += weight;
    }
    sums
}

/// Leicht and Newman's modularity, by its definition over all ordered pairs, and the share of weight that crosses.
fn modularity_and_mixing(run: &abcd_io::Run) -> [f64; 2] {
    let community = |vertex: u32| run.communities[vertex as usize];
    let strengths = strengths(run);
    let total: f64 = strengths.iter().map(|own| own[0]).sum();
    let inside_arcs = run.edges.iter().enumerate().filter(|(_, arc)| community(arc[0]) == community(arc[1]));
    let inside: f64 = inside_arcs.map(|(place, _)| run.weights.as_ref().map_or(1.0, |weights| weights[place])).sum();
    let mut by_chance = 0.0;
    for (source, u) in strengths.iter().zip(0..) {
        for (target, _) in strengths.iter().zip(0..).filter(|&(_, v)| community(u) == community(v)) {
            by_chance += source[1] * target[0] / total;
        }
    }
    [(inside - by_chance) / total, 1.0 - inside / total]
}

#[test]
fn a_run_has_sorted_arcs_and_both_degrees_and_is_made_again() {
    let here = Sandbox::new();
    let summary = here.succeed(&format!("{GENERATE} --features 2 -o run")).stderr;
    assert!(summary.contains("\narcs ") && summary.contains("shuffled") && !summary.contains("edges"), "{summary}");
    let arcs = here.pairs("run/edges.tsv");
    assert!(arcs.is_sorted_by(|a, b| a < b) && arcs.iter().all(|(u, v)| u != v) && arcs.iter().any(|(u, v)| u > v));
    let count = |end: fn(&(usize, usize)) -> usize| -> Vec<u32> {
        (1..=600).map(|vertex| arcs.iter().filter(|arc| end(arc) == vertex).count() as u32).collect()
    };
    assert_eq!(here.column::<u32>("run/degrees.tsv"), count(|arc| arc.1));
    assert_eq!(here.column::<u32>("run/out-degrees.tsv"), count(|arc| arc.0));
    let manifest = here.manifest("run");
    assert!(manifest["family"] == "digraph" && manifest["manifest_version"] == 3 && manifest["edges"] == arcs.len());
    assert_eq!(manifest["fingerprint"], fingerprint(&arcs));

    let run = abcd_io::read_run(&here.path("run")).unwrap();
    assert!(run.manifest.is_directed() && run.columns.contains_key("features"));
    assert_eq!(run.columns["out_degrees"], Column::U32(count(|arc| arc.0)));
    here.succeed("generate --config run -o again");
    assert!(contents(&here, "run") == contents(&here, "again"));
    let forecast = here.succeed(&format!("{GENERATE} --dry-run --json")).json();
    assert!((forecast["edges"].as_f64().unwrap() / arcs.len() as f64 - 1.0).abs() < 0.1);
}

#[test]
fn the_check_measures_arcs_with_and_without_weights() {
    let here = Sandbox::new();
    for (flags, key) in [("", "mixing"), ("--weight-mu 0.2 --min-degree 15 --max-degree 30", "weight_mixing")] {
        here.succeed(&format!("{GENERATE} {flags} -o run"));
        let report = here.succeed("check run --json --plot plot.svg").json();
        let run = abcd_io::read_run(&here.path("run")).unwrap();
        for (key, expected) in ["modularity", key].into_iter().zip(modularity_and_mixing(&run)) {
            assert!((report[key].as_f64().unwrap() - expected).abs() < 1e-9, "{key} of {report}");
        }
        let svg = here.read("plot.svg");
        assert!(svg.contains("In-degrees") && svg.contains("Out-degrees") && !svg.contains("NaN"));
    }
    let run = abcd_io::read_run(&here.path("run")).unwrap();
    let out_degrees = here.column::<f64>("run/out-degrees.tsv");
    for (([entering, leaving], into), out) in strengths(&run).into_iter().zip(&run.degrees).zip(out_degrees) {
        assert!(((entering + leaving) / (into + out).powf(1.5) - 1.0).abs() < 0.05);
    }
}

#[test]
fn every_layout_holds_the_same_arcs_on_any_thread_count_and_on_scratch_files() {
    let here = Sandbox::new();
    let graph = "generate -n 70k --directed --min-degree 1 --max-degree 30 --seed 1 --force";
    here.succeed(&format!("{graph} -o plain"));
    let report = here.succeed("check plain --json").json();
    let plain = abcd_io::read_run(&here.path("plain")).unwrap();
    let of_lists = crate::formats::LAYOUTS.into_iter().filter(|layout| !layout.starts_with("metis"));
    for layout in of_lists.chain(["csr", "sg", "networkit", "none"]) {
        here.succeed(&format!("{graph} --format {layout} -j 1 -o one"));
        here.succeed(&format!("{graph} --format {layout} -j 3 --memory 200MB --scratch work -o three"));
        assert!(contents(&here, "one") == contents(&here, "three"), "{layout}");
        assert_eq!(here.succeed("check one --json").json(), report, "{layout}");
        let run = abcd_io::read_run(&here.path("one")).unwrap();
        assert!(run.edges == plain.edges && run.columns == plain.columns, "{layout}");
    }
    assert!(here.list("work").is_empty());
    assert!(here.succeed(&format!("{graph} -o -")).stdout == here.read("plain/edges.tsv"));
    fs::remove_file(here.path("plain/edges.tsv")).unwrap();
    assert!(abcd_io::read_run(&here.path("plain")).unwrap() == plain);
}

#[test]
fn a_killed_run_resumes_from_its_scratch_files() {
    let here = Sandbox::new();
    let graph = "generate -n 500k --directed --max-degree 50 --seed 1 --no-output --json -q";
    let command = format!("{graph} --scratch work");
    let mut child = here.command(&command).stdout(std::process::Stdio::null()).spawn().unwrap();
    let has_results = |run: &String| here.list(&format!("work/{run}")).len() > 8;
    while !(here.path("work").exists() && here.list("work").iter().any(has_results)) {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it was seen to start");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let resumed = here.run(&command);
    resumed.assert_ends(0, "resuming the unfinished run");
    let in_memory = here.succeed(graph).json();
    for key in ["fingerprint", "out_degree_checksum"] {
        assert_eq!(resumed.json()[key], in_memory[key]);
    }
}

#[test]
fn given_out_degrees_are_met_and_kept_and_a_vertex_with_only_outgoing_arcs_is_not_isolated() {
    let here = Sandbox::new();
    let degrees = [[0, 3], [6, 0], [3, 6], [0, 0]].repeat(50);
    let rows: String = degrees.iter().map(|[into, out]| format!("{out},{into}\n")).collect();
    here.write("both.csv", &format!("out_degree,in_degree\n{rows}"));
    here.succeed("generate --directed --degrees both.csv --out-degrees both.csv --seed 1 --format none -o run");
    for (side, file) in ["run/degrees.tsv", "run/out-degrees.tsv"].into_iter().enumerate() {
        assert!(here.column::<u32>(file).into_iter().eq(degrees.iter().map(|own| own[side])), "{file}");
    }
    fs::remove_file(here.path("both.csv")).unwrap();
    assert_eq!(here.succeed("check run --json").json()["isolated_vertices"], 50);

    let mut piped =
        here.command("generate --directed --degrees run/degrees.tsv --out-degrees - --seed 1 --format none -o again");
    assert!(piped.stdin(fs::File::open(here.path("run/out-degrees.tsv")).unwrap()).output().unwrap().status.success());
    here.assert_same_runs("run", "again");
    let index = here.succeed("sweep --config run --out-degrees run/out-degrees.tsv,even,same -o grid --json").json();
    assert_eq!(index.as_array().unwrap().len(), 3);
    here.succeed("check grid");
    here.run("generate --config run --out-degrees run/sizes.tsv --no-output")
        .assert_ends(2, "--out-degrees-file run/sizes.tsv has");
}

#[test]
fn the_check_names_each_kind_of_damage() {
    let here = Sandbox::new();
    here.succeed(&format!("{GENERATE} -o run"));
    let sound = here.pairs("run/edges.tsv");
    let write =
        |arcs: &[(usize, usize)]| here.write_column("run/edges.tsv", arcs.iter().map(|(u, v)| format!("{u}\t{v}")));
    let place = sound.iter().position(|&(u, v)| !sound.contains(&(v, u))).unwrap();
    let (u, v) = sound[place];
    let replaced = |arc| {
        let mut arcs = sound.clone();
        arcs[place] = arc;
        arcs.sort_unstable();
        arcs
    };
    for (arcs, causes) in [
        (
            replaced((v, u)),
            vec!["fingerprint".to_owned(), format!("vertex {v} has in-degree"), format!("vertex {u} has out-degree")],
        ),
        (replaced((u, u)), vec![format!("the arc {u} {u} is a loop")]),
        (replaced(sound[place + 1]), vec!["is repeated".to_owned()]),
        (replaced((601, v)), vec!["a vertex that the run lacks".to_owned()]),
        ([&sound[1..], &sound[..1]].concat(), vec!["is out of order".to_owned()]),
    ] {
        write(&arcs);
        let checked = here.run("check run");
        for cause in causes {
            checked.assert_ends(1, &cause);
        }
        assert!(abcd_io::read_run(&here.path("run")).is_err());
    }
    write(&sound);
    let out_degrees = here.read("run/out-degrees.tsv");
    for (damaged, cause) in [
        (format!("1{out_degrees}"), "out-degrees.tsv:1: vertex 1 has out-degree"),
        (format!("{out_degrees}3\n"), "out-degrees.tsv:601"),
        (String::new(), "has 0 vertices"),
    ] {
        here.write("run/out-degrees.tsv", &damaged);
        here.run("check run").assert_ends(1, cause);
        assert!(abcd_io::read_run(&here.path("run")).is_err());
    }
}

#[test]
fn what_needs_undirected_edges_is_refused_or_says_so() {
    let here = Sandbox::new();
    for (flags, cause) in [
        ("--format metis", "cannot hold the arcs of --directed"),
        ("--format parhip", "cannot hold the arcs of --directed"),
        ("--format hif", "cannot hold the directed graph"),
        ("--connected", "--connected cannot be used with --directed"),
    ] {
        here.run(&format!("{GENERATE} {flags} -o run")).assert_ends(2, cause);
    }
    assert!(here.list(".").is_empty());
    for (format, file) in [
        ("tsv", "edges.tsv"),
        ("npy", "edges.npy"),
        ("parquet", "edges.parquet"),
        ("csr", "offsets.npy"),
        ("sg", "edges.sg"),
        ("networkit", "edges.networkit"),
    ] {
        here.succeed(&format!("{GENERATE} --format {format} -o run"));
        let arcs = abcd_io::read_run(&here.path("run")).unwrap().edges;
        let edges = arcs.iter().filter(|&&[u, v]| u < v || arcs.binary_search(&[v, u]).is_err()).count();
        let fitted = here.run(&format!("fit run/{file} run/communities.tsv --no-output --json"));
        fitted.assert_ends(0, "direction");
        assert_eq!(fitted.json()["real"]["edges"], edges, "{format}");
    }
    here.run("check run --clustering-coefficient").assert_ends(2, "holds a directed graph");
}
