//! Given inside degrees and affinities are met on every route, or the graph says why not.

use std::collections::BTreeMap;

use abcd_base::random::goodness_of_fit::assert_uniform;
use proptest::prelude::*;

use super::invariants::assert_valid;
use super::{ROUTES, Route, generate, given};
use crate::params::AffinityRow;
use crate::{Builder, Communities, Fact, Graph, Model, Order, Parameters};

/// Each vertex's edges within its community.
fn inside_degrees(graph: &Graph) -> Vec<u32> {
    let community = graph.communities(0..graph.vertex_count());
    let mut degrees = vec![0; community.len()];
    for (u, v) in graph.edges().filter(|&(u, v)| community[u as usize] == community[v as usize]) {
        degrees[u as usize] += 1;
        degrees[v as usize] += 1;
    }
    degrees
}

/// The edges between each two communities, and within each.
fn counts(graph: &Graph) -> BTreeMap<(u32, u32), f64> {
    let community = graph.communities(0..graph.vertex_count());
    let mut counts = BTreeMap::new();
    for (u, v) in graph.edges() {
        let [a, b] = [u, v].map(|end| community[end as usize]);
        *counts.entry((a.min(b), a.max(b))).or_default() += 1.0;
    }
    counts
}

fn crossing_rows(graph: &Graph) -> Vec<AffinityRow> {
    counts(graph).into_iter().filter(|((a, b), _)| a != b).map(|((a, b), count)| (a, b, count)).collect()
}

/// Parameters with a graph's degrees, communities and inside degrees.
fn like(graph: &Graph) -> Builder {
    let builder = Parameters::builder().degrees(graph.degrees(0..graph.vertex_count()));
    builder.communities(graph.to_communities()).inside_degrees(inside_degrees(graph)).seed(2)
}

fn laws() -> Builder {
    Parameters::builder().vertices(2_000).min_size(20).max_size(300).xi(0.4).seed(1)
}

fn facts(graph: &Graph) -> Vec<Fact> {
    graph.messages().iter().map(|message| message.fact()).collect()
}

#[test]
fn a_graph_s_inside_degrees_and_counts_are_kept() {
    let dense = laws().vertices(300).min_degree(15).max_degree(60).min_size(10).max_size(30).xi(0.3);
    let tiny = laws().min_size(4).max_size(12).min_degree(2).max_degree(8);
    for builder in [laws(), laws().outliers(200), laws().max_size(2_000).min_size(600), dense, tiny] {
        let first = generate(builder.clone(), Route::Plain).unwrap();
        for route in ROUTES {
            let apart = generate(like(&first), route).unwrap();
            let steered = generate(like(&first).affinity(crossing_rows(&first)), route).unwrap();
            for graph in [&apart, &steered] {
                assert_valid(graph);
                assert!(inside_degrees(graph) == inside_degrees(&first), "{route:?} with {builder:?}");
                assert_eq!((graph.repairs().stray_edges, facts(graph)), (0, vec![]), "{route:?} with {builder:?}");
                assert_ne!(graph.fingerprint(), first.fingerprint());
            }
            assert!(counts(&steered) == counts(&first), "{route:?} with {builder:?}");
        }
    }
}

#[test]
fn both_work_beside_the_other_flags() {
    let first = generate(laws().min_degree(8).xi(0.2).outliers(50), Route::Plain).unwrap();
    let mut asked: Vec<_> = inside_degrees(&first);
    asked.sort_unstable();
    let both = || like(&first).affinity(crossing_rows(&first));
    let orders = [Order::Degree, Order::Random, Order::Community].map(|order| both().order(order));
    for builder in orders.into_iter().chain([both().clustering_coefficient(0.3).connected(true).weight_mu(0.2)]) {
        for route in ROUTES {
            let graph = generate(builder.clone(), route).unwrap();
            assert_valid(&graph);
            let mut found = inside_degrees(&graph);
            found.sort_unstable();
            assert!(found == asked && counts(&graph) == counts(&first), "{route:?}");
            assert!(graph.clustering_coefficient().is_none_or(|reached| (reached - 0.3).abs() <= 0.01));
        }
    }
}

/// The counts are rounded and not drawn, so the bound is certain but for the few edges that paths move.
#[test]
fn pairs_get_edges_in_proportion() {
    // Each community has the same sum, so scaling changes no ratio. The first row is 5 edges in 22.
    let rows =
        vec![(0, 1, 5.0), (2, 3, 5.0), (0, 2, 3.0), (1, 3, 3.0), (0, 3, 2.0), (1, 1, 1.0), (2, 2, 1.0), (3, 3, 0.0)];
    for route in ROUTES {
        let graph = generate(given(&[(5, 2_000)], &[(500, 4)]).xi(1.0).affinity(rows.clone()).seed(1), route).unwrap();
        assert_valid(&graph);
        let expected = rows.iter().filter(|row| row.2 > 0.0).map(|&(a, b, weight)| ((a, b), 250.0 * weight));
        assert_eq!(counts(&graph), expected.collect(), "{route:?}");
    }
}

