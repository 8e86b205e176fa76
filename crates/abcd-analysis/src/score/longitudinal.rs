//! One AMI over all pairs of a vertex and a step. Each snapshot's truth and clustering go in, one after the other.
//!
//! Only the contingency table is kept, so the memory follows the different pairs of a community and a label.

use std::collections::{BTreeMap, HashMap};

use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer};
use abcd_engine::Runner;
use abcd_io::Error;
use abcd_read::ids::NONE;

use super::information::{Histogram, Sizes};
use super::side::Side;
use super::{Clustering, Outliers, Truth, cells};
use crate::edges::failure;

/// A community or a cluster, through all the steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Group {
    /// A community's lasting number, or a label's place among all that the detector has used.
    Numbered(usize),
    /// The vertices in no cluster, where they count as one.
    Unclustered,
    /// This vertex, in the steps in which it counts as a group of one.
    Alone(u32),
}

/// What a detector's clusterings of a changing graph add up to.
#[derive(Default)]
pub struct Longitudinal {
    /// The place of each label, by its spelling.
    labels: HashMap<String, usize>,
    /// How often a vertex was in each community and cluster at once.
    cells: HashMap<[Group; 2], u64>,
    snapshots: usize,
}

impl Longitudinal {
    /// Adds a snapshot, whose communities have their lasting numbers. A clustering that is no partition is passed over.
    ///
    /// # Errors
    /// [`Error::Refused`] if the clustering cannot be of this graph's vertices.
    pub fn add(&mut self, truth: &Truth, found: &Clustering, observer: &dyn Observer) -> Result<(), Error> {
        let Some(partitions) = truth.partitions_with(found.clone())? else { return Ok(()) };
        let mut clusters: Vec<Group> = found.0.label_names().map(|name| self.group_of_label(name)).collect();
        // Where the vertices in no cluster count as one, that has the next number.
        clusters.push(Group::Unclustered);
        let [communities, found] = &partitions.sides;

        let sides = [Side::of_partial_cover(communities), Side::of_partial_cover(found)];
        let listed = |cells: &mut dyn Iterator<Item = cells::Cell>| cells.collect::<Vec<_>>();
        let buckets = cells::summarise(&sides[0], &sides[1], &Runner::new(observer), listed).map_err(failure)?;
        for cell in buckets.into_iter().flatten().filter(|cell| !cell.labels.contains(&NONE)) {
            let [community, cluster] = cell.labels.map(|label| label as usize);
            *self.cells.entry([Group::Numbered(community), clusters[cluster]]).or_default() += u64::from(cell.count);
        }
        self.add_lone_vertices([communities, found], &clusters, partitions.outliers);
        self.snapshots += 1;
        Ok(())
    }

    /// The number of snapshots that count so far.
    pub fn snapshots(&self) -> usize {
        self.snapshots
    }

    /// The AMI of the snapshots so far.
    pub fn ami(&self, observer: &dyn Observer) -> Result<f64, Error> {
        let cells = histogram(self.cells.values().copied());
        let sizes = Sizes { truth: self.sizes_of_side(0), found: self.sizes_of_side(1), cells };
        let [ami, _] = sizes.ami_and_nmi(&Runner::new(observer)).map_err(failure)?;
        Ok(ami)
    }

    fn group_of_label(&mut self, name: String) -> Group {
        let next = self.labels.len();
        Group::Numbered(*self.labels.entry(name).or_insert(next))
    }

    /// Counts the vertices that are in no group on some side.
    fn add_lone_vertices(&mut self, [truth, found]: [&Communities; 2], clusters: &[Group], outliers: Outliers) {
        for ((&community, &cluster), vertex) in truth.labels().iter().zip(found.labels()).zip(0..) {
            let groups = match [community, cluster] {
                [NONE, _] if outliers == Outliers::Ignore => continue,
                [NONE, NONE] => [Group::Alone(vertex); 2],
                [NONE, _] => [Group::Alone(vertex), clusters[cluster as usize]],
                [_, NONE] => [Group::Numbered(community as usize), Group::Alone(vertex)],
                _ => continue,
            };
            *self.cells.entry(groups).or_default() += 1;
        }
    }

    fn sizes_of_side(&self, side: usize) -> Histogram {
        let mut sizes = HashMap::<Group, u64>::new();
        for (groups, count) in &self.cells {
            *sizes.entry(groups[side]).or_default() += count;
        }
        histogram(sizes.into_values())
    }
}

fn histogram(sizes: impl Iterator<Item = u64>) -> Histogram {
    let mut counts = BTreeMap::<u64, u64>::new();
    for size in sizes {
        *counts.entry(size).or_default() += 1;
    }
    counts.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const VERTICES: usize = 12;

    fn truth(labels: &[u32]) -> Truth<'static> {
        let communities = Communities::of_partition(labels.to_vec(), 5);
        Truth::of_arrays(communities, &[], None, abcd_read::network::Direction::Dropped)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn it_is_the_ami_of_the_snapshots_laid_end_to_end(
            steps in prop::collection::vec(prop::collection::vec((0u32..5, 0u32..9), VERTICES), 1..5),
        ) {
            let mut longitudinal = Longitudinal::default();
            for step in &steps {
                let (communities, labels): (Vec<u32>, Vec<u32>) = step.iter().copied().unzip();
                longitudinal.add(&truth(&communities), &Clustering::from_labels(labels), &()).unwrap();
            }
            let (communities, labels): (Vec<u32>, Vec<u32>) = steps.concat().into_iter().unzip();
            let whole = truth(&communities).score(Clustering::from_labels(labels), &()).unwrap();
            prop_assert_eq!(Some(longitudinal.ami(&()).unwrap()), whole.ami);
        }
    }

    #[test]
    fn a_cover_does_not_count() {
        let mut longitudinal = Longitudinal::default();
        longitudinal.add(&truth(&[0, 0, 1]), &Clustering::from_sets([[0, 1], [1, 2]]), &()).unwrap();
        assert_eq!(longitudinal.snapshots(), 0);
    }
}
