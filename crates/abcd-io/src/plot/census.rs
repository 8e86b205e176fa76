//! What a plot needs from a check's pass: about 20 bytes a community, and a small matrix for each thread.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::distribution::Histogram;

/// The most rows that the density matrix has.
pub(super) const BANDS: usize = 48;

#[derive(Default)]
pub(crate) struct Census {
    pub(super) sizes: Vec<u32>,
    /// Each community's row of the matrix. Neighbours in the order of sizes share one.
    pub(super) bands: Vec<u8>,
    pub(super) volumes: Vec<u64>,
    pub(super) degrees: Histogram,
    inside: Vec<AtomicU64>,
    between: Vec<Mutex<Vec<u64>>>,
}

impl Census {
    pub fn new(sizes: &[u32]) -> Self {
        // A band closes before it passes this. Any two in a row hold more, which bounds their number.
        let width = sizes.iter().map(|&size| u64::from(size)).sum::<u64>().div_ceil(BANDS as u64 / 2 - 1);
        let (mut band, mut filled) = (0, 0);
        let place = |(index, &size): (usize, &u32)| {
            // The first community stands alone, because it may be the outliers.
            if index == 1 || index > 0 && (sizes.len() <= BANDS || filled + u64::from(size) > width) {
                (band, filled) = ((band + 1).min(BANDS as u8 - 1), 0);
            }
            filled += u64::from(size);
            band
        };
        Self {
            sizes: sizes.to_vec(),
            bands: sizes.iter().enumerate().map(place).collect(),
            volumes: vec![0; sizes.len()],
            degrees: Histogram::default(),
            inside: sizes.iter().map(|_| AtomicU64::new(0)).collect(),
            between: (0..rayon::current_num_threads()).map(|_| Mutex::new(vec![0; BANDS * BANDS])).collect(),
        }
    }

    /// Counts edges, each given as the communities of its ends.
    pub fn add_edges(&self, edges: impl Iterator<Item = [u32; 2]>) {
        let own = &self.between[rayon::current_thread_index().unwrap_or(0) % self.between.len()];
        let mut between = own.lock().unwrap_or_else(PoisonError::into_inner);
        // Sorted edges stay in one community for a while, so one atomic update serves many.
        let (mut current, mut run) = (0, 0);
        let flush = |community: usize, run| (run > 0).then(|| self.inside[community].fetch_add(run, Relaxed));
        for [a, b] in edges.map(|ends| ends.map(|community| community as usize)) {
            if a != b {
                between[usize::from(self.bands[a]) * BANDS + usize::from(self.bands[b])] += 1;
            } else if a == current {
                run += 1;
            } else {
                flush(current, run);
                (current, run) = (a, 1);
            }
        }
        flush(current, run);
    }

    pub fn add_vertex(&mut self, community: u32, degree: u32) {
        self.volumes[community as usize] += u64::from(degree);
        self.degrees.add(degree);
    }

    pub(super) fn inside(&self, community: usize) -> u64 {
        self.inside[community].load(Relaxed)
    }

    /// The edges that join different communities, one in each of these bands.
    pub(super) fn between(&self, a: usize, b: usize) -> u64 {
        let count = |matrix: &Mutex<Vec<u64>>| {
            let matrix = matrix.lock().unwrap_or_else(PoisonError::into_inner);
            matrix[a * BANDS + b] + if a == b { 0 } else { matrix[b * BANDS + a] }
        };
        self.between.iter().map(count).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_are_counted_inside_and_between() {
        let census = Census::new(&[5, 4, 3]);
        census.add_edges([[1, 1], [1, 0], [1, 1], [0, 0], [0, 1], [2, 0], [1, 1]].into_iter());
        assert_eq!([0, 1, 2].map(|community| census.inside(community)), [1, 3, 0]);
        assert_eq!([census.between(0, 1), census.between(0, 2), census.between(1, 2)], [2, 1, 0]);
    }
}
