//! The regions that hold each point.

use std::ops::Range;

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::vector::prefetch;

use super::pieces::{LEAF, Piece};
use super::regions::Region;

/// Marks a piece of a core or a seed. There are fewer than 2³¹ regions.
const PRIMARY: u32 = 1 << 31;

/// Every region's pieces, by leaf and then by region.
pub(super) struct Owners {
    bounds: Vec<u32>,
    lanes: Vec<u32>,
    regions: Vec<u32>,
}

impl Owners {
    pub fn new(regions: &[Region], points: usize) -> Self {
        let mut bounds = vec![0; points.div_ceil(LEAF) + 1];
        let cursors = &mut bounds[1..];
        regions.iter().flat_map(Region::pieces).for_each(|piece| cursors[piece.leaf as usize] += 1);
        let total = counts_to_starts(cursors) as usize;
        let mut lanes = vec![0; total];
        let mut owners = vec![0; total];
        let mut add = |piece: Piece, owner: u32| {
            let cursor = &mut cursors[piece.leaf as usize];
            lanes[*cursor as usize] = piece.lanes;
            owners[*cursor as usize] = owner;
            *cursor += 1;
        };
        for (region, index) in regions.iter().zip(0..) {
            region.primary().for_each(|piece| add(piece, index | PRIMARY));
            for &piece in &region.growth {
                add(piece, index);
            }
        }
        Self { bounds, lanes, regions: owners }
    }

    fn entries(&self, leaf: u32) -> Range<usize> {
        between(&self.bounds, leaf as usize)
    }

    /// The points of a region's piece that no later region holds.
    #[inline(always)]
    pub fn last_held(&self, piece: Piece, region: u32) -> Piece {
        let entries = self.entries(piece.leaf);
        let all = self.lanes[entries.clone()].iter().zip(&self.regions[entries]);
        let later = all.fold(0, |later, (&lanes, &owner)| later | if owner & !PRIMARY > region { lanes } else { 0 });
        Piece { lanes: piece.lanes & !later, ..piece }
    }

    /// The number of regions that hold the point.
    #[inline(always)]
    pub fn count(&self, point: u32) -> u32 {
        self.lanes[self.entries(point / LEAF as u32)].iter().map(|lanes| lanes >> (point % LEAF as u32) & 1).sum()
    }

    /// Asks the cache for where a point's regions are, and for those of another whose place it has already.
    #[inline(always)]
    pub fn prefetch(&self, far: u32, near: u32) {
        if let Some(ahead) = self.bounds.get(far as usize / LEAF) {
            prefetch(ahead);
        }
        if let Some(&start) = self.bounds.get(near as usize / LEAF) {
            if let Some(ahead) = self.lanes.get(start as usize) {
                prefetch(ahead);
            }
            if let Some(ahead) = self.regions.get(start as usize) {
                prefetch(ahead);
            }
        }
    }

    /// Appends the point's regions, ascending and numbered from `first`. Returns its primary one.
    #[inline(always)]
    pub fn append(&self, point: u32, first: u32, out: &mut Vec<u32>) -> u32 {
        let entries = self.entries(point / LEAF as u32);
        let start = out.len();
        let mut primary = 0;
        for (lanes, owners) in self.lanes[entries.clone()].chunks(LEAF).zip(self.regions[entries].chunks(LEAF)) {
            let held = lanes
                .iter()
                .enumerate()
                .fold(0, |held, (place, lanes)| held | (lanes >> (point % LEAF as u32) & 1) << place);
            out.extend(super::pieces::set_bits(held).map(|place| owners[place]));
        }
        for owner in &mut out[start..] {
            primary = primary.max(*owner);
            *owner = (*owner & !PRIMARY) + first;
        }
        (primary & !PRIMARY) + first
    }
}
