//! Modularity needs every vertex in a cluster, so one that is in none gets a cluster of its own.

use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_read::ids::NONE;

/// Numbers the new clusters after those that were found.
pub(super) struct OwnClusters {
    count: u32,
}

impl OwnClusters {
    pub fn after(found: &Communities) -> Self {
        Self { count: found.label_count() }
    }

    /// A vertex's `cluster`, or a new one if it is in none.
    pub fn or_new(&mut self, cluster: u32) -> u32 {
        if cluster != NONE {
            return cluster;
        }
        self.count += 1;
        self.count - 1
    }

    /// How many clusters there are so far, found and new.
    pub fn count(&self) -> usize {
        self.count as usize
    }
}
