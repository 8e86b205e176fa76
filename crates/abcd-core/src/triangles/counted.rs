//! Every vertex's triangles. Each edge points to its end of higher degree, so that no row is long.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::cuts::{between, counts_to_starts};
use abcd_system::spread::spread;

use super::{EdgeStream, gather, halves, word};

/// The items of the parallel loop. Each has a mark for every vertex.
const ITEMS: usize = 8;

/// Each vertex's degree and local coefficient.
pub(super) fn coefficients<G: EdgeStream>(graph: &G) -> Result<Vec<(u32, f64)>, G::Error> {
    let vertices = graph.counts().0 as usize;
    let edges = gather(graph, |lows, highs, words| words.extend(lows.iter().zip(highs).map(|(&u, &v)| word(u, v))))?;
    let mut degrees = vec![0u32; vertices];
    for end in edges.iter().copied().flat_map(halves) {
        degrees[end as usize] += 1;
    }
    let arcs = || {
        edges
            .iter()
            .copied()
            .map(halves)
            .map(|[u, v]| if degrees[u as usize] < degrees[v as usize] { [u, v] } else { [v, u] })
    };
    let mut bounds = vec![0; vertices + 1];
    for [source, _] in arcs() {
        bounds[source as usize + 1] += 1;
    }
    let mut targets = vec![0; counts_to_starts(&mut bounds[1..]) as usize];
    for [source, target] in arcs() {
        let cursor = &mut bounds[source as usize + 1];
        targets[*cursor as usize] = target;
        *cursor += 1;
    }

    let row = |vertex: usize| targets[between(&bounds, vertex)].iter().map(|&target| target as usize);
    let triangles: Vec<AtomicU32> = (0..vertices).map(|_| AtomicU32::new(0)).collect();
    spread(0..ITEMS, |item| {
        // For each neighbour of the first vertex, 1 more than its triangles with that one. For others, 0.
        let mut marks = vec![0u32; vertices];
        for first in (item..vertices).step_by(ITEMS) {
            row(first).for_each(|second| marks[second] = 1);
            let mut total = 0;
            for second in row(first) {
                let mut closed = 0;
                for third in row(second) {
                    let closes = u32::from(marks[third] > 0);
                    marks[third] += closes;
                    closed += closes;
                }
                marks[second] += closed;
                total += closed;
            }
            triangles[first].fetch_add(total, Relaxed);
            for second in row(first) {
                triangles[second].fetch_add(std::mem::take(&mut marks[second]) - 1, Relaxed);
            }
        }
    });
    let local = |(degree, triangles): (u32, AtomicU32)| {
        let pairs = f64::from(degree) * (f64::from(degree) - 1.0) / 2.0;
        (degree, f64::from(triangles.into_inner()) / pairs.max(1.0))
    };
    Ok(degrees.iter().copied().zip(triangles).map(local).collect())
}
