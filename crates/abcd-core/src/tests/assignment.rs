//! The assignment is uniform over the admissible ones, which are enumerated from the paper's definition.
//!
//! Each chi-squared test, one for each case and route, wrongly fails on about one random stream in a million.

use std::collections::BTreeMap;

use abcd_base::random::goodness_of_fit::{assert_follows, assert_uniform};

use super::sampling::{plan, sample};
use super::{ROUTES, Route, given};
use crate::plan::Numbering;
use crate::{Builder, Graph, Model, Order, Parameters};

/// Unsorted, so that ids differ from ranks.
const DEGREES: [f64; 9] = [1.0, 2.0, 1.0, 4.0, 1.0, 3.0, 1.0, 2.0, 1.0];
const SIZES: [u64; 3] = [4, 3, 2];
const DRAWS: u64 = 5_000;

/// Each vertex's community.
type Assignment = Vec<u32>;

/// Every way to fill communities of these sizes in which each one `admits` its members' degrees.
fn assignments(sizes: &[u64], admits: impl Fn(usize, f64) -> bool) -> Vec<Assignment> {
    let mut all = vec![Assignment::new()];
    for degree in DEGREES {
        let mut longer = Vec::new();
        for start in &all {
            for (community, &size) in (0..).zip(sizes) {
                let taken = start.iter().filter(|&&other| other == community).count() as u64;
                if taken < size && admits(community as usize, degree) {
                    longer.push([start, &[community][..]].concat());
                }
            }
        }
        all = longer;
    }
    all
}

/// The paper's x ≤ s − 1, where x = ⌈`inside`·w⌉.
fn fits(inside: f64, degree: f64, size: u64) -> bool {
    (inside * degree).ceil() <= (size - 1) as f64
}

/// Σ(sⱼ/N)², which is 1 − φ when there are no outliers.
fn concentration(sizes: &[u64]) -> f64 {
    let total = sizes.iter().sum::<u64>() as f64;
    sizes.iter().map(|&size| (size as f64 / total).powi(2)).sum()
}

fn builder(sizes: &[u64]) -> Builder {
    Parameters::builder().degrees(DEGREES.to_vec()).sizes(sizes.to_vec())
}

fn assert_law(builder: &Builder, law: &BTreeMap<Assignment, f64>) {
    for route in ROUTES {
        assert!(route == Route::Plain || plan(builder, route).groups.len() == 3, "each community should be a group");
        assert_follows(law, sample(builder, route, DRAWS, |graph| graph.communities(0..graph.vertex_count())));
    }
}

/// `inside` is the share of a degree that each of [`SIZES`] must have room for.
fn assert_uniform_over_admissible(builder: &Builder, inside: [f64; 3], count: usize) {
    let admissible = assignments(&SIZES, |community, degree| fits(inside[community], degree, SIZES[community]));
    assert_eq!(admissible.len(), count, "the bounds should leave this many of the 1,260 assignments");
    assert_law(builder, &admissible.into_iter().map(|assignment| (assignment, 1.0)).collect());
}

#[test]
fn it_is_uniform_with_one_xi() {
    let xi = 0.6;
    let phi = 1.0 - concentration(&SIZES);
    assert_uniform_over_admissible(&builder(&SIZES).xi(xi), [1.0 - xi * phi; 3], 200);
}

#[test]
fn it_is_uniform_with_mu() {
    // Degree 4 meets the bound of the largest community with equality.
    let mu = 0.25;
    for local in [false, true] {
        assert_uniform_over_admissible(&builder(&SIZES).mu(mu).local(local), [1.0 - mu; 3], 100);
    }
}

#[test]
fn it_is_uniform_with_a_xi_for_each_community() {
    // Only the second largest community admits degree 4.
    let xi = [0.1, 0.9, 0.5];
    let phi = 1.0 - concentration(&SIZES);
    assert_uniform_over_admissible(&builder(&SIZES).community_xi(xi.to_vec()), xi.map(|xi| 1.0 - xi * phi), 150);
}

