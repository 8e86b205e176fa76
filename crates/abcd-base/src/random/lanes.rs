//! Draws in bulk, from eight xoshiro256++ generators that step side by side in vector registers.

use super::Rng;
use crate::edge::{GOLDEN, mix};
use crate::vector;

const LANES: usize = 8;
/// The draws in one batch. They stay in the first-level cache.
const BATCH: usize = 256;

struct Lanes([[u64; LANES]; 4]);

impl Lanes {
    /// Each word of state hashes the word of `rng` for its row with its own lane's number.
    #[inline]
    fn new(rng: &mut Rng) -> Self {
        let row = |_| {
            let word = rng.word();
            std::array::from_fn(|lane| mix(word.wrapping_add(GOLDEN.wrapping_mul(lane as u64))))
        };
        Self(std::array::from_fn(row))
    }

    /// The next word of each lane, for each row of `out`.
    #[inline(always)]
    fn fill(&mut self, out: &mut [[u64; LANES]]) {
        vector::xoshiro(&mut self.0, out);
    }
}

/// Exactly uniform indices under a bound that moves by a fixed step: Lemire's multiply and reject, on half words.
pub struct Indices<'a> {
    /// Makes a rejected draw again.
    rng: &'a mut Rng,
    lanes: Lanes,
    bound: u32,
    step: i32,
    words: [[u64; LANES]; BATCH / LANES / 2],
    draws: [[u32; 2 * LANES]; BATCH / LANES / 2],
}

impl<'a> Indices<'a> {
    #[inline]
    pub fn new(rng: &'a mut Rng, bound: u32, step: i32) -> Self {
        Self { lanes: Lanes::new(rng), rng, bound, step, words: Default::default(), draws: Default::default() }
    }

    /// The next `count` indices, or as many as a batch holds.
    #[inline]
    pub fn draw(&mut self, count: usize) -> &[u32] {
        let count = count.min(BATCH);
        let first = self.bound;
        let step = self.step;
        let words = &mut self.words[..count.div_ceil(2 * LANES)];
        self.lanes.fill(words);
        let doubtful = vector::scale(words, first, step, &mut self.draws);
        let draws = &mut self.draws.as_flattened_mut()[..count];
        let bound = |index: usize| first.wrapping_add_signed(step.wrapping_mul(index as i32));
        for (index, draw) in draws.iter_mut().enumerate().take(if doubtful { count } else { 0 }) {
            let half = (words.as_flattened()[index / 2] >> (32 * (index % 2))) as u32;
            let bound = bound(index);
            if half.wrapping_mul(bound) < bound && half.wrapping_mul(bound) < bound.wrapping_neg() % bound {
                *draw = self.rng.below(bound.into()) as u32;
            }
        }
        self.bound = bound(count);
        draws
    }
}

impl Rng {
    /// Calls `visit` with `count` random words, in batches, and with the number of words before each batch.
    #[inline(always)]
    pub fn words(&mut self, count: usize, mut visit: impl FnMut(usize, &[u64])) {
        let mut lanes = Lanes::new(self);
        let mut batch = [[0; LANES]; BATCH / LANES];
        for start in (0..count).step_by(BATCH) {
            let len = BATCH.min(count - start);
            lanes.fill(&mut batch[..len.div_ceil(LANES)]);
            visit(start, &batch.as_flattened()[..len]);
        }
    }

    /// Like [`words`](Self::words), but draw i is exactly uniform below `first + step × i`.
    #[inline(always)]
    pub fn indices(&mut self, count: usize, first: u32, step: i32, mut visit: impl FnMut(usize, &[u32])) {
        let mut indices = Indices::new(self, first, step);
        for start in (0..count).step_by(BATCH) {
            visit(start, indices.draw(BATCH.min(count - start)));
        }
    }

    /// A Fisher-Yates shuffle of fewer than 2³² items.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        self.shuffle_in(items, 1);
    }

    /// Finishes a shuffle whose first `done` items are in random order already, or all alike.
    pub fn shuffle_in<T>(&mut self, items: &mut [T], done: usize) {
        self.indices(items.len().saturating_sub(done), done as u32 + 1, 1, |start, draws| {
            for (next, &other) in (done + start..).zip(draws) {
                items.swap(next, other as usize);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::Key;
    use super::super::goodness_of_fit::assert_uniform;

    fn indices(count: usize, first: u32, step: i32) -> Vec<u32> {
        let mut all = Vec::new();
        Key::new(1).rng().indices(count, first, step, |start, draws| {
            assert_eq!(start, all.len());
            all.extend(draws);
        });
        all
    }

    #[test]
    fn indices_are_uniform_independent_and_within_their_bounds() {
        // Without rejection, multiples of 3 would come twice as often as the rest.
        assert_uniform(3, indices(30_000, 3 << 30, 0).iter().map(|draw| draw % 3));
        let draws = indices(64_000, 6, 0);
        for lag in [1, 2, 16] {
            assert_uniform(36, draws.chunks(2 * lag).map(|draws| (draws[0], draws[lag])));
        }
        let falling = indices(50_000, 100_000, -2);
        assert_uniform(10, falling.iter().zip(0..40_000).map(|(draw, index)| 10 * draw / (100_000 - 2 * index)));
    }

    #[test]
    fn shuffles_reach_every_order_equally() {
        let mut rng = Key::new(2).rng();
        for (items, done, orders) in
            [(vec![0, 1, 2, 3], 1, 24), (vec![0, 1, 2, 3, 4], 1, 120), (vec![0, 0, 0, 1, 2], 3, 20)]
        {
            let shuffled = |_| {
                let mut items = items.clone();
                rng.shuffle_in(&mut items, done);
                items
            };
            assert_uniform(orders, (0..20_000).map(shuffled));
        }
    }
}
