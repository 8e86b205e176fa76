//! The factors of one kind.
//!
//! A vertex's strength is its factor times the sum of its neighbours'. A round adds those up, and then moves every factor
//! at once. A *whole* step gives each vertex its aim if its neighbours stay, which removes most of the error that is its
//! own. But neighbours that share an error both correct it, and overshoot. A *half* step, by the square root, removes just
//! that. So the steps alternate.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::cuts::carve;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::with_capacity;
use abcd_system::spread::spread;
use rayon::prelude::*;

use super::aims::Aims;
use super::kinds::{AHEAD, Batch, Kinds};
use crate::graph::Factors;
use crate::plan::Plan;
use crate::tuning::{FACTOR_REACH, MOST_UNSETTLED, MOST_WEIGHING_ROUNDS, SETTLED_ERROR};

/// A factor of 1, in fixed point.
const ONE: f64 = (1 << 24) as f64;

/// A vertex. Both numbers share a cache line.
#[derive(Default)]
#[repr(align(16))]
struct Cell {
    factor: i64,
    /// The sum of its neighbours' factors.
    sum: AtomicI64,
}

impl Cell {
    fn strength(&self) -> f64 {
        (self.factor as f64 / ONE) * (self.sum.load(Relaxed) as f64 / ONE)
    }

    /// Leaves the sum at 0 for the next round.
    fn take_strength(&mut self) -> f64 {
        let strength = self.strength();
        self.sum = 0.into();
        strength
    }

    fn set(&mut self, factor: f64) {
        self.factor = ((factor * ONE) as i64).max(1);
    }
}

/// What a round found.
#[derive(Clone, Copy, Default)]
struct Round {
    /// The sum of the strengths.
    total: f64,
    /// The vertices that are not yet near their aims.
    unsettled: u64,
}

pub(super) struct Solver<'a> {
    plan: &'a Plan,
    kinds: &'a Kinds<'a>,
    cells: Vec<Cell>,
}

impl<'a> Solver<'a> {
    pub fn new(plan: &'a Plan, kinds: &'a Kinds<'a>) -> Self {
        let count = plan.ranges.total() as usize;
        let mut cells = with_capacity(count);
        cells.par_extend((0..count).into_par_iter().map(|_| Cell { factor: 1, sum: 0.into() }));
        Self { plan, kinds, cells }
    }

    /// Leaves each vertex's number of edges of this kind in place of its factor. It must come before any `solve`.
    pub fn count_edges(&mut self, kind: usize, vertices: &mut [Factors]) -> Result<()> {
        self.add_up(kind)?;
        self.for_each_vertex(vertices, |_, cell, vertex, _| {
            vertex.by_kind[kind] = std::mem::take(cell.sum.get_mut()) as f32
        });
        Ok(())
    }

    /// Replaces the counts of this kind by its factors, and adds to `misses` how far each strength is above its aim.
    pub fn solve(&mut self, kind: usize, aims: &Aims, vertices: &mut [Factors], misses: &mut [f32]) -> Result<()> {
        self.for_each_vertex(vertices, |id, cell, vertex, _| {
            let own_mean = aims.of(id, kind) / f64::from(vertex.by_kind[kind].max(1.0));
            vertex.by_kind[kind] = own_mean.sqrt() as f32;
            // This would meet the aim if the neighbours' factors had the mean of all.
            cell.set(own_mean / aims.means[kind].sqrt());
        });
        self.add_up(kind)?;
        let mut round = self.measure(kind, aims, vertices);
        let enough = (MOST_UNSETTLED * vertices.len() as f64) as u64;
        for step in 0..MOST_WEIGHING_ROUNDS {
            if round.unsettled <= enough {
                break;
            }
            self.step(kind, aims, vertices, step % 2 == 0);
            self.add_up(kind)?;
            round = self.measure(kind, aims, vertices);
        }

        // Whatever the strengths have reached, their sum is made exact, and with it the mixing.
        let scale = if round.total > 0.0 { aims.totals[kind] / round.total } else { 0.0 };
        let lengths = || self.plan.ranges.ranges().map(|ids| ids.len());
        let ranges = carve(&mut self.cells, lengths()).zip(carve(vertices, lengths())).zip(carve(misses, lengths()));
        spread(ranges.zip(self.plan.ranges.ranges()), |(((cells, vertices), misses), ids)| {
            for (((cell, vertex), miss), id) in cells.iter_mut().zip(vertices).zip(misses).zip(ids) {
                *miss += (scale * cell.take_strength() - aims.of(id as usize, kind)) as f32;
                vertex.by_kind[kind] = (scale.sqrt() * cell.factor as f64 / ONE) as f32;
            }
        });
        Ok(())
    }

