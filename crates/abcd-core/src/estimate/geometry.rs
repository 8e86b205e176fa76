//! What a clustering coefficient adds to a graph's memory.

use super::crowding::Class;
use crate::params::Parameters;
use crate::tuning::{MOST_COUNTED_EDGES, SAMPLED_NEIGHBOURS, SAMPLED_WEDGES};

/// The assignment, which every trial starts from.
const KEPT_BYTES_PER_VERTEX: f64 = 12.0;
/// What a giant's ring takes while it is wired: its arcs, and then its edges twice while they are sorted.
const RING_BYTES_PER_MEMBER: f64 = 36.0;
const RING_BYTES_PER_EDGE: f64 = 16.0;
/// What counting all triangles takes.
const COUNTING_BYTES_PER_EDGE: f64 = 20.0;
const COUNTING_BYTES_PER_VERTEX: f64 = 40.0;
/// What a sample keeps of every vertex.
const THINNING_BYTES_PER_VERTEX: f64 = 2.0;

/// What measuring the coefficient of such a graph takes.
pub(crate) fn measuring_bytes(vertices: f64, edges: f64) -> f64 {
    if edges <= MOST_COUNTED_EDGES as f64 {
        return COUNTING_BYTES_PER_EDGE * edges + COUNTING_BYTES_PER_VERTEX * vertices;
    }
    // The neighbours and their pairs are sorted, which takes a second copy.
    16.0 * (SAMPLED_NEIGHBOURS.min(2.0 * edges) + SAMPLED_WEDGES) + THINNING_BYTES_PER_VERTEX * vertices
}

/// The bytes that geometry adds. Each is 0 for a graph without it.
#[derive(Default)]
pub(super) struct GeometryMemory {
    /// From the assignment until the last trial ends.
    pub kept: f64,
    /// While one of the largest giants is put on its ring.
    pub ring: f64,
    /// While a trial's coefficient is measured.
    pub measuring: f64,
}

impl GeometryMemory {
    /// `giants` has their sizes, and `inside` is the number of edges within communities.
    pub fn new(parameters: &Parameters, giants: impl Iterator<Item = Class>, inside: f64) -> Self {
        if parameters.clustering_coefficient().is_none() {
            return Self::default();
        }
        let vertices = f64::from(parameters.vertices);
        let edges = parameters.degrees.volume(parameters.vertices) / 2.0;
        let largest = giants.map(|(size, _)| size).fold(0.0, f64::max);
        let measuring = measuring_bytes(vertices, edges);
        let ring = largest * (RING_BYTES_PER_MEMBER + RING_BYTES_PER_EDGE * inside / vertices);
        Self { kept: KEPT_BYTES_PER_VERTEX * vertices, ring, measuring }
    }
}
