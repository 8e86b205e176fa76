//! Twins, and the figures that compare one with its network.

use std::path::PathBuf;

use abcd_analysis::internal::measure_arrays;
use abcd_analysis::{Fit, FitOptions};
use abcd_study::Sweep;
use abcd_study::internal::recording;
use pyo3::prelude::*;

use crate::errors::worded;
use crate::given::GraphArrays;
use crate::graph::Graph;
use crate::network::GivenSides;
use crate::runs::Form;
use crate::script::GivenCall;
use crate::study::{Built, build, raise_of_study};
use crate::work::Running;

/// The fields of [`FitOptions`], in order.
#[derive(FromPyObject)]
pub struct GivenRequest(bool, u32, bool, bool, bool, bool, Option<u64>);

impl GivenRequest {
    fn options(self) -> FitOptions {
        let mut options = FitOptions::default();
        Self(
            options.reassign,
            options.scale,
            options.local,
            options.connected,
            options.exact_mixing,
            options.faithful,
            options.seed,
        ) = self;
        options
    }
}

/// The twin, each vertex's id in the input, and as JSON the network's figures, the fitted parameters and the warnings.
#[pyfunction]
pub fn fit(
    py: Python<'_>,
    sides: GivenSides<'_>,
    request: GivenRequest,
    running: Running,
) -> PyResult<(Graph, Vec<String>, String)> {
    let sides = sides.detach()?;
    running.run(py, |observer| {
        let twin = Fit::new(sides.read(observer)?, request.options(), observer)?.generate(observer)?;
        let warnings = worded(twin.messages());
        let report =
            serde_json::json!({ "real": twin.network_figures(), "parameters": twin.laws(), "warnings": warnings });
        let names = twin.names().collect();
        Ok((Graph(twin.into_graph()), names, report.to_string()))
    })
}

/// The number of twins, their sweep's folder, the form of their files, whether to force, and the call that does the same.
#[derive(FromPyObject)]
pub struct GivenTwins(u64, PathBuf, Form, bool, Option<GivenCall>);

/// Writes twins as a sweep, and returns what [`sweep`](crate::study::sweep) does.
#[pyfunction]
pub fn fit_sweep(
    py: Python<'_>,
    sides: GivenSides<'_>,
    request: GivenRequest,
    twins: GivenTwins,
    running: Running,
) -> PyResult<Built> {
    let GivenTwins(repeats, folder, form, force, call) = twins;
    let layout = form.layout()?;
    let sides = sides.detach()?;
    let options = request.options();
    let seed = options.seed;
    let plan = running.run(py, |observer| {
        let model = Fit::new(sides.read(observer)?, options, observer)?.solve(observer)?;
        Ok(Sweep::plan_twins(&model, repeats, seed, &folder, layout, force))
    })?;
    let sweep = plan.map_err(raise_of_study)?;
    let sweep = match call {
        Some(call) => recording(sweep, call.into()),
        None => sweep,
    };
    build(py, sweep, &running)
}

#[derive(FromPyObject)]
pub enum GivenGraph<'py> {
    Graph(Bound<'py, Graph>),
    Arrays(GraphArrays<'py>),
}

/// A graph's figures, as JSON.
#[pyfunction]
pub fn measure(py: Python<'_>, graph: GivenGraph<'_>, running: Running) -> PyResult<String> {
    let figures = match graph {
        GivenGraph::Graph(graph) => {
            let graph = &graph.get().0;
            running.run(py, |observer| abcd_analysis::measure(graph, observer))
        }
        GivenGraph::Arrays(arrays) => {
            let communities = arrays.communities();
            let edges = arrays.edges()?;
            let weights = arrays.weights()?;
            running.run(py, |observer| measure_arrays(edges, weights, &communities, observer))
        }
    };
    Ok(serde_json::to_string(&figures?).expect("figures are plain data"))
}
