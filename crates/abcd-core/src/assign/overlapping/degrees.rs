//! Which point gets which degree, so that degree and number of communities have the correlation asked for.
//!
//! The correlation rises with the α of [`deal`](super::deal), which is found by bisection.

use abcd_base::random::Purpose;
use abcd_base::vector::prefetch;
use abcd_engine::{Result, Runner};
use abcd_system::memory::with_capacity;

use super::classes::{Class, pool};
use super::deal::{Dealer, Dealt};
use crate::plan::Plan;
use crate::tuning::RHO_TOLERANCE;

const LARGEST_ALPHA: f64 = 60.0;
const BISECTIONS: usize = 16;
/// What an outlier has in place of a point.
pub(super) const NO_POINT: u32 = u32::MAX;

pub(super) struct Matching {
    /// Each rank's point.
    pub points: Vec<u32>,
    pub dealt: Dealt,
}

pub(super) fn give(plan: &Plan, rho: f64, classes: &[Class], runner: &Runner) -> Result<Matching> {
    let marks = (plan.parameters.outliers > 0).then(|| mark_outliers(plan));
    let members = |ranks: std::ops::Range<u32>| match &marks {
        Some(marks) => ranks.filter(|&rank| marks[rank as usize] != NO_POINT).count() as u32,
        None => ranks.len() as u32,
    };
    let levels: Vec<(f64, u32)> =
        plan.levels.weights.iter().copied().zip(plan.levels.ranks.ranges().map(members)).collect();
    let dealer = Dealer { plan, runner, levels: &levels, classes };

    // The bisection starts from α = 0, which nearly always gives a correlation of 0.
    let first = if rho.abs() <= RHO_TOLERANCE { Some(take_points(&dealer, 0.0)?) } else { None };
    let mut matching = match first {
        Some(first) if (first.dealt.correlation - rho).abs() <= RHO_TOLERANCE => first,
        _ => take_points(&dealer, bisect(&dealer, rho)?)?,
    };
    if let Some(mut points) = marks {
        for (mark, point) in points.iter_mut().filter(|mark| **mark != NO_POINT).zip(matching.points) {
            *mark = point;
        }
        matching.points = points;
    }
    Ok(matching)
}

fn bisect(dealer: &Dealer, rho: f64) -> Result<f64> {
    let mut low = -LARGEST_ALPHA;
    let mut high = LARGEST_ALPHA;
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..if dealer.classes.len() > 1 { BISECTIONS } else { 0 } {
        let alpha = (low + high) / 2.0;
        let miss = dealer.deal(alpha, &mut |_| {})?.correlation - rho;
        best = if miss.abs() < best.0 { (miss.abs(), alpha) } else { best };
        if miss.abs() <= RHO_TOLERANCE {
            break;
        }
        if miss < 0.0 { low = alpha } else { high = alpha }
    }
    Ok(best.1)
}

/// Within its class, each degree takes a uniform free point: a Fisher-Yates shuffle under a growing bound.
fn take_points(dealer: &Dealer, alpha: f64) -> Result<Matching> {
    let mut pool = pool(dealer.classes);
    let mut firsts: Vec<u32> = dealer.classes.iter().map(|class| class.len() as u32).collect();
    abcd_base::cuts::counts_to_starts(&mut firsts);
    let mut rng = dealer.plan.key.of(Purpose::Members).rng();
    let mut points = with_capacity(pool.len());
    let mut swaps = Vec::new();
    let dealt = dealer.deal(alpha, &mut |choices| {
        swaps.clear();
        swaps.extend(choices.iter().map(|choice| {
            let next = (firsts[choice.class as usize] + choice.start) as usize;
            let drawn = next + rng.index((choice.end - choice.start) as usize);
            prefetch(&pool[drawn]);
            (next, drawn)
        }));
        points.extend(swaps.iter().map(|&(next, drawn)| {
            let passed_over = pool[next];
            std::mem::replace(&mut pool[drawn], passed_over)
        }));
    })?;
    Ok(Matching { points, dealt })
}

/// For each rank, [`NO_POINT`] if it is an outlier's, and else 0.
fn mark_outliers(plan: &Plan) -> Vec<u32> {
    let mut marks = Vec::new();
    let mut rng = plan.key.of(Purpose::Labels).rng();
    for cohort in &plan.cohorts.list {
        let start = marks.len();
        marks.resize(start + cohort.members as usize, 0);
        marks.resize(marks.len() + cohort.outliers as usize, NO_POINT);
        rng.shuffle_in(&mut marks[start..], cohort.members as usize);
    }
    marks
}
