//! The communities of each of a graph's vertices.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::cuts::between;
use abcd_system::memory::with_capacity;
use rayon::prelude::*;

const ENTRIES_PER_TASK: usize = if cfg!(test) { 3 } else { 1 << 16 };
/// The label of a vertex that has none.
const NONE: u32 = u32::MAX;

/// Each vertex's communities: one in a partition, and one or more in a cover.
///
/// Vertices and communities are numbered from 0. The outliers share a number that is no community's, and have no other.
///
/// ```
/// use abcd_core::{Communities, Parameters};
///
/// // Two communities that share vertices 15 to 24, and two outliers.
/// let cover = Communities::from_lists((0..42).map(|vertex| match vertex {
///     0..15 => vec![7],
///     15..25 => vec![7, 9],
///     25..40 => vec![9],
///     _ => vec![],
/// }));
/// let graph = Parameters::builder().degrees(vec![4.0; 42]).communities(cover).seed(1).build()?.generate()?;
///
/// let planted = graph.to_communities();
/// assert_eq!((planted.numbers().len(), planted.outlier_count()), (2, 2));
/// assert_eq!(planted.of(20).len(), 2);
/// assert!(planted.is_outlier(41));
/// # Ok::<(), abcd_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Communities {
    /// Each vertex's number, or [`NONE`]. In a cover, each vertex's ascending list, end to end.
    pub(crate) labels: Vec<u32>,
    /// In a cover, where each vertex's list starts, and then where the last ends.
    pub(crate) bounds: Option<Vec<u32>>,
    /// Every label is below this.
    pub(crate) count: u32,
    /// Whether number 0 is kept for the outliers, of which there may be none.
    pub(crate) has_outlier_slot: bool,
}

impl Communities {
    /// A partition, from each vertex's label. `u32::MAX` marks an outlier. The numbers follow the labels' order.
    pub fn from_labels(labels: impl IntoIterator<Item = u32>) -> Self {
        Self::from_lists(labels.into_iter().map(|label| [label]))
    }

    /// Communities from each vertex's labels, in any order. A vertex with none is an outlier.
    ///
    /// # Panics
    /// If there are 2³² labels or more in all.
    pub fn from_lists<List: IntoIterator<Item = u32>>(lists: impl IntoIterator<Item = List>) -> Self {
        let mut bounds = vec![0];
        let mut labels = Vec::new();
        let mut own = Vec::new();
        for list in lists {
            own.extend(list.into_iter().filter(|&label| label != NONE));
            own.sort_unstable();
            own.dedup();
            if own.is_empty() {
                own.push(NONE);
            }
            labels.append(&mut own);
            bounds.push(u32::try_from(labels.len()).expect("fewer than 2³² labels"));
        }
        let mut distinct = labels.clone();
        distinct.par_sort_unstable();
        distinct.dedup();
        let has_outliers = distinct.last() == Some(&NONE);
        labels.par_iter_mut().for_each(|label| {
            let rank = distinct.partition_point(|other| other < label) as u32;
            *label = if *label == NONE { 0 } else { rank + u32::from(has_outliers) };
        });
        Self::of_lists(bounds, labels, distinct.len() as u32).with_outlier_slot(has_outliers)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        match &self.bounds {
            Some(bounds) => bounds.len().saturating_sub(1) as u32,
            None => self.labels.len() as u32,
        }
    }

    /// Whether a vertex is in several communities.
    pub fn is_cover(&self) -> bool {
        self.bounds.is_some()
    }

    /// A vertex's communities, ascending. An outlier has only the [outliers' number](Self::outlier_number).
    ///
    /// # Panics
    /// If there is no such vertex.
    #[inline(always)]
    pub fn of(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        match &self.bounds {
            Some(bounds) => &self.labels[between(bounds, vertex)],
            None => &self.labels[vertex..vertex + usize::from(self.labels[vertex] != NONE)],
        }
    }

    /// The communities' numbers, without the outliers'.
    pub fn numbers(&self) -> Range<u32> {
        u32::from(self.has_outlier_slot)..self.count
    }

    /// The number that is kept for the outliers. A graph with overlap keeps one even if it has none.
    #[inline]
    pub fn outlier_number(&self) -> Option<u32> {
        self.has_outlier_slot.then_some(0)
    }

