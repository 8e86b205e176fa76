//! What writing a run is expected to take.

use abcd_core::{Graph, Parameters};

use super::Layout;
use crate::formats::{EdgeCosts, MeanDigits};
use crate::pieces::DECIMALS;

/// The mean bytes of what a run's files hold.
pub(crate) struct Costs {
    pub edge_file: EdgeCosts,
    /// A line of the communities, and one of the degrees.
    pub membership: f64,
    pub degree: f64,
}

impl Layout {
    /// The bytes that a run is expected to take on disk. Hubs with short numbers make it somewhat less.
    #[doc(hidden)]
    pub fn disk_estimate(&self, parameters: &Parameters) -> u64 {
        let estimate = parameters.estimate();
        let costs = self.costs(parameters, estimate.edges, estimate.communities);
        let levels = if parameters.macro_min_size().is_some() { 2.0 } else { 1.0 };
        let vertex = costs.edge_file.vertex + levels * costs.membership + costs.degree;
        let has_weight_file = parameters.weight_mu().is_some() && self.format.properties().keeps_weights_apart;
        let edge = costs.edge_file.edge + if has_weight_file { size_of::<f64>() as f64 } else { 0.0 };
        (estimate.edges as f64 * edge + f64::from(parameters.vertices()) * vertex) as u64
    }

    pub(crate) fn costs_of(&self, graph: &Graph) -> Costs {
        self.costs(graph.parameters(), graph.edge_count(), graph.sizes().len() as u64)
    }

    fn costs(&self, parameters: &Parameters, edges: u64, communities: u64) -> Costs {
        let vertices = parameters.vertices();
        let id = mean_digits(vertices.into());
        let community = mean_digits(communities);
        let degree = mean_digits(2 * edges / u64::from(vertices.max(1)));
        // An edge weighs about its ends' strength over their degree.
        let units = |exponent: f64| (degree * (exponent - 1.0)).max(1.0);
        let weight = parameters.strength_exponent().map(|exponent| units(exponent) + 1.0 + DECIMALS as f64);
        let edge_file =
            self.format.codec().costs(MeanDigits { vertex: id, community, weight }, self.compress.is_some());
        Costs { edge_file, membership: id + community + 2.0, degree: degree + 1.0 }
    }

    /// The least memory that writing needs beside the graph and each thread's buffers.
    #[doc(hidden)]
    pub fn memory_estimate(&self, parameters: &Parameters) -> u64 {
        self.format.codec().extra_memory(parameters.estimate().edges)
    }
}

/// The mean length of the numbers 1..=last.
fn mean_digits(last: u64) -> f64 {
    let last = last.max(1);
    (0..=last.ilog10()).map(|power| (last - 10u64.pow(power) + 1) as f64).sum::<f64>() / last as f64
}

#[cfg(test)]
mod tests {
    use super::mean_digits;

    #[test]
    fn mean_digits_matches_counting() {
        for last in [1, 9, 10, 11, 100, 12_345] {
            let digits: usize = (1..=last).map(|id: u64| id.to_string().len()).sum();
            assert_eq!(mean_digits(last), digits as f64 / last as f64);
        }
    }
}
