//! Vertices that several communities share.

use proptest::prelude::*;

use super::invariants::assert_valid;
use super::{ROUTES, Route, generate, given};
use crate::{Amount, Builder, Error, Fact, Graph, Order, Parameters};

fn sharing(builder: Builder, shared: u64, by: u64) -> Builder {
    builder.shared_vertices(Amount::Count(shared)).shared_by(by)
}

fn lists(graph: &Graph) -> Vec<Vec<u32>> {
    let mut lists = Vec::new();
    graph.for_each_membership(0..graph.vertex_count(), |_, own| lists.push(own.to_vec()));
    lists
}

#[track_caller]
fn assert_shares(graph: &Graph, shared: u64, by: u64) {
    assert_valid(graph);
    let lists = lists(graph);
    let count = |length: u64| lists.iter().filter(|own| own.len() as u64 == length).count() as u64;
    let expected = if by == 1 { 0 } else { shared };
    assert_eq!(count(1), lists.len() as u64 - expected);
    assert!(by == 1 || count(by) == shared);
}

#[test]
fn it_is_the_same_on_any_thread_count_with_every_finish() {
    let pools = [1, 3, 16].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let base = Parameters::builder().vertices(2_000).min_degree(9).shared_vertices(Amount::Percent(12.5)).shared_by(3);
    let base = base.mu(0.3).exact_mixing(true).connected(true).seed(1);
    for route in ROUTES {
        for builder in [base.clone().weight_mu(0.1), base.clone().clustering_coefficient(0.2)] {
            let graphs = pools.each_ref().map(|pool| pool.install(|| generate(builder.clone(), route)).unwrap());
            assert_shares(&graphs[0], 250, 3);
            assert!(
                graphs.iter().all(|graph| graph.edges().eq(graphs[0].edges()) && lists(graph) == lists(&graphs[0]))
            );
            assert!((graphs[0].mixing() - 0.3).abs() * graphs[0].edge_count() as f64 <= 2.0);
        }
    }
}

/// The mixing's standard deviation is under 0.002, so a miss of 0.012 by chance is rarer than 10⁻⁸.
#[test]
fn mu_is_met_where_few_communities_make_it_differ_from_xi() {
    let builder = Parameters::builder().vertices(12_000).min_size(1_500).max_size(2_500).mu(0.3).seed(1);
    let graph = generate(sharing(builder, 4_000, 3), Route::Plain).unwrap();
    assert!((graph.mixing() - 0.3).abs() < 0.012, "{}", graph.mixing());
    assert!(graph.xi().unwrap() > 0.38);
}

#[test]
fn hubs_sit_where_they_fit_and_are_counted_where_they_cannot() {
    // Only the three large communities hold a hub, or half of one.
    let degrees = [(100, 30), (4, 1_170)];
    for (route, seed) in ROUTES.into_iter().flat_map(|route| (0..5).map(move |seed| (route, seed))) {
        let builder = given(&degrees, &[(150, 3), (30, 45)]).xi(0.2).seed(seed);
        let graph = generate(sharing(builder, 600, 2), route).unwrap();
        assert!(lists(&graph)[..30].iter().flatten().all(|&community| community <= 3));
    }
    let cramped = given(&degrees, &[(30, 60)]).mu(0.7).exact_mixing(true).seed(1);
    let graph = generate(sharing(cramped, 600, 2), Route::Plain).unwrap();
    let whole_hubs = lists(&graph)[..30].iter().filter(|own| own.len() == 1).count() as u64;
    let facts: Vec<_> = graph.messages().iter().map(|message| message.fact()).collect();
    assert!(
        facts.iter().any(|fact| matches!(fact, Fact::Misfits { vertices, .. } if *vertices == whole_hubs)),
        "{facts:?}"
    );
}

/// Each of the 40 counts is binomial, and strays over 5 standard deviations with a chance under 10⁻⁶.
#[test]
fn every_vertex_is_as_likely_to_be_shared_and_to_be_in_a_community() {
    const GRAPHS: u64 = 600;
    let mut counts = [[0.0; 2]; 20];
    for seed in 0..GRAPHS {
        let builder = given(&[(3, 4), (2, 10), (1, 6)], &[(5, 5)]).seed(seed);
        let graph = generate(sharing(builder, 5, 2), Route::Sharded).unwrap();
        for (counts, own) in counts.iter_mut().zip(lists(&graph)) {
            counts[0] += f64::from(own.len() == 2);
            counts[1] += f64::from(own.contains(&1));
        }
    }
    let deviation = (GRAPHS as f64 * 0.25 * 0.75).sqrt();
    assert!(counts.iter().flatten().all(|count| (count - GRAPHS as f64 / 4.0).abs() < 5.0 * deviation), "{counts:?}");
}

