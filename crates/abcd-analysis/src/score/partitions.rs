//! The measures of two partitions.

use std::collections::BTreeMap;

use abcd_base::edge::WordMap;
use abcd_engine::{Result, Runner};
use abcd_read::ids::NONE;

use super::covers::{Loners, Matches};
use super::information::Sizes;
use super::jaccard::Means;
use super::side::Side;
use super::{Scores, adjusted_rand, cells};

/// The scores, and the means of each side's best matches.
pub(super) fn compare(truth: &Side, found: &Side, runner: &Runner) -> Result<(Scores, [Means; 2])> {
    let vertices = truth.vertices();
    let matches = Matches::new([truth, found])?;
    let buckets = cells::summarise(truth, found, runner, |cells| {
        let mut counts = WordMap::<u32, u64>::default();
        let mut loners = Loners::default();
        for cell in cells {
            matches.offer(cell, &mut loners);
            // A cell of one adds nothing to any sum.
            if cell.count > 1 && !cell.labels.contains(&NONE) {
                *counts.entry(cell.count).or_default() += 1;
            }
        }
        (counts, loners)
    })?;
    let mut cells = BTreeMap::<u32, u64>::new();
    for (&size, count) in buckets.iter().flat_map(|(counts, _)| counts) {
        *cells.entry(size).or_default() += count;
    }
    let loners: Vec<Loners> = buckets.iter().map(|&(_, loners)| loners).collect();
    let cells: Vec<(u32, u64)> = cells.into_iter().collect();

    let both = pairs(&cells);
    let together = [truth, found].map(|side| pairs(&side.histogram));
    let are_equal = together == [both; 2];
    let share = |of: u64| if are_equal { Some(1.0) } else { (of > 0).then(|| both as f64 / of as f64) };
    let widened = |histogram: &[(u32, u64)]| histogram.iter().map(|&(size, count)| (size.into(), count)).collect();
    let sizes = Sizes { truth: widened(&truth.histogram), found: widened(&found.histogram), cells: widened(&cells) };
    let [ami, nmi] = sizes.ami_and_nmi(runner)?;
    let ari = Some(adjusted_rand(pairs(&[(vertices, 1)]), together, both));
    let scores = Scores {
        vertices: vertices.into(),
        clusters: found.cluster_count(),
        ami: Some(ami),
        nmi: Some(nmi),
        ari,
        omega: ari,
        pair_precision: share(together[1]),
        pair_recall: share(together[0]),
        onmi: Some(if are_equal { 1.0 } else { matches.onmi(&loners) }),
        ..Scores::default()
    };
    Ok((scores, matches.means(&loners)))
}

fn pairs(histogram: &[(u32, u64)]) -> u64 {
    histogram.iter().map(|&(size, count)| u64::from(size) * u64::from(size.saturating_sub(1)) / 2 * count).sum()
}
