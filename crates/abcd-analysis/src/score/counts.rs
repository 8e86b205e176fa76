//! One row of a sparse table, while it is counted.

/// A count for each key. Going through them, or clearing them, costs only as much as were used.
#[derive(Default)]
pub(super) struct Counts {
    counts: Vec<u32>,
    used: Vec<u32>,
}

impl Counts {
    pub fn reset(&mut self, keys: usize) {
        for key in self.used.drain(..) {
            self.counts[key as usize] = 0;
        }
        self.counts.resize(keys, 0);
    }

    #[inline]
    pub fn add(&mut self, key: u32, amount: u32) {
        let count = &mut self.counts[key as usize];
        if *count == 0 {
            self.used.push(key);
        }
        *count += amount;
    }

    pub fn get(&self, key: u32) -> u32 {
        self.counts[key as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.used.iter().map(|&key| (key, self.get(key)))
    }
}
