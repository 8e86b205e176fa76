//! Pearson's goodness-of-fit test. Each call wrongly rejects a true law about once in a million seeds.

use std::collections::BTreeMap;

/// The normal quantile of 1 − 10⁻⁶.
const Z: f64 = 4.76;
/// Cells are pooled until they expect this many draws.
const LEAST_EXPECTED: f64 = 20.0;

/// Asserts that the draws follow `weights`.
#[track_caller]
pub fn assert_fits(weights: &[f64], draws: impl IntoIterator<Item = usize>) {
    let mut counts = vec![0; weights.len()];
    for draw in draws {
        counts[draw] += 1;
    }
    assert_counts_fit(weights, &counts);
}

/// Asserts that the draws take `outcomes` different values, equally often.
#[track_caller]
pub fn assert_uniform<T: Ord>(outcomes: usize, draws: impl IntoIterator<Item = T>) {
    let counts = tally(draws);
    assert_eq!(counts.len(), outcomes, "the number of different outcomes");
    assert_counts_fit(&vec![1.0; outcomes], &counts.into_values().collect::<Vec<_>>());
}

/// Asserts that the draws follow `law`, which gives each possible outcome's weight.
#[track_caller]
pub fn assert_follows<T: Ord + std::fmt::Debug>(law: &BTreeMap<T, f64>, draws: impl IntoIterator<Item = T>) {
    let mut counts = tally(draws);
    let seen: Vec<u64> = law.keys().map(|outcome| counts.remove(outcome).unwrap_or(0)).collect();
    assert!(counts.is_empty(), "impossible outcomes: {counts:?}");
    assert_counts_fit(&law.values().copied().collect::<Vec<_>>(), &seen);
}

fn tally<T: Ord>(draws: impl IntoIterator<Item = T>) -> BTreeMap<T, u64> {
    let mut counts = BTreeMap::new();
    for draw in draws {
        *counts.entry(draw).or_default() += 1;
    }
    counts
}

#[track_caller]
pub fn assert_counts_fit(weights: &[f64], counts: &[u64]) {
    let scale = counts.iter().sum::<u64>() as f64 / weights.iter().sum::<f64>();
    let mut cells = Vec::new();
    let mut open = (0.0, 0.0);
    for (&weight, &count) in weights.iter().zip(counts) {
        assert!(weight > 0.0 || count == 0, "an impossible outcome was drawn");
        open = (open.0 + weight * scale, open.1 + count as f64);
        if open.0 >= LEAST_EXPECTED {
            cells.push(std::mem::take(&mut open));
        }
    }
    assert!(cells.len() > 1, "too few draws to test");
    let last = cells.len() - 1;
    cells[last] = (cells[last].0 + open.0, cells[last].1 + open.1);
    let statistic: f64 = cells.iter().map(|(expected, seen)| (seen - expected).powi(2) / expected).sum();
    // Wilson and Hilferty's approximation of the quantile.
    let spread = 2.0 / (9.0 * last as f64);
    let limit = last as f64 * (1.0 - spread + Z * spread.sqrt()).powi(3);
    assert!(statistic < limit, "chi-squared is {statistic:.1} on {last} degrees of freedom; the limit is {limit:.1}");
}

#[test]
#[should_panic(expected = "chi-squared")]
fn a_small_bias_is_caught() {
    assert_counts_fit(&[1.0, 1.0], &[51_000, 49_000]);
}
