//! Directed graphs: both degrees are exact, on every route, and the distribution is the definition's.

mod plain;

use abcd_base::edge::edge_hash;
use abcd_base::random::Key;
use proptest::prelude::*;

use super::{ROUTES, Route, on_route};
use crate::{Builder, Digraph, Error, Fact, Order, OutDegrees, Parameters, Scratch};

fn generate(builder: Builder, route: Route) -> Result<Digraph, Error> {
    Digraph::generate(&on_route(builder.directed(true), route)?, &())
}

/// Each vertex's out-degree, and each one's in-degree.
fn degrees_of(vertices: usize, arcs: impl IntoIterator<Item = (u32, u32)>) -> [Vec<u32>; 2] {
    let mut degrees = [vec![0; vertices], vec![0; vertices]];
    for (source, target) in arcs {
        degrees[0][source as usize] += 1;
        degrees[1][target as usize] += 1;
    }
    degrees
}

fn with_degrees([outs, ins]: [Vec<u32>; 2]) -> Builder {
    Parameters::builder().degrees(ins.into_iter().map(f64::from).collect()).given_out_degrees(outs)
}

/// Asserts that the graph is simple, and that its own figures are true.
fn audit(digraph: &Digraph) {
    let all = 0..digraph.vertex_count();
    let arcs: Vec<_> = digraph.arcs().collect();
    assert!(arcs.is_sorted_by(|a, b| a < b) && arcs.iter().all(|(source, target)| source != target));
    assert_eq!(
        degrees_of(all.len(), arcs.iter().copied()),
        [digraph.out_degrees(all.clone()), digraph.in_degrees(all.clone())]
    );
    assert_eq!(arcs.iter().map(|&(u, v)| edge_hash(u, v)).fold(0, u64::wrapping_add), digraph.fingerprint());
    let community = digraph.communities(all);
    let crossing = arcs.iter().filter(|&&(u, v)| community[u as usize] != community[v as usize]).count();
    assert_eq!(
        (arcs.len() as u64, crossing as f64 / arcs.len().max(1) as f64),
        (digraph.arc_count(), digraph.mixing())
    );
}

fn laws() -> Builder {
    Parameters::builder().vertices(2_000).max_degree(60).min_size(60).max_size(500).seed(1)
}

proptest! {
    #![proptest_config(crate::seeded_cases(400))]

    #[test]
    fn the_degrees_of_any_directed_graph_are_realised(
        vertices in 1..60u32,
        reach in 0.0..2.2,
        noise in prop_oneof![Just(0.0), 0.0..0.5],
        communities in 1..6u32,
        xi in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        is_exact: bool,
        route in prop::sample::select(&ROUTES[..]),
        seed: u64,
    ) {
        // Without noise it is a threshold graph, which no other has the degrees of.
        let mut rng = Key::new(seed).rng();
        let keys: Vec<[f64; 2]> = (0..vertices).map(|_| [rng.unit(), rng.unit()]).collect();
        let pairs = (0..vertices).flat_map(|u| (0..vertices).map(move |v| (u, v)));
        let is_arc = |&(u, v): &(u32, u32)| u != v && (keys[u as usize][0] + keys[v as usize][1] < reach) != (rng.unit() < noise);
        let degrees = degrees_of(vertices as usize, pairs.filter(is_arc));
        let builder = with_degrees(degrees.clone()).membership((0..vertices).map(|vertex| vertex % communities).collect());
        let builder = if is_exact { builder.mu(xi).exact_mixing(true).local(seed % 2 == 0) } else { builder.xi(xi) };
        let digraph = generate(builder.seed(seed), route).unwrap();
        audit(&digraph);
        prop_assert_eq!([digraph.out_degrees(0..vertices), digraph.in_degrees(0..vertices)], degrees);
    }
}

#[test]
fn exactly_the_degrees_of_no_graph_are_refused() {
    let pairs: Vec<(u32, u32)> = (0..4).flat_map(|u| (0..4).map(move |v| (u, v))).filter(|(u, v)| u != v).collect();
    let of_graph = |bits: u32| degrees_of(4, (0..12).filter(|arc| bits >> arc & 1 == 1).map(|arc| pairs[arc]));
    let possible: std::collections::BTreeSet<_> = (0..1 << 12).map(of_graph).collect();
    for digits in 0..1u32 << 16 {
        let degrees = [0, 8].map(|first| (0..4).map(|vertex| digits >> (first + 2 * vertex) & 3).collect::<Vec<_>>());
        let built = with_degrees(degrees.clone()).directed(true).sizes(vec![4]).seed(1).build();
        assert_eq!(built.is_ok(), possible.contains(&degrees), "{degrees:?}");
    }
    let star = Parameters::builder().degrees(vec![3.0, 0.0, 0.0, 0.0]).out_degrees(OutDegrees::Same);
    assert!(generate(star, Route::Plain).unwrap_err().to_string().contains("in no directed graph"));
}

#[test]
fn each_rule_gives_its_out_degrees_in_every_order() {
    for (route, order) in ROUTES.into_iter().zip([Order::Degree, Order::Random, Order::Community]) {
        for rule in [OutDegrees::Shuffled, OutDegrees::Same, OutDegrees::Even] {
            let digraph = generate(laws().order(order).out_degrees(rule).outliers(40), route).unwrap();
            audit(&digraph);
            let [mut outs, mut ins] = [digraph.out_degrees(0..2_000), digraph.in_degrees(0..2_000)];
            assert_eq!(outs == ins, rule == OutDegrees::Same);
            outs.sort_unstable();
            ins.sort_unstable();
            assert!(if rule == OutDegrees::Even { outs[1_999] - outs[0] <= 1 } else { outs == ins });
        }
    }
}

