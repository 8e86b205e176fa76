//! What a hypergraph is expected to take.

use super::crowding::classes;
use super::{BASE_BYTES, BYTES_PER_COMMUNITY, Estimate, MAPPINGS_PER_TASK, Needs, THREAD_BYTES, bad_edges};
use crate::params::{Degrees, Hyperedges, Parameters, Sizes};
use crate::tuning::VERTEX_COST;

/// Two stages' results are held at once, and each has every stub. The later one also has an index of its edges.
const BYTES_PER_STUB: f64 = 8.0;
const BYTES_PER_EDGE: f64 = 1.0;
/// A vertex's community and its class, and room for the stages that have them twice.
const BYTES_PER_VERTEX: f64 = 12.0;
const LEAST_BYTES_PER_VERTEX: f64 = 36.0;
/// What a thread's buffers take for each stub of its task.
const BUFFER_BYTES_PER_STUB: f64 = 16.0;
/// The repair's queue and tables, which are sized by the edges that are bad at first.
const BYTES_PER_BAD_EDGE: f64 = 200.0;
/// A bad edge is cut anew with a partner, and some need several.
const CHANGES_PER_BAD_EDGE: f64 = 2.5;
/// What the repair's patch takes for an edge, beside 8 bytes for each member.
const BYTES_PER_CHANGED_EDGE: f64 = 48.0;

pub(super) fn needs(parameters: &Parameters, hyperedges: &Hyperedges) -> Needs {
    let vertices = f64::from(parameters.vertices);
    let volume = parameters.degrees.volume(parameters.vertices);
    let edge_size = hyperedges.mean_size();
    let edges = volume / edge_size;
    let (communities, shares) = parameters.size_shares();
    let largest = match &parameters.sizes {
        Sizes::Law(law) => law.max,
        Sizes::Given(sizes) => sizes[0],
    };
    let total_cost = volume + VERTEX_COST * vertices;
    let task = parameters.tuning.task_cost(total_cost);
    // One task builds a whole community.
    let largest_task = task.max(total_cost * f64::from(largest) / vertices);
    let threads = rayon::current_num_threads() as f64;
    let buffers = BUFFER_BYTES_PER_STUB * (threads * largest_task).min(total_cost);
    let ranks = if let Degrees::Given { ranks, .. } = &parameters.degrees { 8.0 * ranks.len() as f64 } else { 0.0 };
    let planned = ranks + BYTES_PER_COMMUNITY * communities;

    let sizes = classes(shares.iter().map(|&(size, share)| (size, share * vertices)));
    let bad = match parameters.multigraph {
        true => 0.0,
        false => bad_edges::count(hyperedges, &parameters.degree_classes(), &sizes, parameters.mixing.asked(0)),
    };
    let changed = (CHANGES_PER_BAD_EDGE * bad).min(edges);
    let repair = BYTES_PER_BAD_EDGE * bad + changed * (BYTES_PER_CHANGED_EDGE + 8.0 * edge_size);
    let kept = BYTES_PER_EDGE * edges + BYTES_PER_VERTEX * vertices;
    let results = (BYTES_PER_STUB * volume + kept).max(LEAST_BYTES_PER_VERTEX * vertices);
    let memory = results.max(4.0 * volume + kept + repair) + buffers;
    let thread = THREAD_BYTES.0 * largest_task + THREAD_BYTES.1;
    let estimate = Estimate {
        edges: edges.round() as u64,
        communities: communities.round() as u64,
        memory: (memory + planned) as u64,
        least_memory: (BASE_BYTES + 2.0 * planned + thread.max(repair + edges / 4.0)) as u64,
        scratch: results as u64,
    };
    let mappings = (MAPPINGS_PER_TASK * total_cost / task) as u64;
    Needs { estimate, thread, mappings, heaviest_shard: 0.0, has_heavy_shard: false }
}