#[test]
fn the_impossible_is_refused_with_its_cause() {
    let laws = || Parameters::builder().vertices(1_000).seed(1);
    for (builder, cause) in [
        (sharing(laws(), 1_001, 2), "at most the 1000 vertices"),
        (laws().shared_vertices(Amount::Percent(101.0)), "from 0% to 100%"),
        (laws().shared_vertices(Amount::Percent(f64::NAN)), "from 0% to 100%"),
        (sharing(laws(), 10, 0), "at least one community"),
        (sharing(laws(), 10, u64::MAX), "it must be at most"),
        (laws().shared_by(3), "needs `shared_vertices`"),
        (sharing(laws().min_size(100), 10, 12), "at most 11 communities"),
        (sharing(laws().beta(0.0).min_size(10).max_size(900), 2, 60), "in each of 20 draws"),
        (sharing(laws().sizes(vec![500, 500]), 10, 2), "sum to 1010"),
        (sharing(laws().sizes(vec![510, 510]), 10, 3), "only 2"),
        (sharing(laws().sizes(vec![1_005, 5]), 10, 2), "need 20 places"),
        (sharing(laws().sizes(vec![1_000, 1_000]), 1_000, 2).mu(0.2), "the largest that works is 0,"),
        (sharing(laws().overlap(2.0), 10, 2), "`overlap`"),
        (sharing(laws().mu(0.2).local(true), 10, 2), "`local`"),
    ] {
        let error = generate(builder, Route::Plain).unwrap_err();
        assert!(matches!(error, Error::Refused(_)) && error.to_string().contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn any_laws_give_exact_counts_and_sizes_within_their_bounds(
        route in prop::sample::select(&ROUTES[..]),
        (vertices, max_degree, min_size, max_size) in (40u64..300, 5u64..300, 1u64..15, 30u64..100),
        (share, by, xi) in (prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], 1u64..6, prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]),
        (outliers, is_random, seed) in (prop_oneof![Just(0), 0u64..6], any::<bool>(), any::<u64>()),
    ) {
        let shared = (share * (vertices - outliers) as f64) as u64;
        let builder = Parameters::builder().vertices(vertices).gamma(2.0).min_degree(1).max_degree(max_degree);
        let order = if is_random { Order::Random } else { Order::Degree };
        let builder = builder.min_size(min_size).max_size(max_size).xi(xi).outliers(outliers).order(order).seed(seed);
        match generate(sharing(builder, shared, by), route) {
            Ok(graph) => {
                assert_shares(&graph, shared, by);
                prop_assert!(graph.sizes()[1..].iter().all(|&size| (min_size..=max_size).contains(&size.into())));
            }
            Err(error) => prop_assert!(error.to_string().starts_with("`shared_by`") && vertices < 120, "{error}"),
        }
    }

    /// The sizes are those of a cover that exists, and often the only one, since most vertices take the first communities.
    #[test]
    fn the_sizes_of_any_cover_are_seated(
        route in prop::sample::select(&ROUTES[..]),
        (by, spare) in (2usize..9, 0usize..3),
        (offsets, singles) in (prop::collection::vec(0usize..40, 1..40), prop::collection::vec(0usize..40, 4..30)),
        seed: u64,
    ) {
        let mut sizes = vec![0; by + spare];
        for &offset in &offsets {
            for place in 0..by {
                sizes[(offset.saturating_sub(30) + place) % (by + spare)] += 1;
            }
        }
        for &single in &singles {
            sizes[single.saturating_sub(20) % (by + spare)] += 1;
        }
        sizes.retain(|&size| size > 0);
        let builder = Parameters::builder().degrees(vec![2.0; offsets.len() + singles.len()]).sizes(sizes).seed(seed);
        let [shared, by] = [offsets.len() as u64, by as u64];
        assert_shares(&generate(sharing(builder, shared, by), route).unwrap(), shared, by);
    }
}
