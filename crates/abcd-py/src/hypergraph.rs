//! A hypergraph's arrays and files.

use abcd_core::Communities;
use abcd_core::internal::{CommunitiesInternals as _, PurityRule};
use abcd_hyper::internal::HypergraphInternals as _;
use abcd_io::{GeneratedRef, Layout};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{raise, worded};
use crate::runs::{self, Destination, json};
use crate::work::Running;

type Rows = Vec<Vec<f64>>;

#[pyclass(frozen)]
pub struct Hypergraph(pub abcd_hyper::Hypergraph);

#[pymethods]
impl Hypergraph {
    fn manifest(&self) -> String {
        json(&GeneratedRef::from(&self.0).manifest(Layout::default()))
    }

    fn warnings(&self) -> Vec<String> {
        worded(self.0.messages())
    }

    fn purity_weights(&self) -> Option<Rows> {
        self.0.parameters().purity_weights().map(<[_]>::to_vec)
    }

    /// Its arrays by their names.
    fn arrays<'py>(&self, py: Python<'py>, running: Running) -> PyResult<Bound<'py, PyDict>> {
        let hypergraph = &self.0;
        let all = 0..hypergraph.vertex_count();
        let arrays = running.run(py, |observer| {
            let mut offsets = abcd_system::memory::with_capacity(hypergraph.edge_count() as usize + 1);
            let mut members = abcd_system::memory::with_capacity(hypergraph.stub_count() as usize);
            let mut own = Vec::new();
            offsets.push(0);
            for batch in hypergraph.batches() {
                if observer.cancelled() {
                    return Err(abcd_core::Error::Cancelled.into());
                }
                hypergraph.read(&batch, &mut own);
                offsets.extend((batch.size..=own.len()).step_by(batch.size).map(|end| (members.len() + end) as u64));
                members.extend_from_slice(&own);
            }
            let membership = hypergraph.communities(all.clone());
            Ok((offsets, [members, membership, hypergraph.degrees(all.clone()), hypergraph.sizes().to_vec()]))
        })?;
        let named = named(py, arrays)?;
        if hypergraph.parameters().gamma().is_none() {
            named.set_item("asked_degrees", hypergraph.asked_degrees(all).into_pyarray(py))?;
        }
        Ok(named)
    }

    fn column<'py>(&self, py: Python<'py>, name: &str, running: Running) -> PyResult<Option<Bound<'py, PyAny>>> {
        runs::column(py, (&self.0).into(), name, running)
    }

    fn write(&self, py: Python<'_>, destination: Destination, running: Running) -> PyResult<[Vec<String>; 2]> {
        destination.write(py, (&self.0).into(), running)
    }
}

fn named(py: Python<'_>, (offsets, others): (Vec<u64>, [Vec<u32>; 4])) -> PyResult<Bound<'_, PyDict>> {
    let arrays = PyDict::new(py);
    arrays.set_item("offsets", offsets.into_pyarray(py))?;
    for (name, values) in ["members", "membership", "degrees", "sizes"].into_iter().zip(others) {
        arrays.set_item(name, PyArray1::from_vec(py, values))?;
    }
    Ok(arrays)
}

/// A hypergraph as a truth: its offsets, members and membership, its number of communities, and its purity.
#[derive(FromPyObject)]
pub struct HypergraphArrays<'py>(
    PyReadonlyArray1<'py, u64>,
    PyReadonlyArray1<'py, u32>,
    PyReadonlyArray1<'py, u32>,
    u32,
    GivenPurity,
);

#[derive(FromPyObject)]
enum GivenPurity {
    Named(String),
    Rows(Rows),
}

impl HypergraphArrays<'_> {
    pub fn truth(&self) -> PyResult<abcd_analysis::Truth<'_>> {
        let purity = match &self.4 {
            GivenPurity::Named(name) => PurityRule::Named(name.parse().map_err(raise)?),
            GivenPurity::Rows(rows) => PurityRule::Given(rows[..].into()),
        };
        let communities = Communities::of_partition(self.2.as_array().to_vec(), self.3);
        Ok(abcd_analysis::internal::truth_of_hyperedges(communities, self.0.as_slice()?, self.1.as_slice()?, purity))
    }
}
