//! A k-d tree whose nodes have up to 32 children, one to a vector lane.
//!
//! A squared distance is summed in the order of the dimensions, so it does not depend on vector width. A box's distance is
//! summed in the same way, and so never exceeds that of a point inside it.

use abcd_base::cuts::Cuts;
use abcd_base::vector::{self, Lanes};
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::pieces::{LEAF, Piece};
use super::split;

const NODES_PER_ITEM: usize = if cfg!(test) { 2 } else { 64 };

pub(super) struct Tree {
    pub dimensions: usize,
    pub count: usize,
    /// By leaf, by dimension, and then by lane.
    coordinates: Vec<f32>,
    /// From the one above the leaves to the root.
    pub floors: Vec<Floor>,
}

/// The nodes of one height.
pub(super) struct Floor {
    /// Each node's children, among the leaves or the nodes of the floor below.
    pub children: Cuts,
    /// The children's least and greatest coordinates, by node and then by dimension.
    boxes: Vec<[Lanes; 2]>,
}

impl Tree {
    /// Builds the tree of at least one point in the unit ball, given end to end and with room up to a whole leaf.
    pub fn new(mut coordinates: Vec<f32>, count: usize, dimensions: usize, runner: &Runner) -> Result<Self> {
        split::arrange(&mut coordinates, count, dimensions, runner)?;
        let mut tree = Self { dimensions, count, coordinates, floors: Vec::new() };
        // Halving as the points were halved makes every node a subtree.
        let mut lengths = vec![tree.leaf_count() as u32];
        while lengths.iter().any(|&length| length as usize > LEAF) {
            lengths = lengths.iter().flat_map(|length| [length / 2, length.div_ceil(2)]).collect();
        }
        let mut floor = Floor::new(Cuts::from_lengths(lengths), dimensions, |leaf, axis| [&tree.leaf(leaf)[axis]; 2]);
        while floor.children.len() > 1 {
            let nodes = floor.children.len();
            let children = Cuts::from_lengths(vec![nodes.min(LEAF) as u32; nodes.div_ceil(LEAF)]);
            let above = Floor::new(children, dimensions, |node, axis| floor.boxes[node * dimensions + axis].each_ref());
            tree.floors.push(std::mem::replace(&mut floor, above));
        }
        tree.floors.push(floor);
        Ok(tree)
    }

    pub fn leaf_count(&self) -> usize {
        self.count.div_ceil(LEAF)
    }

    /// The lanes of a leaf that hold a point.
    #[inline(always)]
    pub fn lanes(&self, leaf: usize) -> u32 {
        first_lanes(LEAF.min(self.count - leaf * LEAF))
    }

    /// By dimension.
    #[inline(always)]
    pub fn leaf(&self, leaf: usize) -> &[Lanes] {
        &self.coordinates.as_chunks().0[leaf * self.dimensions..][..self.dimensions]
    }

    #[inline(always)]
    pub fn point(&self, point: u32) -> impl Iterator<Item = f32> {
        self.leaf(point as usize / LEAF).iter().map(move |row| row[point as usize % LEAF])
    }

    /// Asks for the start of a leaf to be brought into the cache.
    #[inline(always)]
    pub fn prefetch(&self, leaf: usize) {
        self.leaf(leaf).as_flattened().iter().step_by(16).take(4).for_each(vector::prefetch);
    }

    /// The mean of these pieces' points, summed in their order.
    pub fn centroid(&self, pieces: impl Iterator<Item = Piece>) -> Vec<f32> {
        let mut sums = vec![0.0; self.dimensions];
        let mut count = 0;
        for piece in pieces {
            count += piece.lanes.count_ones();
            for (sum, row) in sums.iter_mut().zip(self.leaf(piece.leaf as usize)) {
                *sum = super::pieces::set_bits(piece.lanes).fold(*sum, |sum, lane| sum + f64::from(row[lane]));
            }
        }
        sums.iter().map(|sum| (sum / f64::from(count)) as f32).collect()
    }
}

impl Floor {
    /// `below` gives the least and the greatest coordinates within a child, along an axis.
    fn new<'a>(children: Cuts, dimensions: usize, below: impl Fn(usize, usize) -> [&'a Lanes; 2] + Sync) -> Self {
        let mut boxes = vec![[[0.0; LEAF]; 2]; children.len() * dimensions];
        let items = boxes.chunks_mut(NODES_PER_ITEM * dimensions).zip((0..).step_by(NODES_PER_ITEM));
        spread(items, |(boxes, first)| {
            for (boxes, node) in boxes.chunks_mut(dimensions).zip(first..) {
                let own = children.range(node);
                for (axis, [lows, highs]) in boxes.iter_mut().enumerate() {
                    // Spare lanes repeat the last child.
                    for lane in 0..LEAF {
                        let [least, greatest] = below(own.start as usize + lane.min(own.len() - 1), axis);
                        lows[lane] = reduce(*least, |a, b| if a < b { a } else { b });
                        highs[lane] = reduce(*greatest, |a, b| if a > b { a } else { b });
                    }
                }
            }
        });
        Self { children, boxes }
    }

    /// The boxes of a node's children, by dimension.
    #[inline(always)]
    pub fn boxes(&self, node: usize, dimensions: usize) -> &[[Lanes; 2]] {
        &self.boxes[node * dimensions..][..dimensions]
    }
}

#[inline(always)]
fn reduce(mut lanes: Lanes, pick: impl Fn(f32, f32) -> f32) -> f32 {
    for width in [16, 8, 4, 2, 1] {
        for lane in 0..width {
            lanes[lane] = pick(lanes[lane], lanes[lane + width]);
        }
    }
    lanes[0]
}

/// A bit for each of the first lanes, of which there must be some.
#[inline(always)]
pub(super) fn first_lanes(count: usize) -> u32 {
    u32::MAX >> (LEAF - count)
}
