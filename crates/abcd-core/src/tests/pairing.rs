//! The cluster graphs and the background have the laws of the paper's two models, enumerated on tiny graphs.
//!
//! Each chi-squared test, one for each case, layer and route, wrongly fails on about one random stream in a million.

use std::collections::BTreeMap;

use abcd_base::random::goodness_of_fit::{assert_fits, assert_follows};

use super::sampling::{plan, sample};
use super::{ROUTES, Route};
use crate::{Builder, Graph, Model, Parameters};

const DRAWS: u64 = 4_000;

type Edge = (u32, u32);
/// The weight of each sorted list of edges.
type Law = BTreeMap<Vec<Edge>, f64>;

fn edges(graph: &Graph) -> Vec<Edge> {
    graph.edges().collect()
}

fn sorted(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_unstable();
    edges
}

fn one_community(degrees: &[f64]) -> Builder {
    Parameters::builder().degrees(degrees.to_vec()).sizes(vec![degrees.len() as u64])
}

/// The graph as a cluster graph alone (ξ = 0) and as the background alone (ξ = 1), on each route.
fn layers(builder: &Builder) -> Vec<(Builder, Route)> {
    let cluster = builder.clone().xi(0.0);
    let background = builder.clone().xi(1.0);
    // Only with a third shard does a shard choose between two others.
    let groups = plan(&cluster, Route::Giants).groups;
    assert!(groups.giants().eq([0]) && groups.portion_count() >= 3, "the community should be cut into shards");
    assert!(plan(&background, Route::Sharded).ranges.len() >= 3, "the background should be cut into shards");
    ROUTES.into_iter().flat_map(|route| [(cluster.clone(), route), (background.clone(), route)]).collect()
}

/// How many pairings of these ascending stubs give each multigraph.
fn pairings(stubs: &[u32]) -> Law {
    let Some((&first, others)) = stubs.split_first() else { return Law::from([(Vec::new(), 1.0)]) };
    let mut law = Law::new();
    for (place, &partner) in others.iter().enumerate() {
        for (mut edges, count) in pairings(&[&others[..place], &others[place + 1..]].concat()) {
            edges.push((first, partner));
            *law.entry(sorted(edges)).or_default() += count;
        }
    }
    law
}

/// The law of the union of two independent multigraphs.
fn union(first: &Law, second: &Law) -> Law {
    let mut law = Law::new();
    for (a, p) in first {
        for (b, q) in second {
            *law.entry(sorted([&a[..], b].concat())).or_default() += p * q;
        }
    }
    law
}

#[test]
fn the_pairing_is_uniform() {
    // With degrees of 1 every pairing is a graph of its own. The other case has loops and repeats.
    for (degrees, count) in [(&[1.0; 8][..], 105.0), (&[2.0, 1.0, 3.0, 1.0, 1.0, 2.0], 945.0)] {
        let stubs: Vec<u32> = (0..).zip(degrees).flat_map(|(vertex, &degree)| vec![vertex; degree as usize]).collect();
        let law = pairings(&stubs);
        assert_eq!(law.values().sum::<f64>(), count);
        for (builder, route) in layers(&one_community(degrees).multigraph(true)) {
            assert_follows(&law, sample(&builder, route, DRAWS, edges));
        }
    }
}

#[test]
fn a_cluster_graph_and_the_background_are_paired_independently() {
    // Each vertex has one stub in each.
    let builder = one_community(&[2.0; 6]).xi(0.5).multigraph(true);
    let matchings = pairings(&[0, 1, 2, 3, 4, 5]);
    for route in ROUTES {
        assert_follows(&union(&matchings, &matchings), sample(&builder, route, DRAWS, edges));
    }
}

#[test]
fn two_cluster_graphs_are_paired_independently() {
    let builder = Parameters::builder().degrees(vec![2.0; 6]).sizes(vec![3, 3]).xi(0.0).multigraph(true);
    let law = union(&pairings(&[0, 0, 1, 1, 2, 2]), &pairings(&[3, 3, 4, 4, 5, 5]));
    let renumbered_by_community = |graph: &Graph| {
        let communities = graph.communities(0..6);
        let mut order = [0, 1, 2, 3, 4, 5];
        order.sort_by_key(|&vertex| communities[vertex as usize]);
        let place = |vertex| order.iter().position(|&other| other == vertex).unwrap() as u32;
        sorted(graph.edges().map(|(u, v)| (place(u), place(v))).collect())
    };
    for route in ROUTES {
        assert_follows(&law, sample(&builder, route, DRAWS, renumbered_by_community));
    }
}

/// The paper's P(i, j) times W, for each pair and loop.
fn pair_weights(weights: &[f64]) -> BTreeMap<Edge, f64> {
    let pairs = (0..weights.len()).flat_map(|u| (u..weights.len()).map(move |v| (u, v)));
    pairs.map(|(u, v)| ((u as u32, v as u32), weights[u] * weights[v] / if u == v { 2.0 } else { 1.0 })).collect()
}

#[test]
fn a_chung_lu_multigraph_has_a_poisson_number_of_edges_drawn_by_weight() {
    let weights = [2.5, 0.5, 0.0, 1.75, 0.25, 3.25, 1.0];
    let mean = weights.iter().sum::<f64>() / 2.0;
    let poisson: Vec<f64> = (0..40).map(|count| (1..=count).map(|k| mean / f64::from(k)).product()).collect();
    for (builder, route) in layers(&one_community(&weights).model(Model::ChungLu).multigraph(true)) {
        let graphs = sample(&builder, route, DRAWS, edges);
        assert_fits(&poisson, graphs.iter().map(Vec::len));
        assert_follows(&pair_weights(&weights), graphs.concat());
    }
}

/// The law of the first `count` different pairs, when pairs are drawn by weight and loops are skipped.
fn without_replacement(weights: &[f64], count: usize) -> Law {
    if count == 0 {
        return Law::from([(Vec::new(), 1.0)]);
    }
    let mut law = Law::new();
    for (drawn, chance) in without_replacement(weights, count - 1) {
        let mut free = pair_weights(weights);
        free.retain(|edge, _| edge.0 != edge.1 && !drawn.contains(edge));
        let total: f64 = free.values().sum();
        for (edge, weight) in free {
            *law.entry(sorted([&drawn[..], &[edge]].concat())).or_default() += chance * weight / total;
        }
    }
    law
}

fn assert_drawn_without_replacement(weights: &[f64]) {
    // W/2 is rounded at random.
    let half = weights.iter().sum::<f64>() / 2.0;
    let mut law = Law::new();
    for (count, share) in [(half as usize, 1.0 - half.fract()), (half as usize + 1, half.fract())] {
        law.extend(without_replacement(weights, count).into_iter().map(|(edges, chance)| (edges, share * chance)));
    }
    for (builder, route) in layers(&one_community(weights).model(Model::ChungLu)) {
        assert_follows(&law, sample(&builder, route, DRAWS, edges));
    }
}

#[test]
fn a_simple_chung_lu_graph_is_drawn_without_replacement() {
    assert_drawn_without_replacement(&[1.5, 0.5, 1.75, 0.25, 1.25]);
}

#[test]
fn a_simple_chung_lu_graph_keeps_its_law_when_draws_stall() {
    // Three of the six edges need a light end, which about one draw in 130 has.
    assert_drawn_without_replacement(&[4.0, 1.0 / 64.0, 4.0 - 3.0 / 64.0, 2.0 / 64.0, 4.0]);
}
