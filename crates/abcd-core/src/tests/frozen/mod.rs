//! Stream 1 is frozen: `stream-1.txt` pins the graph of every case.
//!
//! A line there never changes. If one of these tests fails, the change needs a new stream; see the manual's page on
//! reproducibility. To pin a new case, add the line that the failure prints.

mod cases;

use std::process::Command;

use abcd_base::edge::mix;
use cases::Case;

use super::on_route;
use crate::directed::DigraphInternals as _;
use crate::params::ParametersInternals as _;
use crate::tuning::Tuning;
use crate::{Digraph, Graph, Scratch};

const PINS: &str = include_str!("stream-1.txt");

fn hash(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0, |hash, word| mix(hash.wrapping_add(1) ^ word))
}

/// The fingerprint, a hash of the memberships, and a hash of the other numbers that a run folder holds.
fn digest(graph: &Graph) -> String {
    let all = 0..graph.vertex_count();
    let repairs = graph.repairs();
    let mut memberships = 0;
    graph.for_each_membership(all.clone(), |_, list| {
        memberships = hash(list.iter().map(|&community| community.into()).chain([memberships]));
    });
    let counts =
        [repairs.moved_to_background, repairs.background_switchings, repairs.any_edge_switchings, repairs.trails];
    let figures =
        [graph.xi(), Some(graph.mixing()), graph.overlap(), graph.rho(), graph.macro_xi(), graph.macro_mixing()]
            .into_iter()
            .flatten();
    let reals = graph.degrees(all).into_iter().chain(graph.community_xi().iter().copied()).chain(figures);
    let sizes = graph.sizes().iter().chain(graph.primary_sizes()).map(|&size| size.into());
    format!(
        "{:016x} {memberships:016x} {:016x}",
        graph.fingerprint(),
        hash(
            reals
                .map(f64::to_bits)
                .chain(sizes)
                .chain(counts)
                .chain(graph.macro_checksum())
                .chain(graph.weight_checksum())
        )
    )
}

fn assert_pinned(lines: impl Iterator<Item = String>) {
    let strays: Vec<_> = lines.filter(|line| !PINS.lines().any(|pinned| pinned == line)).collect();
    assert!(strays.is_empty(), "these are not in stream-1.txt:\n{}\n", strays.join("\n"));
}

fn in_memory(Case { name, builder, route }: Case) -> String {
    let parameters = on_route(builder, route).unwrap();
    if parameters.directed() {
        return format!("{} {name}", digest(Digraph::generate(&parameters, &()).unwrap().rows()));
    }
    format!("{} {name}", digest(&parameters.generate().unwrap()))
}

#[test]
fn small_graphs_are_pinned() {
    assert_pinned(cases::small().into_iter().map(in_memory));
}

#[test]
fn large_graphs_are_pinned() {
    assert_pinned(cases::large().into_iter().map(in_memory));
}

#[test]
#[ignore = "it takes 10 GB of memory"]
fn huge_graphs_are_pinned() {
    assert_pinned(cases::huge().into_iter().map(in_memory));
}

#[test]
fn scratch_files_give_the_same_pins() {
    let here = tempfile::tempdir().unwrap();
    assert_pinned(cases::small().into_iter().filter_map(|Case { name, builder, route }| {
        let parameters = on_route(builder, route).ok().filter(|parameters| parameters.cover_depth().is_none())?;
        let scratch = Scratch::open(here.path(), &parameters, None).unwrap();
        let found = if parameters.directed() {
            digest(Digraph::generate_on(&scratch, &()).unwrap().rows())
        } else {
            digest(&scratch.generate(&()).unwrap())
        };
        scratch.remove().unwrap();
        Some(format!("{found} {name}"))
    }));
}

/// A process chooses its vector instructions once, so this test runs the others in new processes.
#[test]
fn narrower_vectors_and_other_thread_counts_give_the_same_pins() {
    for (width, threads) in [("portable", "1"), ("avx2", "5")] {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        tests.args(["small_graphs_are_pinned", "large_graphs_are_pinned"]);
        let output = tests.env("ABCD_VECTORS", width).env("RAYON_NUM_THREADS", threads).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains(" 2 passed"), "{width}: {report}");
    }
}

#[test]
fn what_only_huge_graphs_would_show_is_pinned() {
    let tasks = (0..88).map(|step| Tuning::STANDARD.task_cost((0..step).fold(1.0, |cost, _| cost * 1.4)));
    // A change in a last bit of these changes few graphs, but it changes some.
    let functions = (1..20_000).map(|step| f64::from(step) / 97.0).flat_map(|x| {
        let small = x / 256.0;
        let large = x * x * x;
        [
            libm::exp(-x),
            libm::expm1(small - 0.4),
            libm::log(large),
            libm::log1p(small),
            libm::lgamma(x),
            libm::pow(large, -small),
        ]
    });
    let hashes = [("task sizes", hash(tasks.map(f64::to_bits))), ("libm", hash(functions.map(f64::to_bits)))];
    assert_pinned(hashes.into_iter().map(|(name, hash)| format!("{hash:016x} {name}")));
}

#[test]
fn every_pin_has_one_case() {
    let cases = [cases::small(), cases::large(), cases::huge()].into_iter().flatten().map(|case| case.name);
    let mut names: Vec<_> = cases.chain(["task sizes", "libm"].map(str::to_owned)).collect();
    let name = |line: &str| {
        line.split(' ')
            .skip_while(|word| word.len() == 16 && u64::from_str_radix(word, 16).is_ok())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut pinned: Vec<_> = PINS.lines().map(name).collect();
    names.sort();
    pinned.sort();
    assert_eq!((crate::STREAM, names), (1, pinned));
}
