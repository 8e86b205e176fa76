//! `abcd import`, and what the other commands make of its runs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::sandbox::{Sandbox, fingerprint};

/// Two triangles and a bridge, with a loop and a repeat. Gus is alone in his community, and Hal has none.
pub fn with_network() -> Sandbox {
    let here = Sandbox::new();
    let edges = "Ann Bo\nBo Cy\nCy Ann\nCy Di\nDi Ed\nEd Flo\nFlo Di\nBo Ann\nEd Ed\nGus Ann\nHal Flo\n";
    here.write("edges.txt", edges);
    here.write("labels.txt", "Ann x\nBo x\nCy x\nDi y\nEd y\nFlo y\nGus z\n");
    here
}

fn names(here: &Sandbox, run: &str) -> BTreeMap<usize, String> {
    let cells = |line: &str| line.split_once('\t').map(|(id, name)| (id.parse().unwrap(), name.to_owned())).unwrap();
    here.read(&format!("{run}/names.tsv")).lines().map(cells).collect()
}

#[test]
fn the_run_has_the_networks_edges_and_communities_under_its_names() {
    let here = with_network();
    let said = here.succeed("import edges.txt labels.txt -o net").stderr;
    for dropped in ["loop", "repeat", "outliers"] {
        assert!(said.contains(dropped), "{dropped}: {said}");
    }
    let names = names(&here, "net");
    let edges = here.pairs("net/edges.tsv");
    let named = |&(u, v): &(usize, usize)| Vec::from_iter(BTreeSet::from([&*names[&u], &*names[&v]])).join("-");
    let expected = "Ann-Bo Ann-Cy Ann-Gus Bo-Cy Cy-Di Di-Ed Di-Flo Ed-Flo Flo-Hal";
    assert_eq!(Vec::from_iter(edges.iter().map(named).collect::<BTreeSet<_>>()).join(" "), expected);

    let mut members = BTreeMap::<usize, BTreeSet<&str>>::new();
    for (vertex, community) in here.pairs("net/communities.tsv") {
        members.entry(community).or_default().insert(&names[&vertex]);
    }
    let members: Vec<String> = members.into_values().map(|names| Vec::from_iter(names).join(" ")).collect();
    assert_eq!(members, ["Hal", "Ann Bo Cy", "Di Ed Flo", "Gus"]);

    let manifest = here.manifest("net");
    assert_eq!(manifest["fingerprint"], fingerprint(&edges));
    assert_eq!(manifest["mixing"], 3.0 / 9.0);
    assert_eq!((&manifest["imported"], &manifest["manifest_version"]), (&true.into(), &3.into()));
    assert!(manifest["xi"].is_null() && manifest["parameters"]["xi"].is_null());
    here.succeed("check net --plot net.svg");
    assert_eq!(here.succeed("score net net/communities.tsv --json").json()[0]["ami"], 1.0);
    assert_eq!(here.succeed("fit net --no-output --json").json()["real"]["edges"], 9);
}

#[test]
fn a_generated_graph_is_imported_with_the_bytes_that_it_is_generated_with() {
    let here = Sandbox::new();
    for (graph, layout) in [
        ("", "--format metis"),
        ("--outliers 30", "--format sg"),
        ("--overlap 1.5 --outliers 30", "--format csr"),
        ("--overlap 1.5", "--format networkit"),
        ("--order random", "--format parquet"),
        ("", "--format parhip"),
        ("", "--format mtx --compress gzip"),
        ("", "--first-id 0"),
    ] {
        here.succeed(&format!("generate -n 3k --seed 1 {graph} {layout} -o made --force"));
        here.succeed(&format!("import made {layout} -o kept --force"));
        here.succeed("check kept");
        let [made, kept] = ["made", "kept"].map(|run| here.manifest(run));
        for key in ["fingerprint", "mixing", "communities"] {
            assert_eq!(made[key], kept[key], "{graph} {layout}: {key}");
        }
        let first = made["files"][0].as_str().unwrap();
        let [made, kept] = ["made", "kept"].map(|run| fs::read(here.path(run).join(first)).unwrap());
        assert!(made == kept, "{graph} {layout}");
    }
}

#[test]
fn it_is_never_regenerated() {
    let here = with_network();
    here.run("import edges.txt labels.txt --format none -o net").assert_ends(2, "cannot be regenerated");
    assert!(!here.path("net").exists());
    here.succeed("import edges.txt labels.txt -o net");
    here.run("import edges.txt labels.txt -o net").assert_ends(2, "--force");
    for command in ["generate --config net -o again", "sweep --config net/manifest.json -o again"] {
        here.run(command).assert_ends(2, "imported network, which cannot be regenerated");
    }
    fs::remove_file(here.path("net/edges.tsv")).unwrap();
    here.run("check net").assert_ends(1, "missing");
    for command in ["score net net/communities.tsv", "fit net --no-output"] {
        here.run(command).assert_ends(2, "cannot be regenerated; import it again");
    }
}

#[test]
#[cfg(unix)]
fn a_detector_gets_it_in_any_format() {
    let here = with_network();
    here.succeed("import edges.txt labels.txt -o net");
    here.succeed("import edges.txt labels.txt --format metis -o metis");
    let detector = "copy=sh -c 'cp $0 seen; seq $1' {edges:metis} {vertices}";
    assert!(here.command("detect net").arg(detector).output().unwrap().status.success());
    assert_eq!(here.read("seen"), here.read("metis/edges.metis"));

    here.write("net/edges.tsv", &here.read("net/edges.tsv").replacen("1\t2\n", "1\t8\n", 1));
    assert!(!here.command("detect net --force").arg(detector).output().unwrap().status.success());
}

