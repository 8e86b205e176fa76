//! A hypergraph's edges by their size and their majority, and the measures that follow from those counts.

use std::collections::BTreeMap;

use abcd_core::internal::{PurityRule, majorities};
use abcd_hyper::internal::majority;

/// For each size, the edges by the number of their members that share a cluster. Those with no majority count under 0.
#[derive(Default)]
pub struct Majorities(BTreeMap<usize, Vec<u64>>);

impl Majorities {
    /// Counts edges of one size, which are given as the clusters of their members.
    pub fn add(&mut self, size: usize, clusters: &[u32]) {
        let counts = self.0.entry(size).or_insert_with(|| vec![0; size + 1]);
        for edge in clusters.chunks_exact(size) {
            counts[majority(edge)] += 1;
        }
    }

    /// Adds the counts of other edges.
    pub fn merge(&mut self, other: Self) {
        for (size, counts) in other.0 {
            let own = self.0.entry(size).or_insert_with(|| vec![0; size + 1]);
            for (own, count) in own.iter_mut().zip(counts) {
                *own += count;
            }
        }
    }

    /// The number of edges.
    pub fn edges(&self) -> u64 {
        self.0.values().flatten().sum()
    }

    /// The share of the edges that have no majority; 0 with no edges.
    pub fn mixing(&self) -> f64 {
        self.0.values().map(|counts| counts[0]).sum::<u64>() as f64 / self.edges().max(1) as f64
    }

    /// The modularity of "Community Detection Algorithm Using Hypergraph Modularity", by Kamiński, Prałat and Théberge,
    /// for clusters with these sums of degrees. An edge counts with its purity's weight, over the largest for its size.
    pub fn modularity(&self, purity: &PurityRule, mut volumes: Vec<u64>) -> f64 {
        let total = volumes.iter().sum::<u64>() as f64;
        volumes.retain(|&volume| volume > 0);
        abcd_base::sort::sort(&mut volumes);
        let shares: Vec<(f64, f64)> =
            volumes.chunk_by(u64::eq).map(|equal| (equal[0] as f64 / total, equal.len() as f64)).collect();
        let mut gain = 0.0;
        for (&size, counts) in &self.0 {
            let edges = counts.iter().sum::<u64>() as f64;
            let weights = purity.weights(size);
            let heaviest = weights.iter().copied().fold(0.0, f64::max);
            for (majority, weight) in majorities(size).zip(weights).filter(|&(_, weight)| weight > 0.0) {
                gain += weight / heaviest * (counts[majority] as f64 - edges * chance(size, majority, &shares));
            }
        }
        gain / self.edges().max(1) as f64
    }
}

/// That an edge of random members has this majority. `shares` has each share of all degrees, with its number of clusters.
fn chance(size: usize, majority: usize, shares: &[(f64, f64)]) -> f64 {
    let [all, inside, outside] = [size, majority, size - majority].map(|count| count as f64);
    let ln_ways = libm::lgamma(all + 1.0) - libm::lgamma(inside + 1.0) - libm::lgamma(outside + 1.0);
    let of_clusters = |&(share, clusters): &(f64, f64)| {
        let ln_outside = if outside > 0.0 { outside * libm::log1p(-share) } else { 0.0 };
        clusters * libm::exp(ln_ways + inside * libm::log(share) + ln_outside)
    };
    shares.iter().map(of_clusters).sum()
}

#[test]
fn modularity_is_newman_s_for_pairs_and_weighs_triples_by_their_purity() {
    use abcd_core::Purity::{Linear, Majority, Strict};

    let modularity = |size, clusters: &[u32], purity| {
        let mut counts = Majorities::default();
        counts.add(size, clusters);
        let volumes = (0..3).map(|cluster| clusters.iter().filter(|&&own| own == cluster).count() as u64).collect();
        counts.modularity(&PurityRule::Named(purity), volumes)
    };
    // Two clusters with half of the degrees each. A random triple is pure with a chance of 1/4, and has a majority always.
    let triples = [0, 0, 0, 1, 1, 1, 0, 0, 1, 0, 1, 1];
    for (found, expected) in [
        (modularity(2, &[0, 0, 1, 1, 0, 1], Linear), 2.0 / 3.0 - 0.5),
        (modularity(3, &triples, Strict), 0.25),
        (modularity(3, &triples, Majority), 0.0),
        (modularity(3, &triples, Linear), 0.25 - 0.25 * 2.0 / 3.0),
        (modularity(3, &[0; 6], Linear), 0.0),
    ] {
        assert!((found - expected).abs() < 1e-12, "{found} for {expected}");
    }
}
