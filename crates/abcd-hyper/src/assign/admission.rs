//! Which vertices a community admits.
//!
//! For each type of edge, the number that a vertex expects must not exceed the number that exist. Both are taken in
//! logarithms, since the binomials of large edges overflow any number.

use abcd_core::internal::majorities;

use crate::plan::{EdgeSize, Plan};

/// With edges of this size or more, and `ROOM` further vertices inside and outside, every type has over 2³⁰ edges.
const LARGE_EDGE: usize = 24;
const ROOM: f64 = 40.0;
/// Keeps a bound that holds with equality from failing by a rounding error.
const SLACK: f64 = 1.0 + 1e-9;

/// A community admits y stubs inside and z in the background if a·y + b·z ≤ 1 for each of these [a, b].
pub(super) struct Bounds(Vec<[f64; 2]>);

impl Bounds {
    /// The bounds for a community of this size. It leaves out the bounds that the largest degree cannot reach.
    pub fn new(plan: &Plan, size: u32) -> Self {
        let inside = f64::from(size);
        let outside = f64::from(plan.vertices() - size);
        let mut bounds = Vec::new();
        for edges in plan.edge_sizes.iter().rev() {
            if edges.size >= LARGE_EDGE && inside.min(outside) >= edges.size as f64 + ROOM {
                continue;
            }
            for majority in majorities(edges.size).rev() {
                let minority = edges.size - majority;
                if outside == 0.0 && minority > 0 {
                    break;
                }
                if inside < majority as f64 {
                    return Self(vec![[f64::MAX; 2]]);
                }
                let ln_room = ln_subsets(inside - 1.0, majority - 1) + ln_subsets(outside, minority);
                if ln_room < libm::log(edges.share * plan.levels.heaviest()) {
                    bounds.push(bound(edges, majority, inside / (inside + outside), ln_room));
                }
            }
        }
        Self(bounds)
    }

    pub fn admits(&self, inside: u32, background: u32) -> bool {
        self.0.iter().all(|[a, b]| a * f64::from(inside) + b * f64::from(background) <= SLACK)
    }
}

/// For the edges with this majority, in a community that has this share of the vertices.
fn bound(edges: &EdgeSize, majority: usize, share: f64, ln_room: f64) -> [f64; 2] {
    let ln_power = |base: f64, power: usize| if power == 0 { 0.0 } else { power as f64 * libm::log(base) };
    // An edge starts with so many members of the community, and gains the rest of its majority by chance.
    let use_of_room = |certain: usize| {
        let ln_ways = ln_subsets((edges.size - certain) as f64, majority - certain);
        let ln_chance = ln_ways + ln_power(share, majority - certain) + ln_power(1.0 - share, edges.size - majority);
        (edges.share * libm::exp(ln_chance - ln_room)).min(f64::MAX)
    };
    let types = majorities(edges.size).zip(&edges.weights).take_while(|&(certain, _)| certain <= majority);
    let inside: f64 = types.map(|(certain, weight)| weight * use_of_room(certain)).sum();
    [inside.min(f64::MAX), use_of_room(1)]
}

/// The logarithm of a binomial coefficient.
fn ln_subsets(all: f64, chosen: usize) -> f64 {
    if all < chosen as f64 {
        return f64::NEG_INFINITY;
    }
    // The difference of two log-gammas of a large number would lose digits that a small coefficient needs.
    let fewer = (chosen as f64).min(all - chosen as f64);
    if fewer < LARGE_EDGE as f64 {
        let product: f64 = (0..fewer as u32).map(f64::from).map(|step| (all - step) / (step + 1.0)).product();
        return libm::log(product);
    }
    libm::lgamma(all + 1.0) - libm::lgamma(fewer + 1.0) - libm::lgamma(all - fewer + 1.0)
}

#[cfg(test)]
mod tests {
    use abcd_core::Parameters;
    use abcd_engine::Runner;
    use proptest::prelude::*;

    use super::*;
    use crate::tests::{plain, seeded_cases};

    fn plan(vertices: u64, shares: Vec<f64>) -> Plan {
        let builder = Parameters::builder().vertices(vertices).edge_sizes(shares).multigraph(true);
        let parameters = builder.min_degree(500).max_degree(500).seed(1).build().unwrap();
        Plan::new(&parameters, None, &Runner::new(&())).unwrap()
    }

    proptest! {
        #![proptest_config(seeded_cases(2_000))]

        #[test]
        fn the_bounds_are_the_paper_s(
            shares in prop::collection::vec(prop_oneof![Just(0.0), 0.1..1.0], 1..6),
            vertices in 8..40u32,
            size in 1..40u32,
            stubs in [0..40u32, 0..40u32],
        ) {
            let size = size.min(vertices);
            let plan = plan(vertices.into(), [shares, vec![0.3]].concat());
            let expected = plain::admits(&plan.parameters, size, stubs);
            prop_assert_eq!(Bounds::new(&plan, size).admits(stubs[0], stubs[1]), expected);
        }
    }

    #[test]
    fn the_largest_edges_do_not_overflow() {
        let plan = plan(1_000_000, [vec![0.0; 999], vec![1.0]].concat());
        let admits = |size, stubs| Bounds::new(&plan, size).admits(stubs, stubs);
        assert!(admits(999, 0) && !admits(999, 1));
        // A community of 1,000 has one pure edge, and linear purity makes about one edge in 375 pure.
        assert!(admits(1_000, 374) && !admits(1_000, 375));
        assert!(admits(1_001, 500) && admits(500_000, 500));
    }
}