    fn measure(&mut self, kind: usize, aims: &Aims, vertices: &mut [Factors]) -> Round {
        self.for_each_vertex(vertices, |id, cell, _, round| {
            let strength = cell.strength();
            let aim = aims.of(id, kind);
            round.total += strength;
            round.unsettled += u64::from((strength - aim).abs() > SETTLED_ERROR * aims.strength(id));
        })
    }

    /// The factors stay within reach of those that `vertices` holds. Where no solution exists they would drift.
    fn step(&mut self, kind: usize, aims: &Aims, vertices: &mut [Factors], is_whole: bool) {
        self.for_each_vertex(vertices, |id, cell, vertex, _| {
            let ratio = aims.of(id, kind) / cell.take_strength().max(f64::MIN_POSITIVE);
            let moved = cell.factor as f64 / ONE * if is_whole { ratio } else { ratio.sqrt() };
            let centre = f64::from(vertex.by_kind[kind]);
            cell.set(moved.max(centre / FACTOR_REACH).min(centre * FACTOR_REACH));
        });
    }

    /// Adds each vertex's neighbours' factors to its sum.
    fn add_up(&self, kind: usize) -> Result<()> {
        let cells = &self.cells[..];
        self.kinds.scan(kind, |(), batch| {
            if batch.is_alone {
                exchange(cells, batch, |sum, term| sum.store(sum.load(Relaxed).wrapping_add(term), Relaxed));
            } else {
                exchange(cells, batch, |sum, term| _ = sum.fetch_add(term, Relaxed));
            }
        })?;
        Ok(())
    }

    fn for_each_vertex(
        &mut self,
        vertices: &mut [Factors],
        visit: impl Fn(usize, &mut Cell, &mut Factors, &mut Round) + Sync,
    ) -> Round {
        let lengths = || self.plan.ranges.ranges().map(|ids| ids.len());
        let ranges = carve(&mut self.cells, lengths()).zip(carve(vertices, lengths()));
        let rounds = spread(ranges.zip(self.plan.ranges.ranges()), |((cells, vertices), ids)| {
            let mut round = Round::default();
            for ((cell, vertex), id) in cells.iter_mut().zip(vertices).zip(ids) {
                visit(id as usize, cell, vertex, &mut round);
            }
            round
        });
        let add =
            |all: Round, own: Round| Round { total: all.total + own.total, unsettled: all.unsettled + own.unsettled };
        rounds.into_iter().fold(Round::default(), add)
    }
}

/// Adds each end's factor to the other's sum.
#[inline(always)]
fn exchange(cells: &[Cell], Batch { edges, sign, .. }: Batch, add: impl Fn(&AtomicI64, i64)) {
    for (place, edge) in edges.iter().enumerate() {
        if let Some(later) = edges.get(place + AHEAD) {
            prefetch(&cells[later.low() as usize]);
            prefetch(&cells[later.high() as usize]);
        }
        let [low, high] = edge.ends().map(|end| &cells[end as usize]);
        add(&low.sum, sign * high.factor);
        add(&high.sum, sign * low.factor);
    }
}
