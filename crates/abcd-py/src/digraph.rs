//! A directed graph's arrays and files.

use abcd_core::internal::DigraphInternals as _;
use abcd_io::{GeneratedRef, Layout};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::errors::worded;
use crate::pairs;
use crate::runs::{self, Destination, json};
use crate::work::Running;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen)]
pub struct Digraph(pub abcd_core::Digraph);

#[pymethods]
impl Digraph {
    fn manifest(&self) -> String {
        json(&GeneratedRef::from(&self.0).manifest(Layout::default()))
    }

    fn warnings(&self) -> Vec<String> {
        worded(self.0.messages())
    }

    fn fill_edges(&self, py: Python<'_>, out: PyReadwriteArray2<'_, u32>, running: Running) -> PyResult<()> {
        pairs::fill_edges(self.0.rows(), py, out, running)
    }

    fn fill_weights(
        &self,
        py: Python<'_>,
        edges: PyReadonlyArray2<'_, u32>,
        out: PyReadwriteArray1<'_, f64>,
        running: Running,
    ) -> PyResult<()> {
        pairs::fill_weights(self.0.rows(), py, edges, out, running)
    }

    fn membership<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.0.communities(0..self.0.vertex_count())).into_pyarray(py)
    }

    fn in_degrees<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.0.in_degrees(0..self.0.vertex_count())).into_pyarray(py)
    }

    fn out_degrees<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        py.detach(|| self.0.out_degrees(0..self.0.vertex_count())).into_pyarray(py)
    }

    fn sizes<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.sizes())
    }

    fn community_xi<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        PyArray1::from_slice(py, self.0.rows().community_xi())
    }

    fn column<'py>(&self, py: Python<'py>, name: &str, running: Running) -> PyResult<Option<Bound<'py, PyAny>>> {
        runs::column(py, (&self.0).into(), name, running)
    }

    fn write(&self, py: Python<'_>, destination: Destination, running: Running) -> PyResult<[Vec<String>; 2]> {
        destination.write(py, (&self.0).into(), running)
    }
}
