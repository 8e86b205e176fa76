//! `commands.sh`, run by a real shell in another folder.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use serde_json::Value;

use crate::import::with_network;
use crate::sandbox::{Finished, Sandbox};
use crate::sources::detect;

const ALONE: &str = "alone=seq {vertices}";

/// Runs a folder's script in a new sandbox, which has only these of the first one's files. The script must succeed.
fn rerun(here: &Sandbox, folder: &str, files: &[&str]) -> Sandbox {
    let (elsewhere, finished) = try_rerun(here, folder, files);
    finished.assert_ends(0, "");
    elsewhere
}

/// Runs a folder's script in a new sandbox with these files, however it ends.
fn try_rerun(here: &Sandbox, folder: &str, files: &[&str]) -> (Sandbox, Finished) {
    let elsewhere = Sandbox::new();
    for file in files {
        elsewhere.write(file, &here.read(file));
    }
    let programs = Sandbox::new();
    symlink(here.command("").get_program(), programs.path("abcd")).unwrap();
    let path = format!("{}:{}", programs.path("").display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-e").arg(here.path(folder).join("commands.sh")).current_dir(elsewhere.path("")).env("PATH", path);
    (elsewhere, shell.output().unwrap().into())
}

/// What a study's rows say, but for the costs.
fn results(here: &Sandbox, folder: &str) -> Vec<[Value; 6]> {
    let output = here.command("score --json").arg(here.path(folder)).output().unwrap();
    let rows: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    assert!(!rows.is_empty());
    rows.iter()
        .map(|row| ["folder", "seed", "mixing", "detector", "clusters", "ari"].map(|key| row[key].clone()))
        .collect()
}

fn commands(here: &Sandbox, folder: &str) -> Vec<String> {
    let script = here.read(&format!("{folder}/commands.sh"));
    script.lines().filter_map(|line| line.strip_suffix(" || exit_code=$?")).map(str::to_owned).collect()
}

#[test]
fn the_script_has_the_drawn_seed_the_folders_name_and_each_command_once() {
    let here = Sandbox::new();
    here.write("base.toml", "gamma = 2.2\n");
    for flags in ["", "-q -j 1 --force"] {
        here.succeed(&format!("sweep -n 200 --xi 0.1:0.3:0.1 --config base.toml -o deep/grid/ {flags}"));
    }
    std::thread::scope(|scope| {
        for shard in 1..=4 {
            let here = &here;
            scope.spawn(move || detect(here, &format!("deep/grid --timeout 1m --shard {shard}/4"), ALONE));
            scope.spawn(move || detect(here, "deep/grid", &format!("d{shard}=seq {{vertices}}")));
        }
    });
    detect(&here, "deep/grid --timeout=1m --force --quiet", ALONE);
    let seed = serde_json::from_str::<Value>(&here.read("deep/grid/sweep.json")).unwrap()["base_seed"].clone();
    let commands = commands(&here, "deep/grid");
    assert_eq!(commands.len(), 6, "{commands:?}");
    let sweep = format!("abcd sweep --vertices 200 --xi 0.1:0.3:0.1 --config base.toml --seed {seed} -o \"$folder\"");
    assert_eq!(commands[0], sweep);
    assert_eq!(commands[5], "abcd detect \"$folder\" 'alone=seq {vertices}' --timeout 1m --force");
    assert!(here.read("deep/grid/commands.sh").contains("# Needs: \"base.toml\"\n"));
    assert_eq!(results(&rerun(&here, "deep/grid", &["base.toml"]), "grid"), results(&here, "deep/grid"));
}

#[test]
fn names_and_commands_stay_text() {
    let here = Sandbox::new();
    let folder = "-it's a\n\n$(touch made) `grid`";
    assert!(here.command("sweep -n 200").arg(format!("--output={folder}")).output().unwrap().status.success());
    let detector = "-my $HOME's=sh -c 'true \"$(echo)\"\n\nseq $0' {vertices}";
    assert!(here.command("detect --").args([folder, detector]).output().unwrap().status.success());
    let elsewhere = rerun(&here, folder, &[]);
    assert_eq!(elsewhere.list(""), [folder]);
    assert_eq!(results(&elsewhere, folder), results(&here, folder));
    let script = format!("{folder}/commands.sh");
    assert_eq!(elsewhere.read(&script), here.read(&script));
}

#[test]
fn a_sweep_that_was_extended_replaced_and_renamed_is_given_again() {
    let here = Sandbox::new();
    here.succeed("sweep -n 200 --seed 1 -o first");
    detect(&here, "first", ALONE);
    fs::rename(here.path("first"), here.path("grid")).unwrap();
    here.succeed("sweep -n 200,300 --seed 2 --format metis --force -o grid");
    detect(&here, "grid/n-300_xi-0.2_r1", "one=seq {vertices}");
    assert_eq!(results(&rerun(&here, "grid", &[]), "grid"), results(&here, "grid"));
}

#[test]
fn a_study_over_several_folders_joins_their_scripts() {
    let here = with_network();
    here.succeed("import edges.txt labels.txt -o study/net");
    here.succeed("fit edges.txt labels.txt --repeats 2 -o study/twins");
    here.succeed("generate -n 200 --avg-degree 8 --mu 0.3 --connected --format npy -o study/lone");
    detect(&here, "study", ALONE);
    assert_eq!(commands(&here, "study").len(), 6);
    here.succeed("sweep -n 200 -o study/later");
    for source in ["later", "lone"] {
        detect(&here, &format!("study/{source}"), "other=seq {vertices}");
    }
    let files = ["edges.txt", "labels.txt"];
    assert_eq!(results(&rerun(&here, "study", &files), "study"), results(&here, "study"));
    assert_eq!(results(&rerun(&here, "study/twins", &files), "twins"), results(&here, "study/twins"));
}

#[test]
fn a_missing_build_is_said_and_a_users_own_script_is_left_alone() {
    let here = Sandbox::new();
    here.succeed("sweep -n 200 --seed 1 -o grid");
    fs::remove_file(here.path("grid/commands.sh")).unwrap();
    detect(&here, "grid", ALONE);
    assert!(here.read("grid/commands.sh").contains("No command is recorded"));
    here.succeed("sweep -n 200 -o grid");
    assert!(!here.read("grid/commands.sh").contains("No command is recorded"));
    assert_eq!(results(&rerun(&here, "grid", &[]), "grid"), results(&here, "grid"));

    here.write("grid/commands.sh", "mine\n");
    here.run("sweep -n 200 -o grid").assert_ends(0, "not recorded");
    assert_eq!(here.read("grid/commands.sh"), "mine\n");
}

#[test]
fn a_folder_is_built_after_the_one_that_it_reads_however_that_was_named() {
    let here = with_network();
    here.succeed("import edges.txt labels.txt -o deep/study/real");
    here.succeed("sweep -n 200 --seed 1 -o deep/study/swept");
    here.succeed("fit deep/study/real --repeats 2 -o deep/study/b");
    here.succeed("sweep --degrees deep/study/swept/n-200_xi-0.2_r1/degrees.tsv -o deep/study/c");
    let twin = here.list("deep/study/b").into_iter().find(|name| name.ends_with("_r1")).unwrap();
    let mut import = here.command(&format!("import b/{twin} -o a"));
    assert!(import.current_dir(here.path("deep/study")).output().unwrap().status.success());
    detect(&here, "deep/study", ALONE);
    let elsewhere = rerun(&here, "deep/study", &["edges.txt", "labels.txt"]);
    assert_eq!(results(&elsewhere, "study"), results(&here, "deep/study"));
}

#[test]
fn a_failure_stops_nothing_else_and_gives_the_exit_code() {
    let here = with_network();
    here.succeed("import edges.txt labels.txt -o study/a");
    here.succeed("sweep -n 200 -o study/b");
    here.run("detect study crash=false").assert_ends(1, "never succeeded");
    detect(&here, "study", ALONE);
    let (elsewhere, finished) = try_rerun(&here, "study", &["edges.txt", "labels.txt"]);
    finished.assert_ends(1, "never succeeded");
    assert_eq!(results(&elsewhere, "study"), results(&here, "study"));

    let here = with_network();
    here.succeed("import edges.txt labels.txt -o study/a");
    here.succeed("sweep -n 200 -o study/b");
    detect(&here, "study", ALONE);
    let (elsewhere, finished) = try_rerun(&here, "study", &[]);
    finished.assert_ends(2, "labels.txt");
    assert_eq!(results(&elsewhere, "study/b"), results(&here, "study/b"));
}

#[test]
fn a_force_that_changed_the_results_is_given_again() {
    let here = Sandbox::new();
    here.succeed("sweep -n 200 -o grid");
    let slow = "slow=sh -c 'sleep 0.3; seq 200'";
    detect(&here, "grid", slow);
    for flags in ["--force", ""] {
        here.command(&format!("detect grid --timeout 0.01 {flags}")).arg(slow).output().unwrap();
    }
    let (elsewhere, _) = try_rerun(&here, "grid", &[]);
    assert_eq!(elsewhere.succeed("score grid --json").json()[0]["status"], "timeout");
}

#[test]
fn a_replaced_run_keeps_its_detections_as_long_as_their_attempts_count() {
    let here = with_network();
    here.write("other.txt", &here.read("labels.txt").replace("Gus z", "Gus x"));
    here.succeed("import edges.txt labels.txt -o study/net");
    here.succeed("generate -n 200 --seed 1 -o study/lone");
    detect(&here, "study", ALONE);
    here.succeed("import edges.txt other.txt -o study/net --force");
    here.succeed("generate -n 200 --seed 1 --format csv -o study/lone --force");
    detect(&here, "study", "other=seq {vertices}");
    assert_eq!(results(&here, "study").len(), 4);
    assert_eq!(results(&rerun(&here, "study", &["edges.txt", "other.txt"]), "study"), results(&here, "study"));

    here.write("more.txt", &(here.read("edges.txt") + "Ann Flo\n"));
    here.succeed("import more.txt other.txt -o study/net --force");
    assert_eq!(commands(&here, "study/net"), ["abcd import more.txt other.txt -o \"$folder\""]);
}
