//! `--snapshot`: one graph of a changing one, as an ordinary run.

use std::collections::BTreeSet;

use abcd_io::Config;
use abcd_time::Timeline;

use crate::sandbox::Sandbox;

const BASE: &str = "-n 2000 --max-degree 30 --min-size 40 --max-size 300 --seed 1";
const STEPS: &str = "--steps 5 --moves 0.05 --splits 1 --deaths 1";

fn labels(here: &Sandbox, run: &str) -> Vec<usize> {
    here.pairs(&format!("{run}/communities.tsv")).into_iter().map(|(_, community)| community).collect()
}

#[test]
fn a_snapshot_is_the_first_graph_with_the_changes_applied() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {BASE} --outliers 30 {STEPS} -o run"));
    let parameters = Config::read(&here.path("run")).unwrap().options.builder().unwrap().build().unwrap();
    let mut edges = BTreeSet::from_iter(here.pairs("run/edges.tsv"));
    let mut communities = labels(&here, "run");
    let mut steps = Timeline::new(&parameters.generate().unwrap(), &()).unwrap();
    let from_one = |pair: &[u32; 2]| (pair[0] as usize + 1, pair[1] as usize + 1);
    for number in 0..=5 {
        here.succeed(&format!("generate --config run --snapshot {number} -o one --force"));
        assert_eq!(here.pairs("one/edges.tsv"), Vec::from_iter(edges.iter().copied()));
        assert_eq!(labels(&here, "one"), communities);
        assert_eq!(here.list("one"), ["communities.tsv", "degrees.tsv", "edges.tsv", "manifest.json", "sizes.tsv"]);

        let manifest = here.manifest("one");
        let sizes: Vec<u32> = here.column("one/sizes.tsv");
        let living = BTreeSet::from_iter(&communities).len();
        assert_eq!((sizes[0], &manifest["parameters"]["outliers"]), (30, &30.into()));
        assert_eq!((&manifest["parameters"]["snapshot"], &manifest["communities"]), (&number.into(), &living.into()));
        assert_eq!(manifest["ended_communities"].as_u64().unwrap_or(0), (sizes.len() - living) as u64);
        assert_eq!(manifest["manifest_version"], if sizes.contains(&0) { 3 } else { 1 });
        assert_eq!(here.succeed("check one --json").json()["communities"], living);

        let Some(step) = steps.next() else { break };
        assert!(step.removed.iter().all(|edge| edges.remove(&from_one(edge))));
        edges.extend(step.added.iter().map(from_one));
        for (vertex, community) in step.moved.iter().map(from_one) {
            communities[vertex - 1] = community;
        }
    }
    assert!(here.manifest("one")["ended_communities"].as_u64() > Some(0));
}

#[test]
fn a_snapshot_regenerates_from_its_own_folder_whatever_was_given() {
    let here = Sandbox::new();
    here.write_column("degrees", (0..600).map(|vertex| 4 + vertex % 5 * 2));
    here.write_column("sizes", [40, 200, 60, 100, 50, 150]);
    here.write_column("labels", (0..600).map(|vertex| vertex * vertex % 13));
    for given in [
        "-n 600 --min-size 20 --mu 0.3 --order community",
        "-n 600 --min-size 20 --order random --format none",
        "--sizes sizes --first-id 0",
        "-n 600 --sizes sizes --outliers 40 --format none",
        "--degrees degrees --membership labels --format csv --first-id 0",
        "--degrees degrees --membership labels --outliers 47 --order random --format none",
    ] {
        let layout = given.find("--f").map_or("", |start| &given[start..]);
        here.succeed(&format!("generate {given} {STEPS} --snapshot 4 --seed 1 -j 1 -o one --force"));
        here.succeed("check one");
        let said = here.succeed(&format!("generate --config one {layout} -j 3 -o again --force -q")).stderr;
        assert!(said.lines().all(|line| line.contains("skipped") || line.contains("mixing")), "{given}: {said}");
        here.assert_same_runs("one", "again");

        let fingerprint =
            |flags: &str| here.succeed(&format!("generate {flags} --no-output --json")).json()["fingerprint"].clone();
        let first = given.strip_suffix(layout).unwrap();
        assert_eq!(fingerprint("--config one --snapshot 0"), fingerprint(&format!("{first} --seed 1")), "{given}");
    }
}

