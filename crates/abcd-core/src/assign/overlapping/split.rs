//! The order of a k-d tree, which gives the points their numbers.
//!
//! The points are halved by one coordinate after another, at whole leaves. Every halving keeps the order in which they
//! were drawn, and that order settles ties. So the numbers do not depend on how the work is shared.

use abcd_base::buffers::front;
use abcd_base::cuts::carve;
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::halving::{Halving, fill_keys, partition, share_halving};
use super::pieces::LEAF;

/// The most coordinates that one thread takes.
const CHUNK: usize = if cfg!(test) { 300 } else { 1 << 17 };

/// Puts the points in order, and turns each leaf round: its first coordinates, then its second, and so on.
///
/// A short leaf is padded with its last point.
pub(super) fn arrange(points: &mut [f32], count: usize, dimensions: usize, runner: &Runner) -> Result<()> {
    let spare = &mut zeroed(points.len());
    Node { points, spare, count, dimensions, depth: 0, is_home: true }.split_shared(runner)
}

/// The points of a subtree, and as much room beside them.
struct Node<'a> {
    points: &'a mut [f32],
    spare: &'a mut [f32],
    count: usize,
    dimensions: usize,
    depth: usize,
    /// Whether the leaves must end in `points`, and not in `spare`.
    is_home: bool,
}

impl Node<'_> {
    fn middle(&self) -> usize {
        self.count.div_ceil(LEAF) / 2 * LEAF
    }

    fn axis(&self) -> usize {
        self.depth % self.dimensions
    }

    /// The two subtrees, once their points stand in `spare`.
    fn halves(self) -> [Self; 2] {
        let middle = self.middle();
        let Self { points: spare, spare: points, count, dimensions, depth, is_home } = self;
        let points = points.split_at_mut(middle * dimensions);
        let spare = spare.split_at_mut(middle * dimensions);
        let half =
            |points, spare, count| Self { points, spare, count, dimensions, depth: depth + 1, is_home: !is_home };
        [half(points.0, spare.0, middle), half(points.1, spare.1, count - middle)]
    }

    fn split_shared(self, runner: &Runner) -> Result<()> {
        runner.check_cancelled()?;
        let dimensions = self.dimensions;
        if self.count <= LEAF || self.points.len() <= 2 * CHUNK {
            self.split_alone(&mut Vec::new());
            return Ok(());
        }
        let axis = self.axis();
        let middle = self.middle();
        let chunk = CHUNK.next_multiple_of(dimensions);
        let points = &self.points[..self.count * dimensions];
        let halvings = share_halving(points, chunk, dimensions, axis, middle);
        let (lefts, rights) = self.spare.split_at_mut(middle * dimensions);
        let left_lengths = || halvings.iter().map(|halving| halving.left * dimensions);
        let right_lengths = points.chunks(chunk).zip(left_lengths()).map(|(all, left)| all.len() - left);
        let sides = carve(lefts, left_lengths()).zip(carve(rights, right_lengths));
        spread(points.chunks(chunk).zip(sides).zip(&halvings), |((from, (left, right)), &halving)| {
            partition(from, [left, right], dimensions, axis, halving);
        });
        spread(self.halves(), |half| half.split_shared(runner)).into_iter().collect()
    }

    fn split_alone(self, buffer: &mut Vec<u32>) {
        if self.count <= LEAF {
            return self.turn_leaf();
        }
        let Self { count, dimensions, .. } = self;
        let axis = self.axis();
        let middle = self.middle();
        let points = &self.points[..count * dimensions];
        let keys = front(buffer, count);
        let halving = vector::widest(
            #[inline(always)]
            || {
                fill_keys(keys, points, dimensions, axis);
                Halving::of(keys, middle)
            },
        );
        let sides = self.spare[..points.len()].split_at_mut(middle * dimensions);
        partition(points, sides.into(), dimensions, axis, halving);
        for half in self.halves() {
            half.split_alone(buffer);
        }
    }

    fn turn_leaf(self) {
        for (axis, row) in self.spare.as_chunks_mut::<LEAF>().0.iter_mut().enumerate() {
            *row = std::array::from_fn(|lane| self.points[lane.min(self.count - 1) * self.dimensions + axis]);
        }
        if self.is_home {
            self.points.copy_from_slice(self.spare);
        }
    }
}
