//! The edges of a graph or the arcs of a directed one, and their weights, in NumPy's own arrays.

use abcd_core::internal::{UpperRows as _, WeighEdges as _};
use abcd_io::internal::weight_of_parts;
use numpy::{PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::work::Running;

/// The edges that one item of a parallel loop weighs.
const EDGES_PER_ITEM: usize = 1 << 12;

/// Writes the edges or arcs into NumPy's own array, in parallel.
pub fn fill_edges(
    graph: &abcd_core::Graph,
    py: Python<'_>,
    mut out: PyReadwriteArray2<'_, u32>,
    running: Running,
) -> PyResult<()> {
    let mut rest = out.as_slice_mut()?.as_chunks_mut::<2>().0;
    if rest.len() as u64 != graph.edge_count() {
        return Err(PyValueError::new_err("the array must have one row for each edge"));
    }
    running.run(py, |observer| {
        let chunks = graph.chunks().into_iter();
        let pieces: Vec<_> =
            chunks.map(|chunk| (rest.split_off_mut(..chunk.edges as usize).unwrap_or_default(), chunk)).collect();
        pieces.into_par_iter().with_max_len(1).try_for_each(|(mut slots, chunk)| {
            let mut sources = Vec::new();
            graph.for_each_batch(chunk.vertices, &mut |batch| {
                let own = slots.split_off_mut(..batch.targets.len()).unwrap_or_default();
                let edges = batch.sources(&mut sources).iter().zip(batch.targets);
                for (slot, (&u, &v)) in own.iter_mut().zip(edges) {
                    *slot = [u, v];
                }
            });
            if observer.cancelled() { Err(abcd_core::Error::Cancelled.into()) } else { Ok(()) }
        })
    })
}

/// Writes the weight of each of the graph's `edges` into NumPy's own array, in parallel.
pub fn fill_weights(
    graph: &abcd_core::Graph,
    py: Python<'_>,
    edges: PyReadonlyArray2<'_, u32>,
    mut out: PyReadwriteArray1<'_, f64>,
    running: Running,
) -> PyResult<()> {
    let edges = edges.as_slice()?.as_chunks::<2>().0.par_chunks(EDGES_PER_ITEM);
    let items = edges.zip(out.as_slice_mut()?.par_chunks_mut(EDGES_PER_ITEM));
    running.run(py, |observer| {
        items.try_for_each_init(Vec::new, |parts, (edges, out)| {
            let (sources, targets): (Vec<u32>, Vec<u32>) = edges.iter().map(|&[u, v]| (u, v)).unzip();
            graph.weigh(&sources, &targets, parts);
            for (weight, &parts) in out.iter_mut().zip(parts.iter()) {
                *weight = weight_of_parts(parts);
            }
            if observer.cancelled() { Err(abcd_core::Error::Cancelled.into()) } else { Ok(()) }
        })
    })
}
