//! `--config` with a manifest or the flags' names, and sequences from standard input.

use std::fs::{self, File};

use serde_json::{Value, json};

use crate::sandbox::{Finished, Sandbox};

fn with_sequences() -> Sandbox {
    let here = Sandbox::new();
    // The sum is odd, so the run's file differs from this one.
    here.write_column("degrees", (0..600).map(|at| 2 + at * 7 % 10 + usize::from(at == 5)));
    here.write_column("weights", (0..600).map(|at| 2.125 + f64::from(at % 13) / 3.0));
    here.write_column("sizes", [100, 250, 100, 150]);
    here.write_column("fewer", [100, 200, 100, 150]);
    here.write_column("xi", [0.1, 0.7, 0.3, 0.0]);
    here
}

#[test]
fn a_manifest_regenerates_every_variant() {
    let here = with_sequences();
    for order in ["degree", "input", "random", "community"] {
        for flags in [
            "-n 600 --avg-degree 7.3 --mu 0.3 --local",
            "-n 600 --outliers 40 --multigraph",
            "--degrees degrees",
            "--degrees weights --model chung-lu --sizes sizes --xi-file xi",
            "--degrees degrees --sizes fewer --outliers 50 --xi-file xi",
        ] {
            if order == "input" && !flags.contains("--degrees") {
                continue;
            }
            here.succeed(&format!("generate {flags} --order {order} --seed 5 --force -o first"));
            here.succeed("generate --config first/manifest.json --force -o second");
            for file in ["edges.tsv", "communities.tsv"] {
                let [first, second] = ["first", "second"].map(|run| here.read(&format!("{run}/{file}")));
                assert!(first == second, "{file} differs with {flags} --order {order}");
            }
            assert_eq!(here.manifest("first")["parameters"], here.manifest("second")["parameters"]);
        }
    }
}

#[test]
fn a_run_with_overlap_and_only_outliers_regenerates() {
    let here = Sandbox::new();
    here.write_column("sizes", [8]);
    here.succeed("generate -n 8 --sizes sizes --outliers 8 --overlap 1 --min-degree 2 --seed 1 -o first");
    here.succeed("generate --config first -o second");
    here.assert_same_runs("first", "second");
}

#[test]
fn a_flag_drops_what_it_replaces() {
    let here = with_sequences();
    here.succeed("generate -n 600 --seed 1 -o laws");
    here.succeed("generate -n 900 --avg-degree 8 --mu 0.2 --local --seed 1 -o local");
    here.succeed("generate --degrees degrees --sizes sizes --xi-file xi --seed 1 -o given");
    for (flags, dropped) in [
        ("laws --mu 0.3", "xi"),
        ("laws --avg-degree 9", "min_degree"),
        ("laws --sizes sizes --xi-file xi", "beta"),
        ("local --xi 0.3", "mu"),
        ("local --min-degree 3", "avg_degree"),
        ("local --degrees degrees", "gamma"),
        ("given --gamma 3", "degrees"),
        ("given --beta 2 --xi 0.1", "sizes"),
    ] {
        let parameters = &here.succeed(&format!("generate --config {flags} --dry-run --json")).json()["parameters"];
        assert_eq!((&parameters[dropped], &parameters["seed"]), (&Value::Null, &json!(1)), "{flags}");
    }
}

#[test]
fn a_manifest_that_is_not_understood_is_refused() {
    let here = Sandbox::new();
    here.succeed("generate -n 100 --seed 1 -o run");
    for (key, value, named) in [
        ("manifest_version", json!(99), "manifest_version 99"),
        ("stream", json!(99), "stream 99"),
        ("parameters", json!({"vertices": 100, "colour": 1}), "unknown parameter \"colour\""),
        ("parameters", json!({"vertices": "many"}), "edited:1"),
    ] {
        let mut manifest = here.manifest("run");
        manifest[key] = value;
        here.write("edited", &manifest.to_string());
        here.run("generate --config edited --no-output").assert_ends(2, named);
    }
}

#[test]
fn a_newer_manifest_is_refused_by_every_command() {
    let here = Sandbox::new();
    here.succeed("sweep -n 100 --seed 1 -o grid");
    let run = "grid/n-100_xi-0.2_r1";
    let mut manifest = here.manifest(run);
    manifest["manifest_version"] = json!(99);
    manifest["edges"] = json!({"counted": "in a new way"});
    here.write(&format!("{run}/manifest.json"), &manifest.to_string());
    for command in ["check", "check --plot run.svg", "generate --no-output --config"] {
        here.run(&format!("{command} {run}")).assert_ends(2, "has manifest_version 99, so a newer abcd wrote it");
    }
    here.run("sweep -n 100 -o grid").assert_ends(2, "newer abcd");
}

#[test]
fn a_manifest_that_no_longer_gives_its_graph_is_warned_of() {
    let here = with_sequences();
    here.succeed("generate --degrees degrees --seed 1 -o run");
    let warned = |flags| {
        here.succeed(&format!("generate --config run --no-output {flags}")).stderr.contains("not the manifest's graph")
    };
    assert!(!warned("") && !warned("--xi 0.5"));
    here.write_column("run/degrees.tsv", [4; 600]);
    assert!(warned("") && warned("--seed 1") && !warned("--seed 2"));
}

#[test]
fn a_random_seed_survives_a_double() {
    let seed =
        || Sandbox::new().succeed("generate -n 10 --no-output --json").json()["parameters"]["seed"].as_u64().unwrap();
    let seeds = [seed(), seed(), seed()];
    assert!(seeds.iter().all(|&seed| seed < 1 << 53) && seeds[0] != seeds[1]);
}

