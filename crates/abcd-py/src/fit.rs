//! Twins, and the figures that compare one with its network.

use abcd_analysis::internal::measure_arrays;
use abcd_analysis::{Fit, FitOptions, Network};
use pyo3::prelude::*;

use crate::errors::Keywords;
use crate::given::{Clustering, Edges, GivenClustering, GivenNetwork, GivenReading, GraphArrays, borrowed};
use crate::graph::Graph;
use crate::work::Running;

/// The fields of [`FitOptions`], in order.
#[derive(FromPyObject)]
pub struct GivenRequest(bool, u32, bool, bool, bool, Option<u64>);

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
    let mut options = FitOptions::default();
    GivenRequest(
        options.reassign,
        options.scale,
        options.local,
        options.connected,
        options.exact_mixing,
        options.seed,
    ) = request;
    let given = reading;
    let reading = given.reading()?;
    let communities = communities.map(Clustering::from);
    let edges = network.detach("`graph`");
    running.run(py, |observer| {
        let column = given.column();
        let network = match (edges, communities) {
            (Edges::File(edges, ends), None) => {
                Network::read_columns(&edges, borrowed(&ends), None, reading, column, observer)?
            }
            (Edges::File(edges, ends), Some(Clustering::File(path))) => {
                Network::read_columns(&edges, borrowed(&ends), Some(&path), reading, column, observer)?
            }
            (edges, Some(communities)) => {
                let listing = communities.listing(reading, column, observer)?;
                edges.arcs(&listing, observer)?.with(listing)?.into()
            }
            (_, None) => return Err(abcd_core::internal::refusal("communities", "is missing".to_owned()).into()),
        };
        given.require_column(network.has_column())?;
        let twin = Fit::new(network, options, observer)?.generate(observer)?;
        let wording = Keywords::lacking(&["first_id"]);
        let warnings: Vec<_> = twin.messages().iter().map(|warning| warning.worded(&wording)).collect();
        let report =
            serde_json::json!({ "real": twin.network_figures(), "parameters": twin.laws(), "warnings": warnings });
        let names = twin.names().collect();
        Ok((Graph(twin.into_graph()), names, report.to_string()))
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
            let communities = arrays.communities();
            let edges = arrays.edges()?;
            let weights = arrays.weights()?;
            running.run(py, |observer| measure_arrays(edges, weights, &communities, observer))
        }
    };
    Ok(serde_json::to_string(&figures?).expect("figures are plain data"))
}
