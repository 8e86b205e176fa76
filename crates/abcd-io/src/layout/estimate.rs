//! What writing a run is expected to take.

use abcd_core::{Graph, Parameters};

use super::Layout;
use crate::formats::{EdgeCosts, MeanDigits};
use crate::pieces::DECIMALS;

/// What compression leaves of a digit in a hyperedge. Its lines have no order, so little but the markup repeats.
const COMPRESSED_HYPEREDGE_DIGIT: f64 = 0.5;

/// The mean bytes of what a run's files hold.
pub(crate) struct Costs {
    pub edge_file: EdgeCosts,
    /// A line of the communities, and one of the degrees.
    pub membership: f64,
    pub degree: f64,
}

impl Layout {
    /// The bytes that a run is expected to take on disk.
    #[doc(hidden)]
    pub fn disk_estimate(&self, parameters: &Parameters) -> u64 {
        let estimate = parameters.estimate();
        // Hubs may have the short ids, and they stand in many lines.
        let powers = (1..=u64::from(parameters.vertices()).ilog10()).map(|power| 10u64.pow(power));
        let end_digits = 1.0 + powers.map(|power| 1.0 - parameters.share_of_first(power)).sum::<f64>();
        let costs = self.costs(parameters, end_digits, estimate.edges, estimate.communities);
        let levels = if parameters.macro_min_size().is_some() { 2.0 } else { 1.0 };
        let vertex = costs.edge_file.vertex + levels * costs.membership + costs.degree;
        let has_weight_file = parameters.weight_mu().is_some() && self.format.properties().keeps_weights_apart;
        let edge = costs.edge_file.edge + if has_weight_file { size_of::<f64>() as f64 } else { 0.0 };
        (estimate.edges as f64 * edge + f64::from(parameters.vertices()) * vertex) as u64
    }

    /// As much of that estimate as the run is sure to take. What compression leaves is less certain.
    #[doc(hidden)]
    pub fn least_disk(&self, parameters: &Parameters) -> u64 {
        let certain = if self.compress.is_some() { 0.75 } else { 0.95 };
        (certain * self.disk_estimate(parameters) as f64) as u64
    }

    /// Buffers are sized by these, so they take every end for a vertex like any other.
    pub(crate) fn costs_of(&self, graph: &Graph) -> Costs {
        self.costs_of_counts(graph.parameters(), graph.edge_count(), graph.sizes().len() as u64)
    }

    /// The same for a graph or a hypergraph that has so many edges and communities.
    pub(crate) fn costs_of_counts(&self, parameters: &Parameters, edges: u64, communities: u64) -> Costs {
        self.costs(parameters, mean_digits(parameters.vertices().into()), edges, communities)
    }

    fn costs(&self, parameters: &Parameters, end_digits: f64, edges: u64, communities: u64) -> Costs {
        let vertices = parameters.vertices();
        let id = mean_digits(vertices.into());
        let community = mean_digits(communities);
        let degree = mean_digits(2 * edges / u64::from(vertices.max(1)));
        // An edge weighs about its ends' strength over their degree.
        let units = |exponent: f64| (degree * (exponent - 1.0)).max(1.0);
        let weight = parameters.strength_exponent().map(|exponent| units(exponent) + 1.0 + DECIMALS as f64);
        let digits = MeanDigits { vertex: end_digits, community, weight };
        let edge_file = match (parameters.hyperedges(), self.compress) {
            (None, _) => self.format.codec().costs(digits, self.compress.is_some()),
            (Some(law), None) => self.format.hyper_codec().costs(digits, law.mean_size()),
            (Some(law), Some(_)) => {
                EdgeCosts { edge: law.mean_size() * COMPRESSED_HYPEREDGE_DIGIT * end_digits, vertex: 0.0 }
            }
        };
        Costs { edge_file, membership: id + community + 2.0, degree: degree + 1.0 }
    }

    /// The least memory that writing needs beside the graph and each thread's buffers.
    #[doc(hidden)]
    pub fn memory_estimate(&self, parameters: &Parameters) -> u64 {
        if parameters.edge_sizes().is_some() {
            return 0;
        }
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
    use super::*;
    use crate::{Format, RunFolder};

    #[test]
    fn the_estimate_of_plain_files_is_near_their_size_with_hubs_too() {
        let laws = Parameters::builder().vertices(30_000).seed(1);
        for builder in [laws.clone(), laws.clone().gamma(2.0).max_degree(300), laws.order(abcd_core::Order::Random)] {
            let parameters = builder.build().unwrap();
            let graph = parameters.generate().unwrap();
            for layout in [Format::Tsv, Format::Metis, Format::Graphml, Format::Npy].map(Layout::new) {
                let here = tempfile::tempdir().unwrap();
                let files = RunFolder::claim(here.path(), &parameters, layout, false)
                    .unwrap()
                    .write(&graph, &())
                    .unwrap()
                    .files;
                let bytes: u64 = files.iter().map(|name| here.path().join(name).metadata().unwrap().len()).sum();
                let least = layout.least_disk(&parameters);
                assert!(least <= bytes && bytes < least + least / 8, "{layout:?}: {least} for {bytes}");
            }
        }
    }

    #[test]
    fn mean_digits_matches_counting() {
        for last in [1, 9, 10, 11, 100, 12_345] {
            let digits: usize = (1..=last).map(|id: u64| id.to_string().len()).sum();
            assert_eq!(mean_digits(last), digits as f64 / last as f64);
        }
    }
}
