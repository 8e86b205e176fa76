//! Weights in files, in checks and in scores.

use std::fs;

use crate::formats::LAYOUTS;
use crate::sandbox::Sandbox;

const GRAPH: &str = "generate -n 40k --xi 0.3 --weight-mu 0.1 --seed 1 --force";

fn rows(text: &str) -> Vec<(usize, usize, f64)> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        (cells[0].parse().unwrap(), cells[1].parse().unwrap(), cells[2].parse().unwrap())
    };
    text.lines().map(row).collect()
}

#[test]
fn every_layout_holds_the_same_weights_on_any_thread_count() {
    let here = Sandbox::new();
    here.succeed(&format!("{GRAPH} -o plain"));
    let written: Vec<f64> = rows(&here.read("plain/edges.tsv")).iter().map(|row| row.2).collect();
    let report = here.succeed("check plain --json").json();
    for layout in LAYOUTS {
        here.succeed(&format!("{GRAPH} --format {layout} -j 1 -o one"));
        here.succeed(&format!("{GRAPH} --format {layout} -j 3 -o three"));
        let bytes = |run| here.list(run).into_iter().map(|name| fs::read(here.path(run).join(name)).unwrap()).collect();
        let [one, three]: [Vec<_>; 2] = ["one", "three"].map(bytes);
        assert!(one == three, "{layout}");
        let found = here.succeed("check one --json").json();
        let run = abcd_io::read_run(&here.path("one")).unwrap();
        let weights = run.weights.unwrap();
        assert_eq!(run.manifest.manifest_version, 2);
        match run.manifest.weight_factor {
            None => assert!(found == report && weights == written, "{layout}"),
            Some(factor) => {
                assert!(weights.iter().zip(&written).all(|(a, b)| (a - b).abs() <= 1.0 / factor as f64), "{layout}");
                assert!(2.0 * factor as f64 * weights.iter().sum::<f64>() < i32::MAX.into());
            }
        }
    }
}

#[test]
fn modularity_uses_the_weights() {
    let here = Sandbox::new();
    here.succeed(&format!("{GRAPH} -o run"));
    let communities = here.pairs("run/communities.tsv");
    let mut volumes = vec![0.0; communities.len()];
    let mut inside = 0.0;
    for (u, v, weight) in rows(&here.read("run/edges.tsv")) {
        let [own, other] = [u, v].map(|end| communities[end - 1].1);
        volumes[own] += weight;
        volumes[other] += weight;
        inside += if own == other { 2.0 * weight } else { 0.0 };
    }
    let volume: f64 = volumes.iter().sum();
    let modularity = inside / volume - volumes.iter().map(|own| (own / volume).powi(2)).sum::<f64>();
    let report = here.succeed("check run --json").json();
    let scores = here.succeed("score run run/communities.tsv --json").json();
    for (found, due) in [
        (&report["modularity"], modularity),
        (&scores[0]["modularity"], modularity),
        (&report["weight_mixing"], 1.0 - inside / volume),
    ] {
        assert!((found.as_f64().unwrap() - due).abs() < 1e-9, "{found} for {due}");
    }
    assert!((inside / volume - 0.9).abs() < 1e-5);
}

#[test]
fn one_changed_digit_of_a_weight_is_caught() {
    let here = Sandbox::new();
    for (format, file, from_end) in
        [("tsv", "edges.tsv", 2), ("graphml", "edges.graphml", 35), ("npy", "weights.npy", 3)]
    {
        here.succeed(&format!("generate -n 500 --weight-mu 0.1 --seed 1 --format {format} --force -o run"));
        let path = here.path("run").join(file);
        let mut bytes = fs::read(&path).unwrap();
        let place = bytes.len() - from_end;
        bytes[place] ^= 1;
        fs::write(&path, bytes).unwrap();
        here.run("check run").assert_ends(1, &format!("{file}: does not hold the weights"));
        here.run("score run run/communities.tsv").assert_ends(2, "does not hold the weights");
        assert!(abcd_io::read_run(&here.path("run")).is_err());
    }
}

#[test]
fn no_weight_is_lost_in_silence() {
    let here = Sandbox::new();
    here.run("generate -n 500 --weight-mu 0.1 --format npy -o -").assert_ends(2, "second file");
    here.succeed("generate -n 500 --weight-mu 0.1 -o run");
    here.run("fit run --no-output").assert_ends(0, "weights are left out");
    assert_eq!(here.succeed("generate -n 500 --no-output --json").json()["manifest_version"], 1);
}

#[test]
fn weights_that_overflow_metis_get_a_warning() {
    let here = Sandbox::new();
    let heavy =
        "generate -n 2k --min-degree 30 --max-degree 100 --weight-mu 0.2 --strength-exponent 4 --seed 1 --force";
    here.run(&format!("{heavy} --format metis -o run")).assert_ends(0, "32-bit");
    let rows = here.read("run/edges.metis");
    let weights = rows.lines().skip(1).flat_map(|row| row.split(' ').skip(1).step_by(2));
    assert!(weights.map(|weight| weight.parse::<u64>().unwrap()).sum::<u64>() > i32::MAX as u64);
    assert!(here.manifest("run")["warnings"].to_string().contains("32-bit"));
    for quiet in [format!("{heavy} -o run"), format!("{GRAPH} --format metis -o run")] {
        assert!(!here.succeed(&quiet).stderr.contains("32-bit"), "{quiet}");
    }
}
