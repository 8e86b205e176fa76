//! A random order of more items than are worth storing.

use std::ops::Range;

use super::Key;
use crate::edge::mix;
use crate::vector;

/// A Feistel network on the next even power of two, walked until it lands below `len`.
///
/// The walk ends because it follows a cycle that holds its start, and it takes under four steps on average.
#[derive(Clone)]
pub struct Permutation {
    len: u32,
    half_bits: u32,
    round_keys: [u64; 8],
}

impl Permutation {
    #[inline]
    pub fn new(key: Key, len: u32) -> Self {
        let mut rng = key.rng();
        Self { len, half_bits: len.ilog2() / 2 + 1, round_keys: std::array::from_fn(|_| rng.word()) }
    }

    /// Appends the images of `items`. They walk together, so that the rounds run in vector registers.
    pub fn extend(&self, items: Range<u32>, out: &mut Vec<u32>) {
        let (mut places, mut walking): (Vec<usize>, Vec<u32>) = (out.len()..).zip(items.clone()).unzip();
        out.extend(items);
        while !walking.is_empty() {
            vector::widest(
                #[inline(always)]
                || {
                    for item in &mut walking {
                        *item = self.step(*item);
                    }
                },
            );
            let mut left = 0;
            for index in 0..walking.len() {
                let place = places[index];
                let item = walking[index];
                out[place] = item;
                places[left] = place;
                walking[left] = item;
                left += usize::from(item >= self.len);
            }
            walking.truncate(left);
        }
    }

    #[inline(always)]
    fn step(&self, item: u32) -> u32 {
        let mask = (1 << self.half_bits) - 1;
        let mut left = item >> self.half_bits;
        let mut right = item & mask;
        for key in self.round_keys {
            (left, right) = (right, left ^ mix(key ^ u64::from(right)) as u32 & mask);
        }
        left << self.half_bits | right
    }
}

#[cfg(test)]
mod tests {
    use super::super::goodness_of_fit::assert_uniform;
    use super::*;

    #[test]
    fn it_is_a_bijection() {
        for len in [1, 2, 3, 255, 256, 257, 5000] {
            let permutation = Permutation::new(Key::new(1), len);
            let mut images = Vec::new();
            permutation.extend(0..len, &mut images);
            images.sort_unstable();
            assert!(images.into_iter().eq(0..len));
        }
    }

    #[test]
    fn neighbours_land_independently() {
        for len in [3 << 20, u32::MAX - 5] {
            let permutation = Permutation::new(Key::new(2), len);
            let mut images = Vec::new();
            permutation.extend(0..100_000, &mut images);
            let tenth = |item: usize| u64::from(images[item]) * 10 / u64::from(len);
            assert_uniform(100, (0..50_000).map(|i| (tenth(2 * i), tenth(2 * i + 1))));
        }
    }
}
