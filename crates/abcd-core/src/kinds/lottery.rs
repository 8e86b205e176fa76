//! Sampling edges by their hashes, so that the sample does not depend on the order of a scan.

use abcd_base::edge::{Edge, mix};
use abcd_base::random::Key;

/// A chance, in 65,536ths.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rate(u32);

impl Rate {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1 << 16);

    /// The least that gives so many of those that there are, on average.
    pub fn giving(wanted: u64, of: u64) -> Self {
        Self((u128::from(wanted) << 16).div_ceil(of.max(1).into()).min(1 << 16) as u32)
    }
}

/// Four independent draws for each edge.
#[derive(Clone, Copy)]
pub(crate) struct Lottery(u64);

impl Lottery {
    pub fn new(key: Key) -> Self {
        Self(key.rng().word())
    }

    #[inline(always)]
    pub fn wins(self, edge: Edge, draw: usize, rate: Rate) -> bool {
        u32::from((mix(edge.0 ^ self.0) >> (16 * draw)) as u16) < rate.0
    }
}
