//! The split of each degree between the cluster graph and the background, in the configuration model.

use abcd_base::random::Rng;

use crate::assign::Shares;
use crate::params::{ParametersInternals as _, snap};
use crate::plan::Plan;

/// Rounds each member's inside weight at random, and returns the index of the leader: the first heaviest.
pub(crate) fn round_inside(
    inside: impl Fn(f64) -> f64,
    weights: &[f64],
    rng: &mut Rng,
    degrees: &mut Vec<u32>,
) -> usize {
    degrees.clear();
    // The paper's ⌊x⌉, in fixed point: x plus a uniform fraction, rounded down.
    let round = |(&weight, word): (&f64, &u64)| {
        (((inside(weight) * (1u64 << 32) as f64) as i64 as u64 + (word >> 32)) >> 32) as u32
    };
    rng.words(weights.len(), |start, words| degrees.extend(weights[start..].iter().zip(words).map(round)));
    let heavier = |(best, most): (usize, f64), (index, &weight): (usize, &f64)| {
        if weight > most { (index, weight) } else { (best, most) }
    };
    weights.iter().enumerate().fold((0, 0.0), heavier).0
}

/// Replaces `degrees` by the inside degrees of these vertices, and returns true, if those were given.
pub(super) fn take_given(plan: &Plan, ids: impl Iterator<Item = u32>, degrees: &mut Vec<u32>) -> bool {
    let Some(given) = plan.parameters.inside_degrees() else { return false };
    degrees.clear();
    degrees.extend(ids.map(|id| given[id as usize]));
    true
}

/// The leader's inside degree: its inside weight rounded so that the community's sum is even.
pub(super) fn leader_degree(
    plan: &Plan,
    shares: Shares,
    community: usize,
    weight: f64,
    others: u64,
    rng: &mut Rng,
) -> u32 {
    let inside = snap(shares.inside(plan, community)(weight));
    let floor = inside as u32;
    if (others + u64::from(floor)).is_multiple_of(2) {
        return floor;
    }
    let can_rise = f64::from(floor + 1) <= weight.min(plan.most_inside(community));
    // An odd sum means that some member has a stub, and so has the heaviest, or room for one.
    if can_rise && (inside > floor.into() || floor == 0 || rng.below(2) == 0) { floor + 1 } else { floor - 1 }
}

#[cfg(test)]
mod tests {
    use abcd_base::random::goodness_of_fit::assert_uniform;
    use abcd_engine::Runner;

    use super::*;
    use crate::Parameters;
    use crate::assign::assign;

    #[test]
    fn a_leader_whose_share_is_whole_moves_either_way() {
        // In floating point, (1 − ξ)·w comes out at, above and below 3.
        for (xi, weight) in [(0.5, 6.0), (0.7, 10.0), (0.8, 15.0)] {
            let parameters = Parameters::builder().degrees(vec![weight; 20]).sizes(vec![20]).xi(xi).seed(1);
            let runner = Runner::new(&());
            let plan = Plan::new(&parameters.build().unwrap(), &runner).unwrap();
            let shares = assign(&plan, &runner).unwrap().shares;
            let rng = &mut plan.key.rng();
            assert_uniform(2, (0..2_000).map(|_| leader_degree(&plan, shares.get(), 0, weight, 0, rng)));
        }
    }
}
