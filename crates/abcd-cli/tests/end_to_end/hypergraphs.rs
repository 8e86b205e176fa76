//! Hypergraphs: their files, their check, their scores, and the reference's script.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const GENERATE: &str = "generate -n 600 --edge-sizes 0.02,0.4,0.3,0.28 --min-size 100 --max-size 200 --seed 1";

fn edges(text: &str, between: char) -> Vec<Vec<usize>> {
    text.lines().map(|line| line.split(between).map(|cell| cell.parse().unwrap()).collect()).collect()
}

fn degrees(edges: &[Vec<usize>], vertices: usize) -> Vec<u32> {
    let mut degrees = vec![0; vertices];
    for vertex in edges.iter().flatten() {
        degrees[vertex - 1] += 1;
    }
    degrees
}

#[test]
fn the_files_hold_a_simple_hypergraph_with_the_manifest_s_figures() {
    let here = Sandbox::new();
    here.succeed(&format!("{GENERATE} -o run"));
    assert_eq!(here.list("run"), ["communities.tsv", "degrees.tsv", "hyperedges.tsv", "manifest.json", "sizes.tsv"]);
    let edges = edges(&here.read("run/hyperedges.tsv"), '\t');
    assert!(edges.iter().all(|edge| edge.is_sorted_by(|a, b| a < b)));
    assert_eq!(edges.iter().collect::<BTreeSet<_>>().len(), edges.len());
    assert_eq!(degrees(&edges, 600), here.column::<u32>("run/degrees.tsv"));

    let communities = here.pairs("run/communities.tsv");
    let has_majority = |edge: &&Vec<usize>| {
        let alike = |u: &usize| edge.iter().filter(|&v| communities[v - 1].1 == communities[u - 1].1).count();
        edge.iter().any(|u| 2 * alike(u) > edge.len())
    };
    let noisy = edges.len() - edges.iter().filter(has_majority).count();
    let manifest = here.manifest("run");
    assert_eq!(manifest["mixing"], noisy as f64 / edges.len() as f64);
    assert!(
        manifest["edges"] == edges.len() && manifest["family"] == "hypergraph" && manifest["manifest_version"] == 2
    );
    assert_eq!(here.succeed(&format!("{GENERATE} -o -")).stdout, here.read("run/hyperedges.tsv"));
}

#[test]
fn every_layout_has_the_same_edges_and_measures() {
    let here = Sandbox::new();
    here.succeed(&format!("{GENERATE} -o tsv"));
    let report = here.succeed("check tsv --json").json();
    for (run, layout) in [
        ("hmetis", "--format hmetis"),
        ("hif", "--format hif"),
        ("zero", "--format hif --first-id 0 --compress gzip"),
        ("parts", "--parts 7 --compress zstd --first-id 0"),
    ] {
        here.succeed(&format!("{GENERATE} {layout} -o {run}"));
        assert_eq!(here.succeed(&format!("check {run} --json")).json(), report);
        let scores = here.succeed(&format!("score {run} {run}/communities.tsv --json")).json()[0].clone();
        assert!(scores["ami"] == 1.0 && scores["modularity"] == report["modularity"] && scores["agri"].is_null());
    }
    let expected = edges(&here.read("tsv/hyperedges.tsv"), '\t');
    assert_eq!(
        edges(&here.read("hmetis/hyperedges.hmetis"), ' '),
        [vec![vec![expected.len(), 600]], expected.clone()].concat()
    );
    let hif: serde_json::Value = serde_json::from_str(&here.read("hif/hyperedges.hif")).unwrap();
    let mut found = vec![Vec::new(); expected.len()];
    for incidence in hif["incidences"].as_array().unwrap() {
        let [edge, node] = ["edge", "node"].map(|key| incidence[key].as_u64().unwrap() as usize);
        found[edge].push(node);
    }
    assert_eq!(found, expected);
    assert_eq!(hif["nodes"][599]["attrs"]["community"], here.pairs("tsv/communities.tsv")[599].1);
}

