//! A random order of more items than are worth storing.

use super::Key;
use crate::edge::mix;

/// A Feistel network on the next even power of two, walked until it lands below `len`.
///
/// The walk ends because it follows a cycle that holds its start, and it takes under four steps on average.
#[derive(Clone)]
pub(crate) struct Permutation {
    len: u32,
    half_bits: u32,
    round_keys: [u64; 8],
}

impl Permutation {
    pub fn new(key: Key, len: u32) -> Self {
        let mut stream = key.stream();
        Self { len, half_bits: len.ilog2() / 2 + 1, round_keys: std::array::from_fn(|_| stream.word()) }
    }

    pub fn get(&self, mut item: u32) -> u32 {
        let mask = (1 << self.half_bits) - 1;
        loop {
            let round =
                |(left, right): (u32, u32), key: &u64| (right, left ^ mix(key ^ u64::from(right)) as u32 & mask);
            let (left, right) = self.round_keys.iter().fold((item >> self.half_bits, item & mask), round);
            item = left << self.half_bits | right;
            if item < self.len {
                return item;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::fit::assert_uniform;
    use super::*;

    #[test]
    fn it_is_a_bijection() {
        for len in [1, 2, 3, 255, 256, 257, 5000] {
            let permutation = Permutation::new(Key::new(1), len);
            let mut images: Vec<u32> = (0..len).map(|item| permutation.get(item)).collect();
            images.sort_unstable();
            assert!(images.into_iter().eq(0..len));
        }
    }

    #[test]
    fn neighbours_land_independently() {
        for len in [3 << 20, u32::MAX - 5] {
            let permutation = Permutation::new(Key::new(2), len);
            let tenth = |item| u64::from(permutation.get(item)) * 10 / u64::from(len);
            assert_uniform(100, (0..50_000).map(|i| (tenth(2 * i), tenth(2 * i + 1))));
        }
    }
}
