//! Generators named by their place in the pipeline, and uniform draws from them.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::edge::{GOLDEN, mix};

/// What a generator is for. The numbers are part of the random stream.
#[derive(Clone, Copy)]
pub enum Purpose {
    Degrees = 1,
    Sizes = 2,
    Outliers = 3,
    Groups = 4,
    Labels = 5,
    Members = 6,
    Order = 7,
    Quotas = 8,
    Clusters = 9,
    Giants = 10,
    Background = 11,
    Table = 12,
    Shuffle = 13,
    Pair = 14,
    Repair = 15,
    Trails = 16,
    Leader = 17,
    Growth = 18,
    Points = 19,
    Finish = 20,
    Macros = 21,
    Hypergraph = 22,
    Features = 23,
    Geometry = 24,
    Affinity = 25,
    Direction = 26,
    Sharing = 27,
    Time = 28,
}

/// A hash of the seed and a path of purposes and indices.
#[derive(Clone, Copy, Debug)]
pub struct Key(u64, u64);

impl Key {
    #[inline]
    pub fn new(seed: u64) -> Self {
        Self(GOLDEN, !GOLDEN).at(seed)
    }

    #[inline]
    pub fn of(self, purpose: Purpose) -> Self {
        self.at(!(purpose as u64))
    }

    #[inline(always)]
    pub fn at(self, index: u64) -> Self {
        let first = mix(self.0 ^ mix(self.1.wrapping_add(index)));
        Self(first, mix(self.1 ^ first).wrapping_add(GOLDEN))
    }

    #[inline(always)]
    pub fn rng(self) -> Rng {
        let next = self.at(GOLDEN);
        let mut seed = [0; 32];
        for (bytes, word) in seed.chunks_exact_mut(8).zip([self.0, self.1, next.0, next.1]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Rng(Xoshiro256PlusPlus::from_seed(seed))
    }
}

#[derive(Clone, PartialEq)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.word() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// Uniform on (0, 1].
    #[inline]
    pub fn positive_unit(&mut self) -> f64 {
        1.0 - self.unit()
    }

    /// Exactly uniform below `bound`, by Lemire's multiply and reject.
    #[inline(always)]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// The paper's ⌊x⌉: one of the two nearest integers, with mean `x`.
    #[inline]
    pub fn round(&mut self, x: f64) -> u64 {
        x as u64 + u64::from(self.unit() < x - (x as u64) as f64)
    }

    #[inline(always)]
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::super::goodness_of_fit::{assert_fits, assert_uniform};
    use super::*;

    #[test]
    fn bounded_draws_are_uniform_where_a_quarter_of_the_words_is_rejected() {
        let mut rng = Key::new(1).rng();
        // Without rejection, multiples of 3 would come twice as often as the rest.
        assert_uniform(3, (0..30_000).map(|_| rng.below(3 << 62) % 3));
        assert_uniform(7, (0..30_000).map(|_| rng.below(7)));
    }

    #[test]
    fn rounding_keeps_the_mean() {
        let mut rng = Key::new(3).rng();
        assert_fits(&[0.0, 0.0, 0.7, 0.3], (0..20_000).map(|_| rng.round(2.3) as usize));
    }

    #[test]
    fn neighbouring_keys_give_unrelated_streams() {
        let first = |seed, task| Key::new(seed).of(Purpose::Clusters).at(task).rng().below(8);
        assert_uniform(64, (0..20_000).map(|i| (first(i, 1), first(i + 1, 0))));
        assert_uniform(64, (0..20_000).map(|i| (first(0, 2 * i), first(0, 2 * i + 1))));
    }
}
