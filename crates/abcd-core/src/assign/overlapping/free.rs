//! The points that no community has taken yet.

use std::collections::BinaryHeap;

use abcd_base::vector;
use abcd_system::spread::spread;

use super::pieces::{LEAF, Piece, set_bits};
use super::tree::{Tree, first_lanes};
use crate::params::MAX_DIMENSIONS;

const LEAVES_PER_ITEM: usize = if cfg!(test) { 3 } else { 1 << 11 };

pub(super) struct Free {
    /// Each leaf's free lanes.
    pub leaves: Vec<u32>,
    /// By floor and node, the children that have a free point.
    pub open: Vec<Vec<u32>>,
}

impl Free {
    pub fn all(tree: &Tree) -> Self {
        let open = tree.floors.iter().map(|floor| floor.children.ranges().map(|own| first_lanes(own.len())).collect());
        Self { leaves: (0..tree.leaf_count()).map(|leaf| tree.lanes(leaf)).collect(), open: open.collect() }
    }

    #[inline(always)]
    pub fn has(&self, piece: Piece) -> bool {
        self.leaves[piece.leaf as usize] & piece.lanes == piece.lanes
    }

    pub fn take(&mut self, tree: &Tree, piece: Piece) {
        self.leaves[piece.leaf as usize] &= !piece.lanes;
        let mut child = piece.leaf;
        let mut left = self.leaves[piece.leaf as usize];
        for (floor, open) in tree.floors.iter().zip(&mut self.open) {
            if left != 0 {
                return;
            }
            let node = floor.children.find(child);
            open[node] &= !(1 << (child - floor.children.range(node).start));
            left = open[node];
            child = node as u32;
        }
    }
}

/// Yields each point that is still free at most once, farthest from the centre first, and lower numbers first among equals.
pub(super) struct Outermost {
    /// Each leaf's lanes that have not been yielded.
    unseen: Vec<u32>,
    /// Each leaf's greatest key when it was last looked at.
    keys: Vec<u64>,
    /// The greatest key of each node above the leaves, when it was last looked at. A key that has gone stale is only ever too high.
    nodes: BinaryHeap<(u64, u32)>,
}

impl Outermost {
    pub fn new(tree: &Tree) -> Self {
        let unseen: Vec<u32> = (0..tree.leaf_count()).map(|leaf| tree.lanes(leaf)).collect();
        let mut keys = vec![0; unseen.len()];
        spread(keys.chunks_mut(LEAVES_PER_ITEM).zip((0..).step_by(LEAVES_PER_ITEM)), |(keys, first)| {
            for (key, leaf) in keys.iter_mut().zip(first..) {
                *key = greatest_key(tree, leaf, unseen[leaf]);
            }
        });
        let greatest = |own: std::ops::Range<u32>| own.map(|leaf| keys[leaf as usize]).fold(0, u64::max);
        let nodes = tree.floors[0].children.ranges().map(greatest).zip(0..).collect();
        Self { unseen, keys, nodes }
    }

    pub fn next(&mut self, tree: &Tree, free: &Free) -> Option<u32> {
        loop {
            let (key, node) = self.nodes.pop()?;
            let point = !key as u32;
            let is_fresh = free.has(Piece::of(point));
            self.unseen[point as usize / LEAF] &= !Piece::of(point).lanes;
            let first = tree.floors[0].children.range(node as usize).start as usize;
            let leaves = set_bits(free.open[0][node as usize]).map(|lane| first + lane);
            let greatest = leaves.map(|leaf| self.refresh(tree, leaf, free.leaves[leaf])).fold(0, u64::max);
            if greatest > 0 {
                self.nodes.push((greatest, node));
            }
            if is_fresh {
                return Some(point);
            }
        }
    }

    fn refresh(&mut self, tree: &Tree, leaf: usize, free_lanes: u32) -> u64 {
        let lanes = self.unseen[leaf] & free_lanes;
        if self.keys[leaf] > 0 && Piece::of(!self.keys[leaf] as u32).lanes & lanes == 0 {
            self.keys[leaf] = greatest_key(tree, leaf, lanes);
        }
        self.keys[leaf]
    }
}

/// A point's key is its squared radius above the complement of its number. With no point, it is 0.
fn greatest_key(tree: &Tree, leaf: usize, lanes: u32) -> u64 {
    static ORIGIN: [f32; MAX_DIMENSIONS as usize] = [0.0; MAX_DIMENSIONS as usize];
    let (radii, _) = vector::distances(tree.leaf(leaf), &ORIGIN, 0);
    let key = |lane: usize| u64::from(radii[lane].to_bits()) << 32 | u64::from(!((leaf * LEAF + lane) as u32));
    set_bits(lanes).map(key).fold(0, u64::max)
}
