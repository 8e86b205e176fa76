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
        ("./my_lfr -mu 0.3 -on 100 -om 1 -C 0.3", "--mu 0.3 --local --exact-mixing --clustering-coefficient 0.3", &one),
        (
            "renamed -mu1 0.1 -mu2 0.2 -minC 100 -maxC 300",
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
    for (call, mention) in [
        ("benchmark -mu 0.3 -sup", "-sup is not"),
        ("benchmark -mu 0.3 -inf -on 100 -om 2", "-inf is not"),
        ("benchmark -rand", "-rand is not"),
        ("directed/benchmark -mu 0.3 -on 100 -om 3 -C 0.5", "-on is not offered for directed graphs"),
        ("hbenchmark -mu1 0.1 -mu2 0.2 -minC 100 -on 100 -om 3", "two levels are not offered with -on"),
        ("hbenchmark -mu1 0.1 -mu2 0.2 -directed", "two levels are not offered with directed"),
    ] {
        let refused = here.run(&format!("compat {call} {LAWS}"));
        refused.assert_ends(2, mention);
        assert!(!refused.stderr.contains("older"));
        let nearest = refused.stderr.lines().last().unwrap().trim().strip_prefix("abcd ").unwrap();
        Sandbox::new().succeed(&format!("{nearest} --dry-run"));
    }
    for (call, mention) in [
        ("benchmark -N 1000 -k 15 -mu 0.3", "-maxk is missing"),
        ("benchmark -N 1000 -k 15 -maxk 40", "-mu is missing"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu 2", "-mu is 2"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu", "-mu lacks its value"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu1 0.1", "hbenchmark"),
        ("benchmark -N 10.5 -k 5 -maxk 8", "whole number"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu 0.3 -on 1001 -om 2", "-on is 1001"),
        ("benchmark -N 1000 -k 15 -maxk 40 -mu 0.3 -on 10 -om 0", "-om is 0"),
        ("my_lfr 1000", "not one of"),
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
fn a_call_that_stops_says_that_an_older_network_is_still_there() {
    let here = Sandbox::new();
    here.write("network.dat", "old");
    here.write("out.nse", "old");
    for (flags, file) in
        [("-sup", "network.dat"), ("-on 5 -om 900", "network.dat"), ("-x", "network.dat"), ("-name out -x", "out.nse")]
    {
        here.run(&format!("compat benchmark {LAWS} -mu 0.3 {flags}")).assert_ends(2, &format!("older {file} is still"));
        assert_eq!(here.read(file), "old");
    }
}

/// The numbers of each line.
fn lines(text: &str) -> Vec<Vec<f64>> {
    let numbers = |line: &str| line.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
    text.lines().filter(|line| !line.starts_with('#')).map(numbers).collect()
}

/// Each histogram's title, and its mean.
fn means(statistics: &str) -> Vec<(String, f64)> {
    let mean = |section: &str| {
        let (title, rest) = section.split_once('\n').unwrap();
        let rows = lines(rest);
        assert!((rows.iter().map(|row| row[1]).sum::<f64>() - 1.0).abs() < 1e-5, "{title}");
        (title.split(" (").next().unwrap().to_owned(), rows.iter().map(|row| row[0] * row[1]).sum())
    };
    statistics.split("\n\n").map(mean).collect()
}

#[test]
fn overlap_gives_the_graph_of_our_own_command_and_its_statistics() {
    let here = Sandbox::new();
    here.succeed(&format!("compat benchmark {LAWS} -mu 0.3 -on 70.00000000000001 -om 3"));
    here.succeed(&format!(
        "generate {OURS} --mu 0.3 --exact-mixing --shared-vertices 7% --shared-by 3 --seed 21111983 -o run"
    ));
    here.succeed("check run");
    assert!(here.read("network.dat") == both_ways(&here.read("run/edges.tsv")));
    let ours = here.read("run/communities.tsv").replace(['[', ','], "").replace(']', " ");
    let renumbered = |line: &Vec<f64>| [line[0]].into_iter().chain(line[1..].iter().map(|own| own - 1.0)).collect();
    let homes = lines(&here.read("community.dat"));
    assert_eq!(homes, lines(&ours).iter().map(renumbered).collect::<Vec<Vec<f64>>>());

    let ends = lines(&here.read("network.dat"));
    let of = |vertex: f64| &homes[vertex as usize - 1][1..];
    let mixing = |row: &[Vec<f64>]| {
        row.iter().filter(|edge| !of(edge[0]).iter().any(|own| of(edge[1]).contains(own))).count() as f64
            / row.len() as f64
    };
    let mixing = ends.chunk_by(|a, b| a[0] == b[0]).map(|row| (100.0 * mixing(row)).round()).sum::<f64>() / 1e5;
    let communities = here.manifest("run")["communities"].as_f64().unwrap() - 1.0;
    let expected = [ends.len() as f64 / 1e3, 1_140.0 / communities, mixing];
    let found = means(&here.read("statistics.dat"));
    assert!(found.len() == 3 && found.iter().zip(expected).all(|(own, due)| (own.1 - due).abs() < 1e-3), "{found:?}");
}

#[test]
fn a_directed_program_is_known_by_its_path_or_its_flag_and_has_each_arc_once() {
    let builder = abcd_core::Parameters::builder().vertices(1_000).gamma(2.0).avg_degree(15.0).max_degree(40).beta(1.0);
    let builder = builder.min_size(20).max_size(50).order(abcd_core::Order::Random).seed(21_111_983);
    let builder = builder.mu(0.3).local(true).exact_mixing(true).weight_mu(0.3).directed(true);
    let digraph = builder.out_degrees(abcd_core::OutDegrees::Even).build().unwrap();
    let digraph = abcd_core::Digraph::generate(&digraph, &()).unwrap();
    let line = |(u, v)| format!("{}\t{}\t{:.6}\n", u + 1, v + 1, digraph.weight(u, v).unwrap());
    let arcs: String = digraph.arcs().map(line).collect();
    for program in ["lfr/weighted_directed_nets/benchmark", "undirected/Directed/lfr", "benchmark -directed"] {
        let here = Sandbox::new();
        let call = here.succeed(&format!("compat {program} {LAWS} -muw 0.3"));
        assert_eq!(call.stderr.contains("By the program's path"), !program.ends_with("-directed"));
        assert!(here.read("network.dat") == arcs, "{program}");
        let found = means(&here.read("statistics.dat"));
        let titles: Vec<&str> = found.iter().map(|own| &*own.0).collect();
        assert_eq!(titles, ["in-degrees", "out-degrees", "community sizes", "in-mixing", "out-mixing"]);
        assert!((found[4].1 - 0.3).abs() < 0.01, "{found:?}");
    }
    let here = Sandbox::new();
    std::fs::create_dir(here.path("directed_networks")).unwrap();
    let has_arcs = |program: &str| {
        let mut command = here.command(&format!("compat {program} {LAWS} -muw 0.3"));
        assert!(command.current_dir(here.path("directed_networks")).output().unwrap().status.success());
        here.read("directed_networks/statistics.dat").contains("in-degrees")
    };
    assert_eq!(["./benchmark", "undirected/benchmark"].map(has_arcs), [true, false]);
}

#[test]
fn the_fork_s_flags_name_the_files_and_choose_their_form() {
    let here = Sandbox::new();
    let call = |flags: &str| {
        here.write("own.seed", "7");
        here.succeed(&format!("compat lfrbench_udwov {LAWS} -muw 0.2 -on 50 -om 2 -seed own.seed {flags}"));
        assert_eq!(here.read("own.seed"), "8\n");
    };
    call("-name a.1");
    call("-cnl 1 -name sub/b -a 1");
    assert_eq!(here.list("."), ["a.1.nmc", "a.1.nse", "a.1.nst", "own.seed", "sub"]);
    assert_eq!(here.list("sub"), ["b.cnl", "b.nsa", "b.nst"]);
    let once = here.read("a.1.nse");
    let (header, edges) = once.split_once('\n').unwrap();
    let count = edges.lines().count();
    assert_eq!(header, format!("# Nodes: 1000, Edges: {count}, Weighted: 1"));
    assert!(here.read("sub/b.nsa") == format!("# Nodes: 1000, Arcs: {}, Weighted: 1\n{}", 2 * count, both_ways(edges)));
    let mut homes: Vec<Vec<f64>> = (1..=1_000).map(|vertex| vec![vertex.into()]).collect();
    for (members, number) in lines(&here.read("sub/b.cnl")).into_iter().zip(1..) {
        for member in members {
            homes[member as usize - 1].push(number.into());
        }
    }
    assert_eq!(homes, lines(&here.read("a.1.nmc")));
    call("");
    assert!(here.read("network.dat") == once);

    here.succeed(&format!("compat benchmark {LAWS} -mu 0.2 -name c"));
    assert!(here.read("c.nse").lines().next().unwrap().ends_with("Weighted: 0"));
    assert_eq!(here.read("seed.txt"), "21111984\n");
    here.run(&format!("compat benchmark {LAWS} -mu 0.2 -seed 42")).assert_ends(0, "there is no file 42");
}

#[cfg(unix)]
#[test]
fn a_link_with_a_program_s_name_is_that_program() {
    let here = Sandbox::new();
    for (name, mixing, file) in
        [("benchmark", "-mu 0.3", "community.dat"), ("hbenchmark", "-mu1 0.1 -mu2 0.2", "community_second_level.dat")]
    {
        std::os::unix::fs::symlink(here.command("").get_program(), here.path(name)).unwrap();
        let mut command = std::process::Command::new(here.path(name));
        command.args(format!("{LAWS} {mixing}").split(' ')).current_dir(here.path("."));
        assert!(command.output().unwrap().status.success());
        assert_eq!(here.read(file).lines().count(), 1_000);
    }
}

#[test]
fn a_weight_mixing_of_0_or_1_leaves_one_kind_of_edge_the_least_weight() {
    for (weight_mixing, least_share) in [(0, 0.2), (1, 0.8)] {
        let here = Sandbox::new();
        here.succeed(&format!("compat benchmark {LAWS} -mut 0.2 -muw {weight_mixing}"));
        let edges = lines(&here.read("network.dat"));
        let share = edges.iter().filter(|edge| edge[2] == 1e-6).count() as f64 / edges.len() as f64;
        assert!((share - least_share).abs() < 0.005, "{share}");
    }
    let closed = Sandbox::new().succeed("compat benchmark -N 128 -k 16 -maxk 16 -minc 32 -maxc 32 -muw 0");
    assert!(!closed.stderr.contains("mixing of weight"), "{}", closed.stderr);
}

#[test]
fn a_fractional_largest_degree_is_rounded_and_impossible_sizes_are_widened() {
    let network = |flags: &str| {
        let here = Sandbox::new();
        here.succeed(&format!("compat benchmark {LAWS} -mu 0.3 {flags}"));
        here.read("network.dat")
    };
    assert!(network("-maxk 40.5") == network("") && network("-maxk 39.6") == network(""));
    let equal = "compat benchmark -N 1000 -k 10 -maxk 30 -mu 0.3 -minc 100 -maxc 100 -on 50 -om 2";
    Sandbox::new().run(equal).assert_ends(0, "as large as 105");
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

#[test]
fn calls_side_by_side_each_take_a_seed_of_their_own() {
    let here = Sandbox::new();
    let call = |name: u32| here.succeed(&format!("compat benchmark {LAWS} -mu 0.3 -name {name}")).stderr;
    let summaries: Vec<String> = std::thread::scope(|scope| {
        let calls: Vec<_> = (0..8).map(|name| scope.spawn(move || call(name))).collect();
        calls.into_iter().map(|call| call.join().unwrap()).collect()
    });
    for seed in 21_111_983..21_111_991 {
        assert!(summaries.iter().any(|summary| summary.contains(&seed.to_string())), "{seed}: {summaries:?}");
    }
    assert_eq!(summaries.iter().filter(|summary| summary.contains("every new folder")).count(), 1);
}