#[test]
fn the_manifest_threads_and_scratch_files_give_the_same_run_even_with_a_padded_edge() {
    let here = Sandbox::new();
    here.write_column("degrees", (0..20_001).map(|vertex| 3 + vertex % 4));
    here.write("weights", "1,2\n0.5,0.25\n");
    here.succeed("generate --degrees degrees --edge-sizes 0,0,0,1 --purity weights --seed 1 -j 1 -o run");
    assert_eq!(here.read("run/asked-degrees.tsv"), here.read("degrees"));
    assert_ne!(here.read("run/degrees.tsv"), here.read("degrees"));
    here.succeed("check run");
    for (again, flags) in [("threads", "-j 5"), ("files", "--scratch work --memory 1GiB")] {
        here.succeed(&format!("generate --config run {flags} -o {again}"));
        here.assert_same_runs("run", again);
    }
    here.write("run/purity.csv", "2,1\n0.5,0.25\n");
    here.run("check run").assert_ends(1, "does not hold the weights");
    here.write("weights", "1,2\n");
    here.run("generate -n 100 --edge-sizes 0,0,0,1 --purity weights --no-output")
        .assert_ends(2, "--purity-file weights");
}

#[test]
fn the_check_names_each_kind_of_damage() {
    let here = Sandbox::new();
    here.succeed(&format!("{GENERATE} -o run"));
    let sound = here.read("run/hyperedges.tsv");
    let last = sound.lines().next_back().unwrap();
    for (added, cause) in [
        (last, "repeats the edge on line"),
        ("4\t4\t9", "has a vertex twice"),
        ("9\t4", "do not ascend"),
        ("1\t601", "a vertex that the run lacks"),
        ("1\t2\t3\t4\t5", "a size that was not asked for"),
        ("1\t\t2", "is not an edge"),
    ] {
        here.write("run/hyperedges.tsv", &format!("{added}\n{sound}"));
        here.run("check run").assert_ends(1, cause);
        assert_eq!(here.run("score run run/communities.tsv").code, Some(2), "{cause}");
    }
    here.write("run/hyperedges.tsv", &sound);
    here.write("run/degrees.tsv", &format!("1{}", here.read("run/degrees.tsv")));
    here.run("check run").assert_ends(1, "vertex 1 has degree");

    here.succeed(&format!("{GENERATE} --format hif -o hif"));
    let sound = here.read("hif/hyperedges.hif");
    for (damaged, cause) in [
        (sound.replacen("\"community\":1}", "\"community\":2}", 1), "does not hold the communities"),
        (sound.replace("\n]}\n", "\n"), "cut short"),
        (sound.replacen("\n,{\"edge\"", "\n{\"edge\"", 1), "out of place"),
    ] {
        here.write("hif/hyperedges.hif", &damaged);
        here.run("check hif").assert_ends(1, cause);
    }
}

#[test]
fn what_needs_a_graph_is_refused() {
    let here = Sandbox::new();
    for (flags, cause) in [
        ("--format npy", "choose tsv, hif or hmetis"),
        ("--format hmetis --first-id 0", "counts from 1"),
        ("--format hif --multigraph", "choose tsv"),
        ("--format hif --parts 2", "choose tsv"),
        ("--mu 0.2", "--mu cannot be used with --edge-sizes"),
        ("--connected", "--connected cannot"),
        ("--preset lfr-big", "--preset cannot"),
        ("--purity liner", "strict, linear or majority, or a file"),
    ] {
        here.run(&format!("{GENERATE} {flags} -o run")).assert_ends(2, cause);
    }
    here.run("generate -n 100 --format hif -o run").assert_ends(2, "give --edge-sizes");
    here.succeed(&format!("{GENERATE} -o run"));
    here.run("fit run --no-output").assert_ends(2, "holds a hypergraph");
    here.run("fit run/hyperedges.tsv run/communities.tsv --no-output").assert_ends(2, "holds a hypergraph");
    here.run("check run --plot plot.svg").assert_ends(2, "not drawn");
    assert_eq!(here.list("."), ["run"]);
}

