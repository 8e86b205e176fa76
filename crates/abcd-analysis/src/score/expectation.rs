//! What chance alone would give: the expected sum of k ln k over the cells, when the labels are shuffled.
//!
//! A cell's count is then hypergeometric, and its law depends on the two sizes alone. Each law is summed outwards from
//! its mode, by the ratios of neighbouring terms, until they no longer count. That needs no factorial.

use abcd_engine::{Result, Runner};

use super::STAGE;

/// A term counts while it is over this share of the sum so far.
const NEGLIGIBLE: f64 = 1e-17;
const TABLED: u64 = 1 << 12;

pub(super) fn k_ln_k(count: u64) -> f64 {
    if count < 2 { 0.0 } else { real(count) * libm::log(real(count)) }
}

/// A count as a real. Every count is far below 2⁶³, and a signed one converts faster.
fn real(count: u64) -> f64 {
    count as i64 as f64
}

/// Each side is its sizes, with the number of clusters of each.
pub(super) fn expected_sum(vertices: u64, truth: &[(u64, u64)], found: &[(u64, u64)], runner: &Runner) -> Result<f64> {
    // One order for both, so that the score is symmetric to its last digit.
    let (rows, columns) = (truth.min(found), truth.max(found));
    let table: Vec<f64> = (0..=vertices.min(TABLED)).map(k_ln_k).collect();
    let value = |count: u64| table.get(count as usize).copied().unwrap_or_else(|| k_ln_k(count));
    let by_row = runner.each(STAGE, rows.len(), |row, ()| {
        let (size, count) = rows[row];
        let cell = |&(other, count): &(u64, u64)| count as f64 * expected(vertices, [size, other], value);
        Ok(count as f64 * columns.iter().map(cell).sum::<f64>())
    })?;
    Ok(by_row.into_iter().sum())
}

/// The mean of `value` over the number of vertices that random sets of these sizes share. It is 0 for fewer than two.
#[inline]
fn expected(vertices: u64, sizes: [u64; 2], value: impl Fn(u64) -> f64) -> f64 {
    let most = sizes[0].min(sizes[1]);
    if most < 2 {
        return 0.0;
    }
    let least = sizes[0].saturating_sub(vertices - sizes[1]);
    let [a, b] = sizes.map(real);
    let rest = real(vertices) - a - b;
    // The chance of k + 1 over that of k.
    let ratio = |k: f64| (a - k) * (b - k) / ((k + 1.0) * (rest + k + 1.0));
    let mode = (((a + 1.0) * (b + 1.0) / (real(vertices) + 2.0)) as u64).clamp(least, most);
    let mut mass = 1.0;
    let mut sum = value(mode);
    let mut chance = 1.0;
    for count in mode + 1..=most {
        chance *= ratio(real(count - 1));
        let term = chance * value(count);
        mass += chance;
        sum += term;
        if term < NEGLIGIBLE * sum {
            break;
        }
    }
    chance = 1.0;
    for count in (least..mode).rev() {
        chance /= ratio(real(count));
        mass += chance;
        sum += chance * value(count);
        if chance < NEGLIGIBLE * mass {
            break;
        }
    }
    sum / mass
}
