//! A graph's edges as they were given, and the way from there to a simple graph.

use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_base::sort::sort;
use rayon::prelude::*;

use super::{Network, SimpleGraph};
use crate::attributed::Attributed;
use crate::clustering::Listing;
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

    /// Arcs whose ends are positions in a directory.
    pub fn of_positions(name: &Path, ends: Vec<u32>, directory: Directory, words: Words) -> Self {
        let arcs = Self::new(name, ends, 0..directory.len, words);
        Self { directory: Some(directory), ..arcs }
    }

    pub(super) fn of_attributed(graph: Attributed) -> Self {
        let directory = graph.directory();
        Self::of_positions(&graph.origin.path, graph.ends, directory, graph.words).without_weights(graph.has_weights)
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
        let edges = simple_edges(ends, &vertices.origin, &mut notes)?;
        Ok(Network { edges, communities: joined.clusters, names: joined.names, notes, source: origin.path, has_column })
    }

    /// The graph by itself. A listing of its vertices helps to tell a header from an edge.
    pub fn simplified(self, listing: &Listing) -> Result<SimpleGraph> {
        let (ends, vertices, mut notes) = self.numbered(listing)?;
        let edges = simple_edges(ends, &vertices.origin, &mut notes)?;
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

fn simple_edges(mut ends: Vec<u32>, origin: &Origin, notes: &mut Vec<Message>) -> Result<Vec<[u32; 2]>> {
    ends.shrink_to_fit();
    let mut edges: Vec<[u32; 2]> =
        bytemuck::allocation::try_cast_vec(ends).unwrap_or_else(|(_, ends)| ends.as_chunks().0.to_vec());
    // Many files need no change, and this one pass spares them six.
    if !edges.is_empty() && are_simple_and_sorted(&edges) {
        return Ok(edges);
    }
    let all = edges.len();
    edges.retain(|[u, v]| u != v);
    let loops = all - edges.len();
    sort_edges(&mut edges);
    edges.dedup();
    edges.shrink_to_fit();
    let repeats = all - loops - edges.len();
    if loops + repeats > 0 {
        notes.push(origin.note(format!("{loops} loops and {repeats} repeated or reversed edges were dropped")));
    }
    if edges.is_empty() {
        return Err(origin.refusal(None, "holds only loops"));
    }
    Ok(edges)
}

/// Whether the edges ascend strictly, each with its smaller end first.
fn are_simple_and_sorted(edges: &[[u32; 2]]) -> bool {
    let word = |[u, v]: [u32; 2]| u64::from(u) << 32 | u64::from(v);
    let ascends = |[u, v]: [u32; 2]| u < v;
    edges.first().is_none_or(|&first| ascends(first))
        && edges.is_sorted_by(|&earlier, &later| word(earlier) < word(later) && ascends(later))
}

/// Sorts the edges, each with its smaller end first.
fn sort_edges(edges: &mut [[u32; 2]]) {
    edges.par_iter_mut().for_each(|edge| *edge = [edge[0].min(edge[1]), edge[0].max(edge[1])]);
    let Ok(words) = bytemuck::try_cast_slice_mut::<_, u64>(edges) else { return edges.par_sort_unstable() };
    // The first end must be the upper half while the words are sorted.
    let turn = |words: &mut [u64]| {
        if cfg!(target_endian = "little") {
            words.par_iter_mut().for_each(|word| *word = word.rotate_left(32));
        }
    };
    turn(words);
    sort(words);
    turn(words);
}
