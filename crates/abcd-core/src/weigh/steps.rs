//! What one round does to each vertex, for one kind.
//!
//! A vertex's strength is its factor times the sum of its neighbours'. A round adds those up, and then moves every factor
//! at once. A *whole* step gives each vertex its aim if its neighbours stay, which removes most of the error that is its
//! own. But neighbours that share an error both correct it, and overshoot. A *half* step, by the square root, removes just
//! that. So the steps alternate.

use std::ops::Range;

use abcd_base::vector;

use crate::tuning::{FACTOR_REACH, MOST_UNSETTLED, SETTLED_ERROR};

/// A factor of 1, in fixed point.
pub(super) const ONE: f64 = (1 << 24) as f64;
/// Added to a smaller whole number, it leaves that number in the low bits of the sum.
const LOW_BITS: f64 = (1u64 << 52) as f64;

/// The steps end once no more than so many of these vertices are unsettled.
pub(super) fn most_unsettled(vertices: usize) -> u64 {
    (MOST_UNSETTLED * vertices as f64) as u64
}

#[inline(always)]
pub(super) fn strength(factor: i64, sum: i64) -> f64 {
    (factor as f64 / ONE) * (sum as f64 / ONE)
}

/// The first factor of a vertex with this aim and so many edges, and the centre that its factors stay near.
///
/// `mean_factor` is the square root of the kind's mean weight.
#[inline(always)]
pub(super) fn start(aim: f32, edges: u32, mean_factor: f64) -> (i64, f32) {
    let own_mean = f64::from(aim) / f64::from((edges as f32).max(1.0));
    // This would meet the aim if the neighbours' factors had the mean of all.
    let factor = own_mean / mean_factor;
    (((factor * ONE) as i64).max(1), own_mean.sqrt() as f32)
}

/// What some vertices strive for.
#[derive(Clone, Copy)]
pub(super) struct Goals<'a> {
    pub aims: &'a [f32],
    /// Their aims for the other kind.
    pub other_aims: &'a [f32],
    /// The factors stay within reach of these. Where no solution exists they would drift.
    pub centres: &'a [f32],
}

impl Goals<'_> {
    pub fn of(self, vertices: Range<usize>) -> Self {
        Self {
            aims: &self.aims[vertices.clone()],
            other_aims: &self.other_aims[vertices.clone()],
            centres: &self.centres[vertices],
        }
    }

    /// The vertices that are not yet near their aims.
    pub fn count_unsettled(self, factors: &[i64], sums: &[i64]) -> u64 {
        vector::widest(
            #[inline(always)]
            || {
                let mut count = 0;
                for ((&factor, &sum), (&aim, &other)) in
                    factors.iter().zip(sums).zip(self.aims.iter().zip(self.other_aims))
                {
                    let error = (strength(factor, sum) - f64::from(aim)).abs();
                    count += u64::from(error > SETTLED_ERROR * (f64::from(aim) + f64::from(other)));
                }
                count
            },
        )
    }

    /// Replaces each sum by the vertex's factor after the step of this number.
    pub fn step(self, number: u32, factors: &[i64], sums: &mut [i64]) {
        vector::widest(
            #[inline(always)]
            || match number % 2 {
                0 => self.step_by(factors, sums, |ratio| ratio),
                _ => self.step_by(factors, sums, f64::sqrt),
            },
        );
    }

    #[inline(always)]
    fn step_by(self, factors: &[i64], sums: &mut [i64], damp: impl Fn(f64) -> f64) {
        for ((&factor, sum), (&aim, &centre)) in factors.iter().zip(sums).zip(self.aims.iter().zip(self.centres)) {
            let ratio = f64::from(aim) / strength(factor, *sum).max(f64::MIN_POSITIVE);
            let moved = factor as f64 / ONE * damp(ratio);
            let kept = moved.max(f64::from(centre) / FACTOR_REACH).min(f64::from(centre) * FACTOR_REACH);
            // A cast would saturate, which no vector instruction does. The limit on strengths keeps this under 2⁵².
            let fixed = ((kept * ONE).floor() + LOW_BITS).to_bits() - LOW_BITS.to_bits();
            *sum = (fixed as i64).max(1);
        }
    }
}

/// Where the steps have ended.
pub(super) struct Solution {
    pub factors: Vec<i64>,
    /// The sum of each vertex's neighbours' factors.
    pub sums: Vec<i64>,
    /// Each id's place in both, unless that is the id itself.
    pub places: Option<Vec<u32>>,
}

impl Solution {
    /// A vertex's factor and its strength.
    #[inline(always)]
    pub fn of(&self, id: u32) -> (i64, f64) {
        let place = self.places.as_ref().map_or(id, |places| places[id as usize]) as usize;
        (self.factors[place], strength(self.factors[place], self.sums[place]))
    }
}
