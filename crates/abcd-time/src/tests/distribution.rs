//! A late snapshot is like a fresh graph on its degrees and communities.

use abcd_core::{Builder, Parameters};

use super::{Snapshot, generate, laws};

/// The mixing, the spread of the vertices' own mixings, the triangles for each vertex, and the mean product of an edge's degrees.
fn figures(snapshot: &Snapshot) -> [f64; 4] {
    let degrees = snapshot.degrees();
    let mut larger = vec![Vec::new(); degrees.len()];
    let mut outside = vec![0.0; degrees.len()];
    for edge @ &[u, v] in &snapshot.edges {
        larger[u as usize].push(v);
        outside[u as usize] += f64::from(snapshot.crosses(edge));
        outside[v as usize] += f64::from(snapshot.crosses(edge));
    }
    let mixing = snapshot.mixing();
    let squares: f64 =
        outside.iter().zip(&degrees).map(|(outside, &degree)| (outside / f64::from(degree) - mixing).powi(2)).sum();
    let closing = |&[u, v]: &[u32; 2]| larger[u as usize].iter().filter(|w| larger[v as usize].contains(w)).count();
    let triangles: usize = snapshot.edges.iter().map(closing).sum();
    let products: u32 = snapshot.edges.iter().map(|&[u, v]| degrees[u as usize] * degrees[v as usize]).sum();
    let vertices = degrees.len() as f64;
    [
        mixing,
        (squares / vertices).sqrt(),
        triangles as f64 / vertices,
        f64::from(products) / snapshot.edges.len() as f64,
    ]
}

/// The mean gap of each figure may be 1.5% of it, and 4.5 standard errors more. So a right generator fails a case for
/// under one seed in 500.
fn assert_fresh(builder: Builder, mixing: impl Fn(Builder) -> Builder) {
    const RUNS: u64 = 24;
    let mut gaps = Vec::new();
    let mut expected = [0.0; 4];
    for seed in 0..RUNS {
        let (graph, mut timeline) = generate(mixing(builder.clone()).seed(seed));
        let moves: usize = timeline.by_ref().map(|step| step.moved.len()).sum();
        assert!(moves > 3 * graph.vertex_count() as usize);
        let late = Snapshot { edges: timeline.edges().into_iter().collect(), homes: timeline.communities().to_vec() };
        let fresh =
            Parameters::builder().degrees(graph.degrees(0..graph.vertex_count())).membership(late.homes.clone());
        expected = figures(&Snapshot::of(&mixing(fresh).seed(seed).build().unwrap().generate().unwrap()));
        let found = figures(&late);
        gaps.push([0, 1, 2, 3].map(|figure| found[figure] - expected[figure]));
    }
    for (figure, expected) in expected.into_iter().enumerate() {
        let mean = gaps.iter().map(|gap| gap[figure]).sum::<f64>() / RUNS as f64;
        let variance = gaps.iter().map(|gap| (gap[figure] - mean).powi(2)).sum::<f64>() / (RUNS * (RUNS - 1)) as f64;
        assert!(
            mean.abs() < 0.015 * expected + 4.5 * variance.sqrt(),
            "figure {figure} is off by {mean} from {expected}"
        );
    }
}

#[test]
fn after_many_small_steps() {
    assert_fresh(laws(1_500).moves(0.02).steps(200), |builder| builder.xi(0.3));
}

#[test]
fn after_events_and_churn() {
    let builder = laws(1_500).moves(0.01).churn(0.01).splits(0.5).merges(0.5).births(0.3).deaths(0.3);
    assert_fresh(builder.steps(80), |builder| builder.xi(0.2));
}

#[test]
fn with_three_communities() {
    assert_fresh(laws(1_500).min_size(400).max_size(600).moves(0.1).steps(50), |builder| builder.mu(0.3));
}

#[test]
fn hubs_that_touch_most_of_their_communities_keep_their_inside_edges() {
    let (graph, mut timeline) = generate(laws(6_000).gamma(2.0).max_degree(400).max_size(700).moves(0.05).steps(60));
    let last = timeline.by_ref().last().unwrap();
    assert!((last.mixing - graph.mixing()).abs() < 0.01, "{} after {}", last.mixing, graph.mixing());
}

#[test]
fn with_dense_communities() {
    let builder = laws(600).min_degree(10).max_degree(40).min_size(12).max_size(50);
    assert_fresh(builder.moves(0.05).steps(100), |builder| builder.xi(0.2));
}
