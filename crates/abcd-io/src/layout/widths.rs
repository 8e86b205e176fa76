//! The mean lengths of a run's numbers and lines, from which disk and buffers are estimated.

use abcd_core::internal::EstimateInternals as _;
use abcd_core::{Estimate, Parameters};
use abcd_pieces::DECIMALS;

use crate::formats::MeanDigits;
use crate::planted::Planted;

/// The mean lengths of what a run's text files hold.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    /// The numbers in a file of edges.
    pub digits: MeanDigits,
    /// The bytes of a line of the communities.
    pub membership: f64,
    /// The bytes of a line of the degrees.
    pub degree: f64,
}

impl Widths {
    /// The widths expected before the graph is generated.
    ///
    /// Hubs may have the short ids, and they stand in many lines.
    pub fn expected(parameters: &Parameters, estimate: &Estimate) -> Self {
        let powers = (1..=u64::from(parameters.vertices()).ilog10()).map(|power| 10u64.pow(power));
        let end_digits = 1.0 + powers.map(|power| 1.0 - parameters.share_of_first(power)).sum::<f64>();
        Self::new(parameters, end_digits, estimate.edges, estimate.communities)
    }

    /// The widths for a generated graph. Buffers are sized by these, so they take every end for a vertex like any other.
    pub fn of(graph: &impl Planted) -> Self {
        let parameters = graph.parameters();
        Self::new(parameters, mean_digits(parameters.vertices().into()), graph.edge_count(), graph.sizes().len() as u64)
    }

    fn new(parameters: &Parameters, end_digits: f64, edges: u64, communities: u64) -> Self {
        let vertices = parameters.vertices();
        let id = mean_digits(vertices.into());
        let community = mean_digits(communities);
        let is_directed = parameters.directed();
        let stubs = if is_directed { edges } else { 2 * edges };
        let degree = mean_digits(stubs / u64::from(vertices.max(1)));
        // An edge weighs about its ends' strength over their degree.
        let units = |exponent: f64| (degree * (exponent - 1.0)).max(1.0);
        let weight = parameters.strength_exponent().map(|exponent| units(exponent) + 1.0 + DECIMALS as f64);
        let digits = MeanDigits { vertex_count: vertices, is_directed, vertex: end_digits, community, weight };
        Self { digits, membership: id + community + 2.0, degree: degree + 1.0 }
    }
}

/// The mean length of the numbers 1..=last.
fn mean_digits(last: u64) -> f64 {
    let last = last.max(1);
    (0..=last.ilog10()).map(|power| (last - 10u64.pow(power) + 1) as f64).sum::<f64>() / last as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mean_digits_matches_counting() {
        for last in [1, 9, 10, 11, 100, 12_345] {
            let digits: usize = (1..=last).map(|id: u64| id.to_string().len()).sum();
            assert_eq!(mean_digits(last), digits as f64 / last as f64);
        }
    }
}
