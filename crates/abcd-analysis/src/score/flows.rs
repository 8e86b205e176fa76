//! The modularity of a directed graph, from Leicht and Newman, "Community Structure in Directed Networks".

use std::sync::{Mutex, PoisonError};

use abcd_base::counters::Counters;

/// A weight is summed as two halves, cut at this bit, so that no counter overflows.
const LOW_BITS: u32 = 26;
/// The two halves of the weight that leaves a cluster's vertices, and those of the weight that enters them.
const COUNTERS_PER_CLUSTER: usize = 4;

/// The weight of the arcs from and to each cluster. All its sums are whole numbers, so their order cannot matter.
pub(super) struct Flows {
    by_cluster: Counters,
    /// The weight of the arcs inside clusters.
    inside: Mutex<u128>,
}

impl Flows {
    pub fn new(clusters: usize) -> Self {
        Self { by_cluster: Counters::new(COUNTERS_PER_CLUSTER * clusters), inside: Mutex::default() }
    }

    /// Counts arcs with their weights in parts. If `weights` is empty, each arc weighs 1.
    pub fn add(&self, arcs: &[[u32; 2]], weights: &[u64], cluster_of: impl Fn(u32) -> u32) {
        let mut counters = self.by_cluster.own();
        let mut inside = 0;
        for (place, arc) in arcs.iter().enumerate() {
            let weight = weights.get(place).copied().unwrap_or(1);
            let clusters = arc.map(&cluster_of);
            for (side, cluster) in clusters.into_iter().enumerate() {
                let low = COUNTERS_PER_CLUSTER * cluster as usize + 2 * side;
                counters[low] += weight % (1 << LOW_BITS);
                counters[low + 1] += weight >> LOW_BITS;
            }
            if clusters[0] == clusters[1] {
                inside += u128::from(weight);
            }
        }
        *self.inside.lock().unwrap_or_else(PoisonError::into_inner) += inside;
    }

    /// The share of the weight that is inside clusters, less that which their out-weights and in-weights give by chance.
    pub fn modularity(self) -> f64 {
        let whole = |low: u64, high: u64| u128::from(low) + (u128::from(high) << LOW_BITS);
        let mut all = 0;
        let mut products = 0.0;
        for &[out_low, out_high, in_low, in_high] in self.by_cluster.totals().as_chunks().0 {
            all += whole(out_low, out_high);
            products += whole(out_low, out_high) as f64 * whole(in_low, in_high) as f64;
        }
        let inside = self.inside.into_inner().unwrap_or_else(PoisonError::into_inner);
        let all = all.max(1) as f64;
        inside as f64 / all - products / (all * all)
    }
}

#[test]
fn chance_pairs_a_clusters_out_weight_with_its_in_weight() {
    for unit in [1, 1_000_001, 1 << 61] {
        let flows = Flows::new(2);
        flows.add(&[[0, 1], [1, 2], [2, 3]], &[4 * unit, 2 * unit, 4 * unit], |vertex| vertex / 2);

        // The clusters give 6 and 4, and take 4 and 6.
        let expected = 8.0 / 10.0 - (6.0 * 4.0 + 4.0 * 6.0) / 100.0;
        assert!((flows.modularity() - expected).abs() < 1e-12, "{unit}");
    }
}
