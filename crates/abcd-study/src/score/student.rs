//! The mean of some values, and Student's 95% interval for it.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

const CONFIDENCE: f64 = 0.95;

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// Remembers the quantile for each number of degrees of freedom.
#[derive(Default)]
pub(super) struct Intervals(HashMap<usize, f64>);

impl Intervals {
    /// The ends. One value has none.
    pub fn of(&mut self, values: &[f64]) -> Option<[f64; 2]> {
        let mean = mean(values).filter(|_| values.len() > 1)?;
        let freedom = values.len() - 1;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / freedom as f64;
        let quantile = *self.0.entry(freedom).or_insert_with(|| quantile(freedom));
        let half = quantile * (variance / values.len() as f64).sqrt();
        Some([mean - half, mean + half])
    }
}

fn quantile(freedom: usize) -> f64 {
    let mut angles = [0.0, FRAC_PI_2];
    for _ in 0..f64::MANTISSA_DIGITS + 10 {
        let middle = angles[0].midpoint(angles[1]);
        angles[usize::from(chance_within(middle, freedom) > CONFIDENCE)] = middle;
    }
    (freedom as f64).sqrt() * libm::tan(angles[0])
}

/// The chance that |t| is below √freedom · tan(angle): Abramowitz and Stegun's series 26.7.3 and 26.7.4.
fn chance_within(angle: f64, freedom: usize) -> f64 {
    let (sine, cosine) = libm::sincos(angle);
    let is_odd = freedom % 2 == 1;
    let mut term = if is_odd { cosine } else { 1.0 };
    let mut sum = 0.0;
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { (angle + sine * sum) / FRAC_PI_2 } else { sine * sum }
}

#[test]
fn the_quantiles_are_those_of_the_tables() {
    for (freedom, published) in
        [(1, 12.706205), (2, 4.302653), (3, 3.182446), (4, 2.776445), (9, 2.262157), (1000, 1.962339)]
    {
        assert!((quantile(freedom) - published).abs() < 1e-6, "{freedom}");
    }
    assert_eq!(Intervals::default().of(&[0.5]), None);
    assert_eq!(Intervals::default().of(&[0.5, 0.5]), Some([0.5, 0.5]));
}
