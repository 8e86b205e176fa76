//! A graph's arrays and files.

use std::path::PathBuf;

use abcd_io::{Layout, Manifest, RunFolder};
use numpy::{IntoPyArray, PyArray1, PyReadwriteArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::adjacency::Matrix;
use crate::errors::{Keywords, raise, worded};
use crate::work::Running;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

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

    /// `names` are a twin's, with its number of copies. Returns a warning about the folder, if there is one.
    fn write(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        form: Form,
        force: bool,
        names: Option<(Vec<String>, u32)>,
        running: Running,
    ) -> PyResult<Option<String>> {
        let layout = form.layout()?;
        running.run(py, |observer| {
            let mut folder = RunFolder::claim(&folder, self.0.parameters(), layout, force)?;
            if let Some((names, copies)) = &names {
                folder = folder.with_names(|| names.iter().cloned(), *copies, observer)?;
            }
            let warning = folder.warning();
            folder.write(&self.0, observer)?;
            Ok(warning.map(|warning| warning.worded(&Keywords::ALL)))
        })
    }
}

/// A run's manifest, its edges end to end, its communities, degrees and sizes, and with overlap the bounds of each
/// vertex's communities.
type Run<'py> = (String, Array<'py, u32>, Array<'py, u32>, Array<'py, f64>, Array<'py, u32>, Array<'py, u32>);

#[pyfunction]
pub fn read(py: Python<'_>, folder: PathBuf, running: Running) -> PyResult<Run<'_>> {
    let run = running.run(py, |_| abcd_io::read_run(&folder))?;
    let (bounds, communities) =
        run.memberships.map_or((Vec::new(), run.communities), |lists| (lists.bounds, lists.communities));
    let [edges, communities, sizes, bounds] =
        [run.edges.into_flattened(), communities, run.sizes, bounds].map(|values| values.into_pyarray(py));
    Ok((json(&run.manifest), edges, communities, run.degrees.into_pyarray(py), sizes, bounds))
}
