//! A clustering coefficient is met on every route, and little else moves.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{ROUTES, generate};
use crate::{Builder, Fact, Graph, Order, Parameters};

fn neighbours(graph: &Graph) -> Vec<BTreeSet<u32>> {
    let mut rows = vec![BTreeSet::new(); graph.vertex_count() as usize];
    for (u, v) in graph.edges() {
        assert!(u != v && rows[u as usize].insert(v) && rows[v as usize].insert(u), "{u} {v}");
    }
    rows
}

/// The mean local coefficient, by its definition.
fn coefficient(rows: &[BTreeSet<u32>]) -> f64 {
    let local = |row: &BTreeSet<u32>| {
        let links: usize = row.iter().map(|&other| rows[other as usize].intersection(row).count()).sum();
        links as f64 / (row.len() * row.len().saturating_sub(1)).max(1) as f64
    };
    rows.iter().map(local).sum::<f64>() / rows.len() as f64
}

fn laws() -> Builder {
    Parameters::builder().vertices(3_000).min_degree(6).min_size(100).seed(1)
}

#[test]
fn the_coefficient_is_met_beside_every_flag() {
    for (builder, asked) in [
        (laws(), 0.3),
        (laws().outliers(100).order(Order::Random).weight_mu(0.2), 0.2),
        (laws().mu(0.25).local(true).exact_mixing(true).connected(true), 0.25),
        (laws().xi(0.3).macro_xi(0.1), 0.2),
        (laws().overlap(1.4), 0.2),
    ] {
        for route in ROUTES {
            let plain = generate(builder.clone(), route).unwrap();
            let graph = generate(builder.clone().clustering_coefficient(asked), route).unwrap();
            let reached = graph.clustering_coefficient().unwrap();
            assert!((reached - coefficient(&neighbours(&graph))).abs() < 1e-12);
            assert!((reached - asked).abs() <= 0.01, "{reached} on {route:?} with {builder:?}");
            assert!((graph.mixing() - plain.mixing()).abs() <= 0.003, "{route:?} with {builder:?}");
            assert!(graph.to_communities() == plain.to_communities());
        }
    }
}

#[test]
fn what_is_out_of_reach_gets_the_nearest_and_a_warning() {
    let plain = laws().build().unwrap().generate().unwrap();
    for asked in [0.0, 0.9] {
        let graph = laws().clustering_coefficient(asked).build().unwrap().generate().unwrap();
        let reached = graph.clustering_coefficient().unwrap();
        assert_eq!(graph.messages()[0].fact(), Fact::MissedClusteringCoefficient { expected: asked, reached });
        assert_eq!((graph.fingerprint() == plain.fingerprint(), reached > 0.4), (asked == 0.0, asked > 0.0));
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(60))]

    #[test]
    fn any_graph_stays_simple_with_its_degrees(
        vertices in 1..250u64,
        gamma in 1.0..3.0,
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..0.6],
        asked in 0.0..1.0,
        route in prop::sample::select(&ROUTES[..]),
        seed: u64,
    ) {
        let builder = Parameters::builder().vertices(vertices).gamma(gamma).max_degree(vertices / 2).xi(xi).seed(seed);
        let graph = generate(builder.clustering_coefficient(asked), route).unwrap();
        let rows = neighbours(&graph);
        prop_assert!(rows.iter().map(|row| row.len() as f64).eq(graph.degrees(0..graph.vertex_count())));
        prop_assert!((graph.clustering_coefficient().unwrap() - coefficient(&rows)).abs() < 1e-12);
    }
}

#[test]
fn chance_does_not_move_the_mixing_of_a_tiny_graph() {
    for seed in 0..30 {
        let tiny = Parameters::builder().vertices(200).seed(seed);
        let plain = tiny.clone().build().unwrap().generate().unwrap();
        let graph = tiny.clustering_coefficient(0.25).build().unwrap().generate().unwrap();
        assert!((graph.mixing() - plain.mixing()).abs() <= 0.003, "seed {seed}");
        assert!((graph.clustering_coefficient().unwrap() - 0.25).abs() <= 0.01, "seed {seed}");
    }
}

#[test]
fn many_outliers_are_blamed_for_a_low_coefficient() {
    let graph = laws().outliers(2_500).clustering_coefficient(0.2).build().unwrap().generate().unwrap();
    assert!(graph.warnings().iter().any(|warning| warning.contains("out of reach") && warning.contains("outliers")));
}
