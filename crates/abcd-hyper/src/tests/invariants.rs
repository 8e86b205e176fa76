//! What holds of every hypergraph, and what is refused.

use std::collections::BTreeSet;

use abcd_base::edge::hyperedge_hash;
use abcd_core::{Builder, Error, Model, Order, Parameters, Purity};
use proptest::prelude::*;
use proptest::sample::select;

use super::{FINE, builder, edges, generate, only, seeded_cases};
use crate::Hypergraph;
use crate::edge::majority;
use crate::hypergraph::HypergraphInternals as _;

fn assert_valid(hypergraph: &Hypergraph) {
    let parameters = hypergraph.parameters();
    let all = 0..hypergraph.vertex_count();
    let edges = edges(hypergraph);
    let communities = hypergraph.communities(all.clone());
    let mut degrees = vec![0; all.len()];
    let mut noisy = 0;
    for edge in &edges {
        assert!(parameters.edge_sizes().unwrap()[edge.len() - 1] > 0.0);
        assert!(edge.is_sorted_by(|a, b| a < b || a == b && parameters.multigraph()), "{edge:?}");
        for &vertex in edge {
            degrees[vertex as usize] += 1;
        }
        noisy += u32::from(majority(&edge.iter().map(|&vertex| communities[vertex as usize]).collect::<Vec<_>>()) == 0);
    }
    assert!(parameters.multigraph() || edges.iter().collect::<BTreeSet<_>>().len() == edges.len());
    assert_eq!(edges.len() as u64, hypergraph.edge_count());
    assert_eq!(degrees, hypergraph.degrees(all.clone()));
    let padding = degrees.iter().sum::<u32>() - hypergraph.asked_degrees(all).iter().sum::<u32>();
    assert!((padding as usize) < parameters.edge_sizes().unwrap().len());
    assert_eq!(hypergraph.to_communities().sizes(), hypergraph.sizes());
    assert_eq!(hypergraph.mixing(), f64::from(noisy) / edges.len().max(1) as f64);
    assert_eq!(hypergraph.fingerprint(), edges.iter().map(|edge| hyperedge_hash(edge)).fold(0, u64::wrapping_add));
}

fn refusal(builder: Builder) -> String {
    match generate(builder, None) {
        Err(Error::Refused(refusal)) => refusal.to_string(),
        other => panic!("{other:?}"),
    }
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn every_hypergraph_is_valid(
        (vertices, min_size) in (60..400u64, 1..30u64),
        shares in prop::collection::vec(prop_oneof![Just(0.0), 0.1..1.0], 1..8),
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        purity in select(vec![Purity::Strict, Purity::Linear, Purity::Majority]),
        order in select(vec![Order::Degree, Order::Random, Order::Community]),
        (multigraph, is_fine, seed) in any::<(bool, bool, u64)>(),
    ) {
        let asked = builder(vertices, &[shares, vec![0.3]].concat()).min_degree(2).min_size(min_size).xi(xi);
        let asked = asked.purity(purity).order(order).multigraph(multigraph).seed(seed);
        let hypergraph = generate(asked, is_fine.then_some(FINE)).unwrap();
        assert_valid(&hypergraph);
        let all = 0..vertices as u32;
        prop_assert!(order != Order::Community || hypergraph.communities(all.clone()).is_sorted());
        prop_assert!(order != Order::Degree || hypergraph.asked_degrees(all).is_sorted_by(|a, b| a >= b));
    }

    #[test]
    fn given_degrees_keep_their_order_and_their_odd_sum(degrees in prop::collection::vec(0..6u32, 60..200), seed: u64) {
        let asked = builder(degrees.len() as u64, &[0.0, 1.0, 1.0]).degrees(degrees.iter().copied().map(f64::from).collect());
        let hypergraph = generate(asked.seed(seed), Some(FINE)).unwrap();
        assert_valid(&hypergraph);
        prop_assert_eq!(hypergraph.asked_degrees(0..degrees.len() as u32), degrees);
    }
}

#[test]
fn tight_parameters_lose_no_edge() {
    for seed in 0..9 {
        for asked in [
            builder(500, &[0.0, 1.0, 1.0, 1.0, 1.0]).min_size(3).max_size(12).max_degree(40),
            builder(12, &only(3)).min_degree(30).max_degree(45).min_size(4).max_size(8),
            builder(7, &only(3)).min_degree(15).max_degree(15),
            builder(4_000, &only(100)).max_degree(10).min_size(200),
            builder(5_000, &only(1_000)).min_degree(2).max_degree(3).xi(0.0),
            builder(300, &[5.0, 1.0]),
            builder(4, &only(3)).degrees(vec![1.0; 4]),
            builder(3, &only(2)).degrees(vec![0.0; 3]),
        ] {
            assert_valid(&generate(asked.seed(seed), None).unwrap());
        }
    }
}

#[test]
fn departures_are_told() {
    let warnings = |asked| generate(asked, None).unwrap().warnings().join("\n");
    assert_eq!(warnings(builder(20_000, &[0.0, 1.0, 1.0]).min_size(500)), "");
    let tight = warnings(builder(1_000, &only(5)).min_size(3).max_size(12));
    assert!(tight.contains("fit no community") && tight.contains("raised the mixing"), "{tight}");
    assert!(warnings(builder(1_000, &[5.0, 1.0])).contains("only 1000 different ones"));
    assert!(warnings(builder(1_000, &[&[0.0], &[1.0; 19][..]].concat())).contains("in edges of other sizes"));
    assert!(warnings(builder(1_000, &[2.0, 3.0, 4.0])).contains("not as sizes"));
}

#[test]
fn what_no_hypergraph_has_is_refused() {
    let triples = || builder(100, &only(3));
    for (asked, cause) in [
        (builder(5, &only(3)).min_degree(50).max_degree(50), "at most 6"),
        (builder(5, &only(3)).degrees(vec![7.0; 5]), "only 6 different edges"),
        (builder(6, &only(3)).degrees(vec![6.0, 6.0, 6.0, 6.0, 0.0, 0.0]), "only 4 different ones"),
        (builder(8, &only(3)).degrees(vec![8.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]), "only 5 of the edges"),
        (builder(6, &only(3)).degrees(vec![5.0, 5.0, 2.0, 1.0, 1.0, 1.0]), "could not be made simple"),
        (builder(5, &only(6)), "there are only 5"),
        (builder(5_000, &only(1_001)), "at most 1000"),
        (builder(100, &[3.0]), "a share for each size"),
        (builder(100, &[0.0, 0.0]), "sums to 0"),
        (builder(100, &[1.0, -1.0]), "from 0 up"),
        (builder(100, &[1.0, f64::NAN]), "from 0 up"),
        (triples().mu(0.2), "`mu` cannot be used with `edge_sizes`"),
        (triples().outliers(3), "`outliers` cannot"),
        (triples().model(Model::ChungLu), "`model` chung-lu cannot be used with `edge_sizes`"),
        (triples().purity_weights(vec![]), "one for each edge size"),
        (triples().purity_weights(vec![vec![1.0]]), "it needs 2"),
        (triples().purity_weights(vec![vec![0.0, 0.0]]), "sums to 0 for the edge size 3"),
        (Parameters::builder().vertices(100).purity(Purity::Strict), "needs `edge_sizes`"),
        (Parameters::builder().vertices(100), "`edge_sizes` is missing"),
    ] {
        let refusal = refusal(asked);
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert!(triples().build().unwrap().generate().unwrap_err().to_string().contains("abcd-hyper"));
}
