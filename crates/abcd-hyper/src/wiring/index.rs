//! Each bucket's edges in bins of a few, by their hash. So an edge can be looked up, and a repeated one shows.

use abcd_base::cuts::between;
use abcd_base::edge::hyperedge_hash;
use abcd_engine::{Result, Runner, result};

use super::Buckets;
use super::deal::{Dealt, SavedDealt};
use crate::edge::{repeats, with_size};
use crate::plan::Plan;

/// The mean number of edges in a bin.
const EDGES_PER_BIN: usize = 4;

result! {
    /// The edges of one bucket.
    pub(crate) struct Indexed as SavedIndexed {
        /// The sum of their hashes.
        pub fingerprint: u64,
        /// The buckets' terms add up to the number of edges that have no majority community.
        pub noisy: u64,
        pub members: [u32],
        /// The bounds of each bin, in edges.
        bins: [u32],
        /// The edges that have a vertex twice, or equal an earlier one. A multigraph lists none.
        pub bad: [u32],
    }
}

impl Indexed<'_> {
    /// The first edge with these members, whose address has this offset.
    pub fn find(&self, members: &[u32], offset: u32) -> Option<usize> {
        let mut edges = between(self.bins, bin(offset, self.bins.len() - 1));
        edges.find(|edge| self.members[edge * members.len()..][..members.len()] == *members)
    }
}

#[inline(always)]
fn bin(offset: u32, bins: usize) -> usize {
    ((u64::from(offset) * bins as u64) >> 32) as usize
}

#[derive(Default)]
struct Buffers {
    /// Each edge's bin, and one bit of 32 that its hash picks.
    keys: Vec<[u32; 2]>,
    /// Each bin's next free place, and the bits of its edges so far.
    cursors: Vec<[u32; 2]>,
    bins: Vec<u32>,
    members: Vec<u32>,
    /// The bin and the place of each edge that may be bad.
    suspects: Vec<[u32; 2]>,
    bad: Vec<u32>,
}

pub(super) fn index(
    plan: &Plan,
    runner: &Runner,
    buckets: &Buckets,
    dealt: &[SavedDealt],
) -> Result<Vec<SavedIndexed>> {
    let dealt: Vec<Dealt> = dealt.iter().map(SavedDealt::get).collect();
    runner.stage("index", buckets.sizes().len(), |bucket, buffers: &mut Buffers, sink| {
        let size = buckets.sizes()[bucket];
        let arrived: Vec<&[u32]> = dealt.iter().map(|source| source.of(bucket)).collect();
        let fingerprint = with_size(
            size,
            #[inline(always)]
            |size| {
                let fingerprint = buffers.count(buckets, &arrived, size);
                buffers.place(&arrived, size);
                if !plan.parameters.multigraph() {
                    buffers.find_bad(size);
                }
                fingerprint
            },
        );
        let noisy = if bucket == 0 { dealt.iter().map(|source| source.noisy).sum() } else { 0 };
        let Buffers { members, bins, bad, .. } = buffers;
        Indexed { fingerprint, noisy, members, bins, bad }.save(sink)
    })
}

impl Buffers {
    /// Finds each edge's key and each bin's bounds. Returns the fingerprint.
    #[inline(always)]
    fn count(&mut self, buckets: &Buckets, arrived: &[&[u32]], size: usize) -> u64 {
        let edges = arrived.iter().map(|members| members.len()).sum::<usize>() / size;
        let bins = edges / EDGES_PER_BIN + 1;
        let mut fingerprint = 0u64;
        self.keys.clear();
        for members in arrived {
            self.keys.extend(members.chunks_exact(size).map(|members| {
                let hash = hyperedge_hash(members);
                fingerprint = fingerprint.wrapping_add(hash);
                [bin(buckets.address(size, hash).offset, bins) as u32, 1 << (hash % 32)]
            }));
        }
        self.bins.clear();
        self.bins.resize(bins + 1, 0);
        for &[bin, _] in &self.keys {
            self.bins[bin as usize + 1] += 1;
        }
        self.cursors.clear();
        for bin in 0..bins {
            self.cursors.push([self.bins[bin], 0]);
            self.bins[bin + 1] += self.bins[bin];
        }
        fingerprint
    }

    /// Puts the edges in their bins. An edge can equal an earlier one only if its bit is set already.
    #[inline(always)]
    fn place(&mut self, arrived: &[&[u32]], size: usize) {
        self.members.resize(self.keys.len() * size, 0);
        self.suspects.resize(self.keys.len(), [0; 2]);
        self.bad.clear();
        let mut suspects = 0;
        let mut keys = self.keys.iter();
        for members in arrived {
            for (members, &[bin, bit]) in members.chunks_exact(size).zip(&mut keys) {
                let [place, bits] = self.cursors[bin as usize];
                self.cursors[bin as usize] = [place + 1, bits | bit];
                self.members[place as usize * size..][..size].copy_from_slice(members);
                self.suspects[suspects] = [bin, place];
                suspects += usize::from((bits & bit != 0) | (repeats(members) > 0));
            }
        }
        self.suspects.truncate(suspects);
    }

    #[inline(always)]
    fn find_bad(&mut self, size: usize) {
        let edge = |place: u32| &self.members[place as usize * size..][..size];
        for &[bin, place] in &self.suspects {
            if repeats(edge(place)) > 0 || (self.bins[bin as usize]..place).any(|earlier| edge(earlier) == edge(place))
            {
                self.bad.push(place);
            }
        }
    }
}
