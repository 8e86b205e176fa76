//! A vertex's communities, when it can have several.

use std::ops::Range;

use super::Graph;
use crate::communities::{Communities, CommunitiesInternals as _};

impl Graph {
    /// A copy of every vertex's communities, numbered as [`sizes`](Self::sizes) is.
    pub fn to_communities(&self) -> Communities {
        let all = 0..self.vertex_count();
        let count = self.sizes.len() as u32;
        if self.cover.is_none() {
            let has_outliers = self.parameters().outliers() > 0;
            return Communities::of_partition(self.communities(all), count).with_outlier_slot(has_outliers);
        }
        let mut bounds = vec![0];
        let mut labels = Vec::new();
        self.for_each_membership(all, |_, own| {
            labels.extend(own);
            bounds.push(labels.len() as u32);
        });
        Communities::of_lists(bounds, labels, count).with_outlier_slot(true)
    }

    /// Calls `visit` with each of these vertices in turn, and its communities in ascending order.
    pub fn for_each_membership(&self, vertices: Range<u32>, mut visit: impl FnMut(u32, &[u32])) {
        let Some(cover) = &self.cover else {
            for (vertex, community) in vertices.clone().zip(self.communities(vertices)) {
                visit(vertex, &[community]);
            }
            return;
        };
        let mut numbers = Vec::new();
        for vertex in vertices {
            numbers.clear();
            numbers.extend(cover.places.of(vertex).iter().map(|&at| self.plan.communities[at as usize].number));
            visit(vertex, &numbers);
        }
    }

    /// The wrapping sum of [`edge_hash`](crate::edge_hash) over each vertex with each of its communities.
    pub fn membership_checksum(&self) -> u64 {
        self.checksum
    }

    /// With overlap, the mean number of communities of the vertices that are no outliers.
    pub fn overlap(&self) -> Option<f64> {
        self.cover.as_ref().map(|cover| cover.eta)
    }

    /// With overlap, the correlation of those vertices' degrees and numbers of communities; 0 if either is constant.
    pub fn rho(&self) -> Option<f64> {
        self.cover.as_ref().map(|cover| cover.rho)
    }

    /// With `overlap`, each community's size before it grew, without the outliers. Otherwise empty.
    pub fn primary_sizes(&self) -> &[u32] {
        self.plan.primary_sizes.as_deref().unwrap_or_default()
    }
}
