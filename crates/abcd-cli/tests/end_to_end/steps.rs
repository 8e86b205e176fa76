//! The files of a graph that changes in time.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use abcd_io::{RunSteps, Step};

use crate::sandbox::{Sandbox, fingerprint};

const FIRST: &str = "-n 3k --max-degree 30 --min-size 30 --max-size 300 --outliers 50 --seed 1";
const CHANGES: &str = "--moves 0.02 --churn 0.01 --splits 1 --merges 1 --births 0.5 --deaths 0.5";

fn generate(here: &Sandbox, flags: &str) {
    here.succeed(&format!("generate {FIRST} {CHANGES} {flags}"));
}

/// Every file below a folder, by its path there.
fn tree(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(tree(&entry.path()).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

fn read_steps(here: &Sandbox, run: &str) -> Vec<Step> {
    RunSteps::open(&here.path(run), &()).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_replay_of_the_files_gives_what_the_manifest_and_the_reader_tell() {
    let here = Sandbox::new();
    generate(&here, "--steps 8 -o run");
    here.succeed(&format!("generate {FIRST} -o plain"));
    assert!(here.read("run/edges.tsv") == here.read("plain/edges.tsv"));
    let manifest = here.manifest("run");
    assert_eq!(manifest["manifest_version"], 1);
    let mut listed: Vec<_> = manifest["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    listed.push("manifest.json");
    listed.sort_unstable();
    assert!(tree(&here.path("run")).keys().eq(listed));

    let mut edges = BTreeSet::from_iter(here.pairs("run/edges.tsv"));
    let mut communities = BTreeMap::from_iter(here.pairs("run/communities.tsv"));
    let mut reader = RunSteps::open(&here.path("run"), &()).unwrap();
    for step in 1..=8 {
        let [removed, added, moved] =
            ["removed", "added", "moved"].map(|name| here.pairs(&format!("run/steps/{step}/{name}.tsv")));
        assert!(removed.is_sorted() && added.is_sorted() && moved.is_sorted() && !moved.is_empty());
        assert!(added.iter().all(|&edge| edges.insert(edge)) && removed.iter().all(|edge| edges.remove(edge)));
        communities.extend(moved.iter().copied());

        let record = &manifest["steps"][step - 1];
        let crossing = edges.iter().filter(|(u, v)| communities[u] != communities[v]).count();
        assert!((record["mixing"].as_f64().unwrap() - crossing as f64 / edges.len() as f64).abs() < 1e-12);
        assert_eq!(record["fingerprint"], fingerprint(&Vec::from_iter(edges.clone())));
        assert_eq!(record["membership_checksum"], fingerprint(&Vec::from_iter(communities.clone())));
        assert_eq!(record["communities"], BTreeSet::from_iter(communities.values()).len());
        assert!(record["added"] == added.len() && record["moved"] == moved.len());

        assert_eq!(reader.next().unwrap().unwrap().number, step as u64);
        assert!(reader.communities().iter().map(|&own| own as usize + 1).eq(communities.values().copied()));
        // The reader loads the edges late, and follows them from there.
        if step > 3 {
            let from_one = reader.edges(&()).unwrap().into_iter().map(|[u, v]| (u as usize + 1, v as usize + 1));
            assert!(from_one.eq(edges.iter().copied()));
        }
    }
    assert!(reader.next().is_none());
    let events = here.read("run/events.tsv");
    assert!(events.starts_with("step\tevent\tcommunity\tother\n1\tsplit\t"), "{events}");
    assert!(["merge", "birth", "death"].iter().all(|kind| events.contains(kind)));
    assert_eq!(here.succeed("check run --json --plot plot.svg").json()["steps"], 8);
    assert!(here.read("plot.svg").contains("Community sizes through time"));
    assert!(RunSteps::open(&here.path("plain"), &()).unwrap_err().to_string().contains("no steps"));
}

#[test]
fn no_thread_count_or_scratch_folder_changes_a_byte() {
    let here = Sandbox::new();
    // A step's edges fill several pieces.
    let flags = "generate -n 60k --max-degree 50 --max-size 2000 --steps 2 --moves 0.1 --splits 2 --seed 1";
    here.succeed(&format!("{flags} -j 1 -o one"));
    here.succeed(&format!("{flags} -j 5 --scratch work --memory 500MB -o five"));
    assert!(tree(&here.path("one")) == tree(&here.path("five")));
    assert!(here.manifest("one")["steps"][0]["added"].as_u64() > Some(1 << 15));
    here.succeed("check one -j 3");
    let unwritten = here.succeed(&format!("{flags} --no-output --json"));
    assert_eq!(unwritten.json()["steps"], here.manifest("one")["steps"]);
    assert!(unwritten.stderr.contains("new edges"), "{}", unwritten.stderr);

    let bytes = tree(&here.path("one/steps")).values().map(Vec::len).sum::<usize>() as f64;
    let disk = |flags: &str| here.succeed(&format!("{flags} --dry-run --json")).json()["disk"].as_f64().unwrap();
    let expected = disk(&flags.replace("--steps 2", "--steps 4")) - disk(flags);
    assert!((0.7..1.4).contains(&(expected / bytes)), "{expected} for {bytes}");
}

#[test]
fn every_format_holds_the_same_steps() {
    let here = Sandbox::new();
    generate(&here, "--steps 3 -o tsv");
    let expected = read_steps(&here, "tsv");
    for (flags, files) in [
        ("--format csv --compress gzip --first-id 0", "added.csv.gz moved.tsv removed.csv.gz"),
        ("--compress zstd --parts 2", "added.tsv.zst moved.tsv removed.tsv.zst"),
        ("--format npy", "added.npy moved.tsv removed.npy"),
        ("--format parquet --first-id 1", "added.parquet moved.tsv removed.parquet"),
        ("--format metis --compress gzip", "added.tsv moved.tsv removed.tsv"),
        ("--format csr", "added.tsv moved.tsv removed.tsv"),
        ("--format none", "moved.tsv"),
    ] {
        generate(&here, &format!("--steps 3 {flags} -o run --force"));
        assert_eq!(here.list("run/steps/3").join(" "), files);
        assert!(read_steps(&here, "run") == expected, "{flags}");
        here.succeed("check run");
        // A step may change nothing.
        here.succeed(&format!("generate {FIRST} --steps 1 --moves 0 {flags} -o still --force"));
        assert!(read_steps(&here, "still")[0].added.is_empty());
        here.succeed("check still");
    }
}

#[test]
fn deleted_steps_are_regenerated_for_a_reader_and_reported_by_a_check() {
    let here = Sandbox::new();
    generate(&here, "--steps 3 -o run");
    let last_edges = || {
        let mut reader = RunSteps::open(&here.path("run"), &()).unwrap();
        assert_eq!(reader.by_ref().map(Result::unwrap).count(), 3);
        reader.edges(&()).unwrap()
    };
    let expected = (read_steps(&here, "run"), last_edges());
    for file in ["edges.tsv", "steps/2/added.tsv"] {
        fs::remove_file(here.path(&format!("run/{file}"))).unwrap();
        assert!((read_steps(&here, "run"), last_edges()) == expected);
        here.run("check run").assert_ends(1, &format!("{file}: is in the manifest, but missing"));
    }
}

#[test]
fn a_check_names_the_step_and_the_file_that_were_edited() {
    let here = Sandbox::new();
    generate(&here, "--steps 4 -o run");
    let line =
        |file: &str, place: usize| here.read(&format!("run/{file}")).lines().nth(place).unwrap().to_owned() + "\n";
    let [removed, added, moved] = ["removed", "added", "moved"].map(|name| format!("steps/3/{name}.tsv"));
    let first_two = line(&added, 0) + &line(&added, 1);
    let (mover, target) = here.pairs(&format!("run/{moved}"))[0];
    let event = here.read("run/events.tsv").lines().find(|line| line.starts_with("3\tmerge")).unwrap().to_owned();
    let sides: Vec<&str> = event.split('\t').skip(2).collect();
    let record = &here.manifest("run")["steps"][2];
    let whole = |file: &str| here.read(&format!("run/{file}"));
    for (file, old, new, complaint) in [
        (&*removed, whole(&removed), whole(&added), "steps/3/removed.tsv: step 3 removes the edge"),
        (&added, whole(&added), whole(&removed), "steps/3/added.tsv: step 3 adds the edge"),
        (&added, line(&added, 0), "1\t2\n".to_owned(), "steps/3/added.tsv"),
        (&added, line(&added, 0), String::new(), "steps/3/added.tsv: has"),
        (&added, line(&added, 0), "1\t1\n".to_owned(), "steps/3/added.tsv:1: the pair 1 1 is a loop"),
        (&added, line(&added, 0), "1\t9999\n".to_owned(), "steps/3/added.tsv:1: the pair 1 9999 names"),
        (&added, first_two, line(&added, 1) + &line(&added, 0), "steps/3/added.tsv:2:"),
        (&moved, line(&moved, 0), format!("{mover}\t1\n"), "steps/3/moved.tsv"),
        (&moved, line(&moved, 0), format!("{mover}\t{}\n", target + 9_000), "steps/3/moved.tsv:1: moves vertex"),
        ("events.tsv", format!("{event}\n"), String::new(), "events of step 3"),
        ("events.tsv", event.clone(), format!("3\tmerge\t{}\t{}", sides[1], sides[0]), "events.tsv: in step 3"),
        ("events.tsv", whole("events.tsv"), whole("events.tsv") + "4\tdeath\t2\t\n", "is past the events"),
        ("manifest.json", record["mixing"].to_string(), "0.9".to_owned(), "mixing of step 3"),
        ("manifest.json", record["fingerprint"].to_string(), "\"0\"".to_owned(), "gives step 3 the fingerprint"),
        ("manifest.json", "\"steps\": 4".to_owned(), "\"steps\": 5".to_owned(), "the 5 steps"),
    ] {
        let sound = whole(file);
        here.write(&format!("run/{file}"), &sound.replacen(&old, &new, 1));
        here.run("check run").assert_ends(1, complaint);
        // Only a check measures the mixing.
        let read = RunSteps::open(&here.path("run"), &()).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        assert_eq!(read.is_ok(), complaint.contains("mixing"), "{complaint}");
        here.write(&format!("run/{file}"), &sound);
    }
    here.succeed("check run");
}

#[test]
fn force_replaces_the_steps_and_no_file_of_the_user_s() {
    let here = Sandbox::new();
    generate(&here, "--steps 5 -o run");
    here.run(&format!("generate {FIRST} --steps 2 -o run")).assert_ends(2, "--force");
    generate(&here, "--steps 2 -o short");
    generate(&here, "--steps 2 -o run --force");
    assert!(tree(&here.path("run")) == tree(&here.path("short")));
    assert_eq!(here.list("run/steps"), ["1", "2"]);

    here.write("run/steps/2/notes", "mine");
    here.succeed(&format!("generate {FIRST} -o run --force"));
    assert!(tree(&here.path("run/steps")).keys().eq(["2/notes"]) && !here.path("run/events.tsv").exists());
    here.succeed(&format!("generate {FIRST} -o short --force"));
    here.write("short/steps", "mine");
    here.run(&format!("generate {FIRST} --steps 2 -o short --force")).assert_ends(2, "steps: is in the way");
}

#[test]
fn what_cannot_be_done_is_said() {
    let here = Sandbox::new();
    here.run("generate -n 1k --steps 2 -o -").assert_ends(2, "--steps needs a folder");
    here.run("generate -n 1k --steps 200k -o run").assert_ends(2, "at most 100000");
    here.run("generate -n 10M --steps 2 --memory 700MB --scratch work -o run").assert_ends(2, "--memory");
    assert!(here.list(".").is_empty());

    let flags = "-n 1k --min-size 50 --max-size 90 --steps 2 --splits 1 --seed 1";
    here.run(&format!("generate {flags} -q -o run")).assert_ends(0, "2 of 2 splits were skipped");
    assert!(here.manifest("run")["warnings"].to_string().contains("splits were skipped"));
    here.run(&format!("sweep {flags} -o grid")).assert_ends(0, "splits were skipped");
}

#[test]
fn a_sweep_s_points_share_their_first_steps_and_resume() {
    let here = Sandbox::new();
    here.succeed("sweep -n 1k --seed 1 -o grid");
    here.succeed("sweep -n 1k --steps 2,4 -o grid");
    let [plain, short, long] = ["", "_steps-2", "_steps-4"].map(|steps| format!("grid/n-1000{steps}_xi-0.2_r1"));
    assert_eq!(here.manifest(&plain)["fingerprint"], here.manifest(&long)["fingerprint"]);
    assert!(read_steps(&here, &short) == read_steps(&here, &long)[..2]);

    fs::remove_dir_all(here.path(&format!("{long}/steps"))).unwrap();
    assert_eq!(here.succeed("sweep -n 1k --steps 2,4 -o grid --dry-run --json").json()["finished"], 2);
    here.succeed("sweep -n 1k --steps 2,4 -o grid --force");
    here.succeed("check grid");
}

#[cfg(unix)]
#[test]
fn a_signal_between_steps_leaves_the_earlier_run_whole() {
    use rustix::process::{Pid, Signal, kill_process};

    let here = Sandbox::new();
    generate(&here, "--steps 2 -o run");
    let earlier = tree(&here.path("run"));
    let mut command = here.command(&format!("generate {FIRST} --steps 100k -o run --force"));
    let mut child = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    while !here.list("run").iter().any(|name| here.path(&format!("run/{name}/steps/3")).exists()) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    crate::sandbox::Finished::from(child.wait_with_output().unwrap()).assert_ends(130, "interrupted");
    assert!(tree(&here.path("run")) == earlier);
}