    /// Whether a vertex is an outlier. It panics as [`of`](Self::of) does.
    #[inline]
    pub fn is_outlier(&self, vertex: u32) -> bool {
        self.of(vertex) == [0] && self.has_outlier_slot
    }

    /// The number of outliers.
    pub fn outlier_count(&self) -> u32 {
        let Some(number) = self.outlier_number() else { return 0 };
        self.labels.par_iter().with_min_len(ENTRIES_PER_TASK).filter(|&&label| label == number).count() as u32
    }

    /// The size at each number, the outliers' included.
    pub fn sizes(&self) -> Vec<u32> {
        let count = self.count as usize;
        let threads = rayon::current_num_threads();
        // Threads would fight over a few counters. Many counters, one set for each thread would not fit.
        if count * threads > self.labels.len() / 4 {
            let mut sizes = with_capacity(count);
            sizes.resize_with(count, AtomicU32::default);
            let labels = self.labels.par_iter().with_min_len(ENTRIES_PER_TASK).filter(|&&label| label != NONE);
            labels.for_each(|&label| _ = sizes[label as usize].fetch_add(1, Relaxed));
            return sizes.into_iter().map(AtomicU32::into_inner).collect();
        }
        let count_in = |labels: &[u32]| {
            let mut sizes = vec![0; count + 1];
            for &label in labels {
                sizes[(label as usize).min(count)] += 1;
            }
            sizes.truncate(count);
            sizes
        };
        let add = |mut sizes: Vec<u32>, more: Vec<u32>| {
            for (size, more) in sizes.iter_mut().zip(more) {
                *size += more;
            }
            sizes
        };
        self.labels
            .par_chunks(self.labels.len().div_ceil(threads).max(1))
            .map(count_in)
            .reduce_with(add)
            .unwrap_or_default()
    }
}

/// The arrays behind the communities, for abcd's other crates. Nothing is checked.
pub trait CommunitiesInternals: Sized {
    /// The number of vertices that are not even among the outliers. Only a detector's result has any.
    fn unlisted(&self) -> u32;

    /// The communities of these vertices, which are numbered anew in this order.
    fn of_vertices(&self, vertices: impl Iterator<Item = u32>) -> Self;

    /// Communities that hold these vertices' lists, each rewritten by `list`. The new labels are below `count`, and none is the outliers'.
    fn rewritten(
        &self,
        vertices: impl Iterator<Item = u32>,
        count: u32,
        list: impl FnMut(&[u32], &mut Vec<u32>),
    ) -> Self;

    /// A partition from each vertex's label, which is below `count`, or `u32::MAX` if it has none.
    fn of_partition(labels: Vec<u32>, count: u32) -> Self;

    /// Vertex v has the ascending labels from `bounds[v]` to `bounds[v + 1]`.
    fn of_cover(bounds: Vec<u32>, labels: Vec<u32>, count: u32) -> Self;

    /// A cover from each vertex's ascending labels, or a partition if every vertex has one label.
    fn of_lists(bounds: Vec<u32>, labels: Vec<u32>, count: u32) -> Self;

    /// Sets whether number 0 is the outliers'.
    #[must_use]
    fn with_outlier_slot(self, has_outlier_slot: bool) -> Self;

    /// A copy with the outliers in no community.
    #[must_use]
    fn with_outliers_unlisted(&self) -> Self;

    /// Every vertex's labels, end to end.
    fn labels(&self) -> &[u32];

    /// In a cover, where each vertex's labels start, and then where the last end.
    fn bounds(&self) -> Option<&[u32]>;

    /// Every label is below this.
    fn label_count(&self) -> u32;

    /// The bounds and the labels.
    fn into_arrays(self) -> (Option<Vec<u32>>, Vec<u32>);
}

impl CommunitiesInternals for Communities {
    fn unlisted(&self) -> u32 {
        match &self.bounds {
            Some(bounds) => bounds.par_windows(2).filter(|bounds| bounds[0] == bounds[1]).count() as u32,
            None => {
                self.labels.par_iter().with_min_len(ENTRIES_PER_TASK).filter(|&&label| label == NONE).count() as u32
            }
        }
    }