#[test]
#[cfg(unix)]
fn an_endless_file_is_refused() {
    let here = Sandbox::new();
    here.run("generate --config /dev/zero --no-output").assert_ends(2, "64 MiB");
    here.run("generate --degrees /dev/zero --no-output").assert_ends(2, "/dev/zero:1");
}

#[test]
fn the_flags_names_give_the_flags_graph() {
    let here = with_sequences();
    fs::create_dir(here.path("folder")).unwrap();
    for (toml, flags) in [
        (
            "n = 1000\ngamma = 2.1\nmin_degree = 10\nmax-size = 100\noutliers = 50",
            "-n 1000 --gamma 2.1 --min-degree 10 --max-size 100 --outliers 50",
        ),
        (
            "[graph]\nvertices = 600\norder = 'random'\nmultigraph = true\n[graph.mixing]\nmu = 0.3\nlocal = true",
            "-n 600 --order random --multigraph --mu 0.3 --local",
        ),
        (
            "degrees = '../weights'\nmodel = 'chung-lu'\ninput = { sizes = '../sizes', xi-file = '../xi' }",
            "--degrees weights --model chung-lu --sizes sizes --xi-file xi",
        ),
        (
            "n = 600\navg-degree = 8\nbeta = 2\noverlap = 1.5\ndimensions = 3\nrho = 0.1\nmax_iter = 7",
            "-n 600 --avg-degree 8 --beta 2 --overlap 1.5 --dimensions 3 --rho 0.1 --max-iter 7",
        ),
    ] {
        here.write("folder/config", &format!("seed = 1\n{toml}"));
        let from_config = here.succeed("generate --config folder/config --no-output --json");
        let from_flags = here.succeed(&format!("generate {flags} --seed 1 --no-output --json"));
        for key in ["parameters", "fingerprint"] {
            assert_eq!(from_config.json()[key], from_flags.json()[key], "{toml}");
        }
        assert!(!from_config.stderr.contains("ignored"), "{}", from_config.stderr);
    }
}

#[test]
fn no_key_loses_in_silence() {
    let here = Sandbox::new();
    for (toml, parameter, value, warning) in [
        ("gamma = 2.1\nt1 = 2.9", "gamma", json!(2.9), ":2: the key \"gamma\" is ignored, since line 3 sets t1"),
        ("d_min = 4\navg_degree = 9", "min_degree", json!(4), ":3: the key \"avg_degree\" is ignored"),
        ("[other]\nn = 5", "vertices", json!(600), ":3: the key \"n\" is ignored"),
        ("eta = 1\noverlap = 2", "overlap", Value::Null, ":3: the key \"overlap\" is ignored"),
        ("[degrees]\nmin = 3", "min_degree", json!(5), ":3: the key \"min\" is ignored"),
        ("tau1 = 3", "gamma", json!(2.5), "did you mean gamma"),
        ("format = 'csv'", "vertices", json!(600), "give --format as a flag"),
        ("outliers = 10.000", "outliers", json!(10), "thousands"),
    ] {
        here.write("config", &format!("n = 600\n{toml}"));
        let run = here.run("generate --config config --dry-run --json");
        run.assert_ends(0, warning);
        assert_eq!(run.json()["parameters"][parameter], value, "{toml}");
    }
    here.write("config", "[small]\nn = 100\n[large]\nn = 900");
    here.run("generate --config config --dry-run").assert_ends(2, "config:4: n has another value than n on line 2");
}

#[test]
fn compat_ignores_the_flags_names() {
    let here = Sandbox::new();
    let laws = "seed = 1\nn = 600\nt1 = 2.5\nd_min = 3\nd_max = 20\nt2 = 1.5\nc_min = 50\nc_max = 200\nxi = 0.2";
    let files = "degreefile = 'd'\ncommunitysizesfile = 's'\ncommunityfile = 'c'\nnetworkfile = 'e'";
    here.write("plain", &format!("{laws}\n{files}"));
    here.write("foreign", &format!("{laws}\n{files}\nmodel = 'mine'\noutliers = 50\n[other]\nnout = 9"));
    here.succeed("compat abcd_sampler plain");
    let edges = here.read("e");
    assert!(!here.succeed("compat abcd_sampler foreign").stderr.contains("ignored"));
    assert!(here.read("e") == edges);
}

#[test]
fn a_run_s_first_degree_of_zero_is_no_header() {
    let here = Sandbox::new();
    here.write_column("degrees", (0..201).map(|at| if at == 0 { 0 } else { 4 }));
    here.run("generate --degrees degrees --seed 1 -o run").assert_ends(0, "pandas' header");
    assert!(!here.succeed("generate --config run --no-output").stderr.contains("header"));
}

#[test]
fn a_sequence_may_come_from_standard_input() {
    let here = with_sequences();
    let piped = |args: &str| -> Finished {
        here.command(args).stdin(File::open(here.path("degrees")).unwrap()).output().unwrap().into()
    };
    here.succeed("generate --degrees degrees --seed 1 -o file");
    piped("generate --degrees - --seed 1 -o pipe").assert_ends(0, "");
    here.assert_same_runs("file", "pipe");
    here.succeed("sweep --degrees degrees --xi 0.1,0.3 --seed 1 -o files");
    piped("sweep --degrees - --xi 0.1,0.3 --seed 1 -o pipes").assert_ends(0, "");
    assert_eq!(here.read("files/index.csv").replace("1.5,degrees,", "1.5,./-,"), here.read("pipes/index.csv"));
    piped("generate --degrees - --sizes - --no-output").assert_ends(2, "only one sequence");
}