/// It fails by chance as seldom as `assert_uniform` does.
#[test]
fn a_vertex_meets_each_member_of_its_partners_equally_often() {
    for route in ROUTES {
        let neighbour = |seed| {
            let builder = Parameters::builder().degrees(vec![1.0; 12]).membership((0..12).map(|id| id / 4).collect());
            let builder = builder.xi(1.0).affinity(vec![(0, 1, 0.3), (0, 2, 7.0), (1, 2, 1.0)]).seed(seed);
            generate(builder, route).unwrap().edges().next().unwrap().1
        };
        assert_uniform(8, (0..600).map(neighbour));
    }
}

#[test]
fn mu_is_met_and_unlisted_outliers_join_everyone() {
    let ring = || (0..5).map(|place| (place, (place + 1) % 5, 1.0)).collect::<Vec<_>>();
    let graph = generate(given(&[(10, 1_000)], &[(200, 5)]).mu(0.9).affinity(ring()).seed(1), Route::Plain).unwrap();
    assert_eq!((graph.mixing(), facts(&graph)), (0.9, vec![]));

    let builder = given(&[(10, 1_100)], &[(200, 5)]).outliers(100).xi(0.5).affinity(ring()).seed(1);
    let graph = generate(builder, Route::Plain).unwrap();
    assert_eq!(facts(&graph), []);
    // The outliers have a sixth of the background's stubs, as each community has.
    assert!((1..=5).all(|number| (counts(&graph)[&(0, number)] - 1000.0 / 6.0).abs() < 3.0));
}