    fn of_vertices(&self, vertices: impl Iterator<Item = u32>) -> Self {
        if self.bounds.is_some() {
            return self
                .rewritten(vertices, self.count, |own, list| list.extend(own))
                .with_outlier_slot(self.has_outlier_slot);
        }
        Self { labels: vertices.map(|vertex| self.labels[vertex as usize]).collect(), bounds: None, ..*self }
    }

    fn rewritten(
        &self,
        vertices: impl Iterator<Item = u32>,
        count: u32,
        mut list: impl FnMut(&[u32], &mut Vec<u32>),
    ) -> Self {
        let mut bounds = vec![0];
        let mut labels = Vec::new();
        for vertex in vertices {
            let start = labels.len();
            list(self.of(vertex), &mut labels);
            labels[start..].sort_unstable();
            bounds.push(labels.len() as u32);
        }
        if bounds.windows(2).any(|bounds| bounds[1] - bounds[0] > 1) {
            return Self::of_cover(bounds, labels, count);
        }
        let single = |bounds: &[u32]| if bounds[0] < bounds[1] { labels[bounds[0] as usize] } else { NONE };
        Self::of_partition(bounds.windows(2).map(single).collect(), count)
    }

    fn of_partition(labels: Vec<u32>, count: u32) -> Self {
        Self { labels, bounds: None, count, has_outlier_slot: false }
    }

    fn of_cover(bounds: Vec<u32>, labels: Vec<u32>, count: u32) -> Self {
        Self { labels, bounds: Some(bounds), count, has_outlier_slot: false }
    }

    fn of_lists(bounds: Vec<u32>, labels: Vec<u32>, count: u32) -> Self {
        if bounds.iter().zip(0..).all(|(&bound, vertex)| bound == vertex) {
            Self::of_partition(labels, count)
        } else {
            Self::of_cover(bounds, labels, count)
        }
    }

    fn with_outlier_slot(self, has_outlier_slot: bool) -> Self {
        Self { has_outlier_slot, ..self }
    }

    fn with_outliers_unlisted(&self) -> Self {
        self.rewritten(0..self.vertex_count(), self.count, |own, list| {
            list.extend(own.iter().filter(|&&number| Some(number) != self.outlier_number()));
        })
    }

    #[inline]
    fn labels(&self) -> &[u32] {
        &self.labels
    }

    #[inline]
    fn bounds(&self) -> Option<&[u32]> {
        self.bounds.as_deref()
    }

    #[inline]
    fn label_count(&self) -> u32 {
        self.count
    }

    fn into_arrays(self) -> (Option<Vec<u32>>, Vec<u32>) {
        (self.bounds, self.labels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parameters;

    #[test]
    fn any_labels_are_numbered_in_their_order_after_the_outliers() {
        let partition = Communities::from_labels([4_000_000_000, 5, 5]);
        assert_eq!((partition.labels(), partition.outlier_number()), (&[1, 0, 0][..], None));
        assert!(!partition.is_cover() && !partition.is_outlier(1));

        let cover = Communities::from_lists([vec![9, 3, 9], vec![], vec![3], vec![NONE]]);
        assert_eq!([0, 1, 2, 3].map(|vertex| cover.of(vertex)), [&[1, 2][..], &[0], &[1], &[0]]);
        assert_eq!((cover.numbers(), cover.outlier_count(), cover.sizes()), (1..3, 2, vec![2, 2, 1]));
        assert_eq!(Communities::from_labels([]), Communities::default());
    }

    #[test]
    fn a_graph_keeps_the_communities_of_another() {
        let builder = || Parameters::builder().vertices(2_000).seed(1);
        for builder in [builder(), builder().outliers(20), builder().overlap(1.5), builder().overlap(1.5).outliers(20)]
        {
            let first = builder.build().unwrap().generate().unwrap();
            let again = Parameters::builder().degrees(first.degrees(0..2_000)).communities(first.to_communities());
            let second = again.seed(2).build().unwrap().generate().unwrap();
            assert_eq!(second.parameters().outliers(), first.parameters().outliers());
            assert_eq!(second.to_communities(), first.to_communities());
        }
    }
}
