//! The memory that collisions and dense communities take. The figures are measured, and rounded.

use super::crowding::{Crowding, GraphToWire};
use crate::params::{Model, Parameters};
use crate::tuning::DENSE_PAIRS_PER_STUB;

/// What a sharded graph keeps of each collision: the pair itself, and its share of the patch.
const KEPT_BYTES: f64 = 24.0;
/// What its repair takes for each collision, and for each edge and vertex once it is long enough to load them.
const COLLISION_BYTES: f64 = 72.0;
const LOADED_BYTES: f64 = 16.0;
const EDGES_PER_COLLISION_TO_LOAD: f64 = 48.0;
/// Switchings give way to trails at about this many edges for each collision. Trails take this much for each edge.
const EDGES_PER_COLLISION_FOR_TRAILS: f64 = 6.0;
const TRAIL_BYTES: f64 = 32.0;
/// The buffers for each edge of a community that one task wires, as a sorted list and as a matrix.
const SORTED_BYTES: f64 = 32.0;
const MATRIX_BYTES: f64 = 20.0;

/// The memory that the repairs take, in bytes.
#[derive(Default)]
pub(super) struct RepairMemory {
    /// What stays from the giants' repairs.
    pub kept: f64,
    /// What the threads take together, while they wire small communities, and while they repair giants.
    pub small: f64,
    pub giants: f64,
    pub background: f64,
    /// The most that any one task cannot do without.
    pub least_task: f64,
    /// The most that one of the tasks that run side by side cannot do without.
    pub least_parallel_task: f64,
}

impl RepairMemory {
    /// `largest_small` is the volume above which a sparse community is a giant.
    pub fn new(parameters: &Parameters, crowding: &Crowding, largest_small: f64, threads: f64) -> Self {
        let simple = |crowd: GraphToWire| GraphToWire {
            collisions: if parameters.multigraph { 0.0 } else { crowd.collisions },
            ..crowd
        };
        let mut repairs = Self::default();
        let mut idle = [threads; 2];
        for &(crowd, count) in &crowding.communities {
            let crowd = simple(crowd);
            let is_dense = !parameters.multigraph && crowd.vertices.powi(2) <= DENSE_PAIRS_PER_STUB * 2.0 * crowd.edges;
            let is_giant =
                crowd.vertices > parameters.tuning.small_size.into() || !is_dense && 2.0 * crowd.edges > largest_small;
            // A class may be expected to have less than one community. One that is unlikely hardly counts.
            let running = idle[usize::from(is_giant)].min(count);
            idle[usize::from(is_giant)] -= running;
            let has_trails = parameters.model == Model::Configuration
                && !is_dense
                && crowd.collisions * EDGES_PER_COLLISION_FOR_TRAILS > crowd.edges;
            let trails = if has_trails { TRAIL_BYTES * crowd.edges } else { 0.0 };
            let least = if is_giant {
                repairs.kept += count * KEPT_BYTES * crowd.collisions;
                repairs.giants += running * sharded(crowd).max(trails + KEPT_BYTES * crowd.collisions);
                COLLISION_BYTES * crowd.collisions
            } else {
                let buffers = crowd.edges * if is_dense { MATRIX_BYTES } else { SORTED_BYTES };
                repairs.small += running * (buffers + trails);
                MATRIX_BYTES * crowd.edges
            };
            repairs.least_parallel_task = repairs.least_parallel_task.max(count.min(1.0) * least);
        }
        let background = simple(crowding.background);
        repairs.background = KEPT_BYTES * background.collisions + sharded(background);
        repairs.least_task = repairs.least_parallel_task.max(COLLISION_BYTES * background.collisions);
        repairs
    }
}

fn sharded(crowd: GraphToWire) -> f64 {
    let loads = crowd.collisions * EDGES_PER_COLLISION_TO_LOAD > crowd.edges + crowd.vertices;
    COLLISION_BYTES * crowd.collisions + if loads { LOADED_BYTES * (crowd.edges + crowd.vertices) } else { 0.0 }
}
