//! Runs without edge files: whatever needs the edges regenerates them.

use std::fs;

use serde_json::Value;

use crate::sandbox::Sandbox;

/// Writes a clustering that is not the truth, so that the scores depend on the edges.
fn write_found(here: &Sandbox, vertices: u32) {
    here.write_column("found", (0..vertices).map(|vertex| vertex % 7));
}

fn printed(here: &Sandbox, command: &str) -> Value {
    here.succeed(&format!("{command} --json")).json()
}

#[test]
fn every_kind_of_run_has_the_scores_and_the_check_of_one_with_edges() {
    let here = Sandbox::new();
    write_found(&here, 600);
    here.write_column("degrees", (0..600).map(|vertex| 4 + vertex % 5));
    here.write_column("labels", (0..600).map(|vertex| vertex % 6));
    for flags in [
        "-n 600 --first-id 0 --order random",
        "-n 600 --weight-mu 0.2 --outliers 20",
        "-n 600 --overlap 1.5",
        "-n 600 --multigraph",
        "-n 600 --edge-sizes 0,0.5,0.5",
        "--degrees degrees --membership labels",
    ] {
        here.succeed(&format!("generate {flags} --seed 1 --force -o with"));
        here.succeed(&format!("generate {flags} --seed 1 --force --format none -o without"));
        assert!(here.list("without").iter().all(|name| !name.contains("edges")));
        assert_eq!(printed(&here, "score with found"), printed(&here, "score without found"), "{flags}");
        assert_eq!(printed(&here, "check with"), printed(&here, "check without"), "{flags}");
    }
}

#[test]
fn a_graph_of_many_blocks_is_regenerated_in_order() {
    let here = Sandbox::new();
    here.succeed("generate -n 200k --seed 1 --format none -o run");
    assert_eq!(printed(&here, "check run -j 1")["edges"], here.manifest("run")["edges"]);
}

#[test]
fn a_deleted_file_changes_no_score_and_fails_the_check() {
    let here = Sandbox::new();
    write_found(&here, 600);
    for (format, file) in [
        ("metis", "edges.metis"),
        ("parhip", "edges.parhip"),
        ("csr", "offsets.npy"),
        ("npy", "weights.npy"),
        ("tsv --parts 3", "edges-00001.tsv"),
    ] {
        here.succeed(&format!("generate -n 600 --weight-mu 0.2 --seed 1 --force --format {format} -o run"));
        assert_eq!(format == "metis" || format == "parhip", here.manifest("run")["weight_factor"].is_u64());
        let before = printed(&here, "score run found");
        fs::remove_file(here.path("run").join(file)).unwrap();
        assert_eq!(printed(&here, "score run found"), before, "{format}");
        here.run("check run").assert_ends(1, &format!("{file}: is in the manifest, but missing"));
    }
}

#[test]
fn a_manifest_that_gives_another_graph_or_too_large_a_one_is_refused() {
    let here = Sandbox::new();
    write_found(&here, 600);
    here.succeed("generate -n 600 --weight-mu 0.2 --seed 1 --format none -o run");
    let manifest = here.manifest("run");
    for (parameter, value, cause) in [("xi", 0.3, "whose fingerprint"), ("weight_mu", 0.3, "whose weight checksum")] {
        let mut edited = manifest.clone();
        edited["parameters"][parameter] = value.into();
        here.write("run/manifest.json", &edited.to_string());
        here.run("score run found").assert_ends(2, cause);
        here.run("check run").assert_ends(1, cause);
    }
    #[cfg(target_os = "linux")]
    {
        let mut huge = manifest;
        huge["vertices"] = 500_000_000.into();
        huge["parameters"]["vertices"] = 500_000_000.into();
        here.write("run/manifest.json", &huge.to_string());
        here.run_limited("-v 4000000", "check run -j 1")
            .assert_ends(1, "cannot regenerate the edges of run: they need");
    }
}

#[test]
fn a_run_without_edges_has_the_same_twin() {
    let here = Sandbox::new();
    for format in ["tsv", "none"] {
        here.succeed(&format!("generate -n 600 --seed 1 --format {format} -o {format}"));
        here.succeed(&format!("fit {format} --seed 2 -o twin-{format}"));
    }
    here.assert_same_runs("twin-tsv", "twin-none");
}

#[test]
fn a_sweep_resumes_without_its_edges_and_restores_them_by_force() {
    let here = Sandbox::new();
    let edges = here.path("grid/n-500_xi-0.2_r1/edges.tsv");
    here.succeed("sweep -n 500 --seed 1 -o grid");
    fs::remove_file(&edges).unwrap();
    here.succeed("sweep -n 500 --seed 1 -o grid");
    assert!(!edges.exists());
    here.succeed("sweep -n 500 --seed 1 --force -o grid");
    assert!(edges.exists());
}

#[cfg(unix)]
mod detect {
    use std::fs;

    use super::printed;
    use crate::sandbox::{Finished, Sandbox};

    /// Runs `detect` with detectors that all run the script, each with its name and its arguments.
    fn detect(here: &Sandbox, flags: &str, script: &str, detectors: &[(&str, &str)]) -> Finished {
        here.write("script", script);
        let mut command = here.command(&format!("detect {flags}"));
        command.args(detectors.iter().map(|(name, arguments)| format!("{name}=sh script {arguments}")));
        command.output().unwrap().into()
    }

