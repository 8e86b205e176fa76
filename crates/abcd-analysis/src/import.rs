//! A real network as a run. A network goes in; a run folder that studies can use comes out.

use std::fmt;

use abcd_base::message::{Compose as _, Message};
use abcd_core::{Communities, Graph, Observer, Parameters};
use abcd_io::{Error, Manifest, RunFolder};
use abcd_read::identity::VertexNames;

use crate::network::Network;

/// A network that is ready to be written as a run. Such a run cannot be regenerated.
///
/// ```
/// use abcd_analysis::{Imported, Network};
/// use abcd_core::Communities;
/// use abcd_io::{Layout, RunFolder};
///
/// # let scratch = tempfile::tempdir()?;
/// # let path = scratch.path().join("path");
/// let network = Network::new(&[[0, 1], [1, 2], [2, 3]], &Communities::from_labels([5, 5, 7, 7]))?;
/// let imported = Imported::new(network, &())?;
/// let folder = RunFolder::claim(&path, imported.parameters(), Layout::default(), false)?;
/// assert_eq!(imported.write(folder, &())?.edges, 3);
///
/// assert!(abcd_io::check(&path, &())?.ok);
/// assert!(abcd_io::Config::read(&path).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Imported {
    graph: Graph,
    names: VertexNames,
    warnings: Vec<Message>,
}

impl Imported {
    /// Keeps every vertex's communities, even one that it is alone in. A vertex with none becomes an outlier.
    ///
    /// # Errors
    /// A refusal, if no community has two vertices.
    pub fn new(network: Network, observer: &dyn Observer) -> Result<Self, Error> {
        let abcd_read::network::Network { edges, communities, names, mut notes, .. } = network.examined()?;
        let lists = (0..communities.vertex_count()).map(|vertex| communities.of(vertex).iter().copied());
        let graph = abcd_core::internal::import(&edges, Communities::from_lists(lists), observer)?;
        let outliers = graph.parameters().outliers();
        if outliers > 0 {
            notes.push(Message::new(format!("{outliers} vertices have no community, so they are outliers")));
        }
        Ok(Self { graph, names, warnings: notes })
    }

    /// The network as a graph. It has no ξ.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph by itself.
    pub fn into_graph(self) -> Graph {
        self.graph
    }

    /// What [`RunFolder::claim`] needs. They generate no graph.
    pub fn parameters(&self) -> &Parameters {
        self.graph.parameters()
    }

    /// What each vertex was called in the input.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.names.iter()
    }

    /// What was assumed of the network, or dropped from it.
    pub fn messages(&self) -> &[Message] {
        &self.warnings
    }

    /// Writes it as a run, with its vertices' names in `names.tsv`.
    pub fn write(&self, folder: RunFolder, observer: &dyn Observer) -> Result<Manifest, Error> {
        folder.with_names(|| self.names(), 1, observer)?.write(&self.graph, observer)
    }
}

impl fmt::Debug for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Imported").field("graph", &self.graph).finish_non_exhaustive()
    }
}
