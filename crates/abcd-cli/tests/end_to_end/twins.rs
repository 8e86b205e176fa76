//! What `abcd fit` advises, and the twins that are made from a twin.

use crate::sandbox::Sandbox;

/// A network whose hubs do not fit their communities, so that its ξ is far from the formula's.
fn with_hubs() -> Sandbox {
    let here = Sandbox::new();
    here.write_column("degrees", (0..2_000).map(|vertex| if vertex % 50 == 0 { 150 } else { 8 }));
    here.write_column("labels", (0..2_000).map(|vertex| vertex / 50));
    here.succeed("generate --degrees degrees --membership labels --xi 0.3 --seed 1 -o real");
    here
}

#[test]
fn a_twin_of_a_twin_is_held_against_the_networks_mixing() {
    let here = with_hubs();
    for flags in ["", "--reassign", "--local", "--scale 2"] {
        let fit = format!("fit real/edges.tsv real/communities.tsv --seed 1 -o twin --force --json {flags}");
        let mixing = here.succeed(&fit).json()["real"]["mixing"].clone();
        here.succeed("generate --config twin --seed 2 -o second --force");
        here.succeed("generate --config second --seed 3 --order random -o third --force");
        for manifest in ["twin", "second", "third"].map(|run| here.manifest(run)) {
            assert_eq!(manifest["fitted_mixing"], mixing, "{flags}");
            let warnings = manifest["warnings"].to_string();
            assert!(!warnings.contains("predict") && !warnings.contains("fitted"), "{flags}: {warnings}");
        }
    }
    for flags in ["--xi 0.1", "--model chung-lu", "--multigraph"] {
        let changed = here.succeed(&format!("generate --config twin --no-output --json {flags}")).json();
        assert!(changed["fitted_mixing"].is_null(), "{flags}");
    }

    let mut manifest = here.manifest("twin");
    manifest["fitted_mixing"] = 0.1.into();
    here.write("twin/manifest.json", &manifest.to_string());
    here.run("generate --config twin --seed 2 --no-output").assert_ends(0, "fitted to 0.1000");

    // As version 0.2.0 wrote it.
    manifest.as_object_mut().unwrap().remove("fitted_mixing");
    here.write("twin/manifest.json", &manifest.to_string());
    assert!(!here.succeed("generate --config twin --seed 2 --no-output").stderr.contains("came out"));
    manifest["files"].as_array_mut().unwrap().retain(|file| file != "names.tsv");
    here.write("twin/manifest.json", &manifest.to_string());
    here.run("generate --config twin --seed 2 --no-output").assert_ends(0, "predict");
}

#[test]
fn the_suggested_flags_keep_the_outliers_and_no_warning_advises_a_flag() {
    let here = Sandbox::new();
    here.succeed("generate -n 2000 --outliers 500 --xi 0.1 --seed 1 -o real");
    let label = |(_, label): (usize, usize)| if label == 1 { -1 } else { label as i64 };
    here.write_column("labels", here.pairs("real/communities.tsv").into_iter().map(label));
    for flags in ["", "--local"] {
        let fitted = here.succeed(&format!("fit real/edges.tsv labels --seed 1 --no-output --json {flags}"));
        fitted.assert_ends(0, "outlier nodes form a community");
        assert!(!fitted.stderr.contains("--xi"), "{}", fitted.stderr);
        let flags = fitted.json()["flags"].as_str().unwrap().to_owned();
        let like = here.succeed(&format!("generate -n 2000 {flags} --seed 1 --no-output --json")).json();
        assert_eq!(like["parameters"]["outliers"], 500);
        assert!((like["xi"].as_f64().unwrap() - 0.1).abs() < 0.02, "{flags}");
    }
}