    #[test]
    fn a_detector_gets_the_bytes_of_a_run_in_that_format() {
        let here = Sandbox::new();
        let graph = "generate -n 300 --weight-mu 0.2 --seed 1";
        here.succeed(&format!("{graph} --format none --first-id 0 -o run"));
        here.succeed(&format!("{graph} --first-id 0 -o own"));
        for format in ["tsv", "metis", "npy", "csr"] {
            here.succeed(&format!("{graph} --format {format} -o {format}"));
        }
        let script = "set -e; cmp $1 own/edges.tsv; cmp $2 tsv/edges.tsv; cmp $3 metis/edges.metis
            cmp $4 npy/edges.npy; cmp $(dirname $4)/weights.npy npy/weights.npy
            for name in offsets neighbours weights; do cmp $5/$name.npy csr/$name.npy; done; seq 300";
        let arguments = "{edges} {edges:tsv} {edges:metis} {edges:npy} {edges:csr}";
        detect(&here, "run", script, &[("a", arguments)]).assert_ends(0, "succeeded  1");
        assert!(here.list("run").iter().all(|name| !name.contains("edges")));
    }

    #[test]
    fn the_runs_own_files_serve_only_in_the_same_numbering() {
        let here = Sandbox::new();
        for (layout, placeholder, own) in [
            ("--format csr", "{edges}", Some("/run\n")),
            ("--format mtx", "{edges:mtx}", Some("/run/edges.mtx\n")),
            ("--first-id 0", "{edges:tsv}", None),
            ("--compress gzip", "{edges:tsv}", None),
            ("--parts 2", "{edges:tsv}", None),
        ] {
            here.succeed(&format!("generate -n 300 --seed 1 --force {layout} -o run"));
            detect(&here, "run --force", "echo $1 > given; seq 300", &[("a", placeholder)]).assert_ends(0, "");
            let given = here.read("given");
            assert!(own.map_or(given.contains("/run/.abcd-edges-"), |own| given.ends_with(own)), "{layout}: {given}");
        }
    }

    #[test]
    fn each_file_is_written_once_and_one_graph_is_on_the_disk() {
        let here = Sandbox::new();
        here.succeed("sweep -n 300 --repeats 3 --seed 1 --format none -o grid");
        let script = "echo $1 >> given; find work -name 'edges.*' | wc -l >> counts; test $2 = ok && seq 300";
        let detectors = [("a", "{edges:sg} ok"), ("b", "{edges:metis} ok"), ("c", "{edges:sg} fail")];
        detect(&here, "grid --scratch work", script, &detectors).assert_ends(1, "c never succeeded");
        assert_eq!(here.read("counts").split_whitespace().collect::<Vec<_>>(), ["2"; 9]);
        assert!(here.column::<String>("given").chunks(3).all(|given| given[0] == given[2]));
        assert!(here.list("work").is_empty());
    }

    #[test]
    fn an_answer_is_read_in_the_numbering_of_its_format() {
        let here = Sandbox::new();
        here.succeed("generate -n 300 --seed 1 --format none -o run");
        // Without the first and the last vertex, the ids do not tell where they start.
        let script = "sed '1d;$d' run/communities.tsv | awk -v less=$2 '{ print $1 - less, $2 }'";
        detect(&here, "run", script, &[("one", "{edges:metis} 0"), ("zero", "{edges:sg} 1")]).assert_ends(0, "");
        let rows = printed(&here, "score run");
        assert!(rows[0]["ami"].as_f64() > Some(0.9));
        assert_eq!([&rows[0]["ami"], &rows[0]["modularity"]], [&rows[1]["ami"], &rows[1]["modularity"]]);
    }

    #[test]
    fn a_deleted_file_comes_back_as_it_was_and_its_attempts_stand() {
        let here = Sandbox::new();
        here.succeed("generate -n 300 --seed 1 --format csv --compress gzip --first-id 0 -o run");
        fs::copy(here.path("run/edges.csv.gz"), here.path("copy")).unwrap();
        let run = |flags: &str| detect(&here, flags, "cmp $1 copy && seq 300", &[("a", "{edges}")]);
        run("run").assert_ends(0, "succeeded  1");
        let rows = printed(&here, "score run");
        fs::remove_file(here.path("run/edges.csv.gz")).unwrap();
        run("run").assert_ends(0, "skipped    1");
        assert_eq!(printed(&here, "score run"), rows);
        run("run --force").assert_ends(0, "succeeded  1");
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_signal_leaves_no_file_and_those_of_a_kill_go_with_the_next_command() {
        let here = Sandbox::new();
        here.succeed("generate -n 300 --seed 1 --format none -o run");
        for (flags, place) in [("run", "run"), ("run --scratch work", "work")] {
            let has_files = || here.list(place).iter().any(|name| name.starts_with(".abcd-edges"));
            detect(&here, flags, "kill -INT $PPID; exec sleep 600", &[("a", "{edges}")]);
            assert!(!has_files());
            detect(&here, flags, "kill -KILL $PPID", &[("a", "{edges}")]);
            assert!(has_files());
            detect(&here, flags, "seq 300", &[("b", "")]).assert_ends(0, "");
            assert!(!has_files());
        }
    }

    #[test]
    fn a_format_that_cannot_be_had_is_refused_before_any_attempt() {
        let here = Sandbox::new();
        here.succeed("generate -n 300 --weight-mu 0.2 --seed 1 -o run");
        for (flags, placeholder, cause) in [
            ("run", "{edges:sg}", "sg cannot hold the weights"),
            ("run", "{edges:hif}", "hif is for a hypergraph"),
            ("run", "{edges:gml}", "names no format"),
            ("run --scratch script/work", "{edges:npy}", "--scratch is"),
        ] {
            detect(&here, flags, "seq 300", &[("a", "{edges}"), ("b", placeholder)]).assert_ends(2, cause);
        }
        assert!(!here.path("run/found").exists());
    }
}
