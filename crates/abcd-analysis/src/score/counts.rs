//! One row of a sparse table, while it is counted.

/// A count for each key. Going through them, or clearing them, costs only as much as were used.
#[derive(Default)]
pub(super) struct Counts {
    counts: Vec<u32>,
    /// The first `len` are the keys that were used. There is room for one more than all, so adding needs no branch.
    used: Vec<u32>,
    len: usize,
}

impl Counts {
    pub fn reset(&mut self, keys: usize) {
        for &key in &self.used[..self.len] {
            self.counts[key as usize] = 0;
        }
        self.len = 0;
        self.counts.resize(keys, 0);
        self.used.resize(keys + 1, 0);
    }

    #[inline]
    pub fn add(&mut self, key: u32, amount: u32) {
        let count = &mut self.counts[key as usize];
        self.used[self.len] = key;
        self.len += usize::from(*count == 0 && amount > 0);
        *count += amount;
    }

    pub fn get(&self, key: u32) -> u32 {
        self.counts[key as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.used[..self.len].iter().map(|&key| (key, self.get(key)))
    }
}
