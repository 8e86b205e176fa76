//! The omega index of Linda Collins and Clyde Dent ("Omega: A General Formulation of the Rand Index of Cluster Recovery
//! Suitable for Non-disjoint Solutions"): the share of pairs that are together equally often in both covers, corrected for
//! chance.
//!
//! Two methods count the pairs, both in exact integers. `subsets` is near-linear where vertices have few groups. `pairing`
//! serves where some have many.

mod pairing;
mod subsets;

use std::collections::BTreeMap;

use abcd_core::Communities;
use abcd_engine::{Result, Runner};

/// The limit on the steps is this many for each vertex, or else this many in all.
const MOST_STEPS_PER_VERTEX: u64 = 100;
const STEPS_ALWAYS_ALLOWED: u64 = 1_000_000_000;

/// The number of pairs of vertices under each key.
type Tally = BTreeMap<u32, u64>;

/// What the index follows from.
struct Pairs {
    /// For each cover, the pairs by the number of groups that they share, from 1 up.
    together: [Tally; 2],
    /// Those that share equally many in both, or none in either.
    agreed: u64,
}

/// The most steps that the index may take for so many vertices.
pub(super) fn limit(vertices: u32) -> u64 {
    STEPS_ALWAYS_ALLOWED.max(MOST_STEPS_PER_VERTEX * u64::from(vertices))
}

/// The index, or `None` if it takes more steps than `limit`.
pub(super) fn omega(covers: [&Communities; 2], limit: u64, runner: &Runner) -> Result<Option<f64>> {
    let counted = match subsets::count(covers, limit, runner)? {
        None => pairing::count(covers, limit, runner)?,
        counted => counted,
    };
    Ok(counted.map(|counted| counted.index(covers[0].vertex_count())))
}

impl Pairs {
    fn index(&self, vertices: u32) -> f64 {
        let all = i128::from(pairs(vertices));
        let agreed = i128::from(self.agreed);
        let [truth, found] = &self.together;
        let apart = |tally: &Tally| all - i128::from(tally.values().sum::<u64>());
        let mut chance = apart(truth) * apart(found);
        for (times, &count) in truth {
            chance += i128::from(count) * i128::from(found.get(times).copied().unwrap_or(0));
        }
        if agreed == all { 1.0 } else { (agreed * all - chance) as f64 / (all * all - chance) as f64 }
    }
}

fn pairs(vertices: u32) -> u64 {
    u64::from(vertices) * u64::from(vertices.saturating_sub(1)) / 2
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn both_methods_give_the_same_index(
            rows in prop::collection::vec(prop::array::uniform2(prop::collection::btree_set(0u32..7, 0..5)), 1..60),
        ) {
            let covers = [0, 1].map(|side| Communities::from_lists(rows.iter().map(|row| row[side].iter().copied())));
            let indices = [subsets::count, pairing::count].map(|count| {
                count(covers.each_ref(), u64::MAX, &Runner::new(&())).unwrap().unwrap().index(rows.len() as u32)
            });
            prop_assert_eq!(indices[0], indices[1]);
        }
    }
}
