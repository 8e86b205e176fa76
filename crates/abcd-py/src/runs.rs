//! What graphs of every family share: their run folders, and their columns.

use std::path::PathBuf;

use abcd_io::internal::{RunFolderInternals as _, read_columns, write_run};
use abcd_io::{Column, GeneratedRef, Layout, Manifest, RunFolder};
use numpy::IntoPyArray;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{raise, worded};
use crate::work::Running;

/// A format, a compression, a number of parts and a first id.
#[derive(FromPyObject)]
pub struct Form(String, Option<String>, Option<u32>, Option<u32>);

impl Form {
    pub fn layout(&self) -> PyResult<Layout> {
        let mut layout = Layout::new(self.0.parse().map_err(raise)?);
        if let Some(name) = &self.1 {
            layout.compress = Some(name.parse().map_err(raise)?);
        }
        layout.parts = self.2;
        layout.first_id = self.3.unwrap_or(layout.first_id);
        Ok(layout)
    }
}

pub fn json(manifest: &Manifest) -> String {
    serde_json::to_string(manifest).expect("a manifest is plain data")
}

/// Where and how a run is to be written.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Destination {
    folder: PathBuf,
    form: Form,
    force: bool,
    /// A twin's names, with its number of copies.
    names: Option<(Vec<String>, u32)>,
}

impl Destination {
    /// Writes the run, and returns the warnings about its folder and its format, and apart from them those of its steps.
    pub fn write(&self, py: Python<'_>, graph: GeneratedRef, running: Running) -> PyResult<[Vec<String>; 2]> {
        let layout = self.form.layout()?;
        running.run(py, |observer| {
            let mut folder = RunFolder::claim(&self.folder, graph.parameters(), layout, self.force)?;
            if let Some((names, copies)) = &self.names {
                folder = folder.with_names(|| names.iter().cloned(), *copies, observer)?;
            }
            let warnings = [folder.warning(), graph.format_warning(layout.format)];
            let (_, of_steps) = write_run(folder, graph, observer)?;
            Ok([worded(warnings.iter().flatten()), worded(&of_steps)])
        })
    }
}

/// Computes a graph's column of this name, if it has one.
pub fn column<'py>(
    py: Python<'py>,
    graph: GeneratedRef,
    name: &str,
    running: Running,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    match running.run(py, |observer| graph.column(name, observer))? {
        Some(column) => Ok(Some(array(py, column)?)),
        None => Ok(None),
    }
}

/// A run's manifest, and its arrays by their names. Each has one dimension.
#[pyfunction]
pub fn read(py: Python<'_>, folder: PathBuf, running: Running) -> PyResult<(String, Bound<'_, PyDict>)> {
    let manifest = Manifest::read(&folder).map_err(raise)?;
    let arrays = PyDict::new(py);
    for (name, column) in running.run(py, |observer| read_columns(&folder, &manifest, observer))? {
        arrays.set_item(name, array(py, column)?)?;
    }
    Ok((json(&manifest), arrays))
}

fn array(py: Python<'_>, column: Column) -> PyResult<Bound<'_, PyAny>> {
    Ok(match column {
        Column::U32(values) => values.into_pyarray(py).into_any(),
        Column::U64(values) => values.into_pyarray(py).into_any(),
        Column::F32(values) => values.into_pyarray(py).into_any(),
        Column::F64(values) => values.into_pyarray(py).into_any(),
        _ => return Err(PyTypeError::new_err("a column has numbers of a type that this package does not know")),
    })
}
