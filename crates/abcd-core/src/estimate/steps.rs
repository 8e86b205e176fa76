//! The memory that a changing graph's steps take, as measured.

use crate::params::Parameters;

/// What copying the graph into a timeline takes at its peak.
const COPYING_BYTES_PER_EDGE: f64 = 12.0;
/// What a timeline keeps.
const KEPT_BYTES_PER_EDGE: f64 = 8.2;
const KEPT_BYTES_PER_VERTEX: f64 = 38.0;
const BYTES_PER_REMOVED_EDGE: f64 = 80.0;
/// What a snapshot takes while it is stored as a graph.
const STORED_BYTES_PER_EDGE: f64 = 4.0;
const STORED_BYTES_PER_VERTEX: f64 = 12.0;
/// A vertex that moves loses its inside edges, and half as many make room for it. So 1% of the vertices remove 3% of those.
const REMOVED_PER_MOVED: f64 = 3.0;

/// The peak bytes of the steps, or 0 without any. `graph` is what the first graph holds in memory.
pub(super) fn bytes(parameters: &Parameters, graph: f64, edges: f64, inside: f64, communities: f64) -> f64 {
    if parameters.steps().is_none() {
        return 0.0;
    }
    let events = [parameters.splits(), parameters.merges(), parameters.births(), parameters.deaths()];
    let events: f64 = events.into_iter().flatten().sum();
    let moved = parameters.moves().unwrap_or(0.0) + events / communities.max(1.0);
    let removed = (REMOVED_PER_MOVED * moved).min(1.0) * inside + parameters.churn().unwrap_or(0.0) * edges;
    let step = BYTES_PER_REMOVED_EDGE * removed;
    let vertices = f64::from(parameters.vertices);
    let kept = KEPT_BYTES_PER_EDGE * edges + KEPT_BYTES_PER_VERTEX * vertices;
    let stored = match parameters.snapshot() {
        Some(_) => STORED_BYTES_PER_EDGE * edges + STORED_BYTES_PER_VERTEX * vertices,
        None => 0.0,
    };
    // A snapshot frees the first graph, but the pipeline keeps most of that memory for later stages.
    graph + (COPYING_BYTES_PER_EDGE * edges).max(kept + step.max(stored))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_and_snapshots_are_counted_in_memory_and_out_of_core() {
        let plain = Parameters::builder().vertices(10_000_000).avg_degree(25.0).max_degree(500);
        let slow = plain.clone().steps(5).moves(0.0001);
        let [plain, slow, fast, snapshot] = [plain, slow.clone(), slow.clone().churn(0.5), slow.snapshot(5)]
            .map(|builder| builder.build().unwrap().estimate());
        assert!((17 * slow.edges..21 * slow.edges).contains(&slow.memory), "{slow:?}");
        assert!(slow.least_memory > plain.least_memory + 11 * slow.edges);
        assert!(fast.memory > slow.memory + 35 * slow.edges);
        assert!((slow.memory + 3 * slow.edges..25 * slow.edges).contains(&snapshot.memory), "{snapshot:?}");
    }
}
