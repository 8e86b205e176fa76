//! Exact searches for the points nearest a centre. Ties go to the lower point.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use abcd_base::sort::{keep, select};
use abcd_base::vector;

use super::free::Free;
use super::pieces::{LEAF, Piece, lanes_in, pieces, set_bits};
use super::tree::{Tree, first_lanes};

/// The most searches that share one pass over all the points. A leaf then serves them all while it is in the cache.
pub(super) const SEARCHES_PER_SCAN: usize = 16;

/// The points that a search may find.
#[derive(Clone, Copy)]
pub(super) enum Among<'a> {
    /// The free ones, but for this one.
    Free(&'a Free, Piece),
    /// All but those of these ascending pieces, and of one more.
    Outside(&'a [Piece], Piece),
}

pub(super) struct Search<'a> {
    centre: Vec<f32>,
    among: Among<'a>,
    count: usize,
    found: Candidates,
    /// No candidate whose distance's bits are above this can be among the nearest.
    limit: u32,
    trim_at: usize,
}

/// Candidates, each as its distance's bits above its number. Those of a leaf stand together.
#[derive(Clone, Default)]
pub(super) struct Candidates(Vec<u64>);

impl Candidates {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Keeps the nearest `count`, and returns the bits of the greatest distance among them.
    #[inline(always)]
    pub fn trim(&mut self, count: usize) -> u32 {
        let Some(rank) = count.min(self.len()).checked_sub(1) else {
            self.0.clear();
            return 0;
        };
        let last = select(&mut self.0.clone(), rank);
        keep(&mut self.0, |_, &candidate| candidate <= last);
        (last >> 32) as u32
    }

    pub fn keep_free(&mut self, free: &Free) {
        keep(&mut self.0, |_, &candidate| free.has(Piece::of(candidate as u32)));
    }

    pub fn pieces(&self) -> Vec<Piece> {
        pieces(self.0.iter().map(|&candidate| candidate as u32))
    }
}

/// Whether boxes rule out so little, in this many dimensions, that it is faster to measure every point.
pub(super) fn scans(tree: &Tree) -> bool {
    tree.dimensions as u32 >= tree.count.ilog2().max(8)
}

/// Runs the searches. Each finds its `count` nearest points, or all if there are fewer.
pub(super) fn run(tree: &Tree, mut searches: Vec<Search>) -> Vec<Candidates> {
    vector::widest(
        #[inline(always)]
        || {
            if scans(tree) {
                for leaf in 0..tree.leaf_count() {
                    for search in searches.iter_mut().filter(|search| search.count > 0) {
                        search.visit(tree, leaf);
                    }
                }
            } else {
                for search in searches.iter_mut().filter(|search| search.count > 0) {
                    search.descend(tree);
                }
            }
            for search in searches.iter_mut().filter(|search| search.found.len() > search.count) {
                search.found.trim(search.count);
            }
        },
    );
    searches.into_iter().map(|search| search.found).collect()
}

impl<'a> Search<'a> {
    pub fn new(centre: Vec<f32>, count: usize, among: Among<'a>) -> Self {
        let found = Candidates(Vec::with_capacity(count + count / 2 + 2 * LEAF));
        Self { centre, among, count, found, limit: u32::MAX, trim_at: count }
    }

    /// Visits the nearest box first, until the rest are too far.
    #[inline(always)]
    fn descend(&mut self, tree: &Tree) {
        // An entry is a distance's bits, a height and an index. Leaves have the height 0.
        let entry = |distance: u32, height: usize, index: usize| {
            Reverse(u64::from(distance) << 32 | (height as u64) << 28 | index as u64)
        };
        let mut queue = BinaryHeap::from([entry(0, tree.floors.len(), 0)]);
        while let Some(Reverse(next)) = queue.pop()
            && (next >> 32) as u32 <= self.limit
        {
            let index = next as usize % (1 << 28);
            let Some(height) = ((next >> 28) as usize % 16).checked_sub(1) else {
                self.visit(tree, index);
                continue;
            };
            let children = tree.floors[height].children.range(index);
            let open = match self.among {
                Among::Free(free, _) => free.open[height][index],
                Among::Outside(..) => first_lanes(children.len()),
            };
            let boxes = tree.floors[height].boxes(index, tree.dimensions);
            let (distances, mut near) = vector::box_distances(boxes, &self.centre, self.limit);
            near &= open;
            let first = children.start as usize;
            // Once there is a limit, the order of a node's leaves is not worth a place in the queue.
            if height == 0 && self.limit < u32::MAX {
                for lane in set_bits(near) {
                    tree.prefetch(first + lane);
                }
                for lane in set_bits(near) {
                    self.visit(tree, first + lane);
                }
            } else {
                queue.extend(set_bits(near).map(|lane| entry(distances[lane].to_bits(), height, first + lane)));
            }
        }
    }

