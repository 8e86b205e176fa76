//! The last resort of the configuration model: alternating trails, which realise any graphical sequence.
//!
//! A trail starts at a vertex that lacks an edge, adds and removes edges in turn, and ends at another such stub. It
//! leaves every other degree as it was. `lay_off` finds short trails greedily, and nearly always finishes the job.
//! `difference` cannot fail. Neither draws uniformly among the graphs with these degrees.

mod adjacency;
mod difference;
mod lay_off;

use abcd_base::edge::Edge;
use abcd_base::random::Rng;
use abcd_engine::Result;

use super::changes::Changes;

/// Hears now and then how many edges are placed, and may stop the work.
type Watch<'a> = &'a dyn Fn(usize) -> Result<()>;

/// The changes by which each vertex gains its `missing` edges. What cannot be placed stays in `missing`.
///
/// Nothing stays if the degrees are graphical. The cost is near-linear in the edges.
pub(super) fn complete(edges: Vec<Edge>, missing: &mut [u32], rng: &mut Rng, watch: Watch) -> Result<Changes> {
    let mut graph = adjacency::Adjacency::new(&edges, missing, watch)?;
    drop(edges);
    lay_off::lay_off(&mut graph, rng, watch)?;
    let mut changes = std::mem::take(&mut graph.changes);
    for (missing, vertex) in missing.iter_mut().zip(0..) {
        *missing = graph.missing(vertex);
    }
    if missing.iter().any(|&count| count > 0) {
        let placed = changes.added.len() - changes.removed.len();
        difference::trails(graph.into_edges(), missing, rng, &mut changes, &|| watch(placed))?;
    }
    Ok(changes)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use abcd_base::random::Key;
    use proptest::prelude::*;

    use super::*;

    fn degrees(size: usize, edges: &BTreeSet<Edge>) -> Vec<u32> {
        let mut degrees = vec![0; size];
        for edge in edges.iter() {
            for end in edge.ends() {
                degrees[end as usize] += 1;
            }
        }
        degrees
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        /// The degrees are those of a threshold-like graph, which leave little choice, and the start is a bad one.
        #[test]
        fn any_start_reaches_any_graphical_sequence(
            heights in prop::collection::vec(0.0..1.0f64, 2..40), cut in 0.2..1.8, noise in 0.0..0.4, seed: u64, greedy: bool,
        ) {
            let size = heights.len();
            let rng = &mut Key::new(seed).rng();
            let mut pairs: Vec<Edge> = (0..size as u32).flat_map(|v| (0..v).map(move |u| Edge::new(u, v))).collect();
            let height = |edge: &Edge| heights[edge.low() as usize] + heights[edge.high() as usize];
            let wanted = degrees(size, &pairs.iter().copied().filter(|edge| height(edge) + noise * rng.unit() > cut).collect());
            let mut missing = wanted.clone();
            rng.shuffle(&mut pairs);
            pairs.retain(|edge| {
                let fits = edge.ends().iter().all(|&end| missing[end as usize] > 0);
                for &end in edge.ends().iter() { missing[end as usize] -= u32::from(fits); }
                fits
            });
            let mut changes = Changes::default();
            if greedy {
                changes = complete(pairs.clone(), &mut missing, rng, &|_| Ok(())).unwrap();
            } else {
                difference::trails(pairs.clone(), &mut missing, rng, &mut changes, &|| Ok(())).unwrap();
            }
            changes.settle();
            pairs.sort_unstable();
            changes.apply(&mut pairs);
            let edges = BTreeSet::from_iter(pairs);
            prop_assert!(edges.iter().all(|edge| !edge.is_loop()) && missing.iter().all(|&count| count == 0));
            prop_assert_eq!(degrees(size, &edges), wanted);
        }
    }

    #[test]
    fn what_no_graph_can_hold_stays_missing() {
        let mut missing = [3, 3, 1, 1];
        let changes = complete(Vec::new(), &mut missing, &mut Key::new(1).rng(), &|_| Ok(())).unwrap();
        assert_eq!((changes.added.len() - changes.removed.len(), missing.iter().sum::<u32>()), (3, 2));
    }
}
