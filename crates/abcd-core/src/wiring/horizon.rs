//! Chung-Lu's draws without their repeats, for graphs so dense or hub-heavy that nearly every draw repeats.
//!
//! Drawing pairs by weight until k new ones have come is the same as giving every absent pair an exponential clock with
//! its weight as the rate, and taking the first k to ring. Clocks have no memory, so we run them for a stretch of
//! time, take what rang, and go on with a longer stretch. Miller and Hagberg's skipping ("Efficient generation of
//! networks with given expected degrees") finds the pairs that ring without visiting the rest.

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::Rng;
use abcd_engine::{Result, Runner};

/// Up to `wanted` new edges: fewer only if the vertices of positive weight have no more absent pairs.
///
/// A stretch costs the vertices plus the pairs that ring. Stretches grow geometrically, so there are few.
pub(super) fn draw_absent(
    weights: &[f64],
    wanted: usize,
    is_taken: impl Fn(Edge) -> bool,
    rng: &mut Rng,
    runner: &Runner,
) -> Result<Vec<Edge>> {
    let mut found = Vec::new();
    if wanted == 0 {
        return Ok(found);
    }
    // Logarithms keep products of tiny weights from vanishing.
    let positive = weights.iter().zip(0..).filter(|(weight, _)| **weight > 0.0);
    let mut vertices: Vec<(f64, u32)> = positive.map(|(&weight, vertex)| (libm::log(weight), vertex)).collect();
    vertices.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [.., (second_last, _), (last, _)] = vertices[..] else { return Ok(found) };
    let mut log_stretch = libm::log(2.0 * wanted.max(vertices.len()) as f64) - 2.0 * libm::log(weights.iter().sum());
    let mut seen = WordMap::default();
    loop {
        let mut rang = Vec::new();
        for (place, &(log_weight, u)) in vertices.iter().enumerate() {
            runner.check_cancelled()?;
            ring(log_stretch + log_weight, &vertices[place + 1..], rng, |v, chance, rate| {
                let edge = Edge::new(u, v);
                if !is_taken(edge) && seen.insert(edge, ()).is_none() {
                    rang.push((-libm::log1p(-chance) / rate, edge));
                }
            });
        }
        rang.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.extend(rang.iter().take(wanted - found.len()).map(|&(_, edge)| edge));
        if found.len() == wanted || Clock::new(log_stretch + second_last + last).chance == 1.0 {
            return Ok(found);
        }
        log_stretch += if rang.is_empty() { 2.0 } else { 1.0 };
    }
}

/// A clock whose rate is counted by the stretch.
#[derive(Clone, Copy)]
struct Clock {
    log_rate: f64,
    rate: f64,
    /// The chance that it rings within the stretch.
    chance: f64,
}

impl Clock {
    fn new(log_rate: f64) -> Self {
        let rate = libm::exp(log_rate);
        Self { log_rate, rate, chance: -libm::expm1(-rate) }
    }
}

/// Calls `rang` with each of `others`, which descend by weight, whose clock rings. With it go the chance of ringing as
/// soon as it did, and the rate.
fn ring(log_factor: f64, others: &[(f64, u32)], rng: &mut Rng, mut rang: impl FnMut(u32, f64, f64)) {
    let Some(first) = others.first() else { return };
    let mut next = 0usize;
    let mut bound = Clock::new(log_factor + first.0);
    loop {
        // Skip as if every pair had the bound's rate, and then thin.
        let u = rng.unit();
        next = next.saturating_add(if u < bound.chance { 0 } else { (-libm::log1p(-u) / bound.rate) as usize });
        let Some(&(log_weight, other)) = others.get(next).filter(|_| bound.rate > 0.0) else { return };
        let u = rng.unit() * bound.chance;
        if log_factor + log_weight != bound.log_rate {
            bound = Clock::new(log_factor + log_weight);
        }
        if u < bound.chance {
            rang(other, u, bound.rate);
        }
        next += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use abcd_base::random::Key;
    use abcd_base::random::goodness_of_fit::assert_follows;

    use super::*;

    #[test]
    fn edges_come_in_the_order_of_weighted_draws_without_replacement() {
        let weights = [0.3, 9.0, 0.0, 1.0, 2.0];
        let taken = Edge::new(1, 4);
        let weight = |edge: Edge| weights[edge.low() as usize] * weights[edge.high() as usize];
        let pairs = || (0..5).flat_map(|v| (0..v).map(move |u| Edge::new(u, v))).filter(|&edge| edge != taken);
        let total: f64 = pairs().map(weight).sum();
        let twos = pairs().flat_map(|a| pairs().filter(move |&b| b != a).map(move |b| (a, b)));
        let law: BTreeMap<_, _> =
            twos.map(|(a, b)| (vec![a, b], weight(a) * weight(b) / (total - weight(a)))).collect();
        let mut rng = Key::new(1).rng();
        assert_follows(
            &law,
            (0..60_000).map(|_| draw_absent(&weights, 2, |edge| edge == taken, &mut rng, &Runner::new(&())).unwrap()),
        );
    }

    #[test]
    fn it_finds_every_pair_whatever_the_weights_and_then_stops() {
        let edges =
            draw_absent(&[1e-300, 3.0, 1e-200, 0.0, 1e9], 100, |_| false, &mut Key::new(1).rng(), &Runner::new(&()))
                .unwrap();
        assert_eq!(edges.len(), 6);
    }
}
