//! `abcdgen._native`: the calls that the Python package is built on. It is private to that package.

mod adjacency;
mod cluster;
mod errors;
mod fit;
mod given;
mod graph;
mod inspect;
mod parameters;
mod score;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `abcd` command with these arguments, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| abcd_cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    abcd_cli::hide_caught_panics();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("STREAM", abcd_core::STREAM)?;
    module.add_class::<parameters::Parameters>()?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<cluster::Coordinator>()?;
    module.add_class::<cluster::Worker>()?;
    module.add_function(wrap_pyfunction!(adjacency::fill_matrix, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::options, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::size, module)?)?;
    module.add_function(wrap_pyfunction!(parameters::declarations, module)?)?;
    module.add_function(wrap_pyfunction!(parameters::our_name, module)?)?;
    module.add_function(wrap_pyfunction!(given::columns, module)?)?;
    module.add_function(wrap_pyfunction!(graph::read, module)?)?;
    module.add_function(wrap_pyfunction!(fit::fit, module)?)?;
    module.add_function(wrap_pyfunction!(fit::measure, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::check, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::plot, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::save_plot, module)?)?;
    module.add_function(wrap_pyfunction!(score::score, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
