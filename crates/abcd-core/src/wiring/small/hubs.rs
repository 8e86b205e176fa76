//! A row of bits for each vertex that is an end of many collisions.
//!
//! A collision keeps its ends through all its tries, and they are nearly always hubs. So a few rows answer most lookups.

use abcd_base::buffers::zeroed;

use super::{BitRow, ByVertex, Pair, ROW_WORDS, ends};

/// Filling the rows does not pay with more edges than this for each collision.
const EDGES_PER_COLLISION: usize = if cfg!(test) { 4 } else { 24 };
/// A vertex's row does not pay with more words than this for each of its collisions.
const WORDS_PER_COLLISION: usize = 64;

#[derive(Default)]
pub(super) struct Buffers {
    starts: ByVertex,
    words: Vec<u64>,
    /// Each candidate's count of collisions above its number.
    candidates: Vec<u64>,
}

/// A row has a bit for each neighbour, and one for the hub itself.
pub(super) struct Hubs<'a> {
    /// Where each vertex's row starts. All other vertices share the row at 0, which is never read.
    starts: &'a [u32; 1 << 16],
    words: &'a mut [u64],
}

impl<'a> Hubs<'a> {
    /// The rows for the graph of these edges, if they are worth their cost. They take at most a word for each edge.
    #[inline(always)]
    pub fn new(buffers: &'a mut Buffers, size: usize, edges: &[Pair], collisions: &[Pair]) -> Option<Self> {
        if EDGES_PER_COLLISION * collisions.len() < edges.len() {
            return None;
        }
        let Buffers { starts, words, candidates } = buffers;
        let stride = size.div_ceil(64);
        let starts = starts.get();
        starts[..size].fill(0);
        for (low, high) in collisions.iter().copied().map(ends) {
            starts[low] += 1;
            starts[high] += 1;
        }
        candidates.clear();
        let counts =
            starts[..size].iter().zip(0u64..).filter(|&(&count, _)| count as usize * WORDS_PER_COLLISION > stride);
        candidates.extend(counts.map(|(&count, vertex)| u64::from(count) << 16 | vertex));
        let most = if cfg!(test) { size / 4 } else { (edges.len() + collisions.len()) / stride };
        if candidates.len() > most {
            candidates.select_nth_unstable_by(most, |a, b| b.cmp(a));
            candidates.truncate(most);
        }

        starts[..size].fill(0);
        let words = zeroed(words, (1 + candidates.len()) * stride + ROW_WORDS);
        for (hub, row) in candidates.iter().map(|&candidate| usize::from(candidate as u16)).zip(1..) {
            starts[hub] = (row * stride) as u32;
            words[row * stride + hub / 64] = 1 << (hub % 64);
        }
        let mut hubs = Self { starts, words };
        for &edge in edges {
            hubs.toggle(edge);
        }
        Some(hubs)
    }

    #[inline(always)]
    pub fn row(&self, vertex: usize) -> Option<&BitRow> {
        let start = self.starts[usize::from(vertex as u16)] as usize;
        self.words[start..].first_chunk().filter(|_| start > 0)
    }

    /// Adds or removes an edge, and tells whether any row holds its bit.
    #[inline(always)]
    pub fn toggle(&mut self, pair: Pair) -> bool {
        let (low, high) = ends(pair);
        let starts = [self.starts[low] as usize, self.starts[high] as usize];
        self.words[starts[0] + high / 64] ^= 1 << (high % 64);
        self.words[starts[1] + low / 64] ^= 1 << (low % 64);
        starts[0] | starts[1] > 0
    }
}
