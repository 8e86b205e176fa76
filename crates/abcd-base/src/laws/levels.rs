//! A degree sequence as a histogram, and whether a simple graph can have it.

use crate::cuts::Cuts;

const INDEX_PER_LEVEL: u32 = 8;

/// The different degrees in descending order, each with its range of ranks. Rank 0 has the largest degree.
#[derive(Clone, Debug)]
pub struct Levels {
    /// The paper's w. Only Chung-Lu has weights that are not whole.
    pub weights: Vec<f64>,
    pub ranks: Cuts,
    /// The level of each rank that is a multiple of 2^`shift`.
    index: Vec<u32>,
    shift: u32,
}

impl Levels {
    /// From (weight, count) pairs in any order.
    pub fn new(pairs: impl IntoIterator<Item = (f64, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().filter(|&(_, count)| count > 0).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let equal = || pairs.chunk_by(|a, b| a.0 == b.0);
        let ranks = Cuts::from_lengths(equal().map(|level| level.iter().map(|pair| pair.1).sum()));
        let shift = (ranks.total() / INDEX_PER_LEVEL / ranks.len().max(1) as u32).max(1).ilog2();
        let index = (0..ranks.total()).step_by(1 << shift).map(ranks.finder()).map(|level| level as u32).collect();
        Self { weights: equal().map(|level| level[0].0).collect(), ranks, index, shift }
    }

    /// The level of a rank. Most ranks share theirs with the nearest one that the index holds, which spares a search.
    #[inline]
    pub fn of(&self, rank: u32) -> usize {
        let near = self.index[(rank >> self.shift) as usize] as usize;
        if rank < self.ranks.range(near).end { near } else { self.ranks.find(rank) }
    }

    #[inline]
    pub fn weight_of(&self, rank: u32) -> f64 {
        self.weights[self.of(rank)]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (f64, u32)> {
        self.weights.iter().zip(self.ranks.ranges()).map(|(&weight, ranks)| (weight, ranks.len() as u32))
    }

    #[inline]
    pub fn heaviest(&self) -> f64 {
        self.weights.first().copied().unwrap_or(0.0)
    }

    /// The paper's W.
    pub fn volume(&self) -> f64 {
        self.iter().map(|(weight, count)| weight * f64::from(count)).sum()
    }

    pub fn is_odd(&self) -> bool {
        self.iter().filter(|&(weight, count)| weight as u32 & count & 1 == 1).count() % 2 == 1
    }

    /// Makes the degrees' sum even: if need be, one largest degree is lowered by one.
    pub fn made_even(self) -> Self {
        if !self.is_odd() {
            return self;
        }
        let largest = self.weights[0];
        let others = self.iter().map(|(weight, count)| (weight, count - u32::from(weight == largest)));
        Self::new(others.chain([(largest - 1.0, 1)]))
    }

    /// Whether the vertices of positive weight have enough pairs for half the volume in edges.
    pub fn has_room(&self) -> bool {
        let active = f64::from(self.iter().filter(|level| level.0 > 0.0).map(|level| level.1).sum::<u32>());
        self.volume() <= active * (active - 1.0).max(0.0)
    }

    /// The first k for which the k largest degrees break Erdős and Gallai's inequality, if any do.
    ///
    /// Tripathi and Vijay showed that only the ends of levels need the test, so it is linear in the levels.
    pub fn overfull_prefix(&self) -> Option<u32> {
        let mut sums = vec![0u128];
        for (weight, count) in self.iter() {
            sums.push(sums[sums.len() - 1] + weight as u128 * u128::from(count));
        }
        let bounds = self.ranks.bounds();
        let levels = self.weights.len();
        // The levels from `light` on have degrees below k.
        let mut light = levels;
        let overfull = (1..=levels).find(|&end| {
            let k = u128::from(bounds[end]);
            while light > 0 && (self.weights[light - 1] as u128) < k {
                light -= 1;
            }
            let tail = light.max(end);
            sums[end] > k * (k - 1) + k * u128::from(bounds[tail] - bounds[end]) + sums[levels] - sums[tail]
        });
        overfull.map(|end| bounds[end])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_test_accepts_exactly_the_sequences_of_graphs_on_six_vertices() {
        let pairs: Vec<(usize, usize)> = (0..6).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
        let degrees_of = |graph: u32| {
            let mut degrees = [0u32; 6];
            for (_, &(u, v)) in pairs.iter().enumerate().filter(|(bit, _)| graph >> bit & 1 == 1) {
                degrees[u] += 1;
                degrees[v] += 1;
            }
            degrees
        };
        let graphical: BTreeSet<_> = (0..1 << 15).map(degrees_of).collect();
        for code in 0..7u32.pow(6) {
            let degrees = std::array::from_fn(|place| code / 7u32.pow(place as u32) % 7);
            let levels = Levels::new(degrees.map(|degree| (degree.into(), 1)));
            assert_eq!(!levels.is_odd() && levels.overfull_prefix().is_none(), graphical.contains(&degrees));
        }
    }
}
