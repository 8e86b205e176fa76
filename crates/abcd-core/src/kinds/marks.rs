//! A bit for each vertex. It fits the cache where the vertices' communities do not.

use std::ops::Range;

use abcd_system::spread::spread;

use crate::communities::{Communities, CommunitiesInternals as _};

/// The nodes or vertices that one item of a parallel loop takes. It is a multiple of 64.
const NODES_PER_ITEM: usize = if cfg!(test) { 64 } else { 1 << 16 };

pub(crate) struct Marks(Vec<u64>);

impl Marks {
    /// The vertices that `is_marked` takes.
    pub fn of(homes: &Communities, is_marked: impl Fn(u32) -> bool + Sync) -> Self {
        let of_item = |vertices: Range<u32>| {
            let word = |first: u32| {
                let own = first..vertices.end.min(first.saturating_add(64));
                own.fold(0, |word, vertex| word | u64::from(is_marked(vertex)) << (vertex % 64))
            };
            vertices.clone().step_by(64).map(word).collect::<Vec<u64>>()
        };
        Self(spread(items(homes.vertex_count() as usize), of_item).concat())
    }

    /// The members of these communities.
    pub fn of_members(homes: &Communities, is_wanted: &[bool]) -> Self {
        let labels = homes.labels();
        if homes.is_cover() {
            Self::of(homes, |vertex| homes.of(vertex).iter().any(|&community| is_wanted[community as usize]))
        } else {
            Self::of(homes, |vertex| is_wanted[labels[vertex as usize] as usize])
        }
    }

    #[inline(always)]
    pub fn has(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

/// So many nodes or vertices, cut into the items of a parallel loop.
pub(crate) fn items(count: usize) -> impl Iterator<Item = Range<u32>> {
    (0..count).step_by(NODES_PER_ITEM).map(move |start| start as u32..count.min(start + NODES_PER_ITEM) as u32)
}
