//! A real network as a run. A network goes in; a run folder that studies can use comes out.

use std::fmt;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::internal::{import, import_directed, refusal};
use abcd_core::{Communities, Digraph, Graph, Observer, Parameters};
use abcd_io::internal::RunFolderInternals as _;
use abcd_io::{Error, GeneratedRef, Manifest, RunFolder};
use abcd_read::identity::VertexNames;
use abcd_read::network::{Direction, SimpleNetwork};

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
pub struct Imported<G = Graph> {
    graph: G,
    names: VertexNames,
    warnings: Vec<Message>,
}

impl Imported {
    /// Keeps every vertex's communities, even one that it is alone in. A vertex with none becomes an outlier.
    ///
    /// # Errors
    /// A refusal, if no community has two vertices.
    pub fn new(network: Network, observer: &dyn Observer) -> Result<Self, Error> {
        let network = network.examined(Direction::Dropped, Some(Remedy::Give("directed")))?;
        Self::store(network, |edges, communities| import(edges, communities, observer))
    }
}

impl Imported<Digraph> {
    /// Keeps the network as [`new`](Imported::new) does, with each edge as an arc from its first end to its second.
    ///
    /// If its file says that it is undirected, each edge becomes two arcs.
    ///
    /// # Errors
    /// A refusal, if no community has two vertices, or if a vertex has several communities.
    pub fn directed(network: Network, observer: &dyn Observer) -> Result<Self, Error> {
        let network = network.examined(Direction::Kept, None)?;
        if network.communities.is_cover() {
            let cause = "needs communities that do not overlap, and here a vertex has several; leave it out";
            return Err(refusal("directed", cause.to_owned()).into());
        }
        Self::store(network, |arcs, communities| import_directed(arcs, communities, observer))
    }
}

impl<G> Imported<G>
where
    for<'a> &'a G: Into<GeneratedRef<'a>>,
{
    fn store(
        network: SimpleNetwork,
        make: impl FnOnce(&[[u32; 2]], Communities) -> Result<G, abcd_core::Error>,
    ) -> Result<Self, Error> {
        let SimpleNetwork { edges, communities, names, mut notes, .. } = network;
        let lists = (0..communities.vertex_count()).map(|vertex| communities.of(vertex).iter().copied());
        let graph = make(&edges, Communities::from_lists(lists))?;
        let outliers = (&graph).into().parameters().outliers();
        if outliers > 0 {
            notes.push(Message::new(format!("{outliers} vertices have no community, so they are outliers")));
        }
        Ok(Self { graph, names, warnings: notes })
    }

    /// The network as a graph. It has no ξ.
    pub fn graph(&self) -> &G {
        &self.graph
    }

    /// The graph by itself.
    pub fn into_graph(self) -> G {
        self.graph
    }

    /// What [`RunFolder::claim`] needs. They generate no graph.
    pub fn parameters(&self) -> &Parameters {
        self.graph().into().parameters()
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
        let names = &self.names;
        folder.with_names(|| names.iter(), 1, observer)?.write_any(self.graph().into(), observer)
    }
}

impl<G: fmt::Debug> fmt::Debug for Imported<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Imported").field("graph", &self.graph).finish_non_exhaustive()
    }
}
