//! Every declared parameter, through a flag, a config, a manifest, a sweep, its plot and the scratch folder.

use std::path::Path;

use abcd_core::internal::{Declaration, Kind, PARAMETERS, ScratchInternals as _};
use abcd_core::{Parameters, Scratch};
use abcd_io::Config;

use crate::sandbox::Sandbox;

/// The parameters whose two samples give the same edges, or the same at step 0.
const KEEP_THE_EDGES: [&str; 11] = [
    "weight_mu",
    "strength_exponent",
    "features",
    "feature_signal",
    "steps",
    "moves",
    "churn",
    "splits",
    "merges",
    "births",
    "deaths",
];

/// Two values of a parameter, and the flags that it needs beside `-n 300`. A new parameter must be listed here.
fn sample(parameter: &Declaration) -> ([&'static str; 2], &'static str) {
    match parameter.name {
        "vertices" => (["0.4k", "500"], ""),
        "gamma" => (["2.1", "2.2"], ""),
        "beta" => (["1", "2.2"], "--min-size 10"),
        "min_degree" | "avg_degree" => (["6", "7"], ""),
        "max_degree" | "min_size" | "outliers" => (["20", "30"], ""),
        "max_iter" => (["1", "100"], ""),
        "max_size" => (["100", "110"], ""),
        "degrees" => (["fours", "sixes"], ""),
        "sizes" => (["thirds", "halves"], ""),
        "membership" => (["by-2", "by-3"], "--degrees fours"),
        "xi" | "mu" => (["0.3", "0.4"], ""),
        "local" => (["true", "false"], "--mu 0.3"),
        "xi_file" => (["low", "high"], "--sizes halves"),
        "inside_degrees" => (["twos", "fours"], "--degrees sixes --membership by-3"),
        "affinity" => (["triangle", "looped"], "--sizes thirds"),
        "model" => (["chung-lu", "configuration"], ""),
        "exact_mixing" => (["true", "false"], "--mu 0.3"),
        "multigraph" => (["true", "false"], ""),
        "connected" => (["true", "false"], "--min-degree 2 --xi 0.6"),
        "overlap" => (["1.5", "2"], ""),
        "dimensions" => (["3", "4"], "--overlap 2"),
        "rho" => (["0.1", "0.2"], "--overlap 2"),
        "shared_vertices" => (["10%", "50"], ""),
        "shared_by" => (["2", "3"], "--shared-vertices 30"),
        "order" => (["random", "community"], ""),
        "macro_min_size" => (["40", "50"], "--macro-max-size 150"),
        "macro_max_size" => (["100", "150"], "--macro-min-size 40"),
        "macro_xi" => (["0.05", "0.1"], ""),
        "macro_mu" => (["0.05", "0.1"], "--mu 0.3"),
        "weight_mu" => (["0.3", "0.4"], ""),
        "strength_exponent" => (["1", "2"], "--weight-mu 0.2"),
        "clustering_coefficient" => (["0.25", "0.35"], ""),
        "features" => (["2", "3"], ""),
        "feature_signal" => (["0.5", "2"], "--features 2"),
        "directed" => (["true", "false"], ""),
        "out_degrees" => (["even", "same"], "--directed"),
        "out_degrees_file" => (["fours", "uneven"], "--directed --degrees fours"),
        "steps" => (["1", "2"], ""),
        "moves" | "churn" => (["0.1", "0.2"], "--steps 2"),
        "splits" | "merges" | "births" | "deaths" => (["0.5", "1"], "--steps 2 --min-size 20"),
        "snapshot" => (["1", "2"], "--steps 2 --moves 0.1 --min-size 20"),
        "edge_sizes" => (["0,1,1", "0,1,0.5"], ""),
        "purity" => (["strict", "majority"], "--edge-sizes 0,1,1"),
        "purity_file" => (["pure", "mixed"], "--edge-sizes 0,1,1"),
        "seed" => (["7", "8"], ""),
        other => panic!("{other} has no sample"),
    }
}

fn scratch_folder(here: &Sandbox, run: &str) -> Option<std::path::PathBuf> {
    let parameters: Parameters = Config::read(&here.path(run)).unwrap().options.builder().unwrap().build().unwrap();
    // Overlap never runs on files.
    if parameters.overlap().is_some() || parameters.shared_vertices().is_some() {
        return None;
    }
    Some(Scratch::open(&here.path("work"), &parameters, None).unwrap().store().folder().to_owned())
}

#[test]
fn every_parameter_works_everywhere() {
    // A preset leaves only its values, so it has a test of its own.
    for parameter in PARAMETERS.iter().filter(|parameter| parameter.name != "preset") {
        let here = Sandbox::new();
        here.write_column("fours", [4; 300]);
        here.write_column("uneven", [2, 6].repeat(150));
        here.write_column("twos", [2; 300]);
        here.write("triangle", "1 2 1\n2 3 1\n1 3 1\n");
        here.write("looped", "1 2 1\n3 3 1\n");
        here.write_column("sixes", [6; 300]);
        here.write_column("thirds", [100; 3]);
        here.write_column("halves", [150; 2]);
        here.write_column("by-2", (0..300).map(|vertex| vertex % 2));
        here.write_column("by-3", (0..300).map(|vertex| vertex % 3));
        here.write("low", "0.1\n0.2\n");
        here.write("high", "0.5\n0.6\n");
        here.write("pure", "1,9\n");
        here.write("mixed", "9,1\n");
        let name = parameter.name;
        let (values, needed) = sample(parameter);
        let base =
            [("vertices", "-n 300"), ("seed", "--seed 1")].map(|(own, flag)| if own == name { "" } else { flag });
        let base = format!("{} {needed}", base.join(" "));
        let flag = |value: &str| match (parameter.kind, value) {
            (Kind::Switch, "false") => String::new(),
            (Kind::Switch, _) => format!("--{}", name.replace('_', "-")),
            _ => format!("--{} {value}", name.replace('_', "-")),
        };
        let fingerprint = |flags: &str| here.succeed(&format!("generate {flags} --json")).json()["fingerprint"].clone();

        let first = fingerprint(&format!("{base} {} -o first", flag(values[0])));
        let second = fingerprint(&format!("{base} {} -o second", flag(values[1])));
        assert_eq!(first == second, KEEP_THE_EDGES.contains(&name), "whether {name} changes the edges");
        let folders = ["first", "second"].map(|run| scratch_folder(&here, run));
        assert!(folders[0].is_none() || folders[0] != folders[1], "{name} is not in the scratch folder's identity");
        let [recorded, other] = ["first", "second"].map(|run| here.manifest(run)["parameters"][name].clone());
        assert!(
            !recorded.is_null() && (recorded != other || parameter.kind == Kind::File),
            "{name} is not in the manifest"
        );
        assert_eq!(fingerprint("--config first --no-output"), first, "{name} from a manifest");
        assert_eq!(fingerprint("--config second --no-output"), second, "{name} from a manifest");
        // As in the reference, a config's `rho` counts only beside its own overlap.
        let beside = if name == "rho" { "overlap = 2" } else { "" };
        here.write("config.toml", &format!("{name} = \"{}\"\n{beside}", values[0]));
        assert_eq!(fingerprint(&format!("{base} --config config.toml --no-output")), first, "{name} from a config");

        if name == "seed" {
            continue;
        }
        let swept = if matches!(parameter.kind, Kind::Switch | Kind::Reals) {
            values.map(flag).to_vec()
        } else {
            vec![flag(&values.join(","))]
        };
        for flag in swept.iter().rev() {
            here.succeed(&format!("sweep {base} {flag} -o grid"));
        }
        let rows = here.succeed("score grid communities.tsv --json --plot plot.svg").json();
        assert!(rows[0][name] != rows[1][name] && !rows[0][name].is_null(), "{name} is not in a sweep's rows");
        assert!(here.read("grid/index.csv").lines().next().unwrap().split(',').any(|column| column == name));
        let plot = here.read("plot.svg");
        let symbol = parameter.symbol;
        assert!(
            plot.contains(&format!("against {symbol}<")) || plot.contains(&format!("{symbol} = ")),
            "{name} is not plotted"
        );
    }
}

#[test]
fn a_parameter_that_the_first_release_lacked_is_omitted_from_manifests() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/runs/0.1.0");
    let run = std::fs::read_dir(stored).unwrap().flatten().find(|run| run.path().is_dir()).unwrap().path();
    let manifest: serde_json::Value =
        serde_json::from_slice(&std::fs::read(run.join("manifest.json")).unwrap()).unwrap();
    for parameter in PARAMETERS {
        let is_new = manifest["parameters"].get(parameter.name).is_none();
        assert_eq!(parameter.is_omitted_if_unset, is_new, "{}", parameter.name);
    }
}

