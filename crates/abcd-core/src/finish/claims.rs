//! Proposals that touch the same edge. Only the first of them may be made.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::{Edge, mix};
use abcd_system::spread::spread;
use rayon::prelude::*;

use super::draft::PROPOSALS_PER_ITEM;
use super::switching::Switching;

/// The marks for each proposal. With so many, few edges share one by chance.
const MARKS_PER_PROPOSAL: usize = 48;
/// A mark is two bits of a word: whether an edge has hit it, and whether a second has.
const MARKS_PER_WORD: usize = 32;

/// Whether each proposal touches an edge that one of a lower rank touches too. A rank's low half is its place.
///
/// Few do. So the edges are first hashed to marks, and only those that share a mark are sorted.
pub(super) fn losers(proposals: &[Switching], rank: impl Fn(u32) -> u64 + Sync) -> Vec<bool> {
    let count = (MARKS_PER_PROPOSAL * proposals.len()).div_ceil(MARKS_PER_WORD);
    let words: Vec<AtomicU64> = abcd_system::memory::zeroed::<u64>(count).into_iter().map(AtomicU64::new).collect();
    let mark_of = |edge: Edge| {
        let hash = mix(edge.0);
        let word = (u128::from(hash) * count as u128) >> 64;
        (&words[word as usize], 1u64 << (2 * (hash as usize % MARKS_PER_WORD)))
    };
    spread(proposals.chunks(PROPOSALS_PER_ITEM), |own| {
        let marks: Vec<_> = own.iter().flat_map(Switching::touched).map(mark_of).collect();
        let hit = |(word, once): (&AtomicU64, u64)| {
            if word.fetch_or(once, Relaxed) & once != 0 {
                word.fetch_or(once << 1, Relaxed);
            }
        };
        crate::kinds::looking_ahead(&marks, |(word, _)| abcd_base::vector::prefetch(word), hit);
    });
    let suspects = spread(proposals.chunks(PROPOSALS_PER_ITEM).enumerate(), |(item, own)| {
        let mut suspects = Vec::new();
        for (switching, place) in own.iter().zip((item * PROPOSALS_PER_ITEM) as u32..) {
            for edge in switching.touched() {
                let (word, once) = mark_of(edge);
                if word.load(Relaxed) & once << 1 != 0 {
                    suspects.push((edge, rank(place)));
                }
            }
        }
        suspects
    });
    let mut suspects = suspects.concat();
    suspects.par_sort_unstable();
    let mut is_lost = vec![false; proposals.len()];
    for claims in suspects.chunk_by(|a, b| a.0 == b.0) {
        for &(_, loser) in &claims[1..] {
            is_lost[loser as u32 as usize] = true;
        }
    }
    is_lost
}
