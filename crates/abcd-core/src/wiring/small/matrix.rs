//! A community's edges as one bit for each pair. It serves small or dense communities, where lookups are many.

use abcd_base::buffers::front;

use super::{BitRow, EdgeSet, Pair, ROW_WORDS, ends};

/// It is symmetric, and its diagonal is set. Between communities every bit is clear.
pub(super) struct Matrix<'a> {
    words: &'a mut [u64],
    size: usize,
    /// The words in a row.
    stride: usize,
}

impl<'a> Matrix<'a> {
    pub fn open(buffer: &'a mut Vec<u64>, size: usize) -> Self {
        let stride = size.div_ceil(64);
        let words = front(buffer, size * stride + ROW_WORDS);
        for vertex in 0..size {
            words[vertex * stride + vertex / 64] = 1 << (vertex % 64);
        }
        Self { words, size, stride }
    }

    /// Adds the pairs, moves the loops and repeats among them to the back, and returns how many come before those.
    #[inline(always)]
    pub fn admit(&mut self, pairs: &mut [Pair], rejects: &mut Vec<Pair>) -> usize {
        let mut kept = 0;
        let rejects = front(rejects, pairs.len());
        let words = &mut *self.words;
        let stride = self.stride;
        for index in 0..pairs.len() {
            let pair = pairs[index];
            let (low, high) = ends(pairs[index]);
            let old = words[low * stride + high / 64];
            words[low * stride + high / 64] = old | 1 << (high % 64);
            words[high * stride + low / 64] |= 1 << (low % 64);
            pairs[kept] = pair;
            rejects[index - kept] = pair;
            kept += (!old >> (high % 64) & 1) as usize;
        }
        for (pair, reject) in pairs[kept..].iter_mut().zip(rejects) {
            *pair = *reject;
        }
        kept
    }

    /// Clears the matrix, which holds exactly `edges`.
    pub fn close(self, edges: &[Pair]) {
        if self.size * self.stride <= 16 * edges.len() {
            return self.words[..self.size * self.stride].fill(0);
        }
        for (low, high) in (0..self.size).map(|vertex| (vertex, vertex)).chain(edges.iter().copied().map(ends)) {
            self.words[low * self.stride + high / 64] = 0;
            self.words[high * self.stride + low / 64] = 0;
        }
    }
}

impl EdgeSet for Matrix<'_> {
    const IS_LARGE: bool = false;

    #[inline(always)]
    fn row(&self, vertex: usize) -> Option<&BitRow> {
        Some(self.words[vertex * self.stride..].first_chunk().expect("a row's room follows the last"))
    }

    #[inline(always)]
    fn is_taken(&self, a: usize, b: usize) -> bool {
        self.words[a * self.stride + b / 64] >> (b % 64) & 1 == 1
    }

    #[inline(always)]
    fn toggle(&mut self, pair: Pair) {
        let (low, high) = ends(pair);
        self.words[low * self.stride + high / 64] ^= 1 << (high % 64);
        self.words[high * self.stride + low / 64] ^= 1 << (low % 64);
    }
}