    #[inline(always)]
    fn visit(&mut self, tree: &Tree, leaf: usize) {
        let mut lanes = match self.among {
            Among::Free(free, _) => free.leaves[leaf],
            Among::Outside(..) => tree.lanes(leaf),
        };
        if lanes == 0 {
            return;
        }
        let (distances, near) = vector::distances(tree.leaf(leaf), &self.centre, self.limit);
        lanes &= near;
        if lanes == 0 {
            return;
        }
        let (Among::Free(_, seed) | Among::Outside(_, seed)) = self.among;
        if seed.leaf as usize == leaf {
            lanes &= !seed.lanes;
        }
        if let Among::Outside(core, _) = self.among {
            lanes &= !lanes_in(core, leaf as u32);
        }
        let candidate = |lane: usize| u64::from(distances[lane].to_bits()) << 32 | (leaf * LEAF + lane) as u64;
        if lanes == u32::MAX {
            self.found.0.extend((0..LEAF).map(candidate));
        } else {
            self.found.0.extend(set_bits(lanes).map(candidate));
        }
        if self.found.len() >= self.trim_at {
            self.limit = self.found.trim(self.count);
            self.trim_at = self.count + self.count / 2 + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use abcd_base::random::Key;
    use abcd_engine::Runner;
    use proptest::prelude::*;

    use super::*;
    use crate::assign::overlapping::free::Outermost;

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        /// A coarse grid makes many ties.
        #[test]
        fn searches_agree_with_brute_force(
            len in prop_oneof![1u32..100, 1u32..2500], dimensions in prop::sample::select(vec![1, 2, 3, 20]), grid in 2u64..2000, seed: u64,
        ) {
            let mut rng = Key::new(seed).rng();
            let room = (len as usize).next_multiple_of(LEAF) * dimensions;
            let points = (0..room).map(|_| rng.below(grid) as f32 / grid as f32 - 0.5).collect();
            let tree = Tree::new(points, len as usize, dimensions, &Runner::new(&())).unwrap();
            let mut free = Free::all(&tree);
            let mut outermost = Outermost::new(&tree);
            let distance = |point, centre: &[f32]| tree.point(point).zip(centre).fold(0.0f32, |sum, (y, x)| sum + (y - x) * (y - x));
            for _ in 0..6 {
                let is_free = |&point: &u32| free.has(Piece::of(point));
                let farthest = (0..len).filter(is_free).min_by_key(|&point| !distance(point, &[0.0; 20]).to_bits());
                prop_assert_eq!(outermost.next(&tree, &free), farthest);
                let Some(seed) = farthest else { break };
                let centre: Vec<f32> = tree.point(seed).collect();
                let count = rng.index(300);
                let nearest = |admits: &dyn Fn(&u32) -> bool| {
                    let mut points: Vec<u32> = (0..len).filter(|&point| point != seed).filter(admits).collect();
                    points.sort_by_key(|&point| distance(point, &centre).to_bits());
                    points.truncate(count);
                    points.sort_unstable();
                    pieces(points.into_iter())
                };
                let search = |among| run(&tree, vec![Search::new(centre.clone(), count, among)])[0].pieces();
                let core = search(Among::Free(&free, Piece::of(seed)));
                prop_assert_eq!(&core, &nearest(&is_free));
                let is_outside = |&point: &u32| lanes_in(&core, point / 32) & Piece::of(point).lanes == 0;
                prop_assert_eq!(search(Among::Outside(&core, Piece::of(seed))), nearest(&is_outside));
                core.into_iter().chain([Piece::of(seed)]).for_each(|piece| free.take(&tree, piece));
            }
        }
    }
}
