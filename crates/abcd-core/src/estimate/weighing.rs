//! The memory that finding the weights takes.

use crate::params::{Parameters, ParametersInternals as _};

/// What it cannot do without. Of that, 12 bytes stay.
pub(crate) const WEIGHING_BYTES_PER_VERTEX: u64 = 40;
/// The part of that which is taken once the method for a kind has been chosen.
pub(crate) const SOLVING_BYTES_PER_VERTEX: u64 = 24;
/// What it also takes if there is room: lists of neighbours, and the buffers of a thread that solves one group.
pub(crate) const LISTED_BYTES_PER_EDGE: u64 = 8;
const LISTED_BYTES_PER_VERTEX: u64 = 4;
pub(crate) const GROUP_BYTES_PER_MEMBER: u64 = 32;

/// The bytes beside the graph's own. Both are 0 without weights.
#[derive(Default)]
pub(super) struct WeighingMemory {
    pub least: f64,
    /// What it takes beyond that, to be quicker.
    pub optional: f64,
}

impl WeighingMemory {
    /// `largest_share` is the largest community's share of the vertices.
    pub fn new(parameters: &Parameters, inside: f64, crossing: f64, largest_share: f64, threads: f64) -> Self {
        if parameters.weighting.is_none() {
            return Self::default();
        }
        let vertices = f64::from(parameters.vertices);
        let listed_share = if parameters.cover_depth().is_some() { 1.0 } else { (threads * largest_share).min(1.0) };
        let listed = crossing.max(listed_share * inside);
        Self {
            least: WEIGHING_BYTES_PER_VERTEX as f64 * vertices,
            optional: LISTED_BYTES_PER_EDGE as f64 * listed + LISTED_BYTES_PER_VERTEX as f64 * vertices,
        }
    }
}
