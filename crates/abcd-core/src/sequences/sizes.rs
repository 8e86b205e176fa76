//! Algorithm 1: the community sizes.

use abcd_base::laws::PowerLaw;
use abcd_base::random::{Key, Rng};
use abcd_engine::{Result, Runner};

/// Tries of fewer draws than this are not worth a task each.
const PARALLEL_DRAWS: f64 = 2000.0;

/// Sizes that sum to `total`, in descending order. The law must allow some that do.
///
/// Each try draws sizes until they reach the total. The first that hits it exactly is taken; failing that, the nearest
/// is corrected.
pub(crate) fn sample_sizes(law: &PowerLaw, total: u32, tries: u32, key: Key, runner: &Runner) -> Result<Vec<u32>> {
    sample_sizes_with(law, &law.sampler(), total, tries, key, runner)
}

/// Samples community sizes with the law's own sampler, which takes long to make.
pub(super) fn sample_sizes_with(
    law: &PowerLaw,
    sampler: &(impl Fn(&mut Rng) -> u32 + Sync),
    total: u32,
    tries: u32,
    key: Key,
    runner: &Runner,
) -> Result<Vec<u32>> {
    let attempt = |index: u32, keep: &mut dyn FnMut(u32)| {
        let mut rng = key.at(index.into()).rng();
        let mut sum = 0;
        while sum < u64::from(total) {
            let size = sampler(&mut rng);
            keep(size);
            sum += u64::from(size);
        }
        (sum - u64::from(total), index)
    };
    // About one try in `mean` is exact. The length of a wave changes only how many are wasted.
    let parallel = f64::from(total) / law.mean() >= PARALLEL_DRAWS;
    let wave = if parallel { (law.mean() as u32).clamp(2, 128) } else { 1 };
    let mut best = (u64::MAX, 0);
    for first in (0..tries).step_by(wave as usize) {
        runner.check_cancelled()?;
        let try_at = |offset: usize| attempt(first + offset as u32, &mut |_| {});
        best = if parallel {
            let excesses =
                runner.each("sequences", wave.min(tries - first) as usize, |offset, ()| Ok(try_at(offset)))?;
            excesses.into_iter().fold(best, Ord::min)
        } else {
            best.min(try_at(0))
        };
        if best.0 == 0 {
            break;
        }
    }
    let mut sizes = Vec::new();
    attempt(best.1, &mut |size| sizes.push(size));
    correct(&mut sizes, law, total, &mut key.rng());
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    Ok(sizes)
}

/// Moves the sum to `total` by steps of one, taking the sizes cyclically in random order.
fn correct(sizes: &mut Vec<u32>, law: &PowerLaw, total: u32, rng: &mut Rng) {
    sizes.truncate((total / law.min) as usize);
    let sum: u64 = sizes.iter().copied().map(u64::from).sum();
    let (step, limit) = if sum > total.into() { (-1, law.min) } else { (1, law.max) };
    let mut steps = sum.abs_diff(total.into()) as usize;
    rng.shuffle(sizes);
    let mut movable: Vec<&mut u32> = sizes.iter_mut().collect();
    while steps > 0 {
        movable.retain(|size| **size != limit);
        let moved = steps.min(movable.len());
        movable[..moved].iter_mut().for_each(|size| **size = size.wrapping_add_signed(step));
        steps -= moved;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::params::sizes_can_sum_to;

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn sizes_sum_to_the_total_within_their_bounds(
            exponent in 0.0..3.0, min in 1u32..60, spread in 0u32..40, total in 1u32..20_000, tries in 1u32..4, seed: u64,
        ) {
            let max = min + spread;
            let possible = (1..=total).any(|count| (count * min..=count * max).contains(&total));
            prop_assert_eq!(sizes_can_sum_to(total, min, max), possible);
            if possible {
                let law = PowerLaw::new(exponent, min, max);
                let sizes = sample_sizes(&law, total, tries, Key::new(seed), &Runner::new(&())).unwrap();
                prop_assert_eq!(sizes.iter().sum::<u32>(), total);
                prop_assert!(sizes.is_sorted_by(|a, b| a >= b) && sizes[0] <= max && sizes[sizes.len() - 1] >= min);
            }
        }
    }
}