#[test]
fn a_sweep_takes_the_edge_sizes_as_one_value() {
    let here = Sandbox::new();
    here.write("weights", "1,2\n");
    let index =
        here.succeed("sweep -n 300 --edge-sizes 0,0.5,0.5 --purity strict,weights --xi 0.2,0.4 -o grid --json").json();
    assert_eq!(index.as_array().unwrap().len(), 4);
    assert!(index[0]["edge_sizes"] == serde_json::json!([0.0, 0.5, 0.5]) && index[1]["purity_file"] == "weights");
    assert!(here.read("grid/index.csv").contains(",\"0.0,0.5,0.5\","));
    here.succeed("check grid");
    assert_eq!(here.succeed("score grid communities.tsv --json").json()[3]["ami"], 1.0);
}

#[test]
fn the_reference_s_script_gets_its_four_files() {
    let here = Sandbox::new();
    let script = "compat --project utils/abcdh.jl -n 500 -d 2.5,5,30 -c 1.5,50,200 -x 0.5 -s 1234";
    let stats = here.succeed(&format!("{script} -q 0.0,0.4,0.3,0.3 -w :linear -o result --stats")).stdout;
    assert!(stats.starts_with("size") && stats.contains("none"), "{stats}");
    let edges = edges(&here.read("result_he.txt"), ',');
    assert_eq!(degrees(&edges, 500), here.column::<u32>("result_deg.txt"));
    let communities: Vec<usize> = here.column("result_assign.txt");
    for (size, community) in here.column::<usize>("result_comm.txt").into_iter().zip(1..) {
        assert_eq!(communities.iter().filter(|&&own| own == community).count(), size);
    }
    here.write("q", "0.0,0.4,0.3,0.3\n");
    here.write("w", "2,3\n3,4\n");
    here.succeed(&format!("{script} -q q -w w -o again"));
    assert_eq!(here.read("again_he.txt"), here.read("result_he.txt"));
    here.run(&format!("{script} -q 0,-1 -w :strict")).assert_ends(2, "-q has -1");
    here.run(&format!("{script} -q 0,1")).assert_ends(2, "-w");
}

#[test]
fn the_reference_s_script_keeps_the_order_of_its_files() {
    let here = Sandbox::new();
    let asked: Vec<u32> = (0..60).map(|vertex| 2 + vertex * 5 % 7).collect();
    let sizes = [15, 30, 15];
    here.write_column("degrees", &asked);
    here.write_column("sizes", sizes);
    here.succeed("compat abcdh.jl -n 60 -d degrees -c sizes -x 0.2 -q 0,0.5,0.5 -w :strict -s 1 -o h");
    assert_eq!(here.column::<usize>("h_comm.txt"), sizes);
    let communities: Vec<usize> = here.column("h_assign.txt");
    assert_eq!([1, 2, 3].map(|community| communities.iter().filter(|&&own| own == community).count()), sizes);
    let written = degrees(&edges(&here.read("h_he.txt"), ','), 60);
    assert_eq!(written, here.column::<u32>("h_deg.txt"));
    // One vertex may pad the last edge.
    assert!(written.iter().zip(&asked).map(|(written, asked)| written.abs_diff(*asked)).sum::<u32>() <= 1);

    let ours = "--degrees degrees --sizes sizes --order input --xi 0.2 --edge-sizes 0,0.5,0.5 --purity strict";
    here.succeed(&format!("generate {ours} --seed 1 -o run"));
    assert_eq!(here.read("h_he.txt").replace(',', "\t"), here.read("run/hyperedges.tsv"));
}
