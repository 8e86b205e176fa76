//! Checks and plots.

use std::path::PathBuf;

use abcd_analysis::internal::{PlotFile, draw_graph};
use abcd_io::internal::check_with;
use pyo3::prelude::*;

use crate::errors::raise;
use crate::graph::Graph;
use crate::work::Running;

/// The report on a run folder, as JSON.
#[pyfunction]
pub fn check(py: Python<'_>, folder: PathBuf, wants_coefficient: bool, running: Running) -> PyResult<String> {
    let report = running.run(py, |observer| check_with(&folder, wants_coefficient, observer, None))?;
    Ok(serde_json::to_string(&report).expect("a report is plain data"))
}

/// The text of an SVG.
#[pyfunction]
pub fn plot(py: Python<'_>, graph: &Graph, wants_coefficient: bool, running: Running) -> PyResult<String> {
    running.run(py, |observer| draw_graph(&graph.0, wants_coefficient, observer))
}

/// Writes an SVG, whole or not at all.
#[pyfunction]
pub fn save_plot(path: PathBuf, svg: &str) -> PyResult<()> {
    PlotFile::claim(&path).and_then(|file| file.write(svg)).map_err(raise)
}
