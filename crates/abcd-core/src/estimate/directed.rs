//! What a directed graph is expected to take.

use abcd_system::memory::can_spare;

use super::weighing::WeighingMemory;
use super::{BASE_BYTES, BUFFER_BYTES_PER_STUB, BYTES_PER_COMMUNITY, Estimate, MAPPINGS_PER_TASK, Needs, THREAD_BYTES};
use crate::params::{Degrees, OutDegrees, Parameters};
use crate::tuning::VERTEX_COST;

/// What the finished graph keeps of a vertex, and the most that a stage holds beside that.
const KEPT_BYTES_PER_VERTEX: f64 = 21.0;
const PASSING_BYTES_PER_VERTEX: f64 = 16.0;
/// What a repair takes for a collision: its three changes, each in a table and in a list.
const BYTES_PER_COLLISION: f64 = 200.0;
/// What meeting the mixing takes for a vertex, and for a community that has a mixing of its own.
const FINISHING_BYTES_PER_VERTEX: f64 = 8.0;
const FINISHING_BYTES_PER_COMMUNITY: f64 = 1500.0;

pub(super) fn needs(parameters: &Parameters) -> Needs {
    let vertices = f64::from(parameters.vertices);
    let arcs = parameters.degrees.volume(parameters.vertices);
    let (communities, shares) = parameters.size_shares();
    let xi = match parameters.mixing.by_community() {
        Some(values) => values.iter().zip(&shares).map(|(xi, share)| xi * share.1).sum(),
        None => parameters.mixing.asked(0),
    };
    let inside = arcs * (1.0 - xi) * f64::from(parameters.vertices - parameters.outliers) / vertices;
    let total_cost = arcs + VERTEX_COST * vertices;
    let task = parameters.tuning.task_cost(total_cost);
    let threads = rayon::current_num_threads() as f64;
    let largest_small =
        (parameters.tuning.small_volume.max(2.0 * task) * vertices / arcs).min(parameters.tuning.small_size.into());
    let giants = || shares.iter().filter(|&&(size, _)| size > largest_small);
    let giant_share: f64 = giants().map(|&(_, share)| share).sum();
    let giant_count: f64 = giants().map(|&(size, share)| share * vertices / size).sum();
    let largest_share = shares.iter().map(|&(size, _)| size / vertices).fold(0.0, f64::max);

    let classes = parameters.degree_classes();
    // What a random community has no room for. Hubs that find a large one lose about as much to its repair.
    let kept = |degree: f64| shares.iter().map(|&(size, share)| share * size.min((1.0 - xi) * degree)).sum::<f64>();
    let outside_stubs = |degree: f64| degree - kept(degree);
    let of_background = match parameters.out_degrees() {
        Some(OutDegrees::Even) => collisions(&classes, |_| xi * arcs / vertices, outside_stubs),
        _ => collisions(&classes, outside_stubs, outside_stubs),
    };
    let members: Vec<_> = classes.iter().map(|&(degree, count)| (degree, count * largest_share)).collect();
    let inside_stubs = |degree: f64| ((1.0 - xi) * degree).min(largest_share * vertices);
    let of_giants = collisions(&members, inside_stubs, inside_stubs) * threads.min(giant_count);
    let repair = BYTES_PER_COLLISION * of_background.max(of_giants);

    let ranks = if let Degrees::Given { ranks, .. } = &parameters.degrees { ranks.len() } else { 0 };
    let given = ranks
        + parameters.membership.as_ref().map_or(0, |given| given.labels.len())
        + parameters.given_out_degrees().map_or(0, <[u32]>::len);
    let planned = 4.0 * given as f64 + BYTES_PER_COMMUNITY * communities;
    let graph = 4.0 * arcs + KEPT_BYTES_PER_VERTEX * vertices;
    // A sharded graph holds each arc twice while it is paired.
    let results =
        graph + PASSING_BYTES_PER_VERTEX * vertices + 4.0 * (arcs - inside).max(giant_share * inside - (arcs - inside));
    let buffers = BUFFER_BYTES_PER_STUB * (threads * task).min(total_cost);
    let weighing = WeighingMemory::new(parameters, inside, arcs - inside, largest_share, threads);
    let finishing = FINISHING_BYTES_PER_VERTEX * vertices + FINISHING_BYTES_PER_COMMUNITY * communities;
    let last_stage = weighing.least.max(if parameters.exact_mixing { finishing } else { 0.0 }).max(repair);
    let memory = results.max(graph + last_stage) + buffers + planned;
    let roomy = graph + weighing.least + weighing.optional + buffers + planned;
    let is_roomy = weighing.optional > 0.0 && can_spare((roomy + BASE_BYTES) as u64);

    let thread = THREAD_BYTES.0 * 2.0 * task + THREAD_BYTES.1;
    let estimate = Estimate {
        edges: arcs.round() as u64,
        communities: communities.round() as u64 + u64::from(parameters.outliers > 0),
        memory: if is_roomy { memory.max(roomy) } else { memory } as u64,
        least_memory: (BASE_BYTES + 2.0 * planned + thread.max(last_stage)) as u64,
        scratch: results as u64,
    };
    let mappings = (2.0 * MAPPINGS_PER_TASK * (giant_count + total_cost / task)) as u64;
    Needs { estimate, thread, mappings, heaviest_shard: 0.0, has_heavy_shard: false }
}

/// The expected repeats in a matching of these classes' stubs. Each class is a degree, and its number of vertices.
fn collisions(classes: &[(f64, f64)], out_stubs: impl Fn(f64) -> f64, in_stubs: impl Fn(f64) -> f64) -> f64 {
    let sources: Vec<_> = classes.iter().map(|&(degree, count)| (out_stubs(degree), count)).collect();
    let arcs = sources.iter().map(|(stubs, count)| stubs * count).sum::<f64>().max(1.0);
    let mut repeats = 0.0;
    for &(degree, targets) in classes {
        for &(stubs, sources) in &sources {
            let copies = stubs * in_stubs(degree) / arcs;
            repeats += sources * targets * (copies + libm::expm1(-copies));
        }
    }
    repeats
}
