//! The integers up to a total, cut into consecutive ranges.

use std::ops::Range;

/// The boundaries of the ranges, from 0 to the total.
#[derive(Clone, Debug)]
pub struct Cuts(Vec<u32>);

#[expect(clippy::len_without_is_empty, reason = "no caller asks")]
impl Cuts {
    pub fn from_lengths(lengths: impl IntoIterator<Item = u32>) -> Self {
        let mut total = 0;
        let ends = lengths.into_iter().map(|length| {
            total += length;
            total
        });
        Self(std::iter::once(0).chain(ends).collect())
    }

    /// Ranges that cost about `target` each. The items come in stretches of (count, cost of each).
    pub fn balanced(stretches: impl IntoIterator<Item = (u32, f64)>, target: f64) -> Self {
        let mut bounds = vec![0];
        let mut position = 0;
        let mut spent = 0.0;
        for (mut count, cost) in stretches {
            while spent + f64::from(count) * cost >= target && count > 0 {
                let taken = (((target - spent) / cost).ceil() as u32).clamp(1, count);
                position += taken;
                count -= taken;
                spent = 0.0;
                bounds.push(position);
            }
            position += count;
            spent += f64::from(count) * cost;
        }
        if bounds.last() != Some(&position) {
            bounds.push(position);
        }
        Self(bounds)
    }

    /// The number of ranges.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len() - 1
    }

    #[inline]
    pub fn total(&self) -> u32 {
        self.0[self.len()]
    }

    #[inline]
    pub fn bounds(&self) -> &[u32] {
        &self.0
    }

    #[inline]
    pub fn range(&self, index: usize) -> Range<u32> {
        self.0[index]..self.0[index + 1]
    }

    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The range that holds `item`.
    #[inline]
    pub fn find(&self, item: u32) -> usize {
        self.0[1..].partition_point(|&end| end <= item)
    }

    /// [`find`](Self::find) for items that tend to lie in the range of the one before.
    #[inline]
    pub fn finder(&self) -> impl FnMut(u32) -> usize {
        let mut index = 0;
        let mut range = 0..0;
        move |item| {
            if !range.contains(&item) {
                index = self.find(item);
                range = self.range(index);
            }
            index
        }
    }

    /// The ranges that meet `items`, each with the part of `items` that it holds.
    #[inline]
    pub fn overlaps(&self, items: Range<u32>) -> impl Iterator<Item = (usize, Range<u32>)> {
        let indices = if items.is_empty() { 0..0 } else { self.find(items.start)..self.find(items.end - 1) + 1 };
        indices.map(move |index| (index, self.0[index].max(items.start)..self.0[index + 1].min(items.end)))
    }
}

/// The entries from `bounds[index]` to `bounds[index + 1]`.
#[inline]
pub fn between(bounds: &[u32], index: usize) -> Range<usize> {
    bounds[index] as usize..bounds[index + 1] as usize
}

/// The sum of the counts before each, and then that of all.
pub fn running_sums<T: Copy + Default + std::ops::Add<Output = T>>(counts: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut sums = vec![T::default()];
    for count in counts {
        sums.push(sums[sums.len() - 1] + count);
    }
    sums
}

/// Replaces each count by the sum of those before it, and returns the total.
#[inline]
pub fn counts_to_starts(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |total, count| total + std::mem::replace(count, total))
}

/// Cuts a slice into consecutive pieces of these lengths.
pub fn carve<T>(mut all: &mut [T], lengths: impl IntoIterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.into_iter().map(move |length| all.split_off_mut(..length).expect("the lengths fit the slice"))
}
