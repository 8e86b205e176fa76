//! Stream 1 is frozen: `stream-1.txt` pins the hypergraph of every case, with the order of its edges.
//!
//! A line there never changes. To pin a new case, add the line that the failure prints.

use abcd_base::edge::hyperedge_hash;
use abcd_core::internal::ScratchInternals as _;
use abcd_core::{Builder, Order, Purity, Scratch};

use super::{FINE, builder, generate, only};
use crate::Hypergraph;

const PINS: &str = include_str!("stream-1.txt");
const MIXED: [f64; 5] = [0.0, 0.4, 0.3, 0.2, 0.1];

fn small_cases() -> Vec<(&'static str, Builder)> {
    let given = (0..600).map(|vertex| f64::from(vertex * 7 % 13)).collect();
    vec![
        ("linear", builder(3_000, &MIXED).xi(0.5)),
        ("strict, in random order", builder(3_000, &MIXED).purity(Purity::Strict).order(Order::Random)),
        (
            "singletons, by community",
            builder(2_000, &[0.05, 0.5, 0.5]).purity(Purity::Majority).order(Order::Community),
        ),
        ("repeats kept", builder(2_000, &[0.3, 0.3, 0.4]).multigraph(true)),
        (
            "given",
            builder(600, &only(4)).degrees(given).sizes(vec![100, 300, 200]).purity_weights(vec![vec![1.0, 2.0]; 2]),
        ),
        ("tight", builder(2_000, &MIXED).min_size(3).max_size(12).max_degree(40).xi(0.3)),
        ("dense", builder(12, &only(3)).min_degree(30).max_degree(45).min_size(4).max_size(8)),
        ("large edges", builder(5_000, &only(300)).max_degree(8).min_size(400)),
    ]
}

/// The fingerprint, a hash of the edges in their order, and one of the memberships and the degrees.
fn assert_pinned(hypergraphs: impl IntoIterator<Item = (String, Hypergraph)>) {
    let line = |(name, hypergraph): (String, Hypergraph)| {
        let mut in_order = 0u64;
        hypergraph.for_each_edge(|edge| in_order = in_order.wrapping_mul(31).wrapping_add(hyperedge_hash(edge)));
        let all = 0..hypergraph.vertex_count();
        let vertices = hyperedge_hash(&[hypergraph.communities(all.clone()), hypergraph.degrees(all)].concat());
        format!("{:016x} {in_order:016x} {vertices:016x} {name}", hypergraph.fingerprint())
    };
    let lines = hypergraphs.into_iter().map(line);
    let strays: Vec<_> = lines.filter(|line| !PINS.lines().any(|pinned| pinned == line)).collect();
    assert!(strays.is_empty(), "these are not in stream-1.txt:\n{}\n", strays.join("\n"));
}

fn cases() -> Vec<(&'static str, Builder)> {
    [small_cases(), vec![("many tasks", builder(300_000, &MIXED).min_degree(2).order(Order::Random))]].concat()
}

#[test]
fn hypergraphs_are_pinned_on_any_thread_count() {
    for threads in [1, 5] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let standard = cases().into_iter().map(|(name, asked)| (name.to_owned(), generate(asked, None).unwrap()));
            let fine = |(name, asked)| (format!("{name}, in fine tasks"), generate(asked, Some(FINE)).unwrap());
            assert_pinned(standard.chain(small_cases().into_iter().map(fine)));
        });
    }
}

#[test]
fn scratch_files_and_workers_give_the_same_pins() {
    for (name, asked) in cases() {
        let here = tempfile::tempdir().unwrap();
        let parameters = asked.build().unwrap();
        let scratch = Scratch::open(here.path(), &parameters, None).unwrap();
        let worker = Scratch::join(here.path(), &parameters, None, 0);
        while let Err(pending) = scratch.survey(crate::pipeline::generate, &()).unwrap() {
            for tasks in [&pending.tasks[pending.tasks.len() / 2..], &pending.tasks] {
                worker.work(crate::pipeline::generate, pending.stage, tasks, &()).unwrap();
            }
        }
        assert_pinned([(name.to_owned(), Hypergraph::generate_on(&scratch, &()).unwrap())]);
    }
}

#[test]
#[ignore = "takes 10 GB of memory"]
fn large_hypergraphs_are_pinned() {
    for (name, vertices) in [("10M vertices", 10_000_000), ("100M vertices", 100_000_000)] {
        let asked = builder(vertices, &MIXED).max_degree(100).min_size(1_000).max_size(10_000).xi(0.5);
        assert_pinned([(name.to_owned(), generate(asked, None).unwrap())]);
    }
}
