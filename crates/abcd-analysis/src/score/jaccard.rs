//! Each group's best match by the Jaccard index, from which F1 and F* follow.
//!
//! Dice's coefficient is 2J / (1 + J), so the match with the best Jaccard index J is also the one with the best F1.

use std::iter::Sum;
use std::sync::atomic::Ordering::Relaxed;

use abcd_engine::Result;
use abcd_read::ids::NONE;
use abcd_system::memory::Words;
use rayon::prelude::*;

use super::cells::Cell;
use super::side::Side;
use super::{UNIT, units};

/// The Jaccard index of two groups with these sizes.
#[inline]
pub(super) fn jaccard(sizes: [u32; 2], shared: u32) -> f64 {
    f64::from(shared) / (f64::from(sizes[0]) + f64::from(sizes[1] - shared))
}

/// Sums over some groups of one side, in units.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    dice: u128,
    /// Each group counts as often as it has members.
    jaccard: u128,
}

impl Sums {
    /// Adds so many groups of one size, whose best match has this index.
    pub fn add(&mut self, groups: u32, size: u32, index: f64) {
        self.dice += u128::from(groups) * units(2.0 * index / (1.0 + index));
        self.jaccard += u128::from(groups) * u128::from(size) * units(index);
    }
}

impl Sum for Sums {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, more| Self { dice: sum.dice + more.dice, jaccard: sum.jaccard + more.jaccard })
    }
}

/// The means of one side's best matches. A side with no group has 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Means {
    pub dice: f64,
    /// Weighted by size.
    pub jaccard: f64,
}

/// Each group's best Jaccard index so far.
pub(super) struct Overlaps<'a> {
    sides: [&'a Side<'a>; 2],
    /// The bits of floats from 0 up, which sort as the floats do.
    best: [Words; 2],
}

impl<'a> Overlaps<'a> {
    pub fn new(sides: [&'a Side<'a>; 2]) -> Result<Self> {
        Ok(Self { sides, best: [Words::zeroed(sides[0].label_count())?, Words::zeroed(sides[1].label_count())?] })
    }

    /// Offers each of a cell's groups the other. A group of one under the label `NONE` has no other cell, so it goes
    /// straight to `loners`.
    #[inline]
    pub fn offer(&self, cell: Cell, sizes: [u32; 2], loners: &mut [Sums; 2]) {
        let index = jaccard(sizes, if cell.labels.contains(&NONE) { 1 } else { cell.count });
        for (side, loners) in loners.iter_mut().enumerate() {
            match self.best[side].get(cell.labels[side] as usize) {
                Some(best) if best.load(Relaxed) < index.to_bits() => _ = best.fetch_max(index.to_bits(), Relaxed),
                Some(_) => {}
                None => loners.add(cell.count, 1, index),
            }
        }
    }

    /// Sets the best index of a group of one of the sides.
    pub fn settle(&self, side: usize, label: u32, index: f64) {
        self.best[side][label as usize].store(index.to_bits(), Relaxed);
    }

    /// Once every cell has been offered.
    pub fn means(&self, side: usize, loners: Sums) -> Means {
        let own = self.sides[side];
        let of_group = |label: usize| {
            let mut sums = Sums::default();
            sums.add(1, own.size(label as u32), f64::from_bits(self.best[side][label].load(Relaxed)));
            sums
        };
        let labelled: Sums = (0..own.label_count()).into_par_iter().with_min_len(1 << 14).map(of_group).sum();
        let members: u64 = own.histogram.iter().map(|&(size, count)| u64::from(size) * count).sum();
        let mean = |sum: u128, count: u64| sum as f64 * UNIT / count.max(1) as f64;
        Means {
            dice: mean(labelled.dice + loners.dice, own.cluster_count()),
            jaccard: mean(labelled.jaccard + loners.jaccard, members),
        }
    }
}
