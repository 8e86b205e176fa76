//! The memory that `connected` and `exact_mixing` take. It follows from the edges that their busiest round samples, and
//! the switchings that it proposes. The figures are measured, and rounded.

mod joining;
mod mixing;
mod outline;

use outline::Outline;

use super::crowding::Class;
use crate::params::Parameters;

/// What is kept for each vertex in each of its communities.
const BYTES_PER_NODE: f64 = 14.0;
/// What a switching's changes take once it is made.
const KEPT_BYTES_PER_SWITCHING: f64 = 40.0;

/// Connecting samples a partition's communities in at most so many waves, each of at least so many vertices.
pub(crate) const MOST_WAVES: u64 = 4;
pub(crate) const LEAST_WAVE: u64 = if cfg!(test) { 20 } else { 1 << 17 };

/// What one round of finishing holds at once.
#[derive(Clone, Copy, Debug, Default)]
struct Round {
    /// The sampled edges.
    edges: f64,
    /// A sampled edge has an entry for each community that looks at it.
    entries: f64,
    /// The entries of the community that has the most. A thread unpacks all of them together.
    most_entries: f64,
    switchings: f64,
}

impl Round {
    /// `costs` has the bytes for one of each count.
    fn bytes(self, costs: Self, threads: f64) -> f64 {
        let unpacked = (threads * self.most_entries).min(self.entries);
        costs.edges * self.edges
            + costs.entries * self.entries
            + costs.most_entries * unpacked
            + costs.switchings * self.switchings
    }
}

/// The bytes beside the graph's own. `sizes` has each size, with the share of all vertices in communities of that size.
pub(super) fn bytes(parameters: &Parameters, degrees: &[Class], sizes: &[Class], threads: f64) -> f64 {
    if !parameters.connected && !parameters.exact_mixing {
        return 0.0;
    }
    let outline = Outline::new(parameters, degrees, sizes);
    let mut most = 0.0f64;
    let mut kept = 0.0;
    if parameters.connected {
        let mut within = joining::of_communities(&outline);
        if outline.depth <= 1.0 {
            // The share of all edges that are sampled stands for that of the vertices which have all theirs sampled.
            let whole = f64::from(parameters.vertices) * 2.0 * within.edges
                / parameters.degrees.volume(parameters.vertices).max(1.0);
            let wave = LEAST_WAVE.max(u64::from(parameters.vertices) / MOST_WAVES) as f64;
            let waves = (whole / wave).clamp(1.0, MOST_WAVES as f64);
            within.entries /= waves;
            within.edges = within.edges.min(within.entries);
        }
        kept = KEPT_BYTES_PER_SWITCHING * within.switchings;
        let between = joining::of_graph(&outline, degrees);
        most = within.bytes(joining::COSTS, threads).max(kept + between.bytes(joining::COSTS, threads));
    }
    if parameters.exact_mixing {
        most = most.max(kept + mixing::round(parameters, &outline).bytes(mixing::COSTS, threads));
    }
    BYTES_PER_NODE * f64::from(parameters.vertices) * outline.depth + most
}
