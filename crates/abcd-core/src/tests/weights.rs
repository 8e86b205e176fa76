//! Weights leave the edges alone, and meet the strengths and their mixing, or warn.

use proptest::prelude::*;
use proptest::sample::select;

use super::invariants::assert_valid;
use super::{ROUTES, Route, generate};
use crate::{Builder, Error, Graph, Model, Parameters};

fn laws() -> Builder {
    Parameters::builder().vertices(3_000).avg_degree(20.0).max_degree(100).min_size(100).max_size(600).xi(0.3).seed(1)
}

/// How far each vertex with an edge is from its strength, as a share of that, in ascending order.
fn errors(graph: &Graph) -> Vec<f64> {
    let mut sums = vec![(0.0f64, 0.0); graph.vertex_count() as usize];
    for (u, v) in graph.edges() {
        for end in [u, v] {
            sums[end as usize].0 += 1.0;
            sums[end as usize].1 += graph.weight(u, v).unwrap();
        }
    }
    sums.retain(|sums| sums.0 > 0.0);
    let exponent = graph.parameters().strength_exponent().unwrap();
    let mut errors: Vec<f64> =
        sums.iter().map(|(degree, strength)| (strength / degree.powf(exponent) - 1.0).abs()).collect();
    errors.sort_by(f64::total_cmp);
    errors
}

#[test]
fn the_strengths_are_met_in_every_variant() {
    for (name, builder) in [
        ("plain", laws()),
        ("outliers", laws().outliers(100)),
        ("overlap", laws().overlap(1.5).strength_exponent(1.0)),
        ("chung-lu", laws().model(Model::ChungLu).strength_exponent(2.0)),
        ("two levels", laws().macro_min_size(700).connected(true).strength_exponent(0.0)),
    ] {
        for route in ROUTES {
            let graph = generate(builder.clone().weight_mu(0.15), route).unwrap();
            let errors = errors(&graph);
            assert!(errors[errors.len() * 95 / 100] < 0.02, "{name}, {route:?}: {}", errors[errors.len() * 95 / 100]);
            assert!((graph.weight_mixing().unwrap() - 0.15).abs() < 1e-4, "{name}: {:?}", graph.weight_mixing());
            assert!(!graph.warnings().concat().contains("strength"), "{name}: {:?}", graph.warnings());
        }
    }
}

#[test]
fn weights_make_no_community_of_the_outliers() {
    let graph = generate(laws().outliers(300).weight_mu(0.2), Route::Plain).unwrap();
    let communities = graph.communities(0..graph.vertex_count());
    let mean = |outliers: usize| {
        let has =
            |&(u, v): &(u32, u32)| [u, v].iter().filter(|&&end| communities[end as usize] == 0).count() == outliers;
        let weights: Vec<f64> = graph.edges().filter(has).map(|(u, v)| graph.weight(u, v).unwrap()).collect();
        weights.iter().sum::<f64>() / weights.len() as f64
    };
    assert!((mean(2) / mean(1) - 1.0).abs() < 0.1, "{} {}", mean(2), mean(1));
}

#[test]
fn what_is_out_of_reach_is_told() {
    let warnings = |builder: Builder| generate(builder.weight_mu(0.2), Route::Sharded).unwrap().warnings().concat();
    assert!(warnings(Parameters::builder().vertices(3_000).min_degree(1).seed(1)).contains("miss their strength"));
    assert!(warnings(laws().xi(0.0)).contains("no edge joins two communities"));
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    for (builder, parameter) in [
        (laws().weight_mu(0.0), "weight_mu"),
        (laws().weight_mu(f64::NAN), "weight_mu"),
        (laws().strength_exponent(1.0), "strength_exponent"),
        (laws().weight_mu(0.1).strength_exponent(-1.0), "strength_exponent"),
        (laws().weight_mu(0.1).strength_exponent(4.6), "strength_exponent"),
        (laws().weight_mu(0.1).multigraph(true), "multigraph"),
    ] {
        let Err(Error::Refused(refusal)) = builder.build() else { panic!("{parameter} was taken") };
        assert_eq!(refusal.parameter(), parameter);
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(200))]

    #[test]
    fn any_graph_keeps_its_edges_and_gets_its_mixing_of_weight_or_a_warning(
        route in select(&ROUTES[..]),
        (vertices, gamma, min_degree, max_degree) in (20u64..400, 0.0..3.5, 1u64..8, 0u64..200),
        (xi, mu, exponent) in (select(vec![0.0, 0.1, 0.5, 1.0]), 0.01..0.99, 0.5..3.0),
        (variant, connected, seed) in (0..5, any::<bool>(), any::<u64>()),
    ) {
        let builder = Parameters::builder().vertices(vertices).gamma(gamma).xi(xi).connected(connected).seed(seed);
        let builder = builder.min_degree(min_degree).max_degree(min_degree + max_degree);
        let builder = match variant {
            0 => builder.model(Model::ChungLu),
            1 => builder.overlap(1.5),
            2 => builder.outliers(5),
            3 => builder.macro_xi(xi / 2.0),
            _ => builder,
        };
        let plain = generate(builder.clone(), route).unwrap();
        let graph = generate(builder.weight_mu(mu).strength_exponent(exponent), route).unwrap();
        assert_valid(&graph);
        prop_assert_eq!(graph.fingerprint(), plain.fingerprint());
        let is_told = graph.warnings().concat().contains("the mixing of weight is");
        prop_assert!(is_told || (graph.weight_mixing().unwrap() - mu).abs() < 1e-3, "{:?}", graph.weight_mixing());
    }
}