#[test]
fn a_preset_leaves_only_its_values_and_gives_way_to_flags() {
    let here = Sandbox::new();
    let manifest = |flags: &str| here.succeed(&format!("generate {flags} --seed 1 --no-output --json")).json();
    let spelled_out =
        "-n 500 --gamma 2 --avg-degree 20 --max-degree 50 --beta 1 --min-size 20 --max-size 100 --order random";
    assert_eq!(manifest("-n 500 --preset lfr-big")["parameters"], manifest(spelled_out)["parameters"]);
    here.write("config.toml", "preset = \"lfr-big\"\nn = 500\nmu = 0.3");
    assert_eq!(
        manifest("--config config.toml")["fingerprint"],
        manifest(&format!("{spelled_out} --mu 0.3 --local --exact-mixing"))["fingerprint"]
    );
    let overridden =
        &manifest("-n 500 --preset lfr-small --min-degree 4 --max-size 70 --overlap 1.2 --mu 0.3")["parameters"];
    assert!(overridden["avg_degree"].is_null() && overridden["max_size"] == 70 && overridden["local"] == false);
    let regular = manifest("--preset girvan-newman --mu 0.25");
    assert!(regular["edges"] == 1024 && regular["communities"] == 4 && regular["mixing"] == 0.25);
    let index = here.succeed("sweep -n 500 --preset lfr-small,lfr-big --mu 0.2 -o grid --json").json();
    assert!(index[0]["max_size"] == 50 && index[1]["max_size"] == 100);
}
