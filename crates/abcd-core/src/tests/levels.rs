//! Two levels: the communities nest, every degree is exact, and each level has its mixing.

use proptest::prelude::*;
use proptest::sample::select;

use super::invariants::assert_valid;
use super::{ROUTES, Route, generate};
use crate::{Builder, Error, Model, Order, Parameters};

fn nested() -> Builder {
    let lower = Parameters::builder().vertices(20_000).avg_degree(20.0).max_degree(50).min_size(40).max_size(200);
    lower.macro_min_size(800).macro_max_size(4_000).seed(1)
}

/// With 200,000 edges a mixing's standard deviation is at most 0.001, so each margin is 5 of those beyond what clashes add.
#[test]
fn each_level_has_the_mixing_that_was_asked() {
    for route in ROUTES {
        let graph = generate(nested().mu(0.4).macro_mu(0.1), route).unwrap();
        assert!((graph.mixing() - 0.4).abs() < 0.008, "{route:?}: {}", graph.mixing());
        assert!((graph.macro_mixing().unwrap() - 0.1).abs() < 0.005, "{route:?}: {:?}", graph.macro_mixing());
        assert_eq!(graph.warnings(), [""; 0]);
    }
}

#[test]
fn with_no_macro_xi_only_an_odd_sum_leaves_a_macro_community_and_is_told() {
    for route in ROUTES {
        let graph = generate(nested().xi(0.3).macro_xi(0.0), route).unwrap();
        let crossing = (graph.macro_mixing().unwrap() * graph.edge_count() as f64).round();
        assert!(crossing > 0.0 && crossing <= graph.macro_sizes().len() as f64, "{route:?}: {crossing}");
        assert!(graph.warnings()[0].contains("odd sum"), "{:?}", graph.warnings());
    }
}

#[test]
fn the_defaults_give_several_macro_communities_of_several_communities() {
    for vertices in [100, 1_000, 30_000] {
        let graph = generate(Parameters::builder().vertices(vertices).macro_xi(0.1).seed(1), Route::Plain).unwrap();
        let macros = graph.macro_sizes().len() as u32;
        let children = |parent: u32| graph.macro_parents().iter().filter(|&&own| own == parent).count();
        assert!(
            macros >= 4 && (0..macros).all(|parent| children(parent) >= 2),
            "{vertices}: {:?}",
            graph.macro_parents()
        );
    }
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    let small = || Parameters::builder().vertices(1_000);
    for (builder, parameter) in [
        (nested().xi(0.2).macro_xi(0.3), "macro_xi"),
        (nested().mu(0.2).macro_mu(0.3), "macro_mu"),
        (nested().macro_mu(0.1), "macro_mu"),
        (nested().mu(0.3).macro_xi(0.1), "macro_xi"),
        (nested().mu(0.99).macro_mu(0.99), "macro_mu"),
        (nested().mu(0.3).outliers(5), "outliers"),
        (nested().model(Model::ChungLu), "model"),
        (nested().overlap(2.0), "overlap"),
        (nested().mu(0.3).exact_mixing(true), "exact_mixing"),
        (nested().macro_min_size(30), "min_size"),
        (small().macro_min_size(600).macro_max_size(700), "macro_min_size"),
        (small().macro_max_size(1_001), "macro_max_size"),
        (small().macro_min_size(100).macro_max_size(200).min_size(50).max_size(50), "min_size"),
    ] {
        let Err(Error::Refused(refusal)) = generate(builder, Route::Plain) else { panic!("{parameter} was taken") };
        assert_eq!(refusal.parameter(), parameter, "{refusal}");
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(400))]

    #[test]
    fn any_laws_give_a_valid_graph_of_two_levels(
        route in select(&ROUTES[..]),
        order in select(vec![Order::Degree, Order::Random, Order::Community]),
        (vertices, gamma, min_degree, max_degree) in (30u64..500, 0.0..3.5, 1u64..12, 0u64..200),
        (min_size, max_size, macro_size) in (1u64..12, 0u64..100, 12u64..200),
        (xi, part) in (select(vec![0.0, 0.05, 0.3, 0.7, 1.0]), select(vec![0.0, 0.1, 0.5, 1.0])),
        (outliers, connected, seed) in (prop_oneof![Just(0), 1u64..10], any::<bool>(), any::<u64>()),
    ) {
        let macro_size = macro_size.min(vertices - outliers);
        let builder = Parameters::builder().vertices(vertices).gamma(gamma).order(order).outliers(outliers).seed(seed);
        let builder = builder.min_degree(min_degree).max_degree(min_degree + max_degree).connected(connected);
        let builder = builder.min_size(min_size).max_size(2 * min_size + max_size).macro_min_size(macro_size);
        assert_valid(&generate(builder.xi(xi).macro_xi(part * xi), route).unwrap());
    }
}
