//! The paper's switchings: a collision and a random other edge, placed or not, exchange one end each.
//!
//! As in the paper, a collision keeps its turn for as many tries as there are edges, and the work ends when all have
//! failed in a row. The order matters: a hub's loops need partners that its other collisions would use up. But that
//! loop is quadratic when many collisions have no partner. So its tries are limited, and when they run out, short turns
//! place the collisions that are easy. Only a success, which shortens the list, earns more tries.

use abcd_base::random::{Indices, Rng};
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};

use super::{EdgeSet, Mender, Pair, ends, has_bit, pair};
use crate::tuning::{TRIES_PER_SUCCESS, TRIES_PER_TURN, patience};

const LONG_TURN: u64 = 64;
/// The batches of draws between two looks at whether to stop.
const BATCHES_PER_LOOK: u32 = 1 << 10;

pub(super) struct Switcher<'a> {
    pub runner: &'a Runner<'a>,
    pub rng: &'a mut Rng,
    /// Set if the paper's loop had tries enough to fail on every collision that is left.
    pub is_stuck: &'a mut bool,
}

impl Mender for Switcher<'_> {
    #[inline(always)]
    fn mend(self, set: &mut impl EdgeSet, pairs: &mut [Pair], mut placed: usize) -> Result<usize> {
        // Sorted collisions would give the first vertices the first choice.
        self.rng.shuffle(&mut pairs[placed..]);
        let edges = pairs.len() as u64;
        let mut turn = placed;
        let mut indices = Indices::new(self.rng, 2 * edges as u32, 0);
        let mut draws = &[][..];
        let mut batches = 0u32;
        for (is_long, turn_tries) in [(true, edges), (false, TRIES_PER_TURN)] {
            let mut tries = patience(edges);
            let mut failed = 0;
            while placed < pairs.len() && tries > 0 {
                turn = if turn + 1 < pairs.len() { placed.max(turn + 1) } else { placed };
                let (a, b) = ends(pairs[turn]);
                // The edge that it repeated may have been switched away.
                if !set.is_taken(a, b) {
                    set.toggle(pairs[turn]);
                    pairs.swap(turn, placed);
                    placed += 1;
                    failed = 0;
                    continue;
                }
                let mut spent = 0;
                let found = loop {
                    if draws.is_empty() {
                        draws = indices.draw(spent as usize + TRIES_PER_TURN as usize * (pairs.len() - placed + 4));
                        // In a long turn the processor runs ahead by itself.
                        if spent < LONG_TURN {
                            prefetch_partners(set, pairs, draws);
                        }
                        batches = batches.wrapping_add(1);
                        if batches.is_multiple_of(BATCHES_PER_LOOK) {
                            self.runner.check_cancelled()?;
                        }
                    }
                    let allowed = &draws[..draws.len().min((turn_tries - spent) as usize)];
                    let fit = first_fit(set, pairs, allowed, a, b);
                    let used = fit.map_or(allowed.len(), |place| place + 1);
                    draws = &draws[used..];
                    spent += used as u64;
                    if let Some(place) = fit {
                        let (x, y) = partner(pairs, allowed[place]);
                        break Some((allowed[place] as usize / 2, pair(a, x), pair(b, y)));
                    }
                    if spent == turn_tries {
                        break None;
                    }
                };
                tries = tries.saturating_sub(spent);
                let Some((index, first, second)) = found else {
                    failed += 1;
                    if is_long && failed == pairs.len() - placed {
                        *self.is_stuck = true;
                        return Ok(placed);
                    }
                    continue;
                };
                set.toggle(first);
                set.toggle(second);
                let partner = std::mem::replace(&mut pairs[index], first);
                pairs[turn] = second;
                if index < placed {
                    set.toggle(partner);
                    pairs.swap(turn, placed);
                    placed += 1;
                } else {
                    pairs.swap(turn.min(index), placed);
                    pairs.swap(turn.max(index), placed + 1);
                    placed += 2;
                }
                tries += TRIES_PER_SUCCESS;
                failed = 0;
            }
        }
        Ok(placed)
    }
}

/// The ends of the pair that a draw selects, in the order that it selects.
#[inline(always)]
fn partner(pairs: &[Pair], draw: u32) -> (usize, usize) {
    let halves: &[u16] = bytemuck::cast_slice(pairs);
    let upper = draw as usize ^ usize::from(cfg!(target_endian = "little"));
    (halves[upper].into(), halves[upper ^ 1].into())
}

#[inline(always)]
fn prefetch_partners<Set: EdgeSet>(_: &Set, pairs: &[Pair], draws: &[u32]) {
    if Set::IS_LARGE {
        for &draw in draws {
            prefetch(&pairs[draw as usize / 2]);
        }
    }
}

/// The place of the first draw whose partner can be switched with the collision of `a` and `b`.
#[inline(always)]
fn first_fit(set: &impl EdgeSet, pairs: &[Pair], draws: &[u32], a: usize, b: usize) -> Option<usize> {
    macro_rules! first_where {
        (|$x:ident, $y:ident| $is_taken:expr) => {{
            for (place, &draw) in draws.iter().enumerate() {
                let ($x, $y) = partner(pairs, draw);
                // A collision that draws itself fails here.
                if !$is_taken && pair(a, $x) != pair(b, $y) {
                    return Some(place);
                }
            }
            None
        }};
    }
    match (set.row(a), set.row(b)) {
        (Some(of_a), Some(of_b)) => first_where!(|x, y| has_bit(of_a, x) | has_bit(of_b, y)),
        (Some(of_a), None) => first_where!(|x, y| has_bit(of_a, x) || set.is_taken(b, y)),
        (None, Some(of_b)) => first_where!(|x, y| has_bit(of_b, y) || set.is_taken(a, x)),
        (None, None) => first_where!(|x, y| set.is_taken(a, x) | set.is_taken(b, y)),
    }
}
