//! Real networks, as people download them. A file of edges and a listing of communities go in; a simple graph comes out.

mod arcs;
mod array;
mod ends;
mod list;
mod market;
mod metis;
mod pairs;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::{Communities, Observer};
pub use arcs::Arcs;
pub use ends::Ends;
pub use pairs::Pairs;

use crate::clustering::Listing;
pub use crate::direction::{Declared, Direction};
use crate::error::{Error, Result};
use crate::identity::{GraphVertices, VertexNames};
use crate::ids::{NONE, WORD, Words};
use crate::input::{self, Content};
use crate::table::{Source, Subject};
use crate::{attributed, npy};

/// A graph with its communities. Its vertices are numbered from 0.
#[derive(Debug)]
pub struct Network<Edges = Pairs> {
    /// As they were given, or once it is [simple](Network::simple), sorted.
    pub edges: Edges,
    /// Each vertex's communities.
    pub communities: Communities,
    /// What each vertex was called in the input.
    pub names: VertexNames,
    /// What was assumed, and what was dropped.
    pub notes: Vec<Message>,
    /// The communities' file, or the name that stands for it.
    pub source: PathBuf,
    /// Whether the communities are those of the column that the user named.
    pub has_column: bool,
}

/// A network whose edges are sorted and simple. Unless they are arcs, the smaller end is first.
pub type SimpleNetwork = Network<Vec<[u32; 2]>>;

/// A simple graph that any listing can be set against.
#[derive(Debug)]
pub struct SimpleGraph {
    /// Sorted. Unless they are arcs, the smaller end is first.
    pub edges: Vec<[u32; 2]>,
    /// What its vertices are called.
    pub vertices: GraphVertices,
    /// What was assumed, and what was dropped.
    pub notes: Vec<Message>,
}

impl Network {
    /// A network of edges among the vertices that `communities` has.
    pub fn new(edges: &[[u32; 2]], communities: &Communities) -> Result<Self> {
        let name = Path::new("the edges");
        let vertices = communities.vertex_count();
        if vertices >= WORD {
            return Err(Error::refused(name, None, format!("a network can have at most {} vertices", WORD - 1)));
        }
        let ends = edges.as_flattened();
        if let Some(end) = ends.iter().find(|&&end| end >= vertices) {
            let cause = format!("vertex {end} is not among the communities' {vertices}, which are numbered from 0");
            return Err(Error::refused(name, None, cause));
        }
        let listing = listing_of(communities, Path::new("the communities"), 0);
        Arcs::new(name, ends.to_vec(), 0..vertices, Words::default()).with(listing)
    }

    /// The network without loops and repeats. `remedy` is how the user can keep a direction that is dropped.
    pub fn simple(self, direction: Direction, remedy: Option<Remedy>) -> Result<SimpleNetwork> {
        let Self { edges, communities, names, mut notes, source, has_column } = self;
        let edges = edges.simple(direction, remedy, &mut notes)?;
        Ok(Network { edges, communities, names, notes, source, has_column })
    }

    /// Reads a file that holds both a network and its communities, which are in the attribute `column`.
    pub fn read_attributed(edges: &Path, column: Option<&str>) -> Result<Self> {
        let lacking = || lacks_communities(edges);
        let Content::Text(file) = input::decode_bounded(edges)? else { return Err(lacking()) };
        let mut source = Source::new(edges, file);
        let graph = attributed::Format::of(&source.head(Subject::Ids)?).ok_or_else(lacking)?.read(source, column)?;
        let mut listing = Listing::of_attribute(&graph)?;
        let keeps_ids = graph.has_plain_values();
        let mut arcs = Arcs::of_attributed(graph);
        if keeps_ids {
            for directory in [&mut listing.directory, &mut arcs.directory].into_iter().flatten() {
                directory.namings.retain(|naming| naming.is_key);
            }
        }
        arcs.with(listing)
    }
}

impl Arcs {
    /// Reads an edge list in text or a NumPy array, METIS, Matrix Market, GML, GraphML or Pajek.
    ///
    /// The vertices of `listing` tell which columns of an edge list hold the ends, unless `ends` does.
    pub fn read(path: &Path, ends: Option<Ends>, listing: &Listing, observer: &dyn Observer) -> Result<Self> {
        match input::decode_bounded(path)? {
            Content::Npy(file) => {
                refuse_ends(path, ends, "a NumPy array")?;
                array::from_array(path, npy::Array::open(path, file)?)
            }
            Content::Text(file) => text::read(Source::new(path, file), ends, listing, observer),
        }
    }
}

/// The refusal of a file of edges that was to give the communities too.
pub fn lacks_communities(path: &Path) -> Error {
    Error::advised(path, None, Message::new("holds only edges").remedy("give a file of communities too"))
}

/// The listing of communities in memory, with the outliers in none. `name` stands for a path in messages.
pub fn listing_of(communities: &Communities, name: &Path, first_id: u32) -> Listing {
    let mut vertices = Vec::new();
    let mut labels = Vec::new();
    for vertex in 0..communities.vertex_count() {
        for &community in communities.of(vertex) {
            vertices.push(vertex + first_id);
            labels.push(if communities.is_outlier(vertex) { NONE } else { community });
        }
    }
    Listing::new(name, Some(vertices), labels, Words::default())
}

/// Refuses a choice of the ends for a file that has no columns. `kind` says what the file is.
pub fn refuse_ends(path: &Path, ends: Option<Ends>, kind: &str) -> Result<()> {
    if ends.is_none() {
        return Ok(());
    }
    let cause = Message::new(format!("is {kind}, and only an edge list in text has columns to choose from"));
    Err(Error::advised(path, None, cause.remedy(Remedy::Omit("ends"))))
}
