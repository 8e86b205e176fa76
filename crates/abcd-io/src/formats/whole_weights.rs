//! Weights as whole numbers, for the formats of the graph partitioners.

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Graph;
use abcd_core::internal::{UpperRows as _, WEIGHT_PARTS, WeighEdges as _, weight_hash};
use abcd_system::spread::spread;

use crate::records::rounded_parts;

/// A partitioner adds weights up in 32 bits, unless it was built for 64.
const MOST_WEIGHT: f64 = i32::MAX as f64;
/// The mean weight that is written is at least this, so that rounding costs little, even if the sum then needs 64 bits.
const LEAST_MEAN_WEIGHT: f64 = 100.0;

/// The power of ten by which the graph's weights are multiplied, if it has any.
pub(super) fn factor(graph: &Graph) -> Option<u64> {
    let total = graph.total_weight()?;
    let edges = graph.edge_count() as f64;
    let is_too_large = |factor: f64| most_sum(total * factor, edges) > MOST_WEIGHT;
    let mut factor = WEIGHT_PARTS;
    while factor > 1 && is_too_large(factor as f64) && total * (factor / 10) as f64 >= LEAST_MEAN_WEIGHT * edges {
        factor /= 10;
    }
    Some(factor)
}

/// A warning if the sums of the file's numbers overflow a 32-bit build of the program.
pub(super) fn overflow(graph: &Graph, program: &str) -> Option<Message> {
    let edges = graph.edge_count() as f64;
    let (what, sum) = match graph.total_weight().zip(factor(graph)) {
        Some((total, factor)) => ("weights", most_sum(total * factor as f64, edges)),
        None => ("degrees", 2.0 * edges),
    };
    if sum <= MOST_WEIGHT {
        return None;
    }
    let fact =
        format!("the {what} in the {program} file sum to about {sum:.2e}, which overflows {program}'s 32-bit integers");
    Some(Message::new(fact).remedy(Remedy::Other(format!("read it with a {program} that was built for 64 bits"))))
}

/// The most that the file's numbers sum to, if the edges weigh `total` before rounding. Each edge is listed twice.
fn most_sum(total: f64, edges: f64) -> f64 {
    2.0 * (total + edges)
}

/// A weight times the factor, as the nearest positive whole number that a partitioner can hold.
pub(super) fn scaled(parts: u64, factor: u64) -> u32 {
    let step = WEIGHT_PARTS / factor;
    ((parts + step / 2) / step).clamp(1, MOST_WEIGHT as u64) as u32
}

/// The parts of the weight that a number in the file stands for.
pub(super) fn unscaled(written: u32, factor: u64) -> u64 {
    u64::from(written) * (WEIGHT_PARTS / factor.max(1))
}

/// The checksum of a graph's weights as they read back from a file with this factor.
pub(crate) fn rounded_checksum(graph: &Graph, factor: u64) -> u64 {
    let of_chunk = |chunk: abcd_core::Chunk| {
        let mut sum = 0u64;
        let mut sources = Vec::new();
        let mut weights = Vec::new();
        graph.for_each_batch(chunk.vertices, &mut |batch| {
            let sources = batch.sources(&mut sources);
            graph.weigh(sources, batch.targets, &mut weights);
            for ((&u, &v), &parts) in sources.iter().zip(batch.targets).zip(&weights) {
                sum = sum.wrapping_add(weight_hash(u, v, rounded_parts(parts, factor)));
            }
        });
        sum
    };
    spread(graph.chunks(), of_chunk).into_iter().fold(0, u64::wrapping_add)
}
