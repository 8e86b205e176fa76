//! Twins, and the figures that compare one with its network.

use abcd_analysis::internal::{Original, Request, measure_arrays};
use abcd_io::internal::Network;
use pyo3::prelude::*;

use crate::errors::Keywords;
use crate::given::{Clustering, Edges, GivenClustering, GivenNetwork, GivenReading, GraphArrays};
use crate::graph::Graph;
use crate::work::Running;

/// Whether to reassign, the scale, whether each community has its own ξ, and the seed.
#[derive(FromPyObject)]
pub struct GivenRequest(bool, u32, bool, Option<u64>);

/// The twin, each vertex's id in the input, and as JSON the network's figures, the fitted parameters and the warnings.
#[pyfunction]
pub fn fit(
    py: Python<'_>,
    network: GivenNetwork<'_>,
    communities: Option<GivenClustering<'_>>,
    reading: GivenReading,
    request: GivenRequest,
    running: Running,
) -> PyResult<(Graph, Vec<String>, String)> {
    let GivenRequest(reassign, scale, local, seed) = request;
    let request = Request { reassign, scale, local, seed: seed.unwrap_or_else(abcd_core::internal::random_seed) };
    let given = reading;
    let reading = given.reading()?;
    let communities = communities.map(Clustering::from);
    let edges = network.detach("`graph`");
    running.run(py, |observer| {
        let column = given.column();
        let network = match (edges, communities) {
            (Edges::File(edges), None) => Network::read(&edges, None, reading, column, observer)?,
            (Edges::File(edges), Some(Clustering::File(path))) => Network::read(&edges, Some(&path), reading, column, observer)?,
            (edges, Some(communities)) => edges.arcs(observer)?.with(communities.listing(reading, column, observer)?)?,
            (_, None) => return Err(abcd_core::internal::refusal("communities", "is missing".to_owned()).into()),
        };
        given.require_column(network.has_column)?;
        let original = Original::new(network, request, observer)?;
        let (parameters, missed) = original.solve(&original.draft(request)?, request, observer)?;
        let twin = parameters.generate_with(observer)?;
        let notes = original.notes.iter().map(|note| note.worded(&Keywords::lacking(&["first_id"])));
        let warnings: Vec<_> = notes.chain(missed).chain(Original::twin_warnings(&twin)).collect();
        let report = serde_json::json!({ "real": original.figures, "parameters": original.laws(&parameters), "warnings": warnings });
        Ok((Graph(twin), original.names.iter().collect(), report.to_string()))
    })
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
            let (communities, has_outliers) = arrays.communities();
            let edges = arrays.edges()?;
            running.run(py, |observer| measure_arrays(edges, &communities, has_outliers, observer))
        }
    };
    Ok(serde_json::to_string(&figures?).expect("figures are plain data"))
}
