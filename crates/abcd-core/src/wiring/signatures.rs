//! A word for each vertex of a cover, which tells of most edges that their ends share no community.
//!
//! It takes one cache miss to read, where a vertex's list takes two.

use abcd_base::edge::{Edge, GOLDEN};
use abcd_base::vector::{self, prefetch};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::Rows;
use crate::assign::Cover;
use crate::communities::CommunitiesInternals as _;

const VERTICES_PER_ITEM: usize = if cfg!(test) { 50 } else { 1 << 16 };
const BATCH: usize = if cfg!(test) { 20 } else { 1 << 13 };
/// How many edges ahead the cache is asked for a far end.
const AHEAD: usize = 48;

/// Each of a vertex's communities sets one bit in each half of its word.
pub(super) struct Signatures<'a> {
    cover: &'a Cover,
    words: Vec<u32>,
}

impl<'a> Signatures<'a> {
    pub fn new(cover: &'a Cover) -> Self {
        let bounds = cover.bounds();
        let labels = cover.places.labels();
        let mut words = zeroed(bounds.len() - 1);
        let items = words.chunks_mut(VERTICES_PER_ITEM).zip((0..).step_by(VERTICES_PER_ITEM));
        spread(items, |(words, first)| sign(words, &bounds[first..=first + words.len()], labels));
        Self { cover, words }
    }

    /// The edges whose ends have no community in common.
    pub fn count_crossing(&self, rows: Rows) -> u64 {
        let mut crossing = 0;
        rows.for_each_batch(BATCH, |edges| crossing += self.count_among(edges));
        crossing
    }

    /// The edges are used up.
    fn count_among(&self, edges: &mut [Edge]) -> u64 {
        let mut doubtful = 0;
        for place in 0..edges.len() {
            if let Some(later) = edges.get(place + AHEAD) {
                prefetch(&self.words[later.high() as usize]);
            }
            let edge = edges[place];
            let common = self.words[edge.low() as usize] & self.words[edge.high() as usize];
            edges[doubtful] = edge;
            doubtful += usize::from((common >> 16 != 0) & (common & 0xffff != 0));
        }
        let also_crossing = vector::widest(
            #[inline(always)]
            || self.cover.count_crossing(&edges[..doubtful]),
        );
        (edges.len() - doubtful) as u64 + also_crossing
    }
}

/// Fills the words of the vertices whose lists have these bounds, without a branch on each list's length.
fn sign(words: &mut [u32], bounds: &[u32], labels: &[u32]) {
    let labels = &labels[bounds[0] as usize..bounds[words.len()] as usize];
    // Every vertex has a community, so each list starts at a place of its own.
    let mut starts_list = vec![false; labels.len() + 1];
    for bound in &bounds[1..] {
        starts_list[(bound - bounds[0]) as usize] = true;
    }
    let mut vertex = 0;
    let mut word = 0;
    for (&label, starts_list) in labels.iter().zip(starts_list) {
        let hash = u64::from(label).wrapping_mul(GOLDEN) >> 56;
        let earlier = std::hint::select_unpredictable(starts_list, 0, word);
        word = earlier | 1 << (hash % 16) | 1 << (16 + hash / 16);
        vertex += usize::from(starts_list);
        words[vertex] = word;
    }
}
