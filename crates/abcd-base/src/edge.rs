//! An edge as one word, and its hash.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use bytemuck::{Pod, Zeroable};

use crate::vector;

/// The smaller end above the larger, so that words sort as the output does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Edge(pub u64);

impl Edge {
    #[inline]
    pub fn new(a: u32, b: u32) -> Self {
        Self(u64::from(a.min(b)) << 32 | u64::from(a.max(b)))
    }

    /// The ends in this order. A directed graph has the source in place of the smaller end.
    #[inline]
    pub fn arc(source: u32, target: u32) -> Self {
        Self(u64::from(source) << 32 | u64::from(target))
    }

    #[inline]
    pub fn low(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn high(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn ends(self) -> [u32; 2] {
        [self.low(), self.high()]
    }

    #[inline]
    pub fn is_loop(self) -> bool {
        self.low() == self.high()
    }
}

/// 2⁶⁴ over the golden ratio: SplitMix64's step.
pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64's output function.
#[inline(always)]
pub fn mix(x: u64) -> u64 {
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// The hash of the edge from `u` to `v`, with `u <= v`. A graph's fingerprint is the wrapping sum over its edges.
#[inline(always)]
pub fn edge_hash(u: u32, v: u32) -> u64 {
    mix(u64::from(u) << 32 | u64::from(v))
}

/// The hash of a hypergraph's edge with these ascending vertices. Its fingerprint is the wrapping sum over its edges.
#[inline(always)]
pub fn hyperedge_hash(members: &[u32]) -> u64 {
    mix(members
        .iter()
        .fold(0, |hash: u64, &vertex| (hash.rotate_left(32) ^ (u64::from(vertex) + 1)).wrapping_mul(GOLDEN)))
}

/// The fingerprint of the edges from `lows[i]` to `highs[i]`.
pub fn fingerprint(lows: &[u32], highs: &[u32]) -> u64 {
    vector::widest(
        #[inline(always)]
        || lows.iter().zip(highs).fold(0u64, |sum, (&u, &v)| sum.wrapping_add(edge_hash(u, v))),
    )
}

/// The fingerprint of these edges.
pub fn fingerprint_of(edges: &[Edge]) -> u64 {
    vector::widest(
        #[inline(always)]
        || edges.iter().fold(0u64, |sum, edge| sum.wrapping_add(edge_hash(edge.low(), edge.high()))),
    )
}

/// The sorted edges whose smaller end is among `ids`.
#[inline]
pub fn from_vertices<'a>(edges: &'a [Edge], ids: &std::ops::Range<u32>) -> &'a [Edge] {
    let [start, end] = [ids.start, ids.end].map(|bound| edges.partition_point(|edge| edge.low() < bound));
    &edges[start..end]
}

/// Sorts on all the threads of the current pool.
pub fn sort(edges: &mut [Edge]) {
    crate::sort::sort(bytemuck::cast_slice_mut(edges));
}

/// A map from one-word keys. Its order must never decide anything.
pub type WordMap<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

#[derive(Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0 ^ word);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
