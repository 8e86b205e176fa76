//! Where an edge belongs. Its size and its hash give a bucket of about one task's work, so equal edges meet.

use crate::plan::Plan;

pub(crate) struct Buckets {
    /// The size of each bucket's edges, ascending.
    sizes: Vec<usize>,
    /// For each size, its first bucket and its number of buckets.
    of_size: Vec<[u32; 2]>,
}

/// An edge's bucket, and a number that is uniform within the bucket.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    pub bucket: u32,
    pub offset: u32,
}

impl Buckets {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut shares = Vec::new();
        if plan.singleton_share > 0.0 {
            shares.push((1, plan.singleton_share));
        }
        shares.extend(plan.edge_sizes.iter().map(|own| (own.size, own.share)));
        let mut buckets = Self { sizes: Vec::new(), of_size: Vec::new() };
        let volume = plan.levels.volume();
        // Singletons that a simple hypergraph cannot have leave their stubs to the other sizes.
        let most_singletons = if plan.parameters.multigraph() { volume } else { plan.vertices().into() };
        let singleton_stubs = (plan.singleton_share * volume).min(most_singletons);
        let other_shares: f64 = plan.edge_sizes.iter().map(|own| own.share).sum();
        for (size, share) in shares {
            let stubs = if size == 1 { singleton_stubs } else { (volume - singleton_stubs) * share / other_shares };
            let count = (stubs / plan.grain.task).ceil().max(1.0) as usize;
            buckets.of_size.resize(size, [0, 0]);
            buckets.of_size.push([buckets.sizes.len() as u32, count as u32]);
            buckets.sizes.resize(buckets.sizes.len() + count, size);
        }
        buckets
    }

    /// The size of each bucket's edges.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    #[inline(always)]
    pub fn address(&self, size: usize, hash: u64) -> Address {
        let [first, count] = self.of_size[size];
        let scaled = (hash >> 32) * u64::from(count);
        Address { bucket: first + (scaled >> 32) as u32, offset: scaled as u32 }
    }
}
