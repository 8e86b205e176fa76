//! Calls that were written for LFR's programs.

use crate::sandbox::Sandbox;

const LAWS: &str = "-N 1000 -k 15 -maxk 40 -minc 20 -maxc 50";
const OURS: &str =
    "-n 1000 --gamma 2 --beta 1 --avg-degree 15 --max-degree 40 --min-size 20 --max-size 50 --order random";

/// The lines of an edge list, each also from its other end, sorted.
fn both_ways(text: &str) -> String {
    let mut rows = Vec::new();
    for line in text.lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let [u, v] = [0, 1].map(|end| cells[end].parse::<u32>().unwrap());
        let weight = cells.get(2).map(|weight| format!("\t{weight}")).unwrap_or_default();
        rows.extend([(u, v, weight.clone()), (v, u, weight)]);
    }
    rows.sort();
    rows.iter().map(|(u, v, weight)| format!("{u}\t{v}{weight}\n")).collect()
}

#[test]
fn each_program_gives_the_graph_of_our_own_command() {
    let one = [("community.dat", "communities.tsv")];
    let two =
        [("community_first_level.dat", "communities.tsv"), ("community_second_level.dat", "macro-communities.tsv")];
    for (theirs, ours, truths) in [
        ("./benchmark -mu 0.3", "--mu 0.3 --local --exact-mixing", &one[..]),
        ("benchmark -muw 0.2", "--mu 0.2 --local --exact-mixing --weight-mu 0.2", &one),
        (
            "benchmark -muw 0.1 -mut 0.4 -beta 1",
            "--mu 0.4 --local --exact-mixing --weight-mu 0.1 --strength-exponent 1",
            &one,
        ),
        (
            "hbenchmark -mu1 0.1 -mu2 0.2 -minC 100 -maxC 300",
            "--mu 0.3 --macro-mu 0.1 --macro-min-size 100 --macro-max-size 300",
            &two,
        ),
    ] {
        let here = Sandbox::new();
        here.run(&format!("compat {theirs} {LAWS}")).assert_ends(0, "ABCD graph");
        here.succeed(&format!("generate {OURS} {ours} --seed 21111983 -o run"));
        assert!(here.read("network.dat") == both_ways(&here.read("run/edges.tsv")), "{theirs}");
        for (file, own) in truths {
            assert!(here.read(file) == here.read(&format!("run/{own}")).replace('\n', " \n"), "{file}");
        }
        assert_eq!(here.read("time_seed.dat"), "21111984\n");
    }
}

#[test]
fn a_file_has_more_flags_and_the_last_setting_wins() {
    let here = Sandbox::new();
    here.write("flags.dat", "-N 500\t-k 10\r\n-maxk 30\n-mu 0.1 # a remark\n");
    here.write("time_seed.dat", " 41\n");
    here.run("compat benchmark -N 900 -f flags.dat -mu 0.3").assert_ends(0, "asked: 0.3 in each");
    assert_eq!((here.read("community.dat").lines().count(), &*here.read("time_seed.dat")), (500, "42\n"));
}

#[test]
fn what_is_refused_leaves_no_file_and_its_nearest_command_works() {
    let here = Sandbox::new();
    for flags in ["-on 100 -om 3", "-C 0.5", "-sup", "-inf", "-rand"] {
        let refused = here.run(&format!("compat benchmark {LAWS} -mu 0.3 {flags}"));
        refused.assert_ends(2, flags.split(' ').next().unwrap());
        let nearest = refused.stderr.lines().last().unwrap().trim().strip_prefix("abcd ").unwrap();
        assert!(nearest.contains("--overlap 1.2") == flags.starts_with("-on"), "{nearest}");
        Sandbox::new().succeed(nearest);
    }
    for (call, mention) in [
        ("benchmark -N 1000 -k 15 -mu 0.3", "-maxk is missing"),
        ("benchmark -N 1000 -k 15 -maxk 40", "-mu is missing"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu 2", "-mu is 2"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu", "-mu lacks its value"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu1 0.1", "hbenchmark"),
        ("benchmark -N 10.5 -k 5 -maxk 8", "whole number"),
        ("benchmark -f none", "cannot be read"),
        ("hbenchmark -N 1000 -k 15 -maxk 40 -mu1 0.1", "-mu2 is missing"),
    ] {
        here.run(&format!("compat {call}")).assert_ends(2, mention);
    }
    assert!(here.list(".").is_empty());
    here.write("loop", "-f loop");
    here.run("compat benchmark -f loop").assert_ends(2, "circle");
    here.write("time_seed.dat", "soon");
    here.run(&format!("compat benchmark {LAWS} -mu 0.3")).assert_ends(2, "time_seed.dat");
}

#[test]
fn the_programs_for_arcs_are_refused_by_their_folder() {
    let here = Sandbox::new();
    for folder in ["directed_networks", "lfr/weighted_directed_nets", "undirected/Directed"] {
        here.run(&format!("compat {folder}/benchmark {LAWS} -mu 0.3")).assert_ends(2, "directed graphs");
    }
    assert!(here.list(".").is_empty());
    std::fs::create_dir(here.path("directed_networks")).unwrap();
    let within = |program: &str| {
        let mut command = here.command(&format!("compat {program} {LAWS} -mu 0.3"));
        command.current_dir(here.path("directed_networks")).output().unwrap().status.code()
    };
    assert_eq!(["./benchmark", "undirected/benchmark"].map(within), [Some(2), Some(0)]);
}

#[test]
fn a_lone_bound_of_the_sizes_gets_a_warning() {
    let here = Sandbox::new();
    let warns = |bounds: &str| {
        here.succeed(&format!("compat benchmark -N 500 -k 10 -maxk 30 -mu 0.3 {bounds}")).stderr.contains("LFR ignores")
    };
    assert_eq!(["", "-minc 20", "-maxc 60", "-minc 20 -maxc 60"].map(warns), [false, true, true, false]);
}

#[test]
fn a_hierarchy_that_misses_its_mixing_gets_a_warning() {
    let small = "-N 120 -k 10 -maxk 10 -minc 10 -maxc 10 -minC 30 -maxC 30 -mu1 0.4 -mu2 0.05";
    Sandbox::new().run(&format!("compat hbenchmark {small}")).assert_ends(0, "-mu1 0.4 and -mu2 0.05 came out at");
    let large = "-N 10000 -k 10 -maxk 30 -minc 50 -maxc 100 -minC 500 -maxC 1000 -mu1 0.1 -mu2 0.2";
    assert!(!Sandbox::new().succeed(&format!("compat hbenchmark {large}")).stderr.contains("warning"));
}
