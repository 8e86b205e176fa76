//! How many of a hypergraph's edges repeat a vertex or another edge, as they are first wired.

use super::crowding::{Class, Crowding};
use crate::params::{Hyperedges, majorities};

/// Five points of the standard normal law and their weights, by Gauss and Hermite's rule.
const NORMAL_POINTS: [(f64, f64); 5] =
    [(-2.857, 0.0113), (-1.356, 0.2221), (0.0, 0.5332), (1.356, 0.2221), (2.857, 0.0113)];

/// Stubs from which members are drawn. A vertex's *chance* is its share of them.
#[derive(Default)]
struct Pool {
    stubs: f64,
    /// The chance that two draws give one vertex.
    chance_alike: f64,
    /// The mean and the variance of the logarithm of a drawn vertex's chance.
    log_mean: f64,
    log_variance: f64,
}

impl Pool {
    fn new(degrees: &[Class]) -> Self {
        let mut pool = Self { stubs: degrees.iter().map(|(degree, count)| degree * count).sum(), ..Self::default() };
        let mut log_squares = 0.0;
        for &(degree, count) in degrees.iter().filter(|(degree, count)| degree * count > 0.0) {
            let share = degree * count / pool.stubs;
            // A pool that has one of a rare kind of vertex is larger than the typical pool.
            let chance = degree / (pool.stubs + degree * (1.0 - count).max(0.0));
            let log = libm::log(chance);
            pool.chance_alike += share * chance;
            pool.log_mean += share * log;
            log_squares += share * log * log;
        }
        pool.log_variance = (log_squares - pool.log_mean * pool.log_mean).max(0.0);
        pool
    }
}

pub(super) fn count(hyperedges: &Hyperedges, degrees: &[Class], sizes: &[Class], xi: f64) -> f64 {
    let all = Pool::new(degrees);
    let shares = shares_from_two(hyperedges, degrees.iter().map(|(_, count)| count).sum::<f64>() / all.stubs);
    // Only its edges of two vertices keep a hub out of a small community.
    let of_pairs = shares.iter().find(|&&(size, _)| size == 2).map_or(0.0, |&(_, share)| share);
    let crowding = Crowding::new(degrees, sizes, 1.0 - (1.0 - xi) * of_pairs);
    let mut communities = Vec::new();
    for (members, &(_, count)) in crowding.members.iter().zip(&crowding.communities) {
        let degrees: Vec<Class> = members.iter().map(|class| (class.degree, class.count)).collect();
        communities.push((Pool::new(&degrees), count));
    }

    let mut bad = 0.0;
    for &(size, share) in &shares {
        let weights = hyperedges.purity.weights(size);
        let weighted = majorities(size).zip(&weights).map(|(majority, weight)| majority as f64 * weight);
        let majority = weighted.sum::<f64>() / weights.iter().sum::<f64>();
        let edges_per_stub = share / size as f64;
        bad += among(xi * all.stubs * edges_per_stub, [(&all, size as f64), (&all, 0.0)]);
        for (own, count) in &communities {
            let edges = (1.0 - xi) * own.stubs * edges_per_stub;
            bad += count * among(edges, [(own, majority), (&all, size as f64 - majority)]);
        }
    }
    bad
}

/// Each size from 2, with its share of all stubs. A vertex has at most one edge of size 1, which `most_single` allows for.
fn shares_from_two(hyperedges: &Hyperedges, most_single: f64) -> Vec<(usize, f64)> {
    let mut shares = hyperedges.shares();
    let single = if shares[0].0 == 1 { shares.remove(0).1 } else { 0.0 };
    let sum: f64 = shares.iter().map(|(_, share)| share).sum();
    for (_, share) in &mut shares {
        *share = *share / sum * (1.0 - single.min(most_single));
    }
    shares
}

/// The bad ones among so many edges, each of which draws so many members from each pool.
fn among(edges: f64, draws: [(&Pool, f64); 2]) -> f64 {
    if edges <= 0.0 {
        return 0.0;
    }
    let mut repeated_vertices = 0.0;
    // The logarithm of how often a drawn edge is expected among them all. It is about normal.
    let mut log_mean = libm::log(edges);
    let mut log_variance = 0.0;
    for (pool, members) in draws {
        repeated_vertices += pool.chance_alike * members * (members - 1.0).max(0.0) / 2.0;
        log_mean += libm::lgamma(members + 1.0) + members * pool.log_mean;
        log_variance += members * pool.log_variance;
    }
    let mut chance_first = 0.0;
    for (deviations, weight) in NORMAL_POINTS {
        let rate = libm::exp(log_mean + deviations * log_variance.sqrt()).max(f64::MIN_POSITIVE);
        chance_first += weight * -libm::expm1(-rate) / rate;
    }
    edges * (1.0 - chance_first * libm::exp(-repeated_vertices)).max(0.0)
}
