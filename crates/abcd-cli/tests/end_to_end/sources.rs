//! Studies over several folders, and sweeps of twins.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::sandbox::{Finished, Sandbox};

const TRUTH: &str = "truth=sh -c 'cat \"$(dirname \"$0\")/communities.tsv\"' {edges}";

pub fn detect(here: &Sandbox, arguments: &str, detector: &str) {
    let finished = Finished::from(here.command(&format!("detect {arguments}")).arg(detector).output().unwrap());
    assert_eq!(finished.code, Some(0), "{}", finished.stderr);
}

fn column(rows: &Value, key: &str) -> Vec<Value> {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn runs_and_sweeps_in_one_folder_are_one_study() {
    let here = Sandbox::new();
    here.succeed("generate -n 300 --seed 1 -o study/one_r2");
    here.succeed("import study/one_r2 -o study/kept");
    for name in ["a", "b"] {
        here.succeed(&format!("sweep -n 200 --repeats 2 --seed 1 -o study/{name}"));
    }
    here.succeed("generate -n 300 -o study/.hidden");
    fs::create_dir(here.path("study/figures")).unwrap();

    for shard in ["1/2", "2/2"] {
        detect(&here, &format!("study --shard {shard}"), TRUTH);
    }
    let rows = here.succeed("score study --json").json();
    assert_eq!(column(&rows, "source"), ["a", "a", "b", "b", "kept", "one_r2"]);
    assert_eq!(column(&rows, "ami"), [1.0; 6]);
    assert_eq!(rows[3]["folder"], "b/n-200_xi-0.2_r2");
    assert!(rows[3]["repeat"] == 2 && rows[5]["repeat"].is_null());
    assert!(here.succeed("score study").stdout.starts_with("source,folder,"));
    assert!(here.succeed("score study/a").stdout.starts_with("folder,"));

    assert_eq!(column(&here.succeed("check study --json").json()["runs"], "folder"), column(&rows, "folder"));
    fs::remove_dir_all(here.path("study/b/n-200_xi-0.2_r1")).unwrap();
    here.run("check study").assert_ends(1, "b/n-200_xi-0.2_r1");
    here.run("sweep -n 200 -o study --dry-run").assert_ends(0, "leaves out the sweep study/a");
}

#[test]
fn repeats_of_a_fit_are_a_sweep_of_different_twins() {
    let here = Sandbox::new();
    here.succeed("generate -n 500 --outliers 10 --seed 1 -o real");
    for flags in ["", "--reassign", "--local", "--exact-mixing", "--scale 2 --format none"] {
        let report = here.succeed(&format!("fit real --repeats 2 --seed 1 -o twins --json {flags}")).json();
        let first = here.list("twins");
        here.succeed(&format!("fit real --repeats 3 -o twins {flags}"));
        let runs: Vec<String> = here.list("twins").into_iter().filter(|name| name.starts_with("n-")).collect();
        assert_eq!(runs.len(), 3, "{flags}");
        assert!(runs[..2].iter().all(|run| first.contains(run)), "{flags}");
        assert_eq!(here.read("twins/index.csv").lines().count(), 4);
        here.succeed("check twins");

        let manifests: Vec<Value> = runs.iter().map(|run| here.manifest(&format!("twins/{run}"))).collect();
        let fingerprints: BTreeSet<_> = manifests.iter().map(|manifest| manifest["fingerprint"].as_str()).collect();
        assert_eq!(fingerprints.len(), 3, "{flags}");
        assert_eq!(manifests[0]["fingerprint"], report["fingerprint"]);
        let seed = &manifests[2]["parameters"]["seed"];
        here.succeed(&format!("fit real --seed {seed} -o lone --force {flags}"));
        here.assert_same_runs("lone", &format!("twins/{}", runs[2]));
        fs::remove_dir_all(here.path("twins")).unwrap();
    }
    here.run("fit real --repeats 2 -o lone").assert_ends(2, "holds one run");
    here.run("fit real --repeats 0 -o twins").assert_ends(2, "--repeats");
    here.run("fit real --repeats 2 --no-output").assert_ends(2, "--no-output");
}
