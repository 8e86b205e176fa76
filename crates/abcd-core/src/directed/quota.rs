//! A number of stubs, shared among a community's members in proportion to their degrees.

use abcd_base::random::Rng;

/// What some members can give.
#[derive(Clone, Copy)]
pub(super) struct Supply<'a> {
    /// The sum of the degrees that the community has room for.
    pub light: u64,
    /// The degrees that it has no room for.
    pub heavy: &'a [u32],
}

/// The `light` and the `heavy` of a [`Supply`], for members that can have at most `most` neighbours inside.
pub(super) fn supply(degrees: &[u32], most: u32) -> (u64, Vec<u32>) {
    let light = degrees.iter().filter(|&&degree| degree <= most).copied().map(u64::from).sum();
    (light, degrees.iter().copied().filter(|&degree| degree > most).collect())
}

/// Each member's share is rounded up or down, at random, so that the sum is exact.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    /// The stubs that are given in all. It is what was wanted, unless the members cannot give so many.
    pub given: u64,
    /// A member of at least this degree is *full*: it gives `most`.
    least_full: u64,
    most: u32,
    /// The others give so many stubs, and have this sum of degrees.
    stubs: u64,
    degrees: u64,
    /// Where the rounding starts, below `degrees`.
    offset: u64,
}

impl Quota {
    pub fn new(wanted: u64, supply: Supply, most: u32, rng: &mut Rng) -> Self {
        let mut heavy = supply.heavy.to_vec();
        heavy.sort_unstable();
        let mut stubs = wanted;
        let mut degrees = supply.light + heavy.iter().copied().map(u64::from).sum::<u64>();
        let mut least_full = u64::MAX;
        for &degree in heavy.iter().rev() {
            if u128::from(degree) * u128::from(stubs) < u128::from(most) * u128::from(degrees) {
                break;
            }
            stubs -= u64::from(most);
            degrees -= u64::from(degree);
            least_full = degree.into();
        }
        let given = wanted - stubs.saturating_sub(degrees);
        Self { given, least_full, most, stubs: stubs.min(degrees), degrees, offset: rng.below(degrees.max(1)) }
    }

    /// The quota of members that have no limit but their degrees, whose sum this is.
    pub fn unlimited(wanted: u64, degrees: u64, rng: &mut Rng) -> Self {
        Self::new(wanted, Supply { light: degrees, heavy: &[] }, u32::MAX, rng)
    }

    /// The quota for the members that come after these.
    pub fn after(self, earlier: Supply) -> Self {
        let heavy = earlier.heavy.iter().copied().map(u64::from).filter(|&degree| degree < self.least_full);
        let passed = u128::from(earlier.light + heavy.sum::<u64>()) * u128::from(self.stubs);
        Self { offset: ((u128::from(self.offset) + passed) % u128::from(self.degrees.max(1))) as u64, ..self }
    }

    /// Replaces each member's degree by its stubs.
    pub fn deal(self, degrees: &mut [u32]) {
        let mut carried = u128::from(self.offset);
        let whole = u128::from(self.degrees.max(1));
        for degree in degrees {
            if u64::from(*degree) >= self.least_full {
                *degree = self.most;
                continue;
            }
            carried += u128::from(*degree) * u128::from(self.stubs);
            *degree = (carried / whole) as u32;
            carried -= u128::from(*degree) * whole;
        }
    }
}

#[cfg(test)]
mod tests {
    use abcd_base::random::Key;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn the_members_give_what_is_wanted_or_all_that_they_can_however_they_are_cut(
            degrees in prop::collection::vec(0..40u32, 1..30),
            most in 0..30u32,
            wanted in 0..500u64,
            cut: prop::sample::Index,
            seed: u64,
        ) {
            let (light, heavy) = &supply(&degrees, most);
            let quota = Quota::new(wanted, Supply { light: *light, heavy }, most, &mut Key::new(seed).rng());
            let mut stubs = degrees.clone();
            let (first, second) = stubs.split_at_mut(cut.index(degrees.len()));
            let (light, heavy) = &supply(first, most);
            quota.deal(first);
            quota.after(Supply { light: *light, heavy }).deal(second);
            let room: u32 = degrees.iter().map(|&degree| degree.min(most)).sum();
            prop_assert_eq!([quota.given, stubs.iter().sum::<u32>().into()], [wanted.min(room.into()); 2]);
            prop_assert!(stubs.iter().zip(&degrees).all(|(&stubs, &degree)| stubs <= degree.min(most)));
        }
    }
}
