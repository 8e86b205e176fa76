//! Dividing points in two by one coordinate, in their order.

use abcd_base::cuts::counts_to_starts;
use abcd_base::vector;
use abcd_system::spread::spread;

/// Keys that agree above this bit share a bucket, when many threads look for the bound.
const BUCKET_SHIFT: u32 = 12;
const BUCKETS: usize = 1 << 12;
/// The guesses at a bound that may take the keys for evenly spread. Later ones bisect.
const EVEN_GUESSES: usize = if cfg!(test) { 2 } else { 12 };

/// The `left` points that go left: those whose keys are below `bound`, and the first `ties` whose keys equal it.
#[derive(Clone, Copy)]
pub(super) struct Halving {
    pub left: usize,
    bound: u32,
    ties: usize,
}

impl Halving {
    /// The halving that sends `left` of the keys left, and not all.
    ///
    /// It only counts keys, which vector instructions do many times as fast as they move them.
    #[inline(always)]
    pub fn of(keys: &[u32], left: usize) -> Self {
        // Each is a bound, with the number of keys below it.
        let mut low = (keys.iter().copied().fold(u32::MAX, u32::min), 0);
        let mut high = (keys.iter().copied().fold(0, u32::max) + 1, keys.len());
        let mut guesses = 0;
        while low.1 < left && high.0 - low.0 > 1 {
            let share = if guesses < EVEN_GUESSES { (left - low.1) as f32 / (high.1 - low.1) as f32 } else { 0.5 };
            let bound = low.0 + ((share * (high.0 - low.0) as f32) as u32).clamp(1, high.0 - low.0 - 1);
            let below = keys.iter().map(|&key| u32::from(key < bound)).sum::<u32>() as usize;
            if below <= left {
                low = (bound, below)
            } else {
                high = (bound, below)
            }
            guesses += 1;
        }
        Self { left, bound: low.0, ties: left - low.1 }
    }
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
pub(super) fn fill_keys(keys: &mut [u32], points: &[f32], dimensions: usize, axis: usize) {
    if dimensions == 2 {
        for (slot, &[x, y]) in keys.iter_mut().zip(points.as_chunks().0) {
            *slot = key(if axis == 0 { x } else { y });
        }
        return;
    }
    for (slot, point) in keys.iter_mut().zip(points.chunks_exact(dimensions)) {
        *slot = key(point[axis]);
    }
}

/// Each chunk's part of the halving that sends `left` points left.
pub(super) fn share_halving(points: &[f32], chunk: usize, dimensions: usize, axis: usize, left: usize) -> Vec<Halving> {
    let counts = spread(points.chunks(chunk), |points| {
        let mut counts = vec![0u32; BUCKETS];
        for point in points.chunks_exact(dimensions) {
            counts[bucket_of(key(point[axis]))] += 1;
        }
        counts
    });
    let mut totals = vec![0; BUCKETS];
    for counts in &counts {
        for (total, count) in totals.iter_mut().zip(counts) {
            *total += count;
        }
    }
    counts_to_starts(&mut totals);
    let bucket = totals.partition_point(|&before| before as usize <= left) - 1;
    let near = spread(points.chunks(chunk).zip(&counts), |(points, counts)| {
        (counts[..bucket].iter().sum::<u32>() as usize, keys_in(bucket, points, dimensions, axis))
    });

    let all_near: Vec<u32> = near.iter().flat_map(|(_, near)| near).copied().collect();
    let Halving { bound, ties: mut ties_to_give, .. } = Halving::of(&all_near, left - totals[bucket] as usize);
    let share = |(before, near): &(usize, Vec<u32>)| {
        let ties = ties_to_give.min(near.iter().filter(|&&key| key == bound).count());
        ties_to_give -= ties;
        Halving { left: before + near.iter().filter(|&&key| key < bound).count() + ties, bound, ties }
    };
    near.iter().map(share).collect()
}

/// The keys of these points that are in a bucket.
fn keys_in(bucket: usize, points: &[f32], dimensions: usize, axis: usize) -> Vec<u32> {
    let mut found = Vec::new();
    let mut keys = [0; 64];
    vector::widest(
        #[inline(always)]
        || {
            for points in points.chunks(keys.len() * dimensions) {
                let keys = &mut keys[..points.len() / dimensions];
                fill_keys(keys, points, dimensions, axis);
                // Most batches have none, which this finds with vector instructions.
                if keys.iter().fold(false, |any, &key| any | (bucket_of(key) == bucket)) {
                    found.extend(keys.iter().filter(|&&key| bucket_of(key) == bucket));
                }
            }
        },
    );
    found
}

/// Copies the points that go left to the first side, and the others to the second.
pub(super) fn partition(
    from: &[f32],
    [left, right]: [&mut [f32]; 2],
    dimensions: usize,
    axis: usize,
    halving: Halving,
) {
    let Halving { bound, ties, .. } = halving;
    let mut tied = from.chunks_exact(dimensions).enumerate().filter(|(_, point)| key(point[axis]) == bound);
    let last_tie = ties.checked_sub(1).and_then(|last| tied.nth(last));
    let (early, late) = from.split_at(last_tie.map_or(0, |(place, _)| (place + 1) * dimensions));
    let moved = divide(early, [left, right], dimensions, axis, bound + 1);
    divide(late, [&mut left[moved..], &mut right[early.len() - moved..]], dimensions, axis, bound);
}

/// Sends left the points whose keys are below the bound. Returns the number of their coordinates.
fn divide(from: &[f32], sides: [&mut [f32]; 2], dimensions: usize, axis: usize, bound: u32) -> usize {
    // A point of a known length is copied without a call.
    match dimensions {
        2 => {
            2 * vector::divide(
                from.as_chunks().0,
                axis,
                f32::from_bits(bound),
                sides.map(|side| side.as_chunks_mut().0),
            )
        }
        3 => divide_by(from, sides, 3, axis, bound),
        8 => divide_by(from, sides, 8, axis, bound),
        _ => divide_by(from, sides, dimensions, axis, bound),
    }
}

#[inline(always)]
fn divide_by(from: &[f32], sides: [&mut [f32]; 2], dimensions: usize, axis: usize, bound: u32) -> usize {
    let mut left = 0;
    for (index, point) in from.chunks_exact(dimensions).enumerate() {
        let goes_left = key(point[axis]) < bound;
        let at = std::hint::select_unpredictable(goes_left, left, index * dimensions - left);
        sides[usize::from(!goes_left)][at..at + dimensions].copy_from_slice(point);
        left += usize::from(goes_left) * dimensions;
    }
    left
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        /// A coarse grid makes many ties.
        #[test]
        fn the_lowest_go_left_and_the_earliest_among_equals(
            grid in prop::collection::vec(-9..9i8, 24..400), dimensions in 1usize..5, axis in 0usize..4, share in 0.0..1.0,
        ) {
            let axis = axis % dimensions;
            let count = grid.len() / dimensions;
            let left = (share * count as f64) as usize;
            let points: Vec<f32> = grid[..count * dimensions].iter().map(|&step| (f32::from(step) / 9.0).powi(3)).collect();
            let mut order: Vec<usize> = (0..count).collect();
            order.sort_by_key(|&point| grid[point * dimensions + axis]);
            order[..left].sort_unstable();
            order[left..].sort_unstable();
            let expected: Vec<f32> = order.iter().flat_map(|point| &points[point * dimensions..][..dimensions]).copied().collect();

            let mut keys = vec![0; count];
            fill_keys(&mut keys, &points, dimensions, axis);
            let mut moved = vec![f32::NAN; points.len()];
            partition(&points, moved.split_at_mut(left * dimensions).into(), dimensions, axis, Halving::of(&keys, left));
            prop_assert_eq!(moved, expected);
        }
    }
}
