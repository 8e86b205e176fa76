//! A real network with its communities, and its import.

use abcd_analysis::{Imported, Network};
use abcd_core::Observer;
use abcd_io::{Error, Reading};
use pyo3::prelude::*;

use crate::errors::{raise, worded};
use crate::given::{Clustering, Edges, GivenClustering, GivenNetwork, GivenReading, GraphArrays, borrowed};
use crate::graph::Graph;
use crate::runs::Form;
use crate::work::Running;

/// A network's edges, its communities unless those hold them, and how to read the communities.
#[derive(FromPyObject)]
pub struct GivenSides<'py>(GivenNetwork<'py>, Option<GivenClustering<'py>>, GivenReading);

/// A network's two sides, copied so that they can be read without the interpreter.
pub struct Sides {
    edges: Edges,
    communities: Option<Clustering>,
    reading: Reading,
    given: GivenReading,
}

impl GivenSides<'_> {
    pub fn detach(self) -> PyResult<Sides> {
        let Self(network, communities, given) = self;
        let reading = given.reading()?;
        Ok(Sides { edges: network.detach("`graph`"), communities: communities.map(Clustering::from), reading, given })
    }
}

impl Sides {
    pub fn read(self, observer: &dyn Observer) -> Result<Network, Error> {
        let Self { edges, communities, reading, given } = self;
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
        Ok(network)
    }
}

/// The network as a graph, each vertex's id in the input, and the warnings. A form that cannot hold it is refused first.
#[pyfunction]
pub fn import_network(
    py: Python<'_>,
    sides: GivenSides<'_>,
    form: Form,
    running: Running,
) -> PyResult<(Graph, Vec<String>, Vec<String>)> {
    abcd_io::internal::require_importable(form.layout()?).map_err(raise)?;
    let sides = sides.detach()?;
    running.run(py, |observer| {
        let imported = Imported::new(sides.read(observer)?, observer)?;
        let warnings = worded(imported.messages());
        let names = imported.names().collect();
        Ok((Graph(imported.into_graph()), names, warnings))
    })
}

/// The graph of an imported network that was read or unpickled.
#[pyfunction]
pub fn import_arrays(py: Python<'_>, arrays: GraphArrays<'_>, running: Running) -> PyResult<Graph> {
    let communities = arrays.communities();
    let edges = arrays.edges()?;
    running.run(py, |observer| Ok(Graph(abcd_core::internal::import(edges, communities, observer)?)))
}
