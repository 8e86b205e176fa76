//! A given membership is kept, on every route.

use abcd_base::random::Key;
use proptest::prelude::*;
use proptest::sample::select;

use super::invariants::assert_valid;
use super::{ROUTES, generate, on_route};
use crate::communities::CommunitiesInternals as _;
use crate::{Builder, Graph, Model, Order, Parameters, Scratch};

/// Degrees with a hub, and labels with gaps. With `outliers`, that many vertices have the lowest label alone.
fn network(vertices: usize, depth: u64, outliers: usize, seed: u64) -> (Vec<f64>, Vec<Vec<u32>>) {
    let mut rng = Key::new(seed).rng();
    let mut degrees: Vec<f64> = (0..vertices).map(|_| rng.below(7) as f64).collect();
    degrees[vertices / 2] = (vertices / 2) as f64;
    let list = |vertex: usize| {
        let mut labels: Vec<u32> =
            (0..=rng.below(depth)).map(|_| 1000 * (1 + rng.below(4) * rng.below(4)) as u32).collect();
        labels.sort_unstable();
        labels.dedup();
        if vertex < outliers { vec![3] } else { labels }
    };
    (degrees, (0..vertices).map(list).collect())
}

fn given(degrees: &[f64], lists: &[Vec<u32>]) -> Builder {
    let builder = Parameters::builder().degrees(degrees.to_vec());
    let bounds = abcd_base::cuts::Cuts::from_lengths(lists.iter().map(|list| list.len() as u32)).bounds().to_vec();
    if lists.iter().all(|list| list.len() == 1) {
        builder.membership(lists.concat())
    } else {
        builder.communities(crate::Communities::of_cover(bounds, lists.concat(), u32::MAX))
    }
}

fn lists_of(graph: &Graph) -> Vec<Vec<u32>> {
    let mut lists = Vec::new();
    graph.for_each_membership(0..graph.vertex_count(), |_, list| lists.push(list.to_vec()));
    lists
}

/// Each community's vertices, in an order that ignores the labels.
fn sets(lists: &[Vec<u32>]) -> Vec<Vec<usize>> {
    let mut sets = std::collections::BTreeMap::<u32, Vec<usize>>::new();
    lists
        .iter()
        .enumerate()
        .for_each(|(vertex, list)| list.iter().for_each(|&label| sets.entry(label).or_default().push(vertex)));
    let mut sets: Vec<_> = sets.into_values().collect();
    sets.sort();
    sets
}

proptest! {
    #![proptest_config(crate::seeded_cases(300))]

    #[test]
    fn every_vertex_keeps_its_communities_and_the_graph_s_own_sequences_give_it_again(
        route in select(&ROUTES[..]),
        order in select(vec![Order::Input, Order::Input, Order::Degree, Order::Random, Order::Community]),
        model in select(vec![Model::Configuration, Model::ChungLu]),
        (vertices, depth, outliers) in (30usize..200, 1u64..4, prop_oneof![Just(0usize), 1usize..9]),
        xi in prop_oneof![Just(0.0), 0.0..1.0],
        seed: u64,
    ) {
        let depth = if model == Model::ChungLu || order == Order::Community { 1 } else { depth };
        let (degrees, lists) = network(vertices, depth, outliers, seed);
        let rest = |builder: Builder| builder.outliers(outliers as u64).model(model).xi(xi).seed(seed);
        let graph = generate(rest(given(&degrees, &lists).order(order)), route).unwrap();
        assert_valid(&graph);
        let asked = graph.degrees(0..graph.vertex_count());
        match order {
            Order::Input => {
                prop_assert_eq!(sets(&lists_of(&graph)), sets(&lists));
                prop_assert!(asked.iter().zip(&degrees).map(|(a, b)| (a - b).abs()).sum::<f64>() <= 1.0);
            }
            Order::Degree => prop_assert!(asked.is_sorted_by(|a, b| a >= b)),
            Order::Community => prop_assert!(lists_of(&graph).is_sorted()),
            _ => {}
        }
        let again = generate(rest(given(&asked, &lists_of(&graph))), route).unwrap();
        prop_assert_eq!((again.fingerprint(), again.membership_checksum()), (graph.fingerprint(), graph.membership_checksum()));
    }
}

/// These are part of stream 1, like the frozen pins: no line may ever change.
#[test]
fn the_graphs_of_given_memberships_are_pinned() {
    let mut lines = String::new();
    for (route, order) in ROUTES.into_iter().flat_map(|route| [(route, Order::Input), (route, Order::Random)]) {
        for (model, depth, outliers) in [
            (Model::Configuration, 1, 0),
            (Model::Configuration, 1, 40),
            (Model::ChungLu, 1, 40),
            (Model::Configuration, 3, 0),
            (Model::Configuration, 3, 40),
        ] {
            let (degrees, lists) = network(900, depth, outliers, 1);
            let builder = given(&degrees, &lists).outliers(outliers as u64).model(model).order(order).xi(0.3).seed(2);
            let parameters = on_route(builder, route).unwrap();
            let graph = parameters.generate().unwrap();
            if depth == 1 {
                let folder = tempfile::tempdir().unwrap();
                assert_eq!(
                    Scratch::open(folder.path(), &parameters, None).unwrap().generate(&()).unwrap().fingerprint(),
                    graph.fingerprint()
                );
            }
            lines += &format!(
                "{route:?} {order} {model} {depth} {outliers} {:016x} {:016x}\n",
                graph.fingerprint(),
                graph.membership_checksum()
            );
        }
    }
    assert!(lines == include_str!("frozen/membership.txt").replace('\r', ""), "\n{lines}");
}

#[test]
fn a_membership_that_contradicts_the_rest_is_refused() {
    let partition = || Parameters::builder().degrees(vec![1.0; 4]).membership(vec![5, 5, 7, 9]);
    let cover = || {
        Parameters::builder().degrees(vec![1.0; 2]).communities(crate::Communities::from_lists([vec![1, 2], vec![2]]))
    };
    for (builder, parameter) in [
        (Parameters::builder().membership(vec![1, 1]), "membership"),
        (partition().degrees(vec![1.0; 6]), "membership"),
        (partition().sizes(vec![4]), "sizes"),
        (partition().outliers(1), "outliers"),
        (partition().community_xi(vec![0.1]), "community_xi"),
        (cover().outliers(1), "outliers"),
        (cover().model(Model::ChungLu), "model"),
    ] {
        assert!(
            matches!(builder.build(), Err(crate::Error::Refused(refusal)) if refusal.parameter() == parameter),
            "{parameter}"
        );
    }
}
