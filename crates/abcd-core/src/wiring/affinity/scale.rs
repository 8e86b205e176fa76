//! The weights, scaled until each pool's sum is its stubs.
//!
//! It is Sinkhorn's iteration in its symmetric form. Each step multiplies a weight by a factor for each of its two pools.

use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::pools::Pools;
use crate::params::AffinityRow;
use crate::plan::{Plan, places};
use crate::tuning::{SCALED_ERROR, SCALING_STALL, scaling_chunk, scaling_steps};

/// A share never falls below this, so that every factor and product stays a normal number.
const TINY: f64 = 1e-100;

/// The edges that two pools are expected to have.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub pools: [u32; 2],
    pub edges: f64,
}

/// The shares of the pairs that may meet. They use at most each pool's stubs, and all of them where they can.
pub(super) fn expected_edges(plan: &Plan, pools: &Pools, runner: &Runner) -> Result<Vec<Share>> {
    let mut stubs: Vec<f64> = pools.stubs.iter().map(|&stubs| stubs as f64).collect();
    let mut of_outliers = Vec::new();
    let mut shares = match &plan.parameters.affinity {
        Some(affinity) => {
            let are_outliers_unlisted = plan.is_outliers(0) && affinity.rows.first().is_none_or(|row| row.0 > 0);
            if are_outliers_unlisted {
                of_outliers = scatter_outliers(&mut stubs, !plan.parameters.has_inside_degrees());
            }
            listed_pairs(plan, &affinity.rows)
        }
        None => all_pairs(pools),
    };
    shares.retain(|share| share.pools.iter().all(|&pool| stubs[pool as usize] > 0.0));
    scale(&mut shares, &stubs, runner)?;
    shares.extend(of_outliers);
    Ok(shares)
}

/// With an affinity each community is a pool. The largest weight becomes 1.
fn listed_pairs(plan: &Plan, rows: &[AffinityRow]) -> Vec<Share> {
    let places = places(&plan.communities);
    let largest = rows.iter().map(|row| row.2).fold(0.0, f64::max);
    let share = |&(a, b, weight): &AffinityRow| Share {
        pools: [places[a as usize], places[b as usize]],
        edges: weight / largest,
    };
    rows.iter().map(share).collect()
}

/// Equal weights for every two different communities, summed by pool.
fn all_pairs(pools: &Pools) -> Vec<Share> {
    let mut shares = Vec::new();
    for (pool, &chance_apart) in (0..).zip(&pools.chances_apart) {
        shares.extend((0..pool).map(|other| Share { pools: [other, pool], edges: 1.0 }));
        if chance_apart > 0.0 {
            shares.push(Share { pools: [pool; 2], edges: chance_apart / 2.0 });
        }
    }
    shares
}

/// The shares of outliers that pair uniformly, as in the plain model. It takes what those use out of `stubs`.
fn scatter_outliers(stubs: &mut [f64], may_meet: bool) -> Vec<Share> {
    let outliers = std::mem::take(&mut stubs[0]);
    if outliers == 0.0 {
        return Vec::new();
    }
    let members: f64 = stubs.iter().sum();
    let chance = outliers / if may_meet { outliers + members } else { outliers.max(members) };
    let mut shares = Vec::new();
    if may_meet {
        shares.push(Share { pools: [0; 2], edges: chance * outliers / 2.0 });
    }
    for (pool, stubs) in (0..).zip(stubs).filter(|(_, stubs)| **stubs > 0.0) {
        shares.push(Share { pools: [0, pool], edges: chance * *stubs });
        *stubs *= 1.0 - chance;
    }
    shares
}

fn scale(shares: &mut [Share], stubs: &[f64], runner: &Runner) -> Result<()> {
    let ratios =
        |used: &[f64]| -> Vec<f64> { stubs.iter().zip(used).map(|(stubs, used)| stubs / used.max(TINY)).collect() };
    let mut used = rescale(shares, stubs.len(), |_, _| 1.0);
    for _ in 0..scaling_steps(shares.len()) {
        if used.iter().zip(stubs).all(|(&used, stubs)| used == 0.0 || (used - stubs).abs() <= SCALED_ERROR) {
            break;
        }
        runner.check_cancelled()?;
        let factors: Vec<f64> = ratios(&used).into_iter().map(f64::sqrt).collect();
        let before = std::mem::replace(&mut used, rescale(shares, stubs.len(), |a, b| factors[a] * factors[b]));
        // Weights that cannot use up the stubs settle too.
        if used.iter().zip(before).all(|(used, before)| (used - before).abs() <= SCALING_STALL * before) {
            break;
        }
    }
    let ratios = ratios(&used);
    rescale(shares, stubs.len(), |a, b| ratios[a].min(ratios[b]).min(1.0));
    Ok(())
}

/// Multiplies each share by the factor of its two pools. Returns the stubs that they then use of each pool.
fn rescale(shares: &mut [Share], pools: usize, factor: impl Fn(usize, usize) -> f64 + Sync) -> Vec<f64> {
    let chunk = scaling_chunk(shares.len());
    let sums = spread(shares.chunks_mut(chunk), |shares| {
        let mut used = vec![0.0; pools];
        for share in shares {
            let [a, b] = share.pools.map(|pool| pool as usize);
            share.edges = (share.edges * factor(a, b)).max(TINY);
            used[a] += share.edges;
            used[b] += share.edges;
        }
        used
    });
    let mut all = vec![0.0; pools];
    for used in sums {
        for (all, used) in all.iter_mut().zip(used) {
            *all += used;
        }
    }
    all
}
