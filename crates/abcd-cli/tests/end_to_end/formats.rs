//! Every format holds the same graph, in bytes that do not depend on the threads.

use std::fs;
use std::process::Stdio;

use crate::sandbox::{Finished, Sandbox};

pub const LAYOUTS: [&str; 12] = [
    "tsv --compress gzip --parts 3",
    "csv --first-id 0",
    "csv --compress zstd --parts 2",
    "metis",
    "metis --compress gzip",
    "mtx",
    "graphml",
    "graphml --compress zstd --first-id 0",
    "npy",
    "npy --parts 5 --first-id 1",
    "parquet",
    "parquet --parts 3",
];

#[test]
fn every_layout_holds_the_same_graph_on_any_thread_count() {
    let here = Sandbox::new();
    let graph = "generate -n 80k --model chung-lu --min-degree 2 --seed 1 --force";
    here.succeed(&format!("{graph} -o plain"));
    let report = here.succeed("check plain --json").json();
    let plain = abcd_io::read_run(&here.path("plain")).unwrap();
    assert_ne!(report["isolated_vertices"], 0);
    for layout in LAYOUTS {
        here.succeed(&format!("{graph} --format {layout} -j 1 -o one"));
        here.succeed(&format!("{graph} --format {layout} -j 3 -o three"));
        let bytes = |run| here.list(run).into_iter().map(|name| fs::read(here.path(run).join(name)).unwrap()).collect();
        let [one, three]: [Vec<_>; 2] = ["one", "three"].map(bytes);
        assert!(one == three, "{layout}");
        assert_eq!(here.succeed("check one --json").json(), report, "{layout}");
        let run = abcd_io::read_run(&here.path("one")).unwrap();
        assert!(run.edges == plain.edges && run.communities == plain.communities, "{layout}");
    }
}

#[test]
fn parts_and_standard_output_join_to_the_single_file() {
    let here = Sandbox::new();
    here.succeed("generate -n 1k --seed 1 -o whole");
    here.succeed("generate -n 1k --seed 1 --parts 4 -o split");
    let parts = [0, 1, 2, 3].map(|part| here.read(&format!("split/edges-0000{part}.tsv")));
    let whole = here.read("whole/edges.tsv");
    assert!(parts.concat() == whole && parts.iter().all(|part| part.len() > whole.len() / 8));
    assert!(here.succeed("generate -n 1k --seed 1 -o -").stdout == whole);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let here = Sandbox::new();
    for layout in ["tsv", "metis --compress zstd", "parquet"] {
        let mut command = here.command(&format!("generate -n 30k --seed 1 --format {layout} -o -"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        Finished::from(child.wait_with_output().unwrap()).assert_ends(0, "");
    }
}

#[test]
fn damage_is_caught_in_every_layout() {
    let here = Sandbox::new();
    for layout in LAYOUTS {
        here.succeed(&format!("generate -n 1k --seed 1 --format {layout} --force -o run"));
        let path = here.path("run").join(here.manifest("run")["files"][0].as_str().unwrap());
        let whole = fs::read(&path).unwrap();
        let mut flipped = whole.clone();
        flipped[whole.len() / 2] ^= 1;
        for damaged in [&flipped[..], &whole[..whole.len() - 3], &whole[1..], &[]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(here.run("check run").code, Some(1), "{layout}");
            assert!(abcd_io::read_run(&here.path("run")).is_err(), "{layout}");
        }
    }
}

#[test]
fn senseless_combinations_are_refused_by_name() {
    let here = Sandbox::new();
    for (flags, named) in [
        ("--format metis --multigraph -o run", "--multigraph"),
        ("--format mtx --first-id 0 -o run", "--first-id"),
        ("--format graphml --parts 2 -o run", "--parts"),
        ("--format npy --compress gzip -o run", "--compress"),
        ("--parts 0 -o run", "--parts"),
        ("--parts 2 -o -", "--parts"),
        ("--json -o -", "--json"),
    ] {
        here.run(&format!("generate -n 1k {flags}")).assert_ends(2, named);
        assert!(here.list(".").is_empty(), "{flags} left files");
    }
}

#[test]
fn a_format_of_rows_refuses_what_it_cannot_hold() {
    let here = Sandbox::new();
    for (flags, named) in [
        ("-n 100 --format sg --weight-mu 0.2 -o run", "cannot hold the weights of --weight-mu"),
        ("-n 3G --max-degree 5 --format sg -o run", "at most 2147483647 vertices"),
        ("-n 100 --format networkit --multigraph -o run", "repeated edges"),
        ("-n 100 --format parhip --first-id 1 -o run", "counts from 0"),
        ("-n 100 --format csr --parts 2 -o run", "--parts"),
        ("-n 100 --format csr --edge-sizes 0,1 -o run", "choose tsv, hif or hmetis"),
        ("-n 100 --format csr -o -", "a second file"),
        ("-n 100 --format none -o -", "no file of edges"),
    ] {
        here.run(&format!("generate {flags}")).assert_ends(2, named);
        assert!(here.list(".").is_empty(), "{flags} left files");
    }
}
