//! The power law that is likeliest to have given some values.

use super::PowerLaw;

/// No real sequence falls off faster.
const STEEPEST: f64 = 10.0;

/// A truncated discrete power law between the observed bounds.
#[derive(Clone, Copy, Debug)]
pub struct FittedLaw {
    /// From 0 up, to three decimals.
    pub exponent: f64,
    /// The least value.
    pub min: u32,
    /// The greatest value.
    pub max: u32,
    /// The law's mean.
    pub mean: f64,
}

impl FittedLaw {
    /// By maximum likelihood, which gives the law the values' mean logarithm. Zeros are left out.
    pub fn of(values: &[u32]) -> Option<Self> {
        let mut counts = crate::edge::WordMap::<u32, u64>::default();
        for equal in values.chunk_by(|a, b| a == b).filter(|equal| equal[0] > 0) {
            *counts.entry(equal[0]).or_default() += equal.len() as u64;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        let [min, max] = [counts.first()?.0, counts.last()?.0];
        let total = counts.iter().map(|(_, count)| count).sum::<u64>() as f64;
        let observed: f64 = counts.iter().map(|&(value, count)| count as f64 / total * libm::log(value.into())).sum();
        let expected = |exponent| {
            PowerLaw::new(exponent, min, max).outline().map(|(value, chance)| chance * libm::log(value)).sum::<f64>()
        };
        let mut low = 0.0;
        let mut high = if min < max { STEEPEST } else { 0.0 };
        while high - low > 1e-4 {
            let middle = f64::midpoint(low, high);
            if expected(middle) > observed { low = middle } else { high = middle }
        }
        let exponent = (low * 1e3).round() / 1e3;
        Some(Self { exponent, min, max, mean: PowerLaw::new(exponent, min, max).mean() })
    }
}
