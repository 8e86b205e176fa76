//! A real network with its communities, to fit or to import.

use std::fmt;
use std::path::Path;

use abcd_base::message::{Compose as _, Remedy};
use abcd_core::internal::refusal;
use abcd_core::{Communities, Observer};
use abcd_engine::Runner;
use abcd_io::{Error, Reading, internal};
use abcd_read::network::{Direction, SimpleNetwork};
use abcd_system::spread::spread;

use crate::chance::Sample;
use crate::edges::failure;

/// A graph with its communities, to [fit](crate::Fit) or to [import](crate::Imported).
///
/// Both drop its loops and repeats, with a warning. Only [`Imported::directed`](crate::Imported::directed) keeps its
/// direction.
pub struct Network(abcd_read::network::Network);

impl Network {
    /// A network of edges among the vertices of `communities`, which are numbered from 0.
    ///
    /// # Errors
    /// [`Error::Refused`] if there is no edge, or if one names a vertex that `communities` lacks.
    pub fn new(edges: &[[u32; 2]], communities: &Communities) -> Result<Self, Error> {
        abcd_read::network::Network::new(edges, communities).map(Self)
    }

    /// Reads any files that `abcd fit` reads. Without a file of communities, `edges` must hold them too, as a run folder
    /// does, and as GML, GraphML and Pajek can.
    pub fn read(
        edges: &Path,
        communities: Option<&Path>,
        reading: Reading,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        Self::read_column(edges, communities, reading, None, observer)
    }

    /// Reads a network with the communities of `column`, if their file has it: a column or an attribute of that name, or
    /// else the column of that number, counted from 1.
    pub fn read_column(
        edges: &Path,
        communities: Option<&Path>,
        reading: Reading,
        column: Option<&str>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        Self::read_with_ends(edges, None, communities, reading, column, observer)
    }

    /// Reads a network as [`read_column`](Self::read_column) does. `ends` are the two columns of an edge list that hold
    /// the ends, each by its name or its number.
    pub fn read_with_ends(
        edges: &Path,
        ends: Option<[&str; 2]>,
        communities: Option<&Path>,
        reading: Reading,
        column: Option<&str>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let read = || Ok(internal::read_network(edges, ends, communities, reading, column, observer));
        Runner::new(observer).once("read", read).map_err(failure)?.map(Self)
    }

    /// Whether its communities are those of the column that was named.
    pub fn has_column(&self) -> bool {
        self.0.has_column
    }

    /// The network's parts, with a note if its communities seem to be another's. It is refused if they are all lone vertices.
    ///
    /// `remedy` is how the user can keep a direction that is dropped, if there is a way.
    pub(crate) fn examined(self, direction: Direction, remedy: Option<Remedy>) -> Result<SimpleNetwork, Error> {
        let mut network = self.0.simple(direction, remedy)?;
        let sample = Sample::new(network.edges.len() as u64);
        spread(network.edges.chunks(1 << 16), |edges| sample.offer(edges));
        if let Some(doubt) = sample.doubt(&network.communities) {
            network.notes.push(doubt.about(network.source.display()));
        }
        if network.communities.sizes().iter().all(|&size| size < 2) {
            let cause = "may be needed: as the communities were read, none has two vertices or more";
            return Err(refusal("form", cause.to_owned()).into());
        }
        Ok(network)
    }
}

#[doc(hidden)]
impl From<abcd_read::network::Network> for Network {
    fn from(network: abcd_read::network::Network) -> Self {
        Self(network)
    }
}

impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network")
            .field("vertices", &self.0.communities.vertex_count())
            .field("edges", &self.0.edges.count())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vertices_in_memory_keep_their_numbers_with_or_without_an_edge() {
        let communities = Communities::from_lists([vec![1], vec![1, 2], vec![], vec![2], vec![2]]);
        let Network(network) = Network::new(&[[3, 1], [1, 3], [2, 1], [2, 2]], &communities).unwrap();
        let network = network.simple(Direction::Dropped, None).unwrap();
        assert_eq!(network.edges, [[1, 2], [1, 3]]);
        assert_eq!([0, 1, 2, 3, 4].map(|vertex| network.communities.of(vertex).len()), [1, 2, 0, 1, 1]);

        assert!(Network::new(&[[0, 5]], &communities).unwrap_err().to_string().contains("vertex 5"));
        assert!(Network::new(&[], &communities).unwrap_err().to_string().contains("no edges"));
    }
}
