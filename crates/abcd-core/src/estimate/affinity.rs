//! What an affinity or given inside degrees add to a graph's memory.

use crate::params::{Parameters, ParametersInternals as _};

/// The dealt stubs twice, or once beside the routed edges.
const BYTES_PER_EDGE: f64 = 16.0;
/// The members by community, until their stubs are dealt.
const BYTES_PER_VERTEX: f64 = 8.0;
/// A link's two sides, and what counting it takes beside those.
const BYTES_PER_LINK: f64 = 24.0;
const COUNTING_BYTES_PER_LINK: f64 = 24.0;
/// A community's name, pool and section, and its sums while the weights are scaled.
const BYTES_PER_COMMUNITY: f64 = 224.0;
/// What a thread takes for each background stub of its task: the places, the movable edges and their set.
const BUFFER_BYTES_PER_STUB: f64 = 36.0;

/// The bytes that a steered background adds. Each is 0 for a graph without one.
#[derive(Default)]
pub(super) struct AffinityMemory {
    /// What the parameters hold.
    pub given: f64,
    /// The results at their peak, in place of the background's shuffled stubs and rows.
    pub results: f64,
    /// What the one task that counts the links takes.
    pub counting: f64,
    /// What each thread takes.
    pub thread: f64,
}

impl AffinityMemory {
    /// `edges` are the background's, and `task_share` is one task's share of all the work.
    pub fn new(parameters: &Parameters, communities: f64, giant_share: f64, edges: f64, task_share: f64) -> Self {
        if !parameters.steers_background() {
            return Self::default();
        }
        let rows = parameters.affinity().unwrap_or_default();
        let inside_degrees = parameters.inside_degrees().unwrap_or_default();
        let tasks = 1.0 / task_share;
        let (pools, pairs) =
            if parameters.has_affinity() { (communities, rows.len() as f64) } else { (tasks, tasks * tasks / 2.0) };
        // A giant's link is cut into one for each of its portions.
        let cut_share = giant_share + f64::from(parameters.outliers) / f64::from(parameters.vertices);
        let links = pairs + (cut_share * tasks * (pools + tasks)).min(2.0 * cut_share * edges);
        Self {
            given: (size_of_val(rows) + size_of_val(inside_degrees)) as f64,
            results: BYTES_PER_EDGE * edges
                + BYTES_PER_VERTEX * f64::from(parameters.vertices)
                + BYTES_PER_LINK * links,
            counting: COUNTING_BYTES_PER_LINK * links + BYTES_PER_COMMUNITY * communities,
            thread: BUFFER_BYTES_PER_STUB * 2.0 * edges * task_share,
        }
    }
}
