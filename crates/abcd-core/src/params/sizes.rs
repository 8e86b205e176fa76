//! The community sizes that were asked for: a law or a sequence.

use std::sync::Arc;

use abcd_base::laws::PowerLaw;
use abcd_base::message::{Compose as _, Fact, Message, Remedy, Warnings};

use super::builder::exponent;
use super::declaration::default_of;
use super::{Builder, Overlap, Sharing};
use crate::error::{Result, refuse};
use crate::params::BuilderInternals as _;

/// Sizes whose largest is under this many times the smallest are nearly all alike.
const LEAST_SPREAD: f64 = 1.25;

#[derive(Clone, Debug)]
pub(crate) enum Sizes {
    Law(PowerLaw),
    /// In descending order, without the outliers.
    Given(Arc<[u32]>),
}

impl Sizes {
    pub(super) fn resolve(
        asked: &Builder,
        vertices: u32,
        overlap: Option<Overlap>,
        sharing: Option<Sharing>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let members = vertices - asked.outlier_count() as u32;
        let further = sharing.map_or(0, Sharing::further_seats);
        let total = members + further;
        let Some(sizes) = &asked.sizes else { return Self::law(asked, vertices, total, overlap, warnings) };
        let sum = sizes.iter().copied().fold(0, u64::saturating_add);
        let outliers = asked.outlier_count();
        let skipped = usize::from(sum == (vertices + further).into() && sizes[0] == outliers);
        if skipped == 0 && sum != total.into() {
            if further > 0 {
                refuse!(
                    "sizes",
                    "sums to {sum}; it must sum to {total}, since each of the `shared_vertices` counts in all its communities"
                );
            }
            if outliers == 0 {
                refuse!("sizes", "sums to {sum}, but there are {vertices} vertices; the two must be equal");
            }
            refuse!(
                "sizes",
                "sums to {sum}; it must sum to {members}, or start with the {outliers} `outliers` and sum to {vertices}"
            );
        }
        if let Some(index) = sizes[skipped..].iter().position(|&size| size == 0) {
            refuse!("sizes", "has 0 as value {}; a community needs at least one vertex", skipped + index + 1);
        }
        Ok(Self::descending(&sizes[skipped..]))
    }

    pub(super) fn descending(sizes: &[u64]) -> Self {
        let mut sizes: Vec<u32> = sizes.iter().map(|&size| size as u32).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        Self::Given(sizes.into())
    }

    /// `total` is what the sizes must sum to.
    fn law(
        asked: &Builder,
        vertices: u32,
        total: u32,
        overlap: Option<Overlap>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let members = vertices - asked.outlier_count() as u32;
        let beta = exponent("beta", asked.beta.unwrap_or_else(|| default_of("beta")))?;
        for (name, size) in [("min_size", asked.min_size), ("max_size", asked.max_size)] {
            if size == Some(0) {
                refuse!(name, "is 0; a community needs at least one vertex");
            }
        }
        if members == 0 {
            return Ok(Self::Law(PowerLaw::new(beta, 1, 1)));
        }
        if let Some(min) = asked.min_size.filter(|&min| min > members.into()) {
            refuse!("min_size", "is {min}; it must be at most the {members} vertices in communities");
        }
        if let Some(max) = asked.max_size.filter(|&max| max > members.into()) {
            let fact =
                format!("the largest community size was lowered from {max} to {members}, the vertices in communities");
            warnings.push(Message::new(fact).stating(Fact::LoweredBound {
                parameter: "max_size",
                from: max,
                to: members.into(),
            }));
        }
        let fits = |min, max| {
            let (min, max) = overlap.map_or((min, max), |overlap| overlap.primary_bounds(min, max));
            sizes_can_sum_to(total, min, max)
        };
        let max = asked.max_size.unwrap_or_else(|| three_quarters_power(vertices)).min(members.into()) as u32;
        let usual_min: u32 = default_of("min_size");
        // Sizes from s to 2s − 1 can make any total from s up.
        let (min, max) = match (asked.min_size.map(|min| min as u32), asked.max_size) {
            (None, _) => (if fits(usual_min, max) { usual_min } else { max.div_ceil(2).min(usual_min) }, max),
            (Some(min), None) if !fits(min, max) => (min, min.saturating_mul(2).min(members)),
            (Some(min), _) => (min, max),
        };
        if min > max {
            refuse!("min_size", "is {min}; it must be at most `max_size`, {max}");
        }
        if let Some(Overlap { eta, .. }) = overlap.filter(|overlap| overlap.eta > max.into()) {
            refuse!("overlap", "is {eta}; communities grow by that factor, so it must be at most `max_size`, {max}");
        }
        if let Some((low, high)) = overlap.filter(|_| !fits(min, max)).map(|overlap| overlap.primary_bounds(min, max)) {
            refuse!(
                "min_size",
                "is {min} and `max_size` is {max}, so with `overlap` sizes start from {low} to {high}, and none such sum to {members}; widen the range"
            );
        }
        if !fits(min, max) {
            let lower = total / total.div_ceil(max);
            let higher = total.div_ceil(total / min);
            refuse!(
                "min_size",
                "is {min} and `max_size` is {max}, but no sizes between them sum to {total}; lower the first to {lower} or raise the second to {higher}"
            );
        }
        let law = PowerLaw::new(beta, min, max);
        warnings.extend(narrowed_by_default(asked, &law, members));
        Ok(Self::Law(law))
    }
}

/// A warning if a bound that was left to its default leaves no room for a power law.
fn narrowed_by_default(asked: &Builder, law: &PowerLaw, members: u32) -> Option<Message> {
    let remedy = match (asked.max_size, asked.min_size) {
        (None, _) if law.max < members => Remedy::Raise("max_size"),
        (_, None) => Remedy::Lower("min_size"),
        _ => return None,
    };
    let is_narrow = f64::from(law.max) < LEAST_SPREAD * f64::from(law.min);
    let fact = format!("a default bound leaves every community size {}, which is no power law", law.span());
    is_narrow.then(|| Message::new(fact).stating(Fact::NarrowSizes { min: law.min, max: law.max }).remedy(remedy))
}

/// Whether some sizes from `min` to `max` have this sum. Neither bound is 0.
pub fn sizes_can_sum_to(total: u32, min: u32, max: u32) -> bool {
    min <= max && total.div_ceil(max) <= total / min
}

/// ⌈n^0.75⌉, in integers.
pub(super) fn three_quarters_power(n: u32) -> u64 {
    (u128::from(n).pow(3) - 1).isqrt().isqrt() as u64 + 1
}
