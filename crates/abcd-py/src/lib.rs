//! `abcdgen._native`: the calls that the Python package is built on. It is private to that package.

mod adjacency;
mod cluster;
mod digraph;
mod errors;
mod fit;
mod given;
mod graph;
mod hypergraph;
mod inspect;
mod network;
mod outcomes;
mod pairs;
mod parameters;
mod runs;
mod score;
mod script;
mod study;
mod timeline;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use abcd_system::memory::ExitingAllocator;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

/// Runs the `abcd` command with these arguments, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    let python: PathBuf = py.import("sys")?.getattr("executable")?.extract()?;
    Ok(py.detach(|| abcd_cli::internal::run_within(arguments, Some(&python))))
}

// The package has not been tested on an interpreter without the GIL.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    abcd_cli::internal::hide_caught_panics();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("STREAM", abcd_core::STREAM)?;
    module.add_class::<parameters::Parameters>()?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<digraph::Digraph>()?;
    module.add_class::<hypergraph::Hypergraph>()?;
    module.add_class::<timeline::Timeline>()?;
    module.add_class::<cluster::Coordinator>()?;
    module.add_class::<cluster::Worker>()?;
    module.add_class::<study::Attempts>()?;
    module.add_class::<study::Study>()?;
    module.add_class::<outcomes::Outcomes>()?;
    module.add_function(wrap_pyfunction!(adjacency::fill_rows, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::options, module)?)?;
    module.add_function(wrap_pyfunction!(cluster::size, module)?)?;
    module.add_function(wrap_pyfunction!(parameters::declarations, module)?)?;
    module.add_function(wrap_pyfunction!(parameters::our_name, module)?)?;
    module.add_function(wrap_pyfunction!(given::columns, module)?)?;
    module.add_function(wrap_pyfunction!(runs::read, module)?)?;
    module.add_function(wrap_pyfunction!(fit::fit, module)?)?;
    module.add_function(wrap_pyfunction!(fit::fit_sweep, module)?)?;
    module.add_function(wrap_pyfunction!(network::import_arrays, module)?)?;
    module.add_function(wrap_pyfunction!(network::import_network, module)?)?;
    module.add_function(wrap_pyfunction!(script::record_detection, module)?)?;
    module.add_function(wrap_pyfunction!(script::record_import, module)?)?;
    module.add_function(wrap_pyfunction!(study::runs_of, module)?)?;
    module.add_function(wrap_pyfunction!(fit::measure, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::check, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::plot, module)?)?;
    module.add_function(wrap_pyfunction!(inspect::save_plot, module)?)?;
    module.add_function(wrap_pyfunction!(score::score, module)?)?;
    module.add_function(wrap_pyfunction!(study::check_sweep, module)?)?;
    module.add_function(wrap_pyfunction!(study::holds_sweep, module)?)?;
    module.add_function(wrap_pyfunction!(study::place, module)?)?;
    module.add_function(wrap_pyfunction!(study::require_baseline, module)?)?;
    module.add_function(wrap_pyfunction!(study::require_conventions, module)?)?;
    module.add_function(wrap_pyfunction!(study::require_detection, module)?)?;
    module.add_function(wrap_pyfunction!(study::sweep, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
