//! What a faithful twin keeps of a partition's edges: each vertex's inside degree, and the count between each two
//! communities. The outliers count as one community.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Purpose};
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer};
use abcd_io::Error;

use crate::edges::Edges;

/// It picks the matchings of the copies. They belong to the model that all twins share, so no twin's seed decides them.
const MATCHING_SEED: u64 = 0;

/// A network's edges, as counts.
pub(super) struct Blocks {
    /// How many of each vertex's edges stay in its community.
    pub inside_degrees: Vec<u32>,
    /// Each two communities that edges join, ascending, with the number of those edges.
    pub pairs: Vec<([u32; 2], u64)>,
    outlier_number: Option<u32>,
}

impl Blocks {
    /// Counts a simple graph's edges. The communities are a partition.
    pub fn new(edges: &Edges, communities: &Communities, observer: &dyn Observer) -> Result<Self, Error> {
        let labels = communities.labels();
        let inside_degrees: Vec<_> = labels.iter().map(|_| AtomicU32::new(0)).collect();
        let between = Mutex::new(Vec::new());
        edges.pass("measure", observer, &|edges| {
            let labelled: Vec<_> = edges.iter().map(|edge| edge.map(|end| labels[end as usize])).collect();
            let mut own = Vec::new();
            for (&edge, [a, b]) in edges.iter().zip(labelled) {
                if a != b {
                    own.push(Edge::new(a, b).0);
                    continue;
                }
                for end in edge {
                    inside_degrees[end as usize].fetch_add(1, Relaxed);
                }
            }
            between.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
        })?;
        let mut between = between.into_inner().unwrap_or_else(PoisonError::into_inner);
        abcd_base::sort::sort(&mut between);
        Ok(Self {
            inside_degrees: inside_degrees.into_iter().map(AtomicU32::into_inner).collect(),
            pairs: between.chunk_by(u64::eq).map(|same| (Edge(same[0]).ends(), same.len() as u64)).collect(),
            outlier_number: communities.outlier_number(),
        })
    }

    /// The rows of an affinity among so many copies, in which copy k of community c has the label c·`copies` + k.
    ///
    /// Each pair of communities is joined through its own random matching of their copies. So a copy has as many
    /// partners as its original, and the same counts. All copies of the outliers are one group, with the label 0.
    pub fn affinity(&self, copies: u32) -> Vec<(u32, u32, f64)> {
        let mut rows = Vec::with_capacity(self.pairs.len() * copies as usize);
        let mut partners = Vec::new();
        for &([a, b], count) in &self.pairs {
            let count = count as f64;
            let copies_of = |community: u32| community * copies..(community + 1) * copies;
            if Some(a) == self.outlier_number {
                rows.extend(copies_of(b).map(|copy| (0, copy, count)));
            } else {
                partners.clear();
                partners.extend(copies_of(b));
                Key::new(MATCHING_SEED).of(Purpose::Pair).at(Edge::new(a, b).0).rng().shuffle(&mut partners);
                rows.extend(copies_of(a).zip(&partners).map(|(copy, &partner)| (copy, partner, count)));
            }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_outliers_count_as_one_community() {
        let communities = Communities::from_labels([u32::MAX, u32::MAX, 1, 1, 1, 2, 2]);
        let edges = [[0, 1], [0, 2], [2, 3], [2, 4], [2, 5], [3, 6], [5, 6]];
        let blocks = Blocks::new(&Edges::List(&edges), &communities, &()).unwrap();
        assert_eq!(blocks.inside_degrees, [1, 1, 2, 1, 1, 1, 1]);
        assert_eq!(blocks.pairs, [([0, 1], 1), ([1, 2], 2)]);
        assert_eq!(blocks.affinity(1), [(0, 1, 1.0), (1, 2, 2.0)]);
    }

    /// Users' twins depend on these matchings, so they never change.
    #[test]
    fn each_pair_has_a_matching_of_its_own() {
        let pairs = vec![([0, 1], 1), ([0, 2], 1), ([1, 2], 1)];
        let rows = Blocks { inside_degrees: Vec::new(), pairs, outlier_number: None }.affinity(5);
        let partners: Vec<u32> = rows.iter().map(|&(_, partner, _)| partner % 5).collect();
        assert_eq!(partners, [3, 4, 1, 2, 0, 3, 0, 2, 1, 4, 0, 4, 1, 3, 2]);
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        #[test]
        fn every_copy_has_its_originals_edges(
            pairs in prop::collection::btree_set((0u32..16, 0u32..16), 0..100),
            labels in prop::collection::vec(prop_oneof![4 => 0u32..4, 1 => Just(u32::MAX)], 16),
            copies in 1u32..6,
        ) {
            let edges: Vec<[u32; 2]> = pairs.into_iter().filter(|(u, v)| u < v).map(<[u32; 2]>::from).collect();
            let communities = Communities::from_labels(labels);
            let blocks = Blocks::new(&Edges::List(&edges), &communities, &()).unwrap();
            let rows = blocks.affinity(copies);
            prop_assert_eq!(rows.iter().map(|&(a, b, _)| (a, b)).collect::<BTreeSet<_>>().len(), rows.len());

            // The edge ends of each copy, by the original of the community that they lead to.
            let mut found = BTreeMap::new();
            for (a, b, count) in rows {
                *found.entry([a, b / copies]).or_insert(0.0) += count;
                *found.entry([b, a / copies]).or_insert(0.0) += count;
            }
            let mut expected = BTreeMap::new();
            let mut inside_degrees = vec![0; 16];
            for [u, v] in edges.iter().flat_map(|&[u, v]| [[u, v], [v, u]]) {
                let [own, other] = [u, v].map(|end| communities.of(end)[0]);
                if own == other {
                    inside_degrees[u as usize] += 1;
                    continue;
                }
                for copy in 0..copies {
                    let label = if communities.is_outlier(u) { 0 } else { own * copies + copy };
                    *expected.entry([label, other]).or_insert(0.0) += 1.0;
                }
            }
            prop_assert_eq!(found, expected);
            prop_assert_eq!(blocks.inside_degrees, inside_degrees);
        }
    }
}