#[test]
fn what_cannot_be_met_is_said_of_the_community_as_the_user_calls_it() {
    let labelled = |degree: f64| {
        let labels = [[70; 20].as_slice(), &[8; 40], &[900; 40]].concat();
        Parameters::builder().degrees(vec![degree; 100]).membership(labels).seed(1)
    };
    let inside = |first: &[u32]| [first, &vec![0; 100 - first.len()]].concat();
    let by_size = || given(&[(4, 100)], &[(20, 1), (40, 2)]).xi(1.0).seed(1);
    for (builder, words) in [
        (labelled(4.0).xi(1.0).affinity(vec![(8, 900, 1.0)]), "stubs of community 70 (80 of 80)"),
        (labelled(4.0).xi(1.0).affinity(vec![(8, 70, 1.0), (900, 900, 1.0)]), "stubs of community 8 (80 of 160)"),
        (by_size().affinity(vec![(1, 2, 1.0)]), "stubs of community 0 (80 of 80)"),
        (
            by_size().affinity(vec![(1, 2, 1.0), (2, 1, 2.0), (0, 1, 1.0), (0, 2, 1.0)]),
            "1 of its 3 pairs more than once",
        ),
        (by_size().affinity(vec![(1, 2, 1.0), (2, 1, 1.0), (0, 0, 1.0)]), "counts edge ends"),
        (labelled(30.0).xi(1.0).affinity(vec![(70, 70, 1.0), (8, 900, 1.0)]), "within community 70"),
        (labelled(4.0).inside_degrees(inside(&[2, 1])), "community 70 have an odd sum"),
        (labelled(4.0).inside_degrees(inside(&[3, 3, 1, 1])), "no simple graph has the inside degrees of community 70"),
        (labelled(4.0).inside_degrees(inside(&[4; 60])), "outside stubs of community 900 (160 of 160)"),
        (labelled(4.0).inside_degrees(inside(&[])).connected(true), "too low to connect"),
    ] {
        for route in ROUTES {
            let graph = generate(builder.clone(), route).unwrap();
            assert_valid(&graph);
            assert!(graph.warnings().iter().any(|text| text.contains(words)), "{words}: {:?}", graph.warnings());
        }
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let degrees = || Parameters::builder().degrees(vec![3.0; 6]);
    let labelled = || degrees().membership(vec![5, 5, 9, 9, 9, 9]);
    let cover = || degrees().communities(Communities::from_lists((0..6).map(|vertex| [vertex / 3, 1])));
    let pair = || vec![(5, 9, 1.0)];
    for (builder, words) in [
        (degrees().inside_degrees(vec![0; 6]), "needs `membership`"),
        (labelled().inside_degrees(vec![0; 5]), "has 5 values"),
        (
            labelled().inside_degrees(vec![0, 0, 0, 4, 0, 0]).order(Order::Random),
            "4 as value 4, and that vertex's whole",
        ),
        (labelled().inside_degrees(vec![0, 2, 0, 0, 0, 0]), "community 5 has only 1 other"),
        (labelled().inside_degrees(vec![0; 6]).mu(0.2), "cannot be used with `inside_degrees`"),
        (cover().inside_degrees(vec![0; 6]), "no one inside degree"),
        (degrees().affinity(pair()), "needs `sizes` or `membership`"),
        (cover().affinity(pair()), "no one pair"),
        (degrees().sizes(vec![3, 3]).overlap(1.5).affinity(pair()), "no one pair"),
        (labelled().affinity(pair()).model(Model::ChungLu), "exact degrees"),
        (labelled().affinity(pair()).mu(0.2).exact_mixing(true), "other pairs"),
        (labelled().affinity(vec![(9, 9, 1.0)]).mu(0.2), "joins community 9 with itself"),
        (labelled().affinity(vec![(5, 0, 1.0)]), "names community 0"),
        (labelled().affinity(vec![(5, u32::MAX, 1.0)]), "names the outliers"),
        (labelled().affinity(vec![(5, 9, f64::NAN)]), "weight NaN in row 1"),
        (labelled().affinity(vec![(5, 9, f64::MAX); 2]), "too large"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(words), "{words}: {error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn any_affinity_gives_a_simple_graph_that_counts_its_strays(
        sizes in prop::collection::vec(1..40u64, 1..8),
        rows in prop::collection::vec((0..8u32, 0..8u32, prop_oneof![0.0..9.0, Just(1e-300), Just(1e300)]), 0..12),
        gamma in 1.0..3.0,
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        outliers in prop_oneof![Just(0), 1..9u64],
        order in prop::sample::select(&[Order::Degree, Order::Random, Order::Community][..]),
        route in prop::sample::select(&ROUTES[..]),
        seed: u64,
    ) {
        let count = sizes.len() as u32;
        let vertices = sizes.iter().sum::<u64>() + outliers;
        let builder = Parameters::builder().vertices(vertices).gamma(gamma).max_degree(vertices / 2).outliers(outliers);
        let rows = rows.into_iter().map(|(a, b, weight)| (a % count, b % count, weight)).collect();
        let graph = generate(builder.sizes(sizes).affinity(rows).xi(xi).order(order).seed(seed), route).unwrap();
        assert_valid(&graph);
        let listed = &graph.parameters().affinity.as_ref().unwrap().rows;
        let is_stray = |a, b| a != b && (a > 0 || outliers == 0) && !listed.iter().any(|row| (row.0, row.1) == (a, b));
        let unlisted: f64 = counts(&graph).into_iter().filter(|&((a, b), _)| is_stray(a, b)).map(|(_, count)| count).sum();
        prop_assert!(unlisted <= graph.repairs().stray_edges as f64);
    }

    #[test]
    fn any_graph_s_inside_degrees_are_kept_but_for_its_strays(
        vertices in 2..120u64,
        gamma in 1.0..3.0,
        xi in 0.0..1.0,
        has_affinity: bool,
        route in prop::sample::select(&ROUTES[..]),
        seed: u64,
    ) {
        let builder = Parameters::builder().vertices(vertices).gamma(gamma).max_degree(vertices / 2).min_size(2);
        let first = generate(builder.xi(xi).outliers(seed % 2 * vertices / 5).seed(seed), Route::Plain).unwrap();
        let builder = if has_affinity { like(&first).affinity(crossing_rows(&first)) } else { like(&first) };
        let graph = generate(builder, route).unwrap();
        assert_valid(&graph);
        let repairs = graph.repairs();
        prop_assert_eq!(repairs.moved_to_background, 0);
        if repairs.stray_edges + repairs.any_edge_switchings + repairs.trails == 0 {
            prop_assert_eq!(inside_degrees(&graph), inside_degrees(&first));
            prop_assert!(!has_affinity || counts(&graph) == counts(&first));
        }
    }
}

#[test]
fn strays_that_lie_inside_are_said_to_lower_the_mixing() {
    let builder =
        crate::Parameters::builder().degrees(vec![10.0; 300]).membership((0..300).map(|at| at / 100).collect());
    let graph =
        builder.inside_degrees(vec![6; 300]).affinity(vec![(0, 1, 1.0)]).seed(1).build().unwrap().generate().unwrap();
    assert!(graph.warnings()[0].contains("from 0.4000 to 0.2667"), "{:?}", graph.warnings());
}
