//! McDaid, Greene and Hurley's overlapping NMI ("Normalized Mutual Information to evaluate overlapping community finding
//! algorithms").
//!
//! Each cluster is a variable that is true of its members. It is matched with the cluster of the other side that tells most
//! about it, among those that it meets and is not the near complement of. All quantities here are in nats, times n.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_core::internal::CommunitiesInternals as _;
use abcd_engine::{Result, Runner};
use abcd_read::ids::NONE;
use abcd_system::memory::Words;
use rayon::prelude::*;

use super::cells::{self, Cell};
use super::jaccard::{Means, Overlaps, Sums};
use super::side::Side;
use super::{Scores, deep, units};

/// The counts whose terms are tabled.
const TABLED: u32 = 1 << 12;
/// Covers are deep if their vertices have more pairs of labels than this for each label. Those would not fit in memory.
const PAIRS_PER_LABEL: u64 = 2;

/// The scores, and the means of each side's best matches.
pub(super) fn compare(truth: &Side, found: &Side, runner: &Runner) -> Result<(Scores, [Means; 2])> {
    let matches = Matches::new([truth, found])?;
    let pairs_of = |vertex| truth.clusters.of(vertex).len() as u64 * found.clusters.of(vertex).len() as u64;
    let pairs: u64 = (0..truth.vertices()).map(pairs_of).sum();
    let labels = (truth.clusters.labels().len() + found.clusters.labels().len()) as u64;
    if pairs > PAIRS_PER_LABEL * labels {
        deep::find_matches([truth, found], pairs, &matches, runner)?;
    } else {
        let offer_all = |cells: &mut dyn Iterator<Item = Cell>| {
            // In a cover every cluster has a label of its own.
            let loners = &mut Loners::default();
            for cell in cells {
                matches.offer(cell, loners);
            }
        };
        cells::summarise_covers([truth, found], pairs, runner, offer_all)?;
    }
    let onmi = Some(matches.onmi(&[]));
    let scores =
        Scores { vertices: truth.vertices().into(), clusters: found.cluster_count(), onmi, ..Scores::default() };
    Ok((scores, matches.means(&[])))
}

/// What some cells tell of the clusters of one that go by the label `NONE`.
#[derive(Clone, Copy, Default)]
pub(super) struct Loners {
    /// In units.
    information: u128,
    overlaps: [Sums; 2],
}

/// What each cluster's best match tells about it.
pub(super) struct Matches<'a> {
    sides: [&'a Side<'a>; 2],
    /// The bits of floats from 0 up, which sort as the floats do.
    best: [Words; 2],
    terms: Vec<f64>,
    vertices: u32,
    pub overlaps: Overlaps<'a>,
}

impl<'a> Matches<'a> {
    pub fn new(sides: [&'a Side<'a>; 2]) -> Result<Self> {
        let vertices = sides[0].vertices();
        let best = [Words::zeroed(sides[0].label_count())?, Words::zeroed(sides[1].label_count())?];
        let terms = (0..=vertices.min(TABLED)).map(|count| term(count, vertices)).collect();
        Ok(Self { sides, best, terms, vertices, overlaps: Overlaps::new(sides)? })
    }

    #[inline]
    fn term(&self, count: u32) -> f64 {
        self.terms.get(count as usize).copied().unwrap_or_else(|| term(count, self.vertices))
    }

    fn entropy(&self, size: u32) -> f64 {
        self.term(size) + self.term(self.vertices - size)
    }

    /// The mutual information of two clusters, or 0 if one tells of the other by being unlike it.
    #[inline]
    pub fn information(&self, sizes: [u32; 2], shared: u32) -> f64 {
        let only = sizes.map(|size| size - shared);
        let either = shared + only[0] + only[1];
        let differing = self.term(only[0]) + self.term(only[1]);
        // The term of the vertices in neither is at most the number of the others. So most cells need no logarithm.
        if self.term(shared) + f64::from(either) < differing {
            return 0.0;
        }
        let agreeing = self.term(shared) + self.term(self.vertices - either);
        if agreeing < differing {
            0.0
        } else {
            (self.entropy(sizes[0]) + self.entropy(sizes[1]) - (agreeing + differing)).max(0.0)
        }
    }

    /// Offers each of a cell's clusters the other as its match.
    #[inline]
    pub fn offer(&self, cell: Cell, loners: &mut Loners) {
        let unlabelled = cell.labels.iter().filter(|&&label| label == NONE).count() as u128;
        let sizes = [0, 1].map(|side| self.sides[side].size(cell.labels[side]));
        self.overlaps.offer(cell, sizes, &mut loners.overlaps);
        let information = self.information(sizes, if unlabelled > 0 { 1 } else { cell.count });
        if information == 0.0 {
            return;
        }
        for (best, label) in self.best.iter().zip(cell.labels).filter(|&(_, label)| label != NONE) {
            best[label as usize].fetch_max(information.to_bits(), Relaxed);
        }
        loners.information += unlabelled * u128::from(cell.count) * units(information);
    }

    /// Sets what the best match tells about a cluster of one of the sides.
    pub fn settle(&self, side: usize, label: u32, information: f64) {
        self.best[side][label as usize].store(information.to_bits(), Relaxed);
    }

    /// The means of each side's best matches, once every cell has been offered.
    pub fn means(&self, loners: &[Loners]) -> [Means; 2] {
        [0, 1].map(|side| self.overlaps.means(side, loners.iter().map(|loners| loners.overlaps[side]).sum()))
    }

    /// The score, once every cell has been offered.
    pub fn onmi(&self, loners: &[Loners]) -> f64 {
        let loners: u128 = loners.iter().map(|loners| loners.information).sum();
        let told = |best: &AtomicU64| {
            Some(best.load(Relaxed)).filter(|&bits| bits > 0).map_or(0, |bits| units(f64::from_bits(bits)))
        };
        let told: u128 =
            self.best.iter().map(|best| best.par_iter().with_min_len(1 << 14).map(told).sum::<u128>()).sum();
        let entropy = |side: &Side| {
            side.histogram.iter().map(|&(size, count)| u128::from(count) * units(self.entropy(size))).sum::<u128>()
        };
        match entropy(self.sides[0]).max(entropy(self.sides[1])) {
            0 => 1.0,
            entropy => ((told + loners) as f64 / (2 * entropy) as f64).min(1.0),
        }
    }
}

/// k ln(n/k).
fn term(count: u32, vertices: u32) -> f64 {
    if count == 0 { 0.0 } else { f64::from(count) * libm::log1p(f64::from(vertices - count) / f64::from(count)) }
}
