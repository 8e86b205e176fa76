//! A graph's arrays and files.

use std::fs::File;
use std::path::PathBuf;

use abcd_core::internal::ParametersInternals as _;
use abcd_io::{Format, GeneratedRef, Layout};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::adjacency::Rows;
use crate::errors::worded;
use crate::pairs;
use crate::runs::{self, Destination, json};
use crate::work::Running;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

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

    fn fill_edges(&self, py: Python<'_>, out: PyReadwriteArray2<'_, u32>, running: Running) -> PyResult<()> {
        pairs::fill_edges(&self.0, py, out, running)
    }

    fn fill_weights(
        &self,
        py: Python<'_>,
        edges: PyReadonlyArray2<'_, u32>,
        out: PyReadwriteArray1<'_, f64>,
        running: Running,
    ) -> PyResult<()> {
        pairs::fill_weights(&self.0, py, edges, out, running)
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

    /// The membership or the sizes that its parameters were given.
    fn given_communities<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.parameters().given_communities())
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
