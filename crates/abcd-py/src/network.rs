//! A real network with its communities, and its import.

use abcd_analysis::{Imported, Network};
use abcd_core::Observer;
use abcd_core::internal::{import, import_directed};
use abcd_io::{Error, GeneratedRef, Reading};
use abcd_read::network::Direction;
use pyo3::prelude::*;

use crate::digraph::Digraph;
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
                Network::read_with_ends(&edges, borrowed(&ends), None, reading, column, observer)?
            }
            (Edges::File(edges, ends), Some(Clustering::File(path))) => {
                Network::read_with_ends(&edges, borrowed(&ends), Some(&path), reading, column, observer)?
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

/// An imported network's graph.
#[derive(IntoPyObject)]
pub enum Kept {
    Graph(Graph),
    Digraph(Digraph),
}

/// The network as a graph, each vertex's id in the input, and the warnings. A form that cannot hold it is refused first.
#[pyfunction]
pub fn import_network(
    py: Python<'_>,
    sides: GivenSides<'_>,
    is_directed: bool,
    form: Form,
    running: Running,
) -> PyResult<(Kept, Vec<String>, Vec<String>)> {
    abcd_io::internal::require_importable(form.layout()?).map_err(raise)?;
    let sides = sides.detach()?;
    running.run(py, |observer| {
        let network = sides.read(observer)?;
        Ok(if is_directed {
            taken_apart(Imported::directed(network, observer)?, |digraph| Kept::Digraph(Digraph(digraph)))
        } else {
            taken_apart(Imported::new(network, observer)?, |graph| Kept::Graph(Graph(graph)))
        })
    })
}

fn taken_apart<G>(imported: Imported<G>, keep: impl FnOnce(G) -> Kept) -> (Kept, Vec<String>, Vec<String>)
where
    for<'a> &'a G: Into<GeneratedRef<'a>>,
{
    let warnings = worded(imported.messages());
    let names = imported.names().collect();
    (keep(imported.into_graph()), names, warnings)
}

/// The graph of an imported network that was read or unpickled.
#[pyfunction]
pub fn import_arrays(py: Python<'_>, arrays: GraphArrays<'_>, running: Running) -> PyResult<Kept> {
    let communities = arrays.communities();
    let edges = arrays.edges()?;
    let direction = arrays.direction();
    running.run(py, |observer| {
        Ok(match direction {
            Direction::Dropped => Kept::Graph(Graph(import(edges, communities, observer)?)),
            Direction::Kept => Kept::Digraph(Digraph(import_directed(edges, communities, observer)?)),
        })
    })
}
