//! One of the two clusterings, with its sizes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use abcd_base::edge::WordMap;
use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_read::ids::NONE;
use abcd_system::spread::spread;

pub(super) struct Side<'a> {
    pub clusters: Cow<'a, Communities>,
    sizes: Vec<u32>,
    /// Each size, ascending, with the number of clusters that have it. There are under √(2n) in a partition.
    pub histogram: Vec<(u32, u64)>,
    /// Whether a cluster of one goes by the label [`NONE`]. That spares it a place in every table.
    has_loners: bool,
}

impl<'a> Side<'a> {
    pub fn of_partition(clusters: &'a Communities) -> Self {
        Self::new(Cow::Borrowed(clusters), true)
    }

    /// A vertex in no cluster stays in none.
    pub fn of_partial_cover(clusters: &'a Communities) -> Self {
        Self::new(Cow::Borrowed(clusters), false)
    }

    /// A vertex in no cluster gets one of its own.
    pub fn of_cover(clusters: &'a Communities) -> Self {
        let mut next = clusters.label_count();
        let own_or_new = |own: &[u32], list: &mut Vec<u32>| {
            list.extend(if own.is_empty() { std::slice::from_ref(&next) } else { own });
            next += u32::from(own.is_empty());
        };
        match clusters.unlisted() {
            0 => Self::new(Cow::Borrowed(clusters), false),
            unlisted => Self::new(
                Cow::Owned(clusters.rewritten(
                    0..clusters.vertex_count(),
                    clusters.label_count() + unlisted,
                    own_or_new,
                )),
                false,
            ),
        }
    }

    fn new(clusters: Cow<'a, Communities>, has_loners: bool) -> Self {
        let sizes = clusters.sizes();
        let loners = if has_loners { clusters.unlisted() } else { 0 };
        let mut histogram = BTreeMap::from([(1, u64::from(loners))]);
        let count = |sizes: &[u32]| {
            let mut counts = WordMap::<u32, u64>::default();
            for equal in sizes.chunk_by(|a, b| a == b) {
                *counts.entry(equal[0]).or_default() += equal.len() as u64;
            }
            counts
        };
        for (size, count) in spread(sizes.chunks(1 << 16), count).into_iter().flatten() {
            *histogram.entry(size).or_default() += count;
        }
        let histogram = histogram.into_iter().filter(|&(size, count)| size > 0 && count > 0).collect();
        Self { clusters, sizes, histogram, has_loners }
    }

    pub fn vertices(&self) -> u32 {
        self.clusters.vertex_count()
    }

    pub fn cluster_count(&self) -> u64 {
        self.histogram.iter().map(|(_, count)| count).sum()
    }

    pub fn label_count(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub fn size(&self, label: u32) -> u32 {
        self.sizes.get(label as usize).copied().unwrap_or(1)
    }

    /// The label under which a cluster is counted.
    #[inline]
    pub fn counted(&self, label: u32) -> u32 {
        if self.has_loners && self.size(label) == 1 { NONE } else { label }
    }
}
