//! The mean of some values, Student's 95% interval and test for it, and Holm's correction.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

const CONFIDENCE: f64 = 0.95;
/// Below this chance, a difference from 1 would lose too many digits.
const FAR_TAIL: f64 = 1e-4;

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub(super) fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(values[(values.len() - 1) / 2].midpoint(upper))
}

/// The mean and its standard error. One value has none.
fn mean_and_error(values: &[f64]) -> Option<(f64, f64)> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64;
    Some((mean, (variance / values.len() as f64).sqrt()))
}

/// The two-sided p of the test that the mean is 0. One value has none, nor have values that are all 0.
pub(super) fn p_value(values: &[f64]) -> Option<f64> {
    let (mean, error) = mean_and_error(values)?;
    if error == 0.0 {
        return (mean != 0.0).then_some(0.0);
    }
    let freedom = values.len() - 1;
    let angle = libm::atan2(mean.abs(), error * (freedom as f64).sqrt());
    let beyond = 1.0 - chance_within(angle, freedom);
    Some(if beyond > FAR_TAIL { beyond } else { chance_beyond(angle, freedom) })
}

/// Holm's adjusted value for each p, in their order. The tests that have none do not count.
pub(super) fn holm(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut ascending: Vec<(usize, f64)> =
        p_values.iter().enumerate().filter_map(|(place, p)| Some((place, (*p)?))).collect();
    ascending.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut adjusted = vec![None; p_values.len()];
    let mut highest = 0.0_f64;
    for (rank, &(place, p)) in ascending.iter().enumerate() {
        highest = highest.max(p * (ascending.len() - rank) as f64);
        adjusted[place] = Some(highest.min(1.0));
    }
    adjusted
}

/// Remembers the quantile for each number of degrees of freedom.
#[derive(Default)]
pub(super) struct Intervals(HashMap<usize, f64>);

impl Intervals {
    /// The ends. One value has none.
    pub fn of(&mut self, values: &[f64]) -> Option<[f64; 2]> {
        let (mean, error) = mean_and_error(values)?;
        let freedom = values.len() - 1;
        let half = error * *self.0.entry(freedom).or_insert_with(|| quantile(freedom));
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
    let sum: f64 = series(angle, freedom).take(freedom / 2).sum();
    if freedom % 2 == 1 { (angle + sum) / FRAC_PI_2 } else { sum }
}

/// One less [`chance_within`], as the sum of the terms that it leaves out. It is quick only in the tail.
fn chance_beyond(angle: f64, freedom: usize) -> f64 {
    let mut sum = 0.0;
    for term in series(angle, freedom).skip(freedom / 2) {
        sum += term;
        if term <= sum * f64::EPSILON || !term.is_normal() {
            break;
        }
    }
    if freedom % 2 == 1 { sum / FRAC_PI_2 } else { sum }
}

/// The endless series whose first terms give Student's distribution. Only the parity of `freedom` matters.
fn series(angle: f64, freedom: usize) -> impl Iterator<Item = f64> {
    let (sine, cosine) = libm::sincos(angle);
    let mut next = if freedom % 2 == 1 { sine * cosine } else { sine };
    (freedom % 2..).step_by(2).map(move |power| {
        let term = next;
        next *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
        term
    })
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

#[test]
fn a_p_keeps_its_digits_far_into_the_tail() {
    // With one and two degrees of freedom, the distribution has a closed form.
    for t in [0.01, 1.0, 30.0, 1e3, 1e6] {
        let of_two = p_value(&[t - 1.0, t + 1.0]).unwrap();
        assert!((of_two / (libm::atan(1.0 / t) / FRAC_PI_2) - 1.0).abs() < 1e-8, "{t}");
        let of_three = p_value(&[-t - 3f64.sqrt(), -t, -t + 3f64.sqrt()]).unwrap();
        let root = (2.0 + t * t).sqrt();
        assert!((of_three * root * (root + t) / 2.0 - 1.0).abs() < 1e-8, "{t}");
    }
    assert_eq!([&[0.5][..], &[0.0, 0.0], &[0.5, 0.5]].map(p_value), [None, None, Some(0.0)]);
}

#[test]
fn holms_values_never_fall_and_never_pass_one() {
    let adjusted = holm(&[Some(0.75), None, Some(0.125), Some(0.15625), Some(0.625)]);
    assert_eq!(adjusted, [Some(1.0), None, Some(0.5), Some(0.5), Some(1.0)]);
}
