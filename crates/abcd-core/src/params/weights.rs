//! The weights that were asked for.

use super::Builder;
use super::declaration::default_of;
use crate::error::{Result, refuse};

/// Up to this, a double holds a weight's six decimals exactly.
const MAX_STRENGTH: f64 = 1e9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighting {
    pub mu: f64,
    pub exponent: f64,
}

impl Weighting {
    /// `largest` is the most edges that a vertex can have.
    pub(super) fn resolve(asked: &Builder, largest: f64) -> Result<Option<Self>> {
        let Some(mu) = asked.weight_mu else { return Ok(None) };
        if !(mu > 0.0 && mu < 1.0) {
            refuse!("weight_mu", "is {mu}; it must be above 0 and below 1, since every edge has a positive weight");
        }
        let exponent = asked.strength_exponent.unwrap_or_else(|| default_of("strength_exponent"));
        if !(exponent.is_finite() && exponent >= 0.0) {
            refuse!("strength_exponent", "is {exponent}; it must be a number from 0 up");
        }
        if libm::pow(largest, exponent) > MAX_STRENGTH {
            let most = (100.0 * libm::log(MAX_STRENGTH) / libm::log(largest)).floor() / 100.0;
            refuse!(
                "strength_exponent",
                "is {exponent}, which gives a vertex of degree {largest} a strength of over 10^9; the largest that \
                 works is {most}"
            );
        }
        Ok(Some(Self { mu, exponent: exponent.abs() }))
    }
}
