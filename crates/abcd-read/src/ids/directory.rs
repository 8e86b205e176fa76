//! Vertices that are known in more than one way: by a name, by an id, or by their position.

use super::{Id, IdSet, NONE, Words};

/// One way to call each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Naming {
    /// The attribute or the column, for messages.
    pub title: String,
    /// By position.
    pub ids: Vec<Id>,
    /// Whether these are the ids by which a graph's file refers to its nodes. A twin's vertices then follow their order.
    pub is_key: bool,
}

impl Naming {
    /// A directory of names that are no file's keys.
    pub fn new(title: &str, ids: Vec<Id>) -> Self {
        Self { title: title.to_owned(), ids, is_key: false }
    }
}

/// What the positions of the vertices mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Positions {
    /// Nothing: they are the lines of a file.
    Lines,
    /// They are a graph's order, which a bare list of labels follows.
    Order,
    /// The positions are a graph's order, and the graph has no other vertices, as in networkx.
    ClosedOrder,
    /// They are a graph's order and also its ids, as in igraph.
    Ids,
    /// They are the rows of a data frame, which stand in for an index that names nothing.
    Rows,
}

/// The namings of some vertices, the likeliest first.
#[derive(Clone, Debug, PartialEq)]
pub struct Directory {
    pub(crate) namings: Vec<Naming>,
    pub(crate) positions: Positions,
    /// The number of positions.
    pub(crate) len: u32,
}

impl Directory {
    /// Keeps the namings that tell exactly `vertices` vertices apart. Of equal ones it keeps the key, or else the first.
    pub fn new(namings: Vec<Naming>, positions: Positions, len: u32, vertices: u32, words: &Words) -> Self {
        let mut kept: Vec<Naming> = Vec::new();
        for naming in namings {
            if naming.ids.contains(&NONE) || IdSet::of(&naming.ids, words).count() != vertices {
                continue;
            }
            match kept.iter_mut().find(|other| other.ids == naming.ids) {
                Some(equal) if naming.is_key => *equal = naming,
                Some(_) => {}
                None => kept.push(naming),
            }
        }
        Self { namings: kept, positions, len }
    }
}
