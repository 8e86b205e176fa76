//! The measures in which an outlier is in no group: precision and recall of the outliers, and F*wo of Ryan DeWolfe, Paweł
//! Prałat and François Théberge ("A Pragmatic Method for Comparing Clusterings with Overlaps and Outliers").

use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use rayon::prelude::*;

use super::jaccard::Means;

/// The vertices in no group of the truth, of the clustering, and of both.
pub(super) struct Ungrouped {
    vertices: u32,
    sides: [u32; 2],
    both: u32,
}

impl Ungrouped {
    pub fn new(truth: &Communities, found: &Communities) -> Self {
        let vertices = truth.vertex_count();
        let sides = [truth.unlisted(), found.unlisted()];
        let is_in_neither = |&vertex: &u32| truth.of(vertex).is_empty() && found.of(vertex).is_empty();
        let both = if sides.contains(&0) { 0 } else { (0..vertices).into_par_iter().filter(is_in_neither).count() };
        Self { vertices, sides, both: both as u32 }
    }

    pub fn is_empty(&self) -> bool {
        self.sides == [0, 0]
    }

    pub fn precision(&self) -> Option<f64> {
        self.share_of(self.sides[1])
    }

    pub fn recall(&self) -> Option<f64> {
        self.share_of(self.sides[0])
    }

    /// From the means of the groups' best matches.
    pub fn fstar(&self, means: [Means; 2]) -> f64 {
        let jaccard = self.share_of(self.sides[0] - self.both + self.sides[1]).unwrap_or(0.0);
        let [truth, found] = [0, 1].map(|side| {
            let share = f64::from(self.sides[side]) / f64::from(self.vertices.max(1));
            share * jaccard + (1.0 - share) * means[side].jaccard
        });
        truth.midpoint(found)
    }

    fn share_of(&self, count: u32) -> Option<f64> {
        (count > 0).then(|| f64::from(self.both) / f64::from(count))
    }
}
