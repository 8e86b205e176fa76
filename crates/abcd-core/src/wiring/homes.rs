//! Any vertex's community, from a roster.

use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;

use super::Roster;
use crate::plan::Plan;

/// The ids that share an entry of the index, as a power of two.
const SHIFT: u32 = if cfg!(test) { 3 } else { 10 };

pub(crate) struct Homes<'a> {
    /// Each range's first id, and its vertices' communities.
    ranges: Vec<(u32, &'a [u32])>,
    /// The range of each id that is a multiple of 2^`SHIFT`, which spares a search among all ranges.
    index: Vec<u32>,
}

impl<'a> Homes<'a> {
    pub fn new(plan: &Plan, roster: &'a Roster) -> Self {
        let ranges = plan.ranges.ranges().zip(&roster.0).map(|(ids, own)| (ids.start, own.get().communities));
        let mut range_of = plan.ranges.finder();
        let index = (0..plan.ranges.total()).step_by(1 << SHIFT).map(|id| range_of(id) as u32);
        Self { ranges: ranges.collect(), index: index.collect() }
    }

    #[inline(always)]
    pub fn of(&self, id: u32) -> u32 {
        *self.entry(id)
    }

    #[inline(always)]
    pub fn prefetch(&self, id: u32) {
        prefetch(self.entry(id));
    }

    /// How many of these edges join two different communities.
    pub fn count_crossing(&self, edges: &[Edge]) -> u64 {
        const AHEAD: usize = 32;
        let mut crossing = 0;
        for (place, &edge) in edges.iter().enumerate() {
            if let Some(later) = edges.get(place + AHEAD) {
                self.prefetch(later.high());
            }
            crossing += u64::from(self.of(edge.low()) != self.of(edge.high()));
        }
        crossing
    }

    #[inline(always)]
    fn entry(&self, id: u32) -> &u32 {
        let range = self.index[(id >> SHIFT) as usize] as usize;
        let (first, communities) = self.ranges[range];
        communities.get((id - first) as usize).unwrap_or_else(|| self.search(id))
    }

    #[cold]
    fn search(&self, id: u32) -> &u32 {
        let (first, communities) = self.ranges[self.ranges.partition_point(|range| range.0 <= id) - 1];
        &communities[(id - first) as usize]
    }
}
