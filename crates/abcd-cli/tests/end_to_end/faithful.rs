//! `abcd fit --faithful`.

use std::collections::{BTreeMap, BTreeSet};

use crate::coefficient::by_definition;
use crate::networks;
use crate::sandbox::Sandbox;

/// What a faithful twin keeps of a run's edges.
#[derive(Debug, PartialEq)]
struct Blocks {
    inside_degrees: Vec<u32>,
    /// The edges between each two communities.
    counts: BTreeMap<[usize; 2], u32>,
}

impl Blocks {
    fn of(here: &Sandbox, run: &str) -> Self {
        let communities = here.pairs(&format!("{run}/communities.tsv"));
        let mut blocks = Self { inside_degrees: vec![0; communities.len()], counts: BTreeMap::new() };
        for (u, v) in here.pairs(&format!("{run}/edges.tsv")) {
            let [a, b] = [u, v].map(|end| communities[end - 1].1);
            if a == b {
                blocks.inside_degrees[u - 1] += 1;
                blocks.inside_degrees[v - 1] += 1;
            } else {
                *blocks.counts.entry([a.min(b), a.max(b)]).or_default() += 1;
            }
        }
        blocks
    }
}

/// A sparse network with many triangles, in the run `real`.
fn with_network(flags: &str) -> Sandbox {
    let here = Sandbox::new();
    let laws = "-n 2000 --max-degree 20 --min-size 100 --max-size 400";
    here.succeed(&format!("generate {laws} --clustering-coefficient 0.3 {flags} --seed 1 -o real"));
    here
}

#[test]
fn a_twin_keeps_the_blocks_and_the_coefficient_and_few_of_the_edges() {
    for flags in ["", "--outliers 40"] {
        let here = with_network(flags);
        let report = here.succeed("fit real --faithful --seed 2 -o twin --json").json();
        assert_eq!(Blocks::of(&here, "twin"), Blocks::of(&here, "real"), "{flags}");
        assert_eq!(here.read("twin/degrees.tsv"), here.read("real/degrees.tsv"));

        let [real, twin] = ["real", "twin"].map(|run| here.pairs(&format!("{run}/edges.tsv")));
        let coefficients = [&real, &twin].map(|edges| by_definition(2_000, edges));
        assert!((coefficients[0] - coefficients[1]).abs() < 0.01, "{coefficients:?}");
        for (side, coefficient) in ["real", "twin"].into_iter().zip(coefficients) {
            assert!((report[side]["clustering_coefficient"].as_f64().unwrap() - coefficient).abs() < 1e-12);
        }
        assert!(report["flags"].as_str().unwrap().contains("--clustering-coefficient 0."));
        let real = BTreeSet::from_iter(real);
        assert!(twin.iter().filter(|edge| real.contains(edge)).count() < real.len() / 10);

        here.succeed("check twin");
        std::fs::remove_dir_all(here.path("real")).unwrap();
        assert_eq!(
            here.succeed("generate --config twin --no-output --json").json()["fingerprint"],
            report["fingerprint"]
        );
    }
}

#[test]
fn each_copy_of_a_community_has_its_originals_partners_in_one_connected_graph() {
    let here = with_network("");
    let report = here.succeed("fit real --faithful --scale 4 --seed 2 -o twin --json -j 1").json();
    here.succeed("fit real --faithful --scale 4 --seed 2 -o again -j 3");
    here.assert_same_runs("twin", "again");
    assert_eq!(report["twin"]["components"], 1);

    let [real, twin] = ["real", "twin"].map(|run| Blocks::of(&here, run));
    assert_eq!(twin.inside_degrees, real.inside_degrees.repeat(4));
    let originals = here.pairs("real/communities.tsv");
    let copies = here.pairs("twin/communities.tsv");
    let original: BTreeMap<_, _> =
        copies.iter().map(|&(vertex, copy)| (copy, originals[(vertex - 1) % 2_000].1)).collect();
    assert_eq!(twin.counts.len(), 4 * real.counts.len());
    for (pair, count) in twin.counts {
        let [a, b] = pair.map(|copy| original[&copy]);
        assert_eq!(count, real.counts[&[a.min(b), a.max(b)]]);
    }
}

