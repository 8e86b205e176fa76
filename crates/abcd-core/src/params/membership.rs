//! Communities that are given for each vertex, in place of their sizes and a random assignment.

use std::cmp::Reverse;

use abcd_base::cuts::between;
use abcd_base::random::{Key, Purpose};

use super::{Builder, InsideDegrees, Order};
use crate::communities::Communities;
use crate::error::{Result, refuse};
use crate::params::BuilderInternals as _;

impl Communities {
    /// Communities that hold labels as a user gave them. Only [`resolve`](Self::resolve) may read them, and it counts them.
    pub(super) fn unresolved(labels: Vec<u32>) -> Self {
        Self { labels, ..Self::default() }
    }

    /// Takes the membership out of `asked`, and leaves the sizes that it implies, by ascending label.
    ///
    /// Any order but the input's is applied here, to the degrees and inside degrees too. So a run's own files give the run again.
    pub(super) fn resolve(asked: &mut Builder, seed: u64) -> Result<Option<Self>> {
        let Some(mut given) = asked.membership.take() else { return Ok(None) };
        given.validate(asked)?;
        if asked.outlier_count() == 0 {
            asked.outliers = Some(given.outlier_count().into());
        }
        let (labels, sizes) = given.rank_labels();
        let outliers = asked.outlier_count();
        if outliers > 0 && sizes[0] != outliers {
            refuse!(
                "outliers",
                "is {outliers}, but the lowest label of `membership`, which marks them, has {} vertices",
                sizes[0]
            );
        }
        if outliers > 0
            && given.bounds.is_some()
            && (0..given.vertex_count()).any(|vertex| matches!(given.of(vertex), [0, _, ..]))
        {
            refuse!(
                "outliers",
                "is {outliers}, but a vertex with the lowest label of `membership` is in a community too"
            );
        }
        let first = usize::from(outliers > 0);
        if let Some(values) =
            asked.community_xi.as_ref().filter(|values| !(sizes.len() - first..=sizes.len()).contains(&values.len()))
        {
            refuse!(
                "community_xi",
                "has {} values and `membership` has {} communities; give one for each, by ascending label",
                values.len(),
                sizes.len() - first
            );
        }

        let mut by_size: Vec<usize> = (first..sizes.len()).collect();
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
        let mut numbers = vec![0; sizes.len()];
        // A cover keeps number 0 for the outliers even if it has none.
        given.has_outlier_slot = outliers > 0 || given.is_cover();
        given.count = by_size.len() as u32 + u32::from(given.has_outlier_slot);
        asked.names.labels = (0..first).chain(by_size.iter().copied()).map(|rank| labels[rank]).collect();
        asked.names.has_outliers = outliers > 0;
        for (label, number) in by_size.into_iter().zip(given.numbers()) {
            numbers[label] = number;
        }
        for label in &mut given.labels {
            *label = numbers[*label as usize];
        }
        for bounds in given.bounds.iter().flat_map(|bounds| bounds.windows(2)) {
            given.labels[between(bounds, 0)].sort_unstable();
        }
        asked.sizes = Some(sizes);
        InsideDegrees::validate(asked, &given)?;
        Ok(Some(given.reordered(asked, seed)))
    }

    fn validate(&self, asked: &Builder) -> Result<()> {
        if let Some(degrees) = asked.degrees.as_ref().filter(|degrees| degrees.len() != self.vertex_count() as usize) {
            refuse!(
                "membership",
                "has {} vertices, and `degrees` has {}; they must match",
                self.vertex_count(),
                degrees.len()
            );
        }
        Ok(())
    }

    /// Numbers the labels from 0 in their order, and returns each one as it was, and its number of vertices.
    fn rank_labels(&mut self) -> (Vec<u32>, Vec<u64>) {
        let greatest = self.labels.iter().copied().max().unwrap_or(0) as usize;
        if greatest > 2 * self.labels.len() {
            let mut distinct = self.labels.clone();
            distinct.sort_unstable();
            distinct.dedup();
            for label in &mut self.labels {
                *label = distinct.partition_point(|other| other < label) as u32;
            }
            return (distinct, self.rank_labels().1);
        }
        let mut sizes = vec![0u64; greatest + 1];
        for &label in &self.labels {
            sizes[label as usize] += 1;
        }
        let mut ranks: Vec<u32> = sizes.iter().map(|&size| u32::from(size > 0)).collect();
        abcd_base::cuts::counts_to_starts(&mut ranks);
        for label in &mut self.labels {
            *label = ranks[*label as usize];
        }
        (0..).zip(sizes).filter(|&(_, size)| size > 0).unzip()
    }

    fn reordered(self, asked: &mut Builder, seed: u64) -> Self {
        let (Some(order @ (Order::Degree | Order::Random | Order::Community)), Some(degrees)) =
            (asked.order.take(), &mut asked.degrees)
        else {
            return self;
        };
        let mut vertices: Vec<u32> = (0..degrees.len() as u32).collect();
        if order == Order::Random {
            Key::new(seed).of(Purpose::Order).rng().shuffle(&mut vertices);
        } else {
            let community = |vertex: u32| if order == Order::Community { self.labels[vertex as usize] } else { 0 };
            vertices.sort_by_key(|&vertex| (community(vertex), Reverse(degrees[vertex as usize].abs().to_bits())));
        }
        *degrees = vertices.iter().map(|&vertex| degrees[vertex as usize]).collect();
        if let Some(inside_degrees) = &mut asked.inside_degrees {
            *inside_degrees = vertices.iter().map(|&vertex| inside_degrees[vertex as usize]).collect();
        }
        let lengths = vertices.iter().map(|&vertex| self.of(vertex).len() as u32);
        let bounds = self.bounds.is_some().then(|| abcd_base::cuts::Cuts::from_lengths(lengths).bounds().to_vec());
        Self { labels: vertices.iter().flat_map(|&vertex| self.of(vertex)).copied().collect(), bounds, ..self }
    }
}