#[test]
fn the_mixing_is_met_overall_and_in_each_community() {
    for route in ROUTES {
        for (mu, local) in [(0.2, false), (0.95, false), (0.3, true), (0.7, true)] {
            let digraph = generate(laws().mu(mu).local(local).exact_mixing(true), route).unwrap();
            audit(&digraph);
            assert!((digraph.mixing() - mu).abs() * digraph.arc_count() as f64 <= 1.0, "{mu} on {route:?}");
            let community = digraph.communities(0..2_000);
            let mut misses = vec![0.0; digraph.sizes().len()];
            for (u, v) in digraph.arcs() {
                misses[community[v as usize] as usize] +=
                    f64::from(community[u as usize] != community[v as usize]) - mu;
            }
            assert!(!local || misses.iter().all(|miss| miss.abs() <= 1.0), "{mu} on {route:?}");
            assert!(digraph.messages().is_empty());
        }
    }
}

#[test]
fn out_degrees_that_fall_short_are_named_as_the_cause() {
    let degrees = [[vec![2; 100], vec![18; 100]].concat(), vec![10; 200]];
    let builder = with_degrees(degrees).membership((0..200).map(|vertex| vertex / 100).collect()).xi(0.1).seed(1);
    for route in ROUTES {
        let digraph = generate(builder.clone(), route).unwrap();
        assert!(matches!(digraph.messages()[0].fact(), Fact::MissedMixing { .. }));
        assert!(digraph.messages()[0].to_string().contains("fall 700 arcs short"), "{}", digraph.messages()[0]);
    }
}

#[test]
fn a_strength_is_a_power_of_both_degrees() {
    for route in ROUTES {
        let digraph = generate(laws().min_degree(10).xi(0.3).weight_mu(0.1), route).unwrap();
        let mut strengths = vec![0.0; 2_000];
        for (u, v) in digraph.arcs() {
            strengths[u as usize] += digraph.weight(u, v).unwrap();
            strengths[v as usize] += digraph.weight(u, v).unwrap();
        }
        let degrees = digraph.in_degrees(0..2_000).into_iter().zip(digraph.out_degrees(0..2_000));
        let near = strengths
            .iter()
            .zip(degrees)
            .filter(|&(strength, (into, out))| (strength / f64::from(into + out).powf(1.5) - 1.0).abs() < 0.02);
        assert!(near.count() > 1_950 && (digraph.weight_mixing().unwrap() - 0.1).abs() < 1e-4);
    }
}

#[test]
fn scratch_files_give_the_same_graph() {
    let here = tempfile::tempdir().unwrap();
    for route in ROUTES {
        let parameters = on_route(laws().directed(true).mu(0.3).exact_mixing(true).weight_mu(0.2), route).unwrap();
        let expected = Digraph::generate(&parameters, &()).unwrap();
        // The second run finds every stage done, and the retired results gone.
        for _ in 0..2 {
            let scratch = Scratch::open(here.path(), &parameters, None).unwrap();
            assert!(Digraph::generate_on(&scratch, &()).unwrap().arcs().eq(expected.arcs()));
        }
    }
}

/// The 27 gaps are each held to 4.5 standard errors, so a right generator fails for under one seed in 5,000.
#[test]
fn the_distribution_is_that_of_a_plain_implementation() {
    const RUNS: u64 = 500;
    let sparse = (0..90).map(|vertex| 2 + 24 / (2 + vertex / 3)).collect::<Vec<u32>>();
    let dense = (0..36).map(|vertex| 5 + 12 / (2 + vertex / 3)).collect::<Vec<u32>>();
    for (ins, xi) in [(&sparse, 0.3), (&dense, 0.25), (&dense, 0.8)] {
        let outs: Vec<u32> = (0..ins.len()).map(|vertex| ins[vertex * 7 % ins.len()]).collect();
        let membership: Vec<u32> = (0..ins.len() as u32).map(|vertex| vertex % 3).collect();
        let figures = |arcs: Vec<(u32, u32)>| {
            let crossing = arcs.iter().filter(|&&(u, v)| membership[u as usize] != membership[v as usize]).count();
            let mutual = arcs.iter().filter(|&&(u, v)| arcs.binary_search(&(v, u)).is_ok()).count();
            let products: u32 = arcs.iter().map(|&(u, v)| outs[u as usize] * ins[v as usize]).sum();
            [crossing as f64, mutual as f64, products.into()]
        };
        let plain = |seed| figures(plain::generate(&outs, ins, &membership, xi, &mut Key::new(seed).rng()));
        let expected: Vec<_> = (0..RUNS).map(plain).collect();
        for route in ROUTES {
            let builder = with_degrees([outs.clone(), ins.clone()]).membership(membership.clone()).xi(xi);
            let found: Vec<_> = (0..RUNS)
                .map(|seed| figures(generate(builder.clone().seed(seed), route).unwrap().arcs().collect()))
                .collect();
            for figure in 0..3 {
                let [(a, a_variance), (b, b_variance)] = [&expected, &found].map(|runs| {
                    let mean = runs.iter().map(|run| run[figure]).sum::<f64>() / RUNS as f64;
                    (
                        mean,
                        runs.iter().map(|run| (run[figure] - mean).powi(2)).sum::<f64>() / (RUNS * (RUNS - 1)) as f64,
                    )
                });
                assert!(
                    (a - b).abs() < 4.5 * (a_variance + b_variance).sqrt(),
                    "figure {figure} at {xi} on {route:?}: {b} for {a}"
                );
            }
        }
    }
}
