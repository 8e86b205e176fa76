//! The Chung-Lu model in one community: pairs drawn by weight until enough of them differ.

use abcd_base::buffers::front;
use abcd_base::random::{Column, Rng, pick};
use abcd_engine::{Result, Runner};

use super::{EdgeSet, Mender, Pair, Rules, Wirer, ends, narrow, pair};
use crate::tuning::{TRIES_PER_SUCCESS, patience};
use crate::wiring::horizon;

impl Wirer {
    /// Wires `wanted` edges, or as many as the vertices of positive weight can hold.
    pub fn chung_lu(&mut self, weights: &[f64], wanted: u64, rules: Rules, rng: &mut Rng) -> Result<()> {
        let size = weights.len();
        let active = weights.iter().filter(|&&weight| weight > 0.0).count();
        let room = if rules.multigraph && active > 0 { usize::MAX } else { active * active.saturating_sub(1) / 2 };
        let wanted = room.min(wanted as usize);
        let mut alias = std::mem::take(&mut self.alias);
        alias.rebuild(weights);
        let columns = alias.columns();
        let pairs = front(&mut self.pairs, wanted);
        rng.words(2 * wanted, |start, words| {
            for (pair, words) in pairs[start / 2..].iter_mut().zip(words.chunks_exact(2)) {
                *pair = draw(columns, [words[0], words[1]]);
            }
        });
        self.count = wanted;
        if rules.multigraph {
            self.sort(size, None);
        } else {
            self.simplify(size, None, rules, TopUp { runner: rules.runner, weights, columns, rng })?;
        }
        self.alias = alias;
        Ok(())
    }
}

#[inline(always)]
fn draw(columns: &[Column], words: [u64; 2]) -> Pair {
    pair(pick(columns, words[0]) as usize, pick(columns, words[1]) as usize)
}

/// Draws a new pair for each one that collided. When draws stall, [`horizon`] goes on with the same law.
struct TopUp<'a> {
    runner: &'a Runner<'a>,
    weights: &'a [f64],
    columns: &'a [Column],
    rng: &'a mut Rng,
}

impl Mender for TopUp<'_> {
    #[inline(always)]
    fn mend(self, set: &mut impl EdgeSet, pairs: &mut [Pair], mut placed: usize) -> Result<usize> {
        let mut tries = patience(pairs.len() as u64);
        let mut rng = self.rng.clone();
        while placed < pairs.len() && tries > 0 {
            let drawn = draw(self.columns, [rng.word(), rng.word()]);
            tries -= 1;
            if !set.is_taken(ends(drawn).0, ends(drawn).1) {
                set.toggle(drawn);
                pairs[placed] = drawn;
                placed += 1;
                tries += TRIES_PER_SUCCESS;
                if placed.is_multiple_of(1 << 16) {
                    self.runner.check_cancelled()?;
                }
            }
        }
        *self.rng = rng;
        for edge in horizon::draw_absent(
            self.weights,
            pairs.len() - placed,
            |edge| set.is_taken(edge.low() as usize, edge.high() as usize),
            self.rng,
            self.runner,
        )? {
            set.toggle(narrow(edge));
            pairs[placed] = narrow(edge);
            placed += 1;
        }
        Ok(placed)
    }
}
