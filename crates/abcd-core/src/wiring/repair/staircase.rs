//! One bit for each pair that is likely to be an edge.
//!
//! Those are the pairs with a large product of weights. In the matrix of ranks they form a staircase.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::Words;

use super::names::Class;

/// The most bits for each edge of the graph.
pub(super) const BITS_PER_EDGE: u64 = if cfg!(test) { 1 } else { 16 };
/// It leaves out pairs that are less likely than this to be edges.
const LEAST_CHANCE: f64 = 1.0 / 256.0;
/// The bit of every pair that it leaves out. It is never set.
pub(super) const NO_BIT: u64 = 0;

pub(super) struct Staircase {
    /// An empty row at the end serves all later ranks.
    rows: Vec<Row>,
    words: Words,
}

/// The pairs of a rank with those from itself to `end`. The pair with rank j has the bit `origin + j`.
#[derive(Clone, Copy, Default)]
struct Row {
    origin: u64,
    end: u32,
}

/// A staircase, opened for a loop.
#[derive(Clone, Copy)]
pub(super) struct StaircaseView<'a> {
    rows: &'a [Row],
    words: &'a [AtomicU64],
}

impl Staircase {
    /// For a graph of about this many edges. With no classes it has no bits.
    pub fn new(classes: &[Class], volume: f64, edges: u64) -> Result<Self> {
        let bits = |least_product| rows(classes, least_product).last().map_or(1, |row| row.origin + u64::from(row.end));
        let mut least_product = LEAST_CHANCE * volume;
        while bits(least_product) > 1 + BITS_PER_EDGE * edges {
            least_product *= 1.25;
        }
        let words = Words::zeroed(bits(least_product).div_ceil(64) as usize)?;
        Ok(Self { rows: rows(classes, least_product).chain([Row::default()]).collect(), words })
    }

    #[inline(always)]
    pub fn open(&self) -> StaircaseView<'_> {
        StaircaseView { rows: &self.rows, words: &self.words }
    }
}

impl StaircaseView<'_> {
    /// Finds a pair's bit, and asks for it to be brought into the cache.
    #[inline(always)]
    pub fn find(self, ranks: Edge) -> u64 {
        let row = self.rows[(ranks.low() as usize).min(self.rows.len() - 1)];
        let bit = select_unpredictable(ranks.high() < row.end, row.origin + u64::from(ranks.high()), NO_BIT);
        prefetch(&self.words[(bit / 64) as usize]);
        bit
    }

    #[inline(always)]
    pub fn is_set(self, bit: u64) -> bool {
        self.words[(bit / 64) as usize].load(Relaxed) >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(self, bit: u64, present: bool) {
        let word = &self.words[(bit / 64) as usize];
        if present {
            word.fetch_or(1 << (bit % 64), Relaxed)
        } else {
            word.fetch_and(!(1 << (bit % 64)), Relaxed)
        };
    }
}

/// The rows of the pairs whose product of weights is over `least_product`.
fn rows(classes: &[Class], least_product: f64) -> impl Iterator<Item = Row> {
    let mut start = 0;
    let ends = classes.iter().flat_map(move |class| {
        let partners = classes.iter().take_while(|other| class.weight * other.weight > least_product);
        let end = partners.last().map_or(0, |other| other.end);
        let ranks = start..class.end.min(end);
        start = class.end;
        ranks.map(move |rank| (rank, end))
    });
    let mut bits = NO_BIT + 1;
    ends.map(move |(rank, end)| {
        let origin = bits - u64::from(rank);
        bits += u64::from(end - rank);
        Row { origin, end }
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::wiring::repair::names::Names;
    use crate::wiring::rows::Ids;

    proptest! {
        #![proptest_config(crate::seeded_cases(100))]

        #[test]
        fn no_two_pairs_share_a_bit(roots in prop::collection::vec(0.0..3.0f32, 2..40), edges in 0u64..900) {
            let weights: Vec<f32> = roots.iter().map(|root| root.powi(4).floor()).collect();
            let (_, classes) = Names::ranked(Ids::From(0), &weights);
            let staircase = Staircase::new(&classes, weights.iter().sum::<f32>().into(), edges).unwrap();
            let pairs = (0..weights.len() as u32).flat_map(|high| (0..=high).map(move |low| Edge::new(low, high)));
            let bits: Vec<u64> = pairs.map(|pair| staircase.open().find(pair)).filter(|&bit| bit != NO_BIT).collect();
            prop_assert_eq!(std::collections::BTreeSet::from_iter(&bits).len(), bits.len());
            prop_assert!(bits.len() as u64 <= BITS_PER_EDGE * edges);
        }
    }
}
