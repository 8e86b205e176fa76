//! What each release stored must open whole, and regenerate, in every later one.
//!
//! `tests/runs`, `tests/imports` and `tests/sweeps` hold a folder for each release. Their files never change.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::sandbox::Sandbox;

fn children(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir(to).unwrap();
        children(from).iter().for_each(|child| copy(child, &to.join(child.file_name().unwrap())));
    } else {
        fs::copy(from, to).unwrap();
    }
}

/// Later versions may add keys, at any depth.
#[track_caller]
fn assert_extends(new: &Value, old: &Value, place: &str) {
    match old.as_object() {
        Some(keys) => keys.iter().for_each(|(key, old)| assert_extends(&new[key], old, &format!("{place}: {key}"))),
        None => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn stored_runs_pass_the_check_and_regenerate() {
    let runs: Vec<_> = children("tests/runs").iter().flat_map(children).collect();
    assert!(runs.len() >= 8);
    for run in runs {
        let here = Sandbox::new();
        let name = run.display().to_string();
        copy(&run, &here.path("stored"));
        let mut stored = here.manifest("stored");
        assert_eq!(here.succeed("check stored --json").json()["fingerprint"], stored["fingerprint"], "{name}");

        let flag = |key: &str| format!("--{}={}", key.replace('_', "-"), stored[key].to_string().trim_matches('"'));
        let set = ["format", "compress", "parts", "first_id"].into_iter().filter(|&key| !stored[key].is_null());
        // A twin's names are its network's, which no manifest holds.
        let flags = set.map(flag).collect::<Vec<_>>().join(" ");
        stored["files"].as_array_mut().unwrap().retain(|file| file != "names.tsv");
        here.succeed(&format!("generate --config stored -o again {flags}"));
        stored.as_object_mut().unwrap().retain(|key, _| !["manifest_version", "version", "warnings"].contains(&&**key));
        assert_extends(&here.manifest("again"), &stored, &name);

        // Compressors and Parquet's writer are other libraries', and parts may be cut anywhere.
        let is_plain = stored["compress"].is_null() && stored["parts"].is_null() && stored["format"] != "parquet";
        let files = stored["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap());
        for file in files.filter(|file| is_plain || !file.starts_with("edges")) {
            let [old, new] = ["stored", "again"].map(|folder| fs::read(here.path(folder).join(file)).unwrap());
            assert!(old == new, "{name}: {file} differs");
        }
    }
}

#[test]
fn stored_imports_pass_the_check_and_are_scored() {
    let imports: Vec<_> = children("tests/imports").iter().flat_map(children).collect();
    assert!(imports.len() >= 2);
    for import in imports {
        let here = Sandbox::new();
        copy(&import, &here.path("stored"));
        assert_eq!(here.succeed("check stored --json").json()["fingerprint"], here.manifest("stored")["fingerprint"]);
        assert_eq!(here.succeed("score stored stored/communities.tsv --json").json()[0]["ami"], 1.0);
    }
}

#[test]
fn a_stored_sweep_is_finished_and_its_points_keep_their_seeds() {
    let flags = [
        ("0.1.0", "--sizes sizes.txt --min-degree 2"),
        ("0.2.0", "--degrees degrees.txt --membership labels.txt"),
        ("0.3.0", "--sizes sizes.txt --edge-sizes 0,1,0.5"),
        ("0.4.0", "--sizes sizes.txt --steps 1 --moves 0.1 --format none"),
    ];
    for (release, flags) in flags {
        let here = Sandbox::new();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweeps").join(release), &here.path("stored"));
        here.write_column("sizes.txt", [20, 25, 15]);
        here.write_column("degrees.txt", (0..60).map(|vertex| 2 + vertex % 5));
        here.write_column("labels.txt", (0..60).map(|vertex| vertex % 3));
        let sweep = format!("sweep {flags} --xi 0.1,0.5 --json");
        let resumed = here.succeed(&format!("{sweep} -o stored"));
        resumed.assert_ends(0, "skipped     2");
        assert_eq!(here.succeed(&format!("{sweep} --seed 1 -o again")).json(), resumed.json());
    }
}

#[test]
fn stored_attempts_are_scored() {
    let here = Sandbox::new();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweeps/0.3.0"), &here.path("stored"));
    let rows = here.succeed("score stored --json").json();
    let statuses: Vec<_> = rows.as_array().unwrap().iter().map(|row| row["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["ok", "failed", "ok", "failed"]);
    assert!(rows[0]["detector"] == "alone" && rows[0]["clusters"] == 60);
}

#[test]
fn stored_attempts_keep_their_steps_parameters_trials_and_metrics() {
    let here = Sandbox::new();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweeps/0.4.0"), &here.path("stored"));
    let rows = here.succeed("score stored --json").json();
    let rows = rows.as_array().unwrap();
    assert_eq!(rows.len(), 8);
    assert!(rows.iter().all(|row| row["status"] == "ok" && row["first"] == 1 && row["rounds"] == 7.0), "{rows:?}");
    assert_eq!(rows.iter().filter(|row| row["step"] == 1 && row["trial"] == 2).count(), 2);
}

#[test]
#[cfg(unix)]
fn stored_attempts_are_skipped() {
    let here = Sandbox::new();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweeps/0.3.0"), &here.path("stored"));
    let output = here.command("detect stored crash=false").arg("alone=seq {vertices}").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("skipped    4"), "{output:?}");
}
