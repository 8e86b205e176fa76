//! A graph's arrays and files.

use std::fs::File;
use std::path::PathBuf;

use abcd_core::internal::{UpperRows as _, WeighEdges as _};
use abcd_io::internal::weight_of_parts;
use abcd_io::{Format, GeneratedRef, Layout};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::adjacency::Rows;
use crate::errors::worded;
use crate::runs::{self, Destination, json};
use crate::work::Running;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The edges that one item of a parallel loop weighs.
const EDGES_PER_ITEM: usize = 1 << 12;

#[pyclass(frozen)]
pub struct Graph(pub abcd_core::Graph);

#[pymethods]
impl Graph {
    fn manifest(&self) -> String {
        json(&GeneratedRef::from(&self.0).manifest(Layout::default()))
    }

    fn warnings(&self) -> Vec<String> {
        worded(self.0.messages())
    }

    /// Writes the edges into NumPy's own array, in parallel.
    fn fill_edges(&self, py: Python<'_>, mut out: PyReadwriteArray2<'_, u32>, running: Running) -> PyResult<()> {
        let mut rest = out.as_slice_mut()?.as_chunks_mut::<2>().0;
        if rest.len() as u64 != self.0.edge_count() {
            return Err(PyValueError::new_err("the array must have one row for each edge"));
        }
        running.run(py, |observer| {
            let chunks = self.0.chunks().into_iter();
            let pieces: Vec<_> =
                chunks.map(|chunk| (rest.split_off_mut(..chunk.edges as usize).unwrap_or_default(), chunk)).collect();
            pieces.into_par_iter().with_max_len(1).try_for_each(|(mut slots, chunk)| {
                let mut sources = Vec::new();
                self.0.for_each_batch(chunk.vertices, &mut |batch| {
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
    fn fill_weights(
        &self,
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
                self.0.weigh(&sources, &targets, parts);
                for (weight, &parts) in out.iter_mut().zip(parts.iter()) {
                    *weight = weight_of_parts(parts);
                }
                if observer.cancelled() { Err(abcd_core::Error::Cancelled.into()) } else { Ok(()) }
            })
        })
    }

    fn parents<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.macro_parents())
    }

    fn fill_rows(&self, py: Python<'_>, rows: Rows<'_>, running: Running) -> PyResult<()> {
        rows.fill(py, &self.0, running)
    }

    /// Writes the edges in NetworKit's format. The file stays in the page cache, for a reader that follows at once.
    fn write_networkit(&self, py: Python<'_>, path: PathBuf, running: Running) -> PyResult<()> {
        let file = File::create(path)?;
        running.run(py, |observer| abcd_io::write_edges(&self.0, Layout::new(Format::Networkit), file, observer))
    }

    fn membership<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.0.communities(0..self.0.vertex_count())).into_pyarray(py)
    }

    /// The bounds of each vertex's communities, and those communities end to end.
    fn memberships<'py>(&self, py: Python<'py>) -> (Array<'py, u32>, Array<'py, u32>) {
        let mut bounds = vec![0];
        let mut communities = Vec::new();
        py.detach(|| {
            self.0.for_each_membership(0..self.0.vertex_count(), |_, list| {
                communities.extend_from_slice(list);
                bounds.push(communities.len() as u32);
            });
        });
        (bounds.into_pyarray(py), communities.into_pyarray(py))
    }

    fn primary_sizes<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.primary_sizes())
    }

    fn degrees<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        py.detach(|| self.0.degrees(0..self.0.vertex_count())).into_pyarray(py)
    }

    fn sizes<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.sizes())
    }

    fn community_xi<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        PyArray1::from_slice(py, self.0.community_xi())
    }

    fn column<'py>(&self, py: Python<'py>, name: &str, running: Running) -> PyResult<Option<Bound<'py, PyAny>>> {
        runs::column(py, (&self.0).into(), name, running)
    }

    fn write(&self, py: Python<'_>, destination: Destination, running: Running) -> PyResult<Vec<String>> {
        destination.write(py, (&self.0).into(), running)
    }
}