#[test]
fn outliers_are_uniform_among_the_eligible_and_the_rest_is_uniform_given_them() {
    let xi = 0.2;
    let sizes = [2, 5, 2];
    let vertices = DEGREES.len() as f64;
    let outliers = sizes[0] as f64;
    let active: f64 = DEGREES.iter().map(|degree| (xi * degree).min(1.0)).sum();
    let limit = active + outliers - active * outliers / vertices - 1.0;
    let stubs = (vertices - outliers) * xi;
    let phi = 1.0 - concentration(&sizes[1..]) * stubs / (stubs + outliers);
    let admissible = assignments(&sizes, |community, degree| match community {
        0 => degree <= limit,
        _ => fits(1.0 - xi * phi, degree, sizes[community]),
    });

    let mut by_outliers = BTreeMap::<Vec<bool>, Vec<Assignment>>::new();
    for assignment in admissible {
        by_outliers.entry(assignment.iter().map(|&community| community == 0).collect()).or_default().push(assignment);
    }
    assert_eq!(by_outliers.len(), 8 * 7 / 2, "every vertex but the heaviest should be eligible");
    let law = by_outliers.values().flat_map(|rest| rest.iter().map(|one| (one.clone(), 1.0 / rest.len() as f64)));
    assert_law(&builder(&sizes[1..]).outliers(sizes[0]).xi(xi), &law.collect());
}

#[test]
fn outliers_are_uniform_when_some_vertices_fit_no_community() {
    let cases = [
        // The three heavy vertices fill the largest community, and the light ones then spill over the rest.
        given(&[(4, 3), (3, 7)], &[(3, 1), (2, 2)]),
        // Whether a degree opens a community depends on whether its vertices are outliers.
        given(&[(7, 1), (6, 1), (5, 1), (4, 2), (3, 2), (2, 3)], &[(2, 3), (1, 1)]),
    ];
    for misfits in cases.map(|case| case.outliers(3).xi(0.5)) {
        for (builder, route) in
            [(misfits.clone(), Route::Plain), (misfits.clone(), Route::Sharded), (misfits.overlap(1.2), Route::Plain)]
        {
            let outliers =
                |graph: &Graph| graph.communities(0..10).iter().map(|&number| number == 0).collect::<Vec<_>>();
            assert_uniform(120, sample(&builder, route, DRAWS, outliers));
        }
    }
}

/// A graph in random order whose vertices can be told apart by weight, and fit any community.
fn shuffled(vertices: u32) -> Builder {
    let weights = (0..vertices).map(|rank| 1.0 - f64::from(rank) / 64.0).collect();
    let half = u64::from(vertices / 2);
    Parameters::builder().model(Model::ChungLu).degrees(weights).sizes(vec![half, half]).order(Order::Random)
}

/// The rank of each vertex of a [`shuffled`] graph.
fn ranks(graph: &Graph) -> Vec<u32> {
    graph.degrees(0..graph.vertex_count()).iter().map(|weight| ((1.0 - weight) * 64.0) as u32).collect()
}

#[test]
fn a_random_order_is_uniform_and_independent_of_the_assignment() {
    for route in ROUTES {
        // 4! orders, and 6 ways to halve 4 vertices.
        assert_uniform(24 * 6, sample(&shuffled(4), route, DRAWS, |graph| (ranks(graph), graph.communities(0..4))));
    }
}

#[test]
fn a_computed_order_places_two_vertices_as_a_uniform_one_would() {
    let builder = shuffled(60);
    assert!(matches!(plan(&builder, Route::Sharded).numbering, Numbering::Computed(_)));
    let heaviest = |graph: &Graph| [0, 1].map(|rank| ranks(graph).iter().position(|&other| other == rank).unwrap());
    let ids = sample(&builder, Route::Sharded, 3_000, heaviest);
    assert_uniform(60, ids.iter().map(|[first, _]| first));
    assert_uniform(59, ids.iter().map(|[first, second]| (60 + first - second) % 60));
}
