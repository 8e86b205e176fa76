//! Vectors and tables of counts.

use std::ops::Range;

use super::{Key, Rng, binomial, hypergeometric};

/// How many of `trials` independent draws fall on each of the weights.
pub fn multinomial(rng: &mut Rng, weights: &[f64], mut trials: u64) -> Vec<u64> {
    // Sums from the back make the last positive weight's share exactly 1.
    let mut tails = weights.to_vec();
    for index in (1..tails.len()).rev() {
        tails[index - 1] += tails[index];
    }
    let draw = |(&weight, &tail): (&f64, &f64)| {
        let count = if weight > 0.0 { binomial(rng, trials, weight / tail) } else { 0 };
        trials -= count;
        count
    };
    weights.iter().zip(&tails).map(draw).collect()
}

/// How many items of each kind are among `drawn` that are taken without replacement.
///
/// Halving makes a small draw from many kinds cheap.
pub fn multivariate_hypergeometric(rng: &mut Rng, kinds: &[u64], drawn: u64) -> Vec<u64> {
    fn split(rng: &mut Rng, sums: &[u64], drawn: u64, counts: &mut [u64]) {
        match counts.len() {
            _ if drawn == 0 => {}
            1 => counts[0] = drawn,
            len => {
                let half = len / 2;
                let left = hypergeometric(rng, sums[len] - sums[0], sums[half] - sums[0], drawn);
                split(rng, &sums[..=half], left, &mut counts[..half]);
                split(rng, &sums[half..], drawn - left, &mut counts[half..]);
            }
        }
    }
    let mut sums = vec![0; kinds.len() + 1];
    for (index, kind) in kinds.iter().enumerate() {
        sums[index + 1] = sums[index] + kind;
    }
    let mut counts = vec![0; kinds.len()];
    split(rng, &sums, drawn, &mut counts);
    counts
}

/// The `wanted` rows, end to end, of the table that a uniform matching of row items with column items gives.
///
/// The rows are halved recursively, and each halving has its own generator. So separate calls agree on one table.
pub fn contingency_rows(key: Key, rows: &[u64], columns: &[u64], wanted: Range<usize>) -> Vec<u64> {
    fn descend(key: Key, rows: &[u64], first: usize, columns: &[u64], wanted: &Range<usize>, out: &mut Vec<u64>) {
        if first >= wanted.end || first + rows.len() <= wanted.start {
            return;
        }
        if rows.len() == 1 {
            return out.extend(columns);
        }
        let (upper, lower) = rows.split_at(rows.len() / 2);
        let mut share = multivariate_hypergeometric(&mut key.rng(), columns, upper.iter().sum());
        descend(key.at(0), upper, first, &share, wanted, out);
        for (share, column) in share.iter_mut().zip(columns) {
            *share = column - *share;
        }
        descend(key.at(1), lower, first + upper.len(), &share, wanted, out);
    }
    let mut out = Vec::with_capacity(wanted.len() * columns.len());
    descend(key, rows, 0, columns, &wanted, &mut out);
    out
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::goodness_of_fit::assert_follows;
    use super::*;

    fn factorial(n: u64) -> f64 {
        (1..=n).product::<u64>() as f64
    }

    /// Every vector of `len` counts below `base`.
    fn vectors(len: u32, base: u64) -> impl Iterator<Item = Vec<u64>> {
        (0..base.pow(len)).map(move |code| (0..len).map(|place| code / base.pow(place) % base).collect())
    }

    #[test]
    fn multinomial_vectors_fit() {
        let weights = [1.0, 0.0, 2.5, 0.5, 0.0];
        let chance = |counts: &[u64]| {
            counts.iter().zip(weights).map(|(&k, weight)| f64::powi(weight, k as i32) / factorial(k)).product()
        };
        let law = vectors(5, 5).filter(|counts| counts.iter().sum::<u64>() == 4).map(|v| (v.clone(), chance(&v)));
        let mut rng = Key::new(1).rng();
        assert_follows(&law.collect(), (0..50_000).map(|_| multinomial(&mut rng, &weights, 4)));
    }

    #[test]
    fn rows_drawn_apart_form_one_table_with_the_matching_s_law() {
        let rows = [2, 3, 2];
        let columns = [3, 1, 3];
        let has_margins = |table: &Vec<u64>| {
            (0..3).all(|i| {
                table[3 * i..][..3].iter().sum::<u64>() == rows[i]
                    && table[i..].iter().step_by(3).sum::<u64>() == columns[i]
            })
        };
        let chance = |table: &[u64]| table.iter().map(|&cell| 1.0 / factorial(cell)).product();
        let law: BTreeMap<_, f64> = vectors(9, 4).filter(has_margins).map(|t| (t.clone(), chance(&t))).collect();
        let draw = |seed| [0..1, 1..3].map(|wanted| contingency_rows(Key::new(seed), &rows, &columns, wanted)).concat();
        assert_follows(&law, (0..50_000).map(draw));
    }
}
