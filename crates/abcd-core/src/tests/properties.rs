//! Arbitrary parameters and sequences end in a valid graph, or in a refusal that is deserved.

use abcd_base::random::Key;
use proptest::prelude::*;
use proptest::sample::select;

use super::invariants::assert_valid;
use super::{ROUTES, generate};
use crate::{Builder, Error, Model, Order, Parameters};

fn share() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.0..0.05, 0.0..1.0, 0.0..1.0]
}

/// The choices that go with any sequences.
fn choices() -> impl Strategy<Value = Builder> {
    let model = select(vec![Model::Configuration, Model::Configuration, Model::ChungLu]);
    let order = select(vec![Order::Degree, Order::Random, Order::Community]);
    (model, order, prop::bool::weighted(0.15), any::<u64>()).prop_map(|(model, order, multigraph, seed)| {
        Parameters::builder().model(model).order(order).multigraph(multigraph).seed(seed)
    })
}

/// The degrees of a random graph that joins vertices by their heights: from empty to threshold-like to complete.
fn graphical() -> impl Strategy<Value = Vec<f64>> {
    let heights = prop::collection::vec(0.0..1.0f64, 1..70);
    (heights, 1..6, -0.1..2.2, prop_oneof![Just(0.0), 0.0..2.0], any::<u64>()).prop_map(
        |(heights, skew, cut, noise, seed)| {
            let mut degrees = vec![0.0; heights.len()];
            let mut rng = Key::new(seed).rng();
            for (u, v) in (0..heights.len()).flat_map(|v| (0..v).map(move |u| (u, v))) {
                if heights[u].powi(skew) + heights[v].powi(skew) + noise * rng.unit() > cut {
                    degrees[u] += 1.0;
                    degrees[v] += 1.0;
                }
            }
            degrees
        },
    )
}

fn sizes_for(mut members: u64, largest: u64, seed: u64) -> Vec<u64> {
    let mut rng = Key::new(seed).rng();
    let next = || Some((1 + rng.below(largest)).min(members)).filter(|&size| size > 0).inspect(|size| members -= size);
    std::iter::from_fn(next).collect()
}

proptest! {
    #![proptest_config(crate::seeded_cases(600))]

    #[test]
    fn any_laws_give_a_valid_graph(
        builder in choices(),
        route in select(&ROUTES[..]),
        vertices in 1u64..400,
        (gamma, beta) in (0.0..3.5, 0.0..2.5),
        (min_degree, max_degree, min_size, max_size) in (1u64..12, 0u64..300, 1u64..40, 0u64..300),
        (mixing, kind, outliers, max_iter) in (share(), 0..4, 0.0..=1.0f64, 1u64..4),
    ) {
        let builder = builder.vertices(vertices).gamma(gamma).beta(beta).max_iter(max_iter);
        let builder = builder.min_degree(min_degree.min(vertices - 1)).max_degree(min_degree + max_degree);
        let builder = builder.min_size(min_size.min(vertices)).max_size(2 * min_size + max_size);
        let builder = match kind {
            0 => builder.xi(mixing),
            1 => builder.xi(mixing).outliers((outliers.powi(3) * vertices as f64).round() as u64),
            _ => builder.mu(mixing).local(kind == 3),
        };
        match generate(builder, route) {
            Ok(graph) => assert_valid(&graph),
            Err(Error::Refused(refusal)) if kind > 0 => prop_assert_eq!(refusal.parameter(), if kind == 1 { "min_size" } else { "mu" }),
            Err(error) => prop_assert!(false, "{error}"),
        }
    }

    #[test]
    fn any_graphical_sequence_is_realised(
        builder in choices(),
        route in select(&ROUTES[..]),
        degrees in graphical(),
        xi in prop::collection::vec(share(), 70),
        (largest, outliers, seed) in (1u64..80, prop_oneof![Just(0), 0u64..20], any::<u64>()),
        (by_community, keep_order) in any::<(bool, bool)>(),
    ) {
        let outliers = outliers.min(degrees.len() as u64);
        let sizes = sizes_for(degrees.len() as u64 - outliers, largest, seed);
        let builder = if by_community { builder.community_xi(xi[..sizes.len()].to_vec()) } else { builder.xi(xi[0]) };
        let builder = if keep_order { builder.order(Order::Input) } else { builder };
        let graph = generate(builder.degrees(degrees.clone()).sizes(sizes).outliers(outliers), route).unwrap();
        assert_valid(&graph);
        let mut given = degrees;
        let mut asked = graph.degrees(0..graph.vertex_count());
        if !keep_order {
            given.sort_by(f64::total_cmp);
            asked.sort_by(f64::total_cmp);
        }
        prop_assert_eq!(given, asked);
    }

    #[test]
    fn any_real_weights_give_half_their_sum_in_edges(
        route in select(&ROUTES[..]),
        weights in prop::collection::vec(prop_oneof![Just(0.0), Just(1e-200), 0.0..0.1, 0.0..1.0], 2..60),
        (xi, largest, seed) in (share(), 1u64..70, any::<u64>()),
    ) {
        let room = weights.iter().filter(|&&weight| weight > 0.0).count().saturating_sub(1) as f64;
        let builder = Parameters::builder().sizes(sizes_for(weights.len() as u64, largest, seed));
        let builder = builder.degrees(weights.iter().map(|weight| weight * room).collect());
        assert_valid(&generate(builder.model(Model::ChungLu).xi(xi).seed(seed), route).unwrap());
    }
}
