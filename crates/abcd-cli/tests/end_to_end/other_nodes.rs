//! A shared file system, as a node sees it when another node's locks do not reach it.

use std::fs;

use crate::sandbox::Sandbox;

/// The file of process 7 on another machine, whose tag is `a1`.
const OWNER: &str = ".abcd-owner-a1-1-1-7-1-node-2";

#[test]
fn another_node_s_partial_files_go_only_by_force() {
    let here = Sandbox::new();
    fs::create_dir_all(here.path("run/.abcd-partial-a1")).unwrap();
    here.write(&format!("run/{OWNER}"), "");
    here.write("run/.abcd-partial-a1/edges.tsv", "theirs");
    here.succeed("generate -n 1k -o run --dry-run --force");
    assert_eq!(here.list("run"), [OWNER, ".abcd-partial-a1"]);

    here.run("generate -n 1k -o run").assert_ends(0, "may be live, as process 7 on node-2");
    assert_eq!(here.read("run/.abcd-partial-a1/edges.tsv"), "theirs");
    fs::create_dir(here.path("run/.abcd-whole")).unwrap();
    here.run("generate -n 1k -o run").assert_ends(2, "may be moving a run");
    here.run("generate -n 1k -o run --force").assert_ends(0, "--force removed the partial files");
    assert!(!here.list("run").iter().any(|name| name.starts_with('.')));
}

#[test]
fn a_dry_run_makes_no_folder_and_still_refuses() {
    let here = Sandbox::new();
    here.succeed("generate -n 1k -o a/run --scratch b/work --dry-run");
    here.succeed("sweep -n 1k -o c/grid --dry-run");
    assert!(here.list(".").is_empty());
    here.succeed("generate -n 1k -o run");
    here.run("generate -n 1k -o run --dry-run").assert_ends(2, "--force");
    here.run("generate -n 1k -o run/edges.tsv/run --dry-run").assert_ends(2, "cannot write");
    here.run("generate -n 1k --scratch run/edges.tsv --dry-run").assert_ends(2, "--scratch");
}

#[test]
#[cfg(unix)]
fn another_node_s_scratch_files_are_taken_only_by_their_seed_and_force() {
    let here = Sandbox::new();
    let command = "generate -n 20k --scratch work --force --json -o run";
    // The results fit this limit on a file's size, and the edges do not.
    here.run_limited("-f 1000", &format!("{command} --seed 5")).assert_ends(1, "edges.tsv");
    let theirs = format!("work/{}", here.list("work")[0]);
    here.write(&format!("{theirs}/{OWNER}"), "");
    let files = here.list(&theirs);

    let unseeded = here.run(command);
    unseeded.assert_ends(0, "give --seed 5 and --force");
    assert_ne!(unseeded.json()["parameters"]["seed"], 5);
    let beside = here.run("generate -n 20k --scratch work --seed 5 --json --no-output");
    beside.assert_ends(0, "is left alone");
    assert_eq!(here.list(&theirs), files);

    let resumed = here.run(&format!("{command} --seed 5"));
    resumed.assert_ends(0, "resuming");
    assert_eq!(resumed.json()["fingerprint"], beside.json()["fingerprint"]);
    assert!(here.list("work").is_empty());
}
