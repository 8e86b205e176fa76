//! The place of each id among a graph's vertices.

use abcd_base::edge::Edge;
use abcd_base::vector;

use crate::wiring::rows::Ids;

pub(super) enum Places {
    /// The ids are consecutive from this one.
    From(u32),
    Listed(Vec<Stretch>),
}

/// 32 consecutive ids.
#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    /// A bit for each that is one of the graph's.
    bits: u32,
    /// The graph's vertices before it.
    before: u32,
}

impl Places {
    pub fn new(ids: Ids) -> Self {
        let ids = match ids {
            Ids::From(first) => return Self::From(first),
            Ids::Listed(ids) => ids,
        };
        let mut stretches = vec![Stretch::default(); ids.last().map_or(0, |&last| last as usize / 32 + 1)];
        for (place, &id) in ids.iter().enumerate().rev() {
            let stretch = &mut stretches[id as usize / 32];
            stretch.bits |= 1 << (id % 32);
            stretch.before = place as u32;
        }
        Self::Listed(stretches)
    }

    /// Replaces each end's id by its place.
    pub fn replace_all(&self, edges: &mut [Edge]) {
        let stretches = match self {
            Self::From(0) => return,
            &Self::From(first) => {
                for edge in edges {
                    edge.0 -= Edge::new(first, first).0;
                }
                return;
            }
            Self::Listed(stretches) => &stretches[..],
        };
        let place = |id: u32| {
            let stretch = stretches[id as usize / 32];
            u64::from(stretch.before + (stretch.bits & ((1 << (id % 32)) - 1)).count_ones())
        };
        vector::widest(
            #[inline(always)]
            || edges.iter_mut().for_each(|edge| edge.0 = place(edge.low()) << 32 | place(edge.high())),
        );
    }
}
