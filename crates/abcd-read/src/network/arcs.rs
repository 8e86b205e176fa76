//! A graph's edges with the ids of their file, and the way from there to numbered vertices.

use std::path::Path;

use abcd_base::message::{Compose as _, Message, Remedy};
use rayon::prelude::*;

use super::{Network, Pairs, SimpleGraph};
use crate::attributed::Attributed;
use crate::clustering::Listing;
use crate::direction::{Declared, Direction};
use crate::error::Result;
use crate::identity::GraphVertices;
use crate::ids::{Directory, Id, IdSet, Words};
use crate::origin::Origin;
use crate::spelling::is_whole;
use crate::table::Table;

/// A listing may have this many vertices with no edge, for each vertex of the graph.
const MOST_EDGELESS_PER_VERTEX: u32 = 4;

/// A graph's edges, with its ids as its file spells them.
#[derive(Debug)]
pub struct Arcs {
    /// The two ends of each, and then any vertices that the file declares. With a directory they are positions in it.
    ids: Vec<Id>,
    count: usize,
    pub(super) directory: Option<Directory>,
    words: Words,
    origin: Origin,
    notes: Vec<Message>,
    declared: Declared,
    /// Whether the first edge stood on the first line, with no header above it.
    pub(super) may_start_with_header: bool,
    /// Whether the ends are two columns of several, which the user did not choose.
    pub(super) has_guessed_ends: bool,
}

impl Arcs {
    /// Arcs from each edge's ends, and further vertices that need have none. `name` stands for a path in messages.
    pub fn new(name: &Path, mut ends: Vec<Id>, declared: impl IntoIterator<Item = Id>, words: Words) -> Self {
        let count = ends.len() / 2;
        ends.extend(declared);
        let origin = Origin::whole(name);
        Self {
            ids: ends,
            count,
            directory: None,
            words,
            origin,
            notes: Vec::new(),
            declared: Declared::Nothing,
            may_start_with_header: false,
            has_guessed_ends: false,
        }
    }

    /// Notes it if the file gave the edges weights.
    pub fn without_weights(mut self, had_weights: bool) -> Self {
        if had_weights {
            self.notes.push(Message::new("its weights are left out").about(self.origin.path.display()));
        }
        self
    }

    /// Records what the file says of the edges' direction.
    pub fn declaring(self, declared: Declared) -> Self {
        Self { declared, ..self }
    }

    /// Arcs whose ends are positions in a directory.
    pub fn of_positions(name: &Path, ends: Vec<u32>, directory: Directory, words: Words) -> Self {
        let arcs = Self::new(name, ends, 0..directory.len, words);
        Self { directory: Some(directory), ..arcs }
    }

    pub(super) fn of_attributed(graph: Attributed) -> Self {
        let directory = graph.directory();
        Self::of_positions(&graph.origin.path, graph.ends, directory, graph.words)
            .without_weights(graph.has_weights)
            .declaring(graph.declared)
    }

    /// A table's ids as the ends of edges, among vertices from 1 to `declared` at least.
    pub(super) fn of_table(table: Table, declared: u32) -> Self {
        let arcs = Self::new(&table.origin.path, table.ids, 1..=declared, table.words);
        Self { origin: table.origin, notes: table.notes, ..arcs }
    }

    /// Adds something that was assumed or dropped in reading them.
    pub fn note(&mut self, message: Message) {
        self.notes.push(self.origin.note(message));
    }

    /// The network of the vertices that either this or the listing has.
    pub fn with(self, listing: Listing) -> Result<Network> {
        let declared = self.declared;
        let (mut ends, vertices, mut notes) = self.numbered(&listing)?;
        let origin = listing.origin.clone();
        let has_column = listing.has_column;
        let joined = vertices.join(listing, &mut notes)?;
        let own = joined.numbers.len() as u32;
        let edgeless = joined.clusters.vertex_count() - own;
        if edgeless / MOST_EDGELESS_PER_VERTEX > own {
            let cause =
                format!("{edgeless} of its vertices are not among the graph's {own}, so it belongs to another graph");
            return Err(origin.refusal(None, cause));
        }
        if edgeless > 0 {
            notes.push(origin.note(format!("{edgeless} of its vertices have no edge, and are kept")));
        }
        if !joined.numbers.iter().copied().eq(0..own) {
            ends.par_iter_mut().for_each(|end| *end = joined.numbers[*end as usize]);
        }
        let edges = Pairs::new(ends, declared, vertices.origin.clone())?;
        Ok(Network { edges, communities: joined.clusters, names: joined.names, notes, source: origin.path, has_column })
    }

    /// The graph by itself. A listing of its vertices helps to tell a header from an edge.
    pub fn simplified(self, listing: &Listing, direction: Direction) -> Result<SimpleGraph> {
        let declared = self.declared;
        let (ends, vertices, mut notes) = self.numbered(listing)?;
        let pairs = Pairs::new(ends, declared, vertices.origin.clone())?;
        let edges = pairs.simple(direction, Some(Remedy::Give("directed")), &mut notes)?;
        Ok(SimpleGraph { edges, vertices, notes })
    }

    /// The ends as numbers from 0, the vertices that those stand for, and the notes.
    fn numbered(mut self, listing: &Listing) -> Result<(Vec<u32>, GraphVertices, Vec<Message>)> {
        if self.count == 0 {
            return Err(self.origin.refusal(None, "holds no edges"));
        }
        self.drop_header_unknown_to(listing);
        let Self { ids: mut ends, count, directory, words, origin, notes, has_guessed_ends, .. } = self;
        let ids = IdSet::of(&ends, &words);
        ends.truncate(2 * count);
        ids.rank(&mut ends, &words);
        Ok((ends, GraphVertices { ids, directory, words, origin, has_guessed_ends }, notes))
    }

    /// Where ids are words, a header with names of its own looks like a row. But its words stand nowhere else.
    fn drop_header_unknown_to(&mut self, listing: &Listing) {
        let is_lone = |&id: &Id| {
            let Some(word) = self.words.get(id).filter(|word| !is_whole(word)) else { return false };
            // A listing may have a header with the same word.
            let is_its_header = listing.may_start_with_header() && listing.first_vertex() == Some(word);
            let is_listed = !is_its_header && listing.words.list().par_iter().any(|other| **other == *word);
            !is_listed && !self.ids[2..].par_iter().any(|&other| other == id)
        };
        if self.may_start_with_header && self.count > 1 && self.ids[..2].iter().all(is_lone) {
            self.note("its first row was read as a header, since its two names stand nowhere else".into());
            self.ids.drain(..2);
            self.count -= 1;
        }
    }
}
