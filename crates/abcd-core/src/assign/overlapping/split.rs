//! The order of a k-d tree, which gives the points their numbers.
//!
//! The points are halved by one coordinate after another, at whole leaves. Every halving keeps the order in which they
//! were drawn, and that order settles ties. So the numbers do not depend on how the work is shared.

use abcd_engine::memory::zeroed;
use abcd_engine::{Result, Runner, spread};

use super::pieces::LEAF;
use crate::buffers::front;
use crate::cuts::carve;
use crate::sort::select;
use crate::vector;

/// The most coordinates that one thread takes.
const CHUNK: usize = if cfg!(test) { 300 } else { 1 << 17 };
/// Keys that agree above this bit share a bucket, when many threads look for the median.
const BUCKET_SHIFT: u32 = 12;
const BUCKETS: usize = 1 << 12;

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

/// The points that go left: `count` in all, of which the first `ties` have the median's key and the rest a lower one.
#[derive(Clone, Copy)]
struct LeftHalf {
    count: usize,
    median: u32,
    ties: usize,
}

/// Coordinates are from −1 to 1, and positive floats sort as their bits do.
#[inline(always)]
fn key(coordinate: f32) -> u32 {
    (coordinate + 2.0).to_bits()
}

fn bucket_of(key: u32) -> usize {
    (key.saturating_sub(1f32.to_bits()) >> BUCKET_SHIFT) as usize % BUCKETS
}

#[inline(always)]
fn keys(points: &[f32], dimensions: usize, axis: usize) -> impl Iterator<Item = u32> {
    points.chunks_exact(dimensions).map(move |point| key(point[axis]))
}

impl Node<'_> {
    fn middle(&self) -> usize {
        self.count.div_ceil(LEAF) / 2 * LEAF
    }

    fn axis(&self) -> usize {
        self.depth % self.dimensions
    }

    fn halves(self) -> [Self; 2] {
        let middle = self.middle();
        let Self { points, spare, count, dimensions, depth, is_home } = self;
        let points = points.split_at_mut(middle * dimensions);
        let spare = spare.split_at_mut(middle * dimensions);
        let half = |points, spare, count| Self { points, spare, count, dimensions, depth: depth + 1, is_home };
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
        let points = &mut self.points[..self.count * dimensions];
        let lefts = share_left(points, chunk, dimensions, axis, middle);
        let chunks = points.chunks(chunk).zip(self.spare.chunks_mut(chunk)).zip(lefts);
        let sides = spread(chunks, |((from, to), left)| {
            partition(from, to, dimensions, axis, left);
            <[&[f32]; 2]>::from(to[..from.len()].split_at(left.count * dimensions))
        });
        let sources = || (0..2).flat_map(|side| sides.iter().map(move |sides| sides[side]));
        spread(carve(points, sources().map(<[f32]>::len)).zip(sources()), |(to, from)| to.copy_from_slice(from));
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
        let all = front(buffer, count);
        let (median, below) = vector::widest(
            #[inline(always)]
            || {
                for (slot, key) in all.iter_mut().zip(keys(points, dimensions, axis)) {
                    *slot = key;
                }
                select(all, middle)
            },
        );
        partition(points, self.spare, dimensions, axis, LeftHalf { count: middle, median, ties: middle - below });
        let moved = Self { points: self.spare, spare: self.points, is_home: !self.is_home, ..self };
        for half in moved.halves() {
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

/// Each chunk's share of the `middle` points that go left.
fn share_left(points: &[f32], chunk: usize, dimensions: usize, axis: usize, middle: usize) -> Vec<LeftHalf> {
    let counts = spread(points.chunks(chunk), |points| {
        let mut counts = vec![0u32; BUCKETS];
        keys(points, dimensions, axis).for_each(|key| counts[bucket_of(key)] += 1);
        counts
    });
    let mut totals = vec![0; BUCKETS];
    for counts in &counts {
        for (total, count) in totals.iter_mut().zip(counts) {
            *total += count;
        }
    }
    crate::cuts::counts_to_starts(&mut totals);
    let bucket = totals.partition_point(|&before| before as usize <= middle) - 1;
    let near = spread(points.chunks(chunk).zip(&counts), |(points, counts)| {
        let near: Vec<u32> = keys(points, dimensions, axis).filter(|&key| bucket_of(key) == bucket).collect();
        (counts[..bucket].iter().sum::<u32>() as usize, near)
    });

    let rank = middle - totals[bucket] as usize;
    let (median, below) = select(&mut near.iter().flat_map(|(_, near)| near).copied().collect::<Vec<_>>(), rank);
    let mut ties_left = rank - below;
    let share = |(before, near): &(usize, Vec<u32>)| {
        let ties = ties_left.min(near.iter().filter(|&&key| key == median).count());
        ties_left -= ties;
        LeftHalf { count: before + near.iter().filter(|&&key| key < median).count() + ties, median, ties }
    };
    near.iter().map(share).collect()
}

/// Copies the points that go left, and after them the others.
fn partition(from: &[f32], to: &mut [f32], dimensions: usize, axis: usize, left: LeftHalf) {
    // A point of a known length is copied without a call.
    match dimensions {
        2 => partition_by(from, to, 2, axis, left),
        3 => partition_by(from, to, 3, axis, left),
        8 => partition_by(from, to, 8, axis, left),
        _ => partition_by(from, to, dimensions, axis, left),
    }
}

#[inline(always)]
fn partition_by(from: &[f32], to: &mut [f32], dimensions: usize, axis: usize, mut left: LeftHalf) {
    let mut next_left = 0;
    let mut next_right = left.count * dimensions;
    for point in from.chunks_exact(dimensions) {
        let key = key(point[axis]);
        let mut goes_left = key < left.median;
        if key == left.median && left.ties > 0 {
            left.ties -= 1;
            goes_left = true;
        }
        let at = std::hint::select_unpredictable(goes_left, next_left, next_right);
        to[at..at + dimensions].copy_from_slice(point);
        next_left += usize::from(goes_left) * dimensions;
        next_right += usize::from(!goes_left) * dimensions;
    }
}