#[test]
fn a_clustering_with_the_networks_own_ids_is_told_what_it_needs() {
    let here = with_network();
    here.write("numbered.txt", "10 20\n20 30\n30 10\n30 40\n40 50\n");
    here.write("groups.txt", "10 1\n20 1\n30 1\n40 2\n50 2\n");
    here.write("strangers.txt", "Xi x\nYo x\nZed y\n");
    here.succeed("import edges.txt labels.txt -o net");
    here.succeed("fit edges.txt labels.txt --seed 1 -o twin");
    here.succeed("import numbered.txt groups.txt -o gaps");
    for (run, found) in [("net", "labels.txt"), ("twin", "labels.txt"), ("gaps", "groups.txt")] {
        here.run(&format!("score {run} {found}")).assert_ends(2, &format!("is an id of the network that {run} was"));
    }
    here.run("score net strangers.txt").assert_ends(2, "another graph's clustering");
    assert_eq!(here.succeed("score groups.txt groups.txt --edges numbered.txt --json").json()[0]["ami"], 1.0);
}

#[test]
fn a_directed_import_keeps_each_arc_under_its_names() {
    let here = with_network();
    let said = here.succeed("import edges.txt labels.txt --directed -o net").stderr;
    assert!(said.contains("1 loops and 0 repeated arcs"), "{said}");
    let names = names(&here, "net");
    let named = |(u, v): (usize, usize)| format!("{}>{}", names[&u], names[&v]);
    let arcs: BTreeSet<_> = here.pairs("net/edges.tsv").into_iter().map(named).collect();
    assert_eq!(Vec::from_iter(arcs).join(" "), "Ann>Bo Bo>Ann Bo>Cy Cy>Ann Cy>Di Di>Ed Ed>Flo Flo>Di Gus>Ann Hal>Flo");

    let manifest = here.manifest("net");
    assert_eq!((&manifest["family"], &manifest["mixing"]), (&"digraph".into(), &0.3.into()));
    here.succeed("check net");
    // The two triangles give 5 and 3 arcs, and take 5 each. Gus and Hal take none.
    let modularity = here.succeed("score net net/communities.tsv --json").json()[0]["modularity"].as_f64().unwrap();
    assert!((modularity - (0.7 - (5.0 * 5.0 + 3.0 * 5.0) / 100.0)).abs() < 1e-12, "{modularity}");
    here.run("generate --config net -o again").assert_ends(2, "imported");
}

#[test]
fn a_directed_run_is_imported_from_each_of_its_files_and_says_when_its_direction_is_dropped() {
    let here = Sandbox::new();
    for (format, file) in [
        ("tsv", ""),
        ("tsv", "edges.tsv"),
        ("mtx", "edges.mtx"),
        ("graphml", "edges.graphml"),
        ("parquet", "edges.parquet"),
        ("sg", "edges.sg"),
        ("networkit", "edges.networkit"),
        ("csr", "neighbours.npy"),
    ] {
        here.succeed(&format!("generate -n 1k --directed --seed 1 --format {format} -o made --force"));
        let network = format!("made/{file} made/communities.tsv");
        here.succeed(&format!("import {network} --directed --format {format} -o kept --force"));
        here.succeed("check kept");
        assert_eq!(here.manifest("kept")["fingerprint"], here.manifest("made")["fingerprint"], "{file}");

        let said = here.succeed(&format!("import {network} -o plain --force")).stderr;
        assert!(said.contains("the direction is dropped; give --directed"), "{file}: {said}");
        assert_eq!(here.manifest("plain")["family"], "graph");
    }
    let said = here.succeed("fit made --no-output").stderr;
    assert!(said.contains("the direction is dropped") && !said.contains("--directed"), "{said}");
}

#[test]
fn a_directed_import_refuses_communities_that_overlap() {
    let here = with_network();
    here.write("cover.txt", "Ann x\nBo x\nCy x\nCy y\nDi y\nEd y\nFlo y\n");
    here.run("import edges.txt cover.txt --directed -o net").assert_ends(2, "--directed needs communities that do not");
    assert!(!here.path("net").exists());
}

#[test]
fn its_twins_keep_the_networks_names_and_weights_are_said_to_be_left_out() {
    let here = Sandbox::new();
    let name = |vertex: u32| format!("{}{vertex}", ["v", "@", "'"][vertex as usize % 3]);
    let edge = |u: u32, step: u32| format!("{} {} {{'weight': 2}}", name(u), name((u + step) % 24));
    here.write_column("edges.txt", (0..24).flat_map(|u| [edge(u, 1), edge(u, 2)]));
    here.write_column("groups.txt", (0..24).map(|vertex| format!("{} {}", name(vertex), vertex / 12)));
    here.run("import edges.txt groups.txt -o real").assert_ends(0, "weights are left out");
    here.succeed("fit real --seed 1 -o twin");
    assert_eq!(names(&here, "twin"), names(&here, "real"));

    here.write("real/names.tsv", "1\tv0\n");
    here.run("fit real --no-output").assert_ends(2, "1 names for 24 vertices");
}
