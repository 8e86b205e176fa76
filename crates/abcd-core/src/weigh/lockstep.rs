//! One kind's factors, by rounds that each go through the whole graph.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::cuts::{Cuts, carve};
use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::aims::Aims;
use super::atomic;
use super::lists::Lists;
use super::steps::{Goals, Solution, most_unsettled, start};
use crate::estimate::{LISTED_BYTES_PER_EDGE, SOLVING_BYTES_PER_VERTEX};
use crate::kinds::{Kinds, Reach, looking_ahead};
use crate::tuning::MOST_WEIGHING_ROUNDS;

/// The vertices that are stepped together, while their numbers are in the cache.
pub(super) const VERTICES_AT_ONCE: usize = if cfg!(test) { 5 } else { 1 << 9 };

/// `counts` has each vertex's edges of the kind. Unless `may_list`, it takes no memory for an edge, and is slower.
pub(super) fn solve(
    kinds: &Kinds,
    kind: usize,
    aims: &Aims,
    counts: Vec<u32>,
    may_list: bool,
    solution: &mut Solution,
) -> Result<()> {
    let Solution { factors, sums: next, places } = solution;
    *places = None;
    let ranges = &kinds.plan.ranges;
    let count = counts.len();
    let ends: u64 = counts.iter().copied().map(u64::from).sum();
    let lists_bytes = LISTED_BYTES_PER_EDGE * ends / 2 + SOLVING_BYTES_PER_VERTEX * count as u64;
    let has_lists = may_list && ends <= u32::MAX.into() && kinds.runner.can_spare(lists_bytes);

    let mut centres = zeroed(count);
    let mean_factor = aims.means[kind].sqrt();
    spread(by_range(factors, ranges).zip(by_range(&mut centres, ranges)), |((first, factors), (_, centres))| {
        for ((factor, centre), id) in factors.iter_mut().zip(centres).zip(first..) {
            (*factor, *centre) = start(aims.by_kind[kind][id], counts[id], mean_factor);
        }
    });
    let lists = match has_lists.then_some(counts) {
        Some(counts) => Some(Lists::of_kind(kinds, kind, counts)?),
        None => None,
    };
    let goals = Goals { aims: &aims.by_kind[kind], other_aims: &aims.by_kind[1 - kind], centres: &centres };
    let round = Round { kinds, kind, lists: lists.as_ref(), goals };

    for step in 0..MOST_WEIGHING_ROUNDS {
        if round.make(factors, next, Some(step))? <= most_unsettled(count) {
            break;
        }
        std::mem::swap(factors, next);
    }
    round.make(factors, next, None)?;
    Ok(())
}

/// Each range's first id, and its part of the values.
pub(super) fn by_range<'a, T>(values: &'a mut [T], ranges: &'a Cuts) -> impl Iterator<Item = (usize, &'a mut [T])> {
    ranges.ranges().map(|ids| ids.start as usize).zip(carve(values, ranges.ranges().map(|ids| ids.len())))
}

struct Round<'a> {
    kinds: &'a Kinds<'a>,
    kind: usize,
    lists: Option<&'a Lists>,
    goals: Goals<'a>,
}

impl Round<'_> {
    /// Leaves in `out` the factors after a step, or with no step the sums. Returns the vertices that were unsettled.
    fn make(&self, factors: &[i64], out: &mut Vec<i64>, step: Option<u32>) -> Result<u64> {
        let ranges = &self.kinds.plan.ranges;
        if self.lists.is_none() {
            self.add_up_stored(factors, out)?;
        }
        let unsettled = spread(by_range(out, ranges), |(first, out)| {
            let mut running = Vec::new();
            let mut unsettled = 0;
            for (sums, start) in out.chunks_mut(VERTICES_AT_ONCE).zip((first..).step_by(VERTICES_AT_ONCE)) {
                if let Some(lists) = self.lists {
                    lists.add_up(factors, start, sums, &mut running);
                }
                let own = start..start + sums.len();
                let goals = self.goals.of(own.clone());
                unsettled += goals.count_unsettled(&factors[own.clone()], sums);
                if let Some(step) = step {
                    goals.step(step, &factors[own], sums);
                }
            }
            unsettled
        });
        self.kinds.runner.check_cancelled()?;
        Ok(unsettled.into_iter().sum())
    }

    fn add_up_stored(&self, factors: &[i64], out: &mut Vec<i64>) -> Result<()> {
        spread(by_range(out, &self.kinds.plan.ranges), |(_, out)| out.fill(0));
        let sums: Vec<AtomicI64> = atomic(std::mem::take(out));
        let ask = |edge: Edge| {
            for end in edge.ends() {
                prefetch(&factors[end as usize]);
                prefetch(&sums[end as usize]);
            }
        };
        self.kinds.scan(self.kind, Reach::All, |(), edges| {
            looking_ahead(edges, ask, |edge| {
                sums[edge.low() as usize].fetch_add(factors[edge.high() as usize], Relaxed);
                sums[edge.high() as usize].fetch_add(factors[edge.low() as usize], Relaxed);
            });
        })?;
        *out = sums.into_iter().map(AtomicI64::into_inner).collect();
        Ok(())
    }
}
