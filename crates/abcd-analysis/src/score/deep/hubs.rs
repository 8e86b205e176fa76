//! The vertices that are in very many clusters of both sides, and the clusters that they make alike.
//!
//! Clusters of one size that hold the same hubs are of one *kind*. Two clusters that share only hubs tell as much about
//! each other as any other such two of their kinds. So a hub costs a step for each pair of kinds, and not of clusters.

use std::collections::HashMap;

use crate::score::lists::Lists;
use crate::score::side::Side;

/// Hubs that are in the same clusters form one group, and count once.
pub(super) struct Hubs {
    /// For each vertex.
    pub is_hub: Vec<bool>,
    /// The hubs in each group.
    pub group_sizes: Vec<u32>,
    /// For each side.
    pub kinds: [Kinds; 2],
    /// What it takes to compare the covers with these hubs.
    pub steps: u64,
}

/// One side's clusters, by kind.
pub(super) struct Kinds {
    pub of_cluster: Vec<u32>,
    pub all: Vec<Kind>,
    /// The groups of hubs in each cluster.
    pub groups: Lists,
    /// The kinds that hold each group.
    pub holding: Lists,
}

pub(super) struct Kind {
    /// Its first cluster.
    pub example: u32,
    /// How many clusters it has.
    pub clusters: u32,
}

impl Hubs {
    /// With these vertices as the hubs. All vertices together have this many pairs of labels.
    pub fn new(sides: [&Side; 2], vertices: &[u32], pairs: u64) -> Self {
        let mut is_hub = vec![false; sides[0].vertices() as usize];
        let mut steps = pairs;
        let mut places = HashMap::new();
        let mut examples = Vec::new();
        let mut group_sizes = Vec::new();
        for &vertex in vertices {
            is_hub[vertex as usize] = true;
            let labels = sides.map(|side| side.clusters.of(vertex));
            steps -= labels[0].len() as u64 * labels[1].len() as u64;
            let group = *places.entry(labels).or_insert(examples.len());
            if group == examples.len() {
                examples.push(vertex);
                group_sizes.push(0);
            }
            group_sizes[group] += 1;
        }
        let kinds = sides.map(|side| Kinds::new(side, &examples));
        for group in 0..examples.len() as u32 {
            steps += kinds[0].holding.of(group).len() as u64 * kinds[1].holding.of(group).len() as u64;
        }
        Self { is_hub, group_sizes, kinds, steps }
    }
}

impl Kinds {
    /// `hubs` has one of each group.
    fn new(side: &Side, hubs: &[u32]) -> Self {
        let groups = Lists::transposed(side.label_count(), hubs.iter().map(|&hub| side.clusters.of(hub)));
        let mut places = HashMap::new();
        let mut all = Vec::new();
        let mut of_cluster = Vec::with_capacity(side.label_count());
        for label in 0..side.label_count() as u32 {
            let kind = *places.entry((side.size(label), groups.of(label))).or_insert(all.len());
            if kind == all.len() {
                all.push(Kind { example: label, clusters: 0 });
            }
            all[kind].clusters += 1;
            of_cluster.push(kind as u32);
        }
        let holding = Lists::transposed(hubs.len(), all.iter().map(|kind| groups.of(kind.example)));
        Self { of_cluster, all, groups, holding }
    }
}
