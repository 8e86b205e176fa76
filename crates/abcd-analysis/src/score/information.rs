//! The mutual information of two partitions.
//!
//! With S the sum of k ln k over the cells, and A and B the same over the two sides' sizes, n times the mutual information
//! is S − A − B + n ln n. So it follows from three histograms of counts.

use abcd_engine::{Result, Runner};

use super::expectation::{expected_sum, k_ln_k};

/// Each size, ascending, with the number of groups that have it.
pub(super) type Histogram = Vec<(u64, u64)>;

/// The sizes of two partitions' groups, and of their contingency table's cells.
pub(super) struct Sizes {
    pub truth: Histogram,
    pub found: Histogram,
    /// The cells of one may be left out.
    pub cells: Histogram,
}

impl Sizes {
    pub fn ami_and_nmi(&self, runner: &Runner) -> Result<[f64; 2]> {
        let sides = [&self.truth, &self.found];
        if sides.map(pairs) == [pairs(&self.cells); 2] {
            return Ok([1.0; 2]);
        }
        if sides.iter().any(|side| matches!(side[..], [(_, 1)])) {
            return Ok([0.0; 2]);
        }
        let all = self.truth.iter().map(|(size, count)| size * count).sum();
        let shared = sum(&self.cells);
        let mean = sum(&self.truth).midpoint(sum(&self.found));
        let expected = expected_sum(all, &self.truth, &self.found, runner)?;
        let entropy = k_ln_k(all) - mean;
        // Adding 0 turns -0 into 0.
        Ok([(shared - expected) / (mean - expected) + 0.0, (1.0 - (mean - shared) / entropy).max(0.0)])
    }
}

/// The ordered pairs that share a group.
fn pairs(histogram: &Histogram) -> u128 {
    let of_size = |&(size, count): &(u64, u64)| u128::from(size * count) * u128::from(size.saturating_sub(1));
    histogram.iter().map(of_size).sum()
}

fn sum(histogram: &Histogram) -> f64 {
    histogram.iter().map(|&(size, count)| k_ln_k(size) * count as f64).sum()
}

#[test]
fn counts_may_pass_32_bits() {
    // Four equal communities, which are found in pairs. Chance explains nothing of so many members.
    let size = 1 << 33;
    let sizes = Sizes { truth: vec![(size, 4)], found: vec![(2 * size, 2)], cells: vec![(size, 4)] };
    let scores = sizes.ami_and_nmi(&Runner::new(&())).unwrap();
    assert!(scores.iter().all(|score| (score - 2.0 / 3.0).abs() < 1e-9), "{scores:?}");
}