#[test]
fn the_other_commands_count_only_the_communities_that_live() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {BASE} {STEPS} --snapshot 5 --format parquet -o one"));
    let living = BTreeSet::from_iter(labels(&here, "one")).len();
    assert!(here.column::<u32>("one/sizes.tsv").len() > living);

    here.succeed("check one --plot plot.svg");
    let plot = here.read("plot.svg");
    assert!(plot.contains(&format!("communities {living} ")) && !plot.contains("NaN") && !plot.contains("inf"));

    // The scores are those against the same partition under numbers that have no gaps.
    here.succeed("import one -o dense");
    here.write_column(
        "found",
        labels(&here, "one").iter().enumerate().map(|(vertex, label)| label / 2 + vertex % 7 / 6),
    );
    let [own, dense] = ["one", "dense"].map(|run| here.succeed(&format!("score {run} found --json")).json()[0].clone());
    for (name, value) in dense.as_object().unwrap().iter().filter(|(_, value)| value.is_number()) {
        let is_near = own[name].as_f64().zip(value.as_f64()).is_some_and(|(a, b)| (a - b).abs() < 1e-9);
        assert!(is_near, "{name}: {} and {value}", own[name]);
    }

    here.succeed("fit one -o twin --seed 1");
    assert_eq!(here.manifest("twin")["communities"], living);
}

#[test]
fn a_sweep_over_snapshots_follows_one_graph() {
    let here = Sandbox::new();
    let index = here.succeed(&format!("sweep {BASE} {STEPS} --snapshot 0,2,5 -o grid --json")).json();
    let runs = index.as_array().unwrap();
    let distinct = |key: &str| BTreeSet::from_iter(runs.iter().map(|run| run[key].to_string())).len();
    assert_eq!(["seed", "snapshot", "fingerprint"].map(distinct), [1, 3, 3]);
    here.succeed("check grid");
    let whole = here.succeed(&format!("sweep {BASE} {STEPS} -o whole --json")).json();
    assert_eq!(whole[0]["fingerprint"], runs[0]["fingerprint"]);
}

#[test]
fn scratch_files_give_the_same_snapshot() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {BASE} {STEPS} --snapshot 3 -o memory"));
    here.succeed(&format!("generate {BASE} {STEPS} --snapshot 3 --scratch work -o files"));
    here.assert_same_runs("memory", "files");
}

#[test]
fn a_snapshot_that_the_steps_do_not_reach_is_refused() {
    let here = Sandbox::new();
    here.run("generate -n 500 --steps 5 --snapshot 6 -o one").assert_ends(2, "at most the 5 --steps");
    here.run("generate -n 500 --snapshot 0 -o one").assert_ends(2, "--steps");
    assert!(here.list(".").is_empty());
}

#[test]
fn a_wrong_count_of_ended_communities_is_found() {
    let here = Sandbox::new();
    here.succeed(&format!("generate {BASE} {STEPS} --snapshot 5 -o one"));
    let manifest = here.manifest("one");
    let [living, ended] = ["communities", "ended_communities"].map(|key| manifest[key].as_u64().unwrap());
    for (living, ended) in [(living + 1, ended - 1), (living, u32::MAX.into())] {
        let mut damaged = manifest.clone();
        damaged["communities"] = living.into();
        damaged["ended_communities"] = ended.into();
        here.write("one/manifest.json", &damaged.to_string());
        let checked = here.run("check one");
        assert!(checked.code == Some(1) && (checked.stdout + &checked.stderr).contains("sizes.tsv"));
    }
    here.run("score one one/communities.tsv").assert_ends(2, "sizes.tsv");
}