#[test]
fn repeats_are_the_twins_that_their_seeds_give_alone() {
    let here = with_network("");
    here.succeed("fit real --faithful --scale 2 --repeats 2 --seed 1 -o twins");
    assert!(here.read("twins/commands.sh").contains("--faithful"));
    let mut fingerprints = BTreeSet::new();
    for run in here.succeed("check twins --json").json()["runs"].as_array().unwrap() {
        let seed = &here.manifest(&format!("twins/{}", run["folder"].as_str().unwrap()))["parameters"]["seed"];
        let alone = here.succeed(&format!("fit real --faithful --scale 2 --seed {seed} --no-output --json")).json();
        assert_eq!(alone["fingerprint"], run["fingerprint"]);
        fingerprints.insert(run["fingerprint"].to_string());
    }
    assert_eq!(fingerprints.len(), 2);
}

#[test]
fn isolated_vertices_lone_ones_and_communities_that_never_meet_are_kept() {
    let here = Sandbox::new();
    let triangles = "1 2\n2 3\n1 3\n5 6\n6 7\n5 7\n";
    // Vertex 4 is isolated in a community, 8 is alone in one, 9 is in none, and 10 is isolated and alone.
    here.write("labels", "1 a\n2 a\n3 a\n4 a\n5 b\n6 b\n7 b\n8 c\n10 d\n");
    for more in ["", "8 9\n", "8 9\n1 8\n3 5\n"] {
        here.write("edges", &format!("{triangles}{more}"));
        for scale in [1, 3] {
            let fit =
                format!("fit edges labels --form pairs --faithful --scale {scale} --seed 1 -o twin --force --json");
            let report = here.succeed(&fit).json();
            for figure in ["vertices", "edges", "outliers"] {
                assert_eq!(report["twin"][figure], scale * report["real"][figure].as_u64().unwrap(), "{more}");
            }
            assert_eq!(report["twin"]["mixing"], report["real"]["mixing"], "{more}");
            here.succeed("check twin");
            let again = here.succeed("generate --config twin --no-output --json").json();
            assert_eq!(again["fingerprint"], report["fingerprint"]);
        }
    }
}

#[test]
fn a_coefficient_out_of_reach_is_told_without_a_flag() {
    let here = Sandbox::new();
    // Separate triangles, each with a corner in three communities.
    here.write_column("across", (0..300).map(|vertex| format!("{vertex} {}", vertex / 3 * 3 + (vertex + 1) % 3)));
    here.write_column("thirds", (0..300).map(|vertex| vertex % 3));
    // Complete bipartite graphs, each a community.
    let sides = (0..6).flat_map(|u| (6..12).map(move |v| (u, v)));
    here.write_column("dense", sides.flat_map(|(u, v)| [0, 12].map(|first| format!("{} {}", first + u, first + v))));
    here.write_column("halves", (0..24).map(|vertex| vertex / 12));
    for (files, told) in
        [("across thirds", "below the network's 1.0000"), ("dense halves", "above the network's 0.0000")]
    {
        let fitted = here.run(&format!("fit {files} --faithful --seed 1 --no-output"));
        fitted.assert_ends(0, told);
        assert!(!fitted.stderr.contains("--"), "{}", fitted.stderr);
    }
}

#[test]
fn a_cover_keeps_its_coefficient_and_says_what_it_cannot() {
    let here = with_network("--overlap 1.3");
    for flags in ["", "--exact-mixing", "--scale 2"] {
        let fitted = here.run(&format!("fit real --faithful {flags} --seed 2 -o twin --force --json"));
        fitted.assert_ends(0, "neither the inside degrees");
        let report = fitted.json();
        for figure in ["mixing", "clustering_coefficient"] {
            let [real, twin] = ["real", "twin"].map(|side| report[side][figure].as_f64().unwrap());
            assert!((real - twin).abs() < 0.01, "{flags}: {figure} is {twin} for {real}");
        }
        here.succeed("check twin");
    }
}

#[test]
fn flags_that_undo_it_or_add_nothing_are_refused_and_a_plain_fit_points_to_it() {
    let here = networks::sandbox();
    for flag in ["--reassign", "--local", "--exact-mixing"] {
        let refused = here.run(&format!("fit edges.csv rings.csv --faithful {flag} -o twin"));
        refused.assert_ends(2, flag);
        refused.assert_ends(2, "--faithful");
        assert!(!here.path("twin").exists());
    }
    assert!(here.succeed("fit edges.csv rings.csv --no-output").stdout.contains("give --faithful"));
    assert!(!here.succeed("fit edges.csv rings.csv --faithful --no-output").stdout.contains("--faithful"));
}
