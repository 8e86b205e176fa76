//! A graph's arrays and files.

use std::path::PathBuf;

use abcd_io::internal::Subject;
use abcd_io::internal::weight_of_parts;
use abcd_io::{Layout, Manifest, RunFolder};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::adjacency::Matrix;
use crate::errors::{raise, worded};
use crate::work::Running;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The edges that one item of a parallel loop weighs.
const EDGES_PER_ITEM: usize = 1 << 12;

#[pyclass(frozen)]
pub struct Graph(pub abcd_core::Graph);

/// A format, a compression, a number of parts and a first id.
#[derive(FromPyObject)]
pub struct Form(String, Option<String>, Option<u32>, Option<u32>);

impl Form {
    pub fn layout(&self) -> PyResult<Layout> {
        let mut layout = Layout::new(self.0.parse().map_err(raise)?);
        layout.compress = self.1.as_deref().map(str::parse).transpose().map_err(raise)?;
        layout.parts = self.2;
        layout.first_id = self.3.unwrap_or(layout.first_id);
        Ok(layout)
    }
}

pub fn json(manifest: &Manifest) -> String {
    serde_json::to_string(manifest).expect("a manifest is plain data")
}

#[pymethods]
impl Graph {
    fn manifest(&self) -> String {
        json(&Manifest::new(&self.0, Layout::default()))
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

    fn fill_matrix(&self, py: Python<'_>, matrix: Matrix<'_>, running: Running) -> PyResult<()> {
        matrix.fill(py, &self.0, running)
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

    /// `names` are a twin's, with its number of copies. Returns the warnings about the folder and the format.
    fn write(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        form: Form,
        force: bool,
        names: Option<(Vec<String>, u32)>,
        running: Running,
    ) -> PyResult<Vec<String>> {
        let layout = form.layout()?;
        running.run(py, |observer| {
            let mut folder = RunFolder::claim(&folder, self.0.parameters(), layout, force)?;
            if let Some((names, copies)) = &names {
                folder = folder.with_names(|| names.iter().cloned(), *copies, observer)?;
            }
            let warnings = [folder.warning(), Subject::from(&self.0).format_warning(layout.format)];
            folder.write(&self.0, observer)?;
            Ok(worded(warnings.iter().flatten()))
        })
    }
}

/// A run's manifest, and its arrays by their names. The edges are end to end.
#[pyfunction]
pub fn read(py: Python<'_>, folder: PathBuf, running: Running) -> PyResult<(String, Bound<'_, PyDict>)> {
    let run = running.run(py, |_| abcd_io::read_run(&folder))?;
    let arrays = PyDict::new(py);
    let mut whole = vec![("edges", run.edges.into_flattened()), ("sizes", run.sizes)];
    match run.memberships {
        Some(lists) => whole.extend([("bounds", lists.bounds), ("lists", lists.communities)]),
        None => whole.push(("membership", run.communities)),
    }
    whole.extend(run.macro_communities.map(|labels| ("macro_membership", labels)));
    for (name, values) in whole {
        arrays.set_item(name, values.into_pyarray(py))?;
    }
    arrays.set_item("degrees", run.degrees.into_pyarray(py))?;
    if let Some(weights) = run.weights {
        arrays.set_item("weights", weights.into_pyarray(py))?;
    }
    Ok((json(&run.manifest), arrays))
}
