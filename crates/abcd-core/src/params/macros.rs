//! The upper of two levels: the macro communities that were asked for.

use abcd_base::laws::PowerLaw;

use super::declaration::default_of;
use super::mixing::share;
use super::sizes::{sizes_can_sum_to, three_quarters_power};
use super::{Builder, Mixing, Sizes};
use crate::error::{Result, refuse};
use crate::params::BuilderInternals as _;

/// By default there are at least so many macro communities, and so many communities in each.
const LEAST_MACROS: u64 = 4;
const LEAST_IN_EACH: u64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Macros {
    pub sizes: PowerLaw,
    /// The background's ξ, or the macro level's μ where the communities were given a μ.
    pub mixing: f64,
}

/// The smallest and the largest macro community.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    min: u32,
    max: u32,
}

impl Builder {
    pub(super) fn has_two_levels(&self) -> bool {
        self.macro_min_size.or(self.macro_max_size).is_some() || self.macro_xi.or(self.macro_mu).is_some()
    }
}

impl Bounds {
    /// Gives nothing for a graph of one level. Otherwise it also sets the communities' default bounds, to fit these.
    pub fn resolve(asked: &mut Builder, vertices: u32) -> Result<Option<Self>> {
        if !asked.has_two_levels() {
            return Ok(None);
        }
        let members = u64::from(vertices) - asked.outlier_count();
        if members == 0 {
            refuse!("outliers", "is {vertices}, which leaves no vertex for the macro communities");
        }
        for (name, size) in [("macro_min_size", asked.macro_min_size), ("macro_max_size", asked.macro_max_size)] {
            if let Some(size) = size.filter(|size| !(1..=members).contains(size)) {
                refuse!(name, "is {size}; it must be from 1 to the {members} vertices in communities");
            }
        }
        let least = asked.macro_min_size.or(asked.min_size.map(|size| size.saturating_mul(LEAST_IN_EACH)));
        let roomy = (members / LEAST_MACROS).max(least.unwrap_or(1).saturating_mul(2));
        // Sizes from s to 2s − 1 can make any total from s up.
        let max = asked.macro_max_size.unwrap_or(roomy.min(members)) as u32;
        let min = asked.macro_min_size.map_or(max.div_ceil(2), |min| min as u32);
        if min > max {
            refuse!("macro_min_size", "is {min}; it must be at most `macro_max_size`, {max}");
        }
        if !sizes_can_sum_to(members as u32, min, max) {
            refuse!(
                "macro_min_size",
                "is {min} and `macro_max_size` is {max}, but no sizes between them sum to {members}; widen the range"
            );
        }

        let several = three_quarters_power(vertices).min(u64::from(min) / LEAST_IN_EACH).max(1);
        let above_min = asked.min_size.map_or(1, |size| size.saturating_mul(2).min(members));
        let max_size = *asked.max_size.get_or_insert(several.max(above_min));
        asked.min_size.get_or_insert(max_size.div_ceil(2).min(min.into()).clamp(1, default_of("min_size")));
        Ok(Some(Self { min, max }))
    }

    /// The smallest size between these bounds that communities of this law cannot sum to.
    fn first_indivisible(self, law: &PowerLaw) -> Option<u32> {
        // Above k communities of the largest size there may be a gap, below k + 1 of the smallest. The gaps narrow as k grows.
        let count = u64::from(self.min / law.min);
        let first = (count * u64::from(law.max) + 1).max(self.min.into());
        let is_in_gap = first < (count + 1) * u64::from(law.min);
        (is_in_gap && first <= self.max.into()).then_some(first as u32)
    }
}

impl Macros {
    pub(super) fn resolve(asked: &Builder, bounds: Bounds, sizes: &Sizes, mixing: &Mixing) -> Result<Self> {
        let Sizes::Law(law) = sizes else { unreachable!("given sizes are declared to exclude two levels") };
        if law.min > bounds.min {
            refuse!("min_size", "is {}; it must be at most `macro_min_size`, {}", law.min, bounds.min);
        }
        if let Some(size) = bounds.first_indivisible(law) {
            refuse!(
                "min_size",
                "is {} and `max_size` is {}, but no sizes between them fill a macro community of {size}; widen that \
                 range, or raise `macro_min_size`",
                law.min,
                law.max
            );
        }
        let whole = mixing.asked(0);
        let (name, given, whole_name) = match mixing {
            Mixing::Mu { .. } => ("macro_mu", asked.macro_mu, "mu"),
            _ => ("macro_xi", asked.macro_xi, "xi"),
        };
        let own = share(name, "is", given.unwrap_or(whole / 2.0))?;
        if own > whole {
            refuse!(
                name,
                "is {own}; it must be at most `{whole_name}`, {whole}, since what leaves a macro community also \
                 leaves its community"
            );
        }
        Ok(Self { sizes: PowerLaw::new(law.exponent, bounds.min, bounds.max), mixing: own })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_size_that_cannot_be_divided_is_found() {
        for (least, most) in (1..9).flat_map(|least| (least..12).map(move |most| (least, most))) {
            let law = PowerLaw::new(1.0, least, most);
            for (min, max) in (1..30).flat_map(|min| (min..32).map(move |max| (min, max))) {
                let by_trial = (min..=max).find(|&size| !sizes_can_sum_to(size, least, most));
                assert_eq!(Bounds { min, max }.first_indivisible(&law), by_trial, "{least} {most} {min} {max}");
            }
        }
    }
}
