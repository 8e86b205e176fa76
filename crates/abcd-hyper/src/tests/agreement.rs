//! The sharded generator against the plain one, in distribution.
//!
//! Each figure's two means must lie within five standard errors. Over the 200 or so figures here, two generators with one
//! distribution would fail in under one choice of seeds in a thousand.

use std::collections::{BTreeMap, BTreeSet};

use abcd_base::random::Key;
use abcd_core::{Builder, Order, Purity};
use rayon::prelude::*;

use super::{FINE, builder, edges, generate, plain};
use crate::edge::majority;

const RUNS: u64 = 300;

type Figures = BTreeMap<String, f64>;

fn figures(edges: &[Vec<u32>], communities: &[u32], sizes: &[u32]) -> Figures {
    let mut figures = Figures::new();
    let mut pairs = BTreeSet::new();
    for edge in edges {
        let labels: Vec<u32> = edge.iter().map(|&vertex| communities[vertex as usize]).collect();
        let mut add = |name: String, value: f64| *figures.entry(name).or_default() += value;
        add(format!("{} of {}", majority(&labels), edge.len()), 1.0);
        add(
            "sizes of the stubs' communities".to_owned(),
            labels.iter().map(|&own| f64::from(sizes[own as usize])).sum(),
        );
        add(format!("ids in edges of {}", edge.len()), edge.iter().copied().map(f64::from).sum());
        for (place, &u) in edge.iter().enumerate() {
            pairs.extend(edge[..place].iter().map(|&v| (u, v)));
        }
    }
    figures.insert("distinct pairs".to_owned(), pairs.len() as f64);
    for vertex in [0, communities.len() / 3, communities.len() - 1] {
        figures.insert(format!("community of {vertex}"), communities[vertex].into());
    }
    figures
}

/// The mean, and its variance.
fn mean(runs: &[Figures], name: &str) -> (f64, f64) {
    let values = || runs.iter().map(|figures| figures.get(name).copied().unwrap_or(0.0));
    let count = runs.len() as f64;
    let mean = values().sum::<f64>() / count;
    (mean, values().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
}

fn assert_agrees(asked: Builder, sizes: &[u32]) {
    let vertices: u32 = sizes.iter().sum();
    let degrees: Vec<u32> = (0..vertices).map(|rank| 2 + 150 / (rank + 6)).collect();
    let asked = asked
        .vertices(vertices.into())
        .degrees(degrees.iter().copied().map(f64::from).collect())
        .sizes(sizes.iter().copied().map(u64::from).collect())
        .order(Order::Degree);
    let parameters = asked.clone().build().unwrap();
    let run = |seed| {
        let ours = generate(asked.clone().seed(seed), Some(FINE)).unwrap();
        let (plain_edges, communities) = plain::generate(&parameters, &degrees, sizes, &mut Key::new(seed).rng());
        (figures(&edges(&ours), &ours.communities(0..vertices), sizes), figures(&plain_edges, &communities, sizes))
    };
    let (ours, theirs): (Vec<_>, Vec<_>) = (0..RUNS).into_par_iter().map(run).unzip();
    for name in ours.iter().chain(&theirs).flat_map(Figures::keys).collect::<BTreeSet<_>>() {
        let [own, other] = [&ours, &theirs].map(|runs| mean(runs, name));
        assert!((own.0 - other.0).abs() <= 5.0 * (own.1 + other.1).sqrt(), "{name}: {own:?} against {other:?}");
    }
}

#[test]
fn roomy_communities_with_singletons() {
    for multigraph in [false, true] {
        assert_agrees(builder(1, &[0.1, 0.3, 0.3, 0.3]).xi(0.4).multigraph(multigraph), &[60, 40, 30, 20]);
    }
}

#[test]
fn tight_communities_that_turn_hubs_away() {
    let sizes = [14, 12, 11, 10, 9, 8, 8, 7, 7, 6, 6, 6, 5, 5, 5, 4, 4, 3];
    for multigraph in [false, true] {
        assert_agrees(builder(1, &[0.0, 0.6, 0.4]).xi(0.3).purity(Purity::Strict).multigraph(multigraph), &sizes);
    }
}

#[test]
fn large_edges_with_given_weights_and_communities_too_small_for_them() {
    let rows = vec![vec![1.0; 2], vec![1.0; 2], vec![1.0, 0.0, 2.0], vec![1.0; 3], vec![0.0, 3.0, 1.0, 1.0]];
    let asked = builder(1, &[0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0]).xi(0.25).purity_weights(rows);
    assert_agrees(asked, &[70, 50, 40, 6, 5]);
}
