//! Checks and plots.

use std::path::PathBuf;

use abcd_analysis::internal::PlotFile;
use pyo3::prelude::*;

use crate::errors::raise;
use crate::graph::Graph;
use crate::work::Running;

/// The report on a run folder, as JSON.
#[pyfunction]
pub fn check(py: Python<'_>, folder: PathBuf, running: Running) -> PyResult<String> {
    let report = running.run(py, |observer| abcd_io::check(&folder, observer))?;
    Ok(serde_json::to_string(&report).expect("a report is plain data"))
}

/// The text of an SVG.
#[pyfunction]
pub fn plot(py: Python<'_>, graph: &Graph, running: Running) -> PyResult<String> {
    running.run(py, |observer| abcd_analysis::plot(&graph.0, observer))
}

/// Writes an SVG, whole or not at all.
#[pyfunction]
pub fn save_plot(path: PathBuf, svg: &str) -> PyResult<()> {
    PlotFile::claim(&path).and_then(|file| file.write(svg)).map_err(raise)
}
