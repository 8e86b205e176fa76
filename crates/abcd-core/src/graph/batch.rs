//! Rows in batches, which lets their readers work without a branch on each row's length.

use abcd_base::buffers::expand;
use abcd_base::cuts::between;

/// The rows of consecutive vertices, end to end.
#[derive(Clone, Copy, Debug)]
pub struct RowBatch<'a> {
    /// The vertex of the first row.
    pub first: u32,
    /// Row i is `targets[bounds[i]..bounds[i + 1]]`.
    pub bounds: &'a [u32],
    /// The neighbours, ascending in each row.
    pub targets: &'a [u32],
}

impl<'a> RowBatch<'a> {
    /// A batch ends at this many rows, or once it has this many targets. So it stays in the cache.
    pub const ROWS: usize = if cfg!(test) { 7 } else { 256 };
    /// See [`ROWS`](Self::ROWS).
    pub const TARGETS: usize = if cfg!(test) { 40 } else { 2048 };

    /// Each vertex with its row.
    pub fn rows(self) -> impl Iterator<Item = (u32, &'a [u32])> {
        (0..self.bounds.len() - 1).map(move |row| (self.first + row as u32, &self.targets[between(self.bounds, row)]))
    }

    /// The vertex whose row each target is in.
    #[inline(always)]
    pub fn sources(self, buffer: &mut Vec<u32>) -> &[u32] {
        let lengths = self.bounds.windows(2).map(|bounds| bounds[1] - bounds[0]);
        expand::<_, 16>(buffer, self.targets.len(), (self.first..).zip(lengths))
    }
}
