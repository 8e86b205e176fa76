//! The sizes and the purity of a hypergraph's edges, as they were asked for.

use std::ops::RangeInclusive;
use std::sync::Arc;

use abcd_base::message::{Compose as _, Fact, Message, Warnings};

use super::{Builder, Purity};
use crate::error::{Result, refuse};

/// The most vertices that an edge can have.
pub const MAX_EDGE_SIZE: usize = 1000;
/// The smallest edge that can have a majority and a minority. A file of weights starts with it.
const FIRST_MIXED_SIZE: usize = 3;

/// The law of a hypergraph's edges.
#[derive(Clone, Debug)]
pub struct Hyperedges {
    /// For each size from 1, as it was given.
    pub(super) asked: Arc<[f64]>,
    /// How many of an edge's members are to share a community.
    pub purity: PurityRule,
}

/// The weight w(c, d) of an edge of d members, of which a majority of c share a community.
#[derive(Clone, Debug, PartialEq)]
pub enum PurityRule {
    /// One of the paper's.
    Named(Purity),
    /// A row for each d from 3, with c ascending.
    Given(Arc<[Vec<f64>]>),
}

/// The numbers of members that are a majority of `size`.
pub fn majorities(size: usize) -> RangeInclusive<usize> {
    size / 2 + 1..=size
}

impl PurityRule {
    /// The weight of each of the [`majorities`] of a size. They are not normalised.
    pub fn weights(&self, size: usize) -> Vec<f64> {
        match self {
            _ if size < FIRST_MIXED_SIZE => vec![1.0],
            Self::Given(rows) => rows[size - FIRST_MIXED_SIZE].clone(),
            Self::Named(Purity::Strict) => majorities(size).map(|inside| f64::from(inside == size)).collect(),
            Self::Named(Purity::Linear) => majorities(size).map(|inside| inside as f64).collect(),
            Self::Named(Purity::Majority) => majorities(size).map(|_| 1.0).collect(),
        }
    }

    /// The rule with these rows, which must serve every size up to `largest`.
    pub fn given(rows: &[Vec<f64>], largest: usize) -> Result<Self> {
        let needed = (largest + 1).saturating_sub(FIRST_MIXED_SIZE);
        if rows.len() < needed {
            refuse!(
                "purity_weights",
                "has {} rows; it needs one for each edge size from {FIRST_MIXED_SIZE} to {largest}",
                rows.len()
            );
        }
        for (size, row) in (FIRST_MIXED_SIZE..).zip(rows) {
            let [least, count] = [size / 2 + 1, majorities(size).count()];
            if row.len() != count {
                refuse!(
                    "purity_weights",
                    "has {} weights for the edge size {size}; it needs {count}, for majorities of {least} to {size}",
                    row.len()
                );
            }
            require_weights("purity_weights", row, &format!(" for the edge size {size}"))?;
        }
        Ok(Self::Given(rows.into()))
    }
}

impl Hyperedges {
    pub(super) fn resolve(asked: &Builder, vertices: u32, warnings: &mut Warnings) -> Result<Option<Self>> {
        let Some(shares) = &asked.edge_sizes else { return Ok(None) };
        if shares.len() > MAX_EDGE_SIZE {
            refuse!("edge_sizes", "has {} shares; an edge has at most {MAX_EDGE_SIZE} vertices", shares.len());
        }
        require_weights("edge_sizes", shares, "")?;
        let largest = shares.iter().rposition(|&share| share > 0.0).map_or(0, |place| place + 1);
        if largest < 2 {
            refuse!(
                "edge_sizes",
                "has only edges of one vertex; it lists a share for each size from 1, so 0,0,1 gives edges of three"
            );
        }
        if largest > vertices as usize && !asked.multigraph {
            refuse!("edge_sizes", "has edges of {largest} vertices, and there are only {vertices}");
        }
        let looks_like_sizes = shares.iter().all(|&share| share >= 1.0 && share.fract() == 0.0);
        if looks_like_sizes && shares.is_sorted_by(|a, b| a < b) {
            let rest = format!("is read as the shares of the stubs in edges of 1 to {largest} vertices, not as sizes");
            warnings.push(Message::of_option("edge_sizes", rest).stating(Fact::Guess));
        }
        let purity = match &asked.purity_weights {
            Some(rows) => PurityRule::given(rows, largest)?,
            None => PurityRule::Named(asked.purity.unwrap_or_default()),
        };
        Ok(Some(Self { asked: shares.iter().map(|share| share.abs()).collect(), purity }))
    }

    /// Each size that has stubs, ascending, with its share of them. The shares sum to 1.
    pub fn shares(&self) -> Vec<(usize, f64)> {
        let sum: f64 = self.asked.iter().sum();
        let all = (1..).zip(self.asked.iter().map(|share| share / sum));
        all.filter(|&(_, share)| share > 0.0).collect()
    }

    /// The mean number of an edge's vertices.
    pub fn mean_size(&self) -> f64 {
        self.shares().iter().map(|&(size, share)| share / size as f64).sum::<f64>().recip()
    }

    /// The number of different edges that can hold a vertex, among so many. A large one is rounded.
    pub(super) fn most_degree(&self, vertices: u32) -> u64 {
        let with_vertex = |&(size, _): &(usize, f64)| subsets(u64::from(vertices).saturating_sub(1), size - 1);
        self.shares().iter().map(with_vertex).sum::<f64>() as u64
    }
}

/// The ways to choose `chosen` of `all`. It is exact below 2⁴⁰, and infinite past the largest float.
pub fn subsets(all: u64, chosen: usize) -> f64 {
    let Some(left) = all.checked_sub(chosen as u64) else { return 0.0 };
    let fewer = left.min(chosen as u64);
    (1..=fewer).fold(1.0, |ways, step| ways * (all - fewer + step) as f64 / step as f64)
}

fn require_weights(parameter: &'static str, weights: &[f64], place: &str) -> Result<()> {
    if let Some(wrong) = weights.iter().find(|weight| !(weight.is_finite() && **weight >= 0.0)) {
        refuse!(parameter, "has {wrong}{place}; each value must be a number from 0 up");
    }
    let sum: f64 = weights.iter().sum();
    if !sum.is_normal() {
        refuse!(parameter, "sums to {}{place}; the sum must be positive and finite", sum.abs());
    }
    Ok(())
}

#[test]
fn subsets_are_exact_and_never_overflow() {
    assert_eq!(
        [(5, 0), (5, 2), (5, 5), (5, 6), (52, 5)].map(|(all, k)| subsets(all, k)),
        [1.0, 10.0, 1.0, 0.0, 2_598_960.0]
    );
    assert_eq!([subsets(1000, 999), subsets(1 << 32, 999)], [1000.0, f64::INFINITY]);
}
