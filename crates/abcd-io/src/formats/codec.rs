//! What a format must provide, and what it is given to work with.

use std::path::Path;

use abcd_base::message::Message;
use abcd_core::internal::{RowBatch, UpperRows as _};
use abcd_core::{Graph, Observer};
use abcd_pieces::{Buffer, Pairs, Piece, PieceSource, Span, Workspace, cut_into_parts};
use abcd_read::error::{Error, Violation};

use crate::records::{Halt, Text, Visit};

/// What compression leaves of a far end's digit. The rest of a line mostly repeats the line before.
pub(super) const COMPRESSED_DIGIT: f64 = 0.6;

/// With this much memory, finding the neighbours that a graph does not store takes a few passes over it.
pub(super) fn memory_of_passes(edges: u64) -> u64 {
    2 * edges
}

/// One format of an edge file: how it is planned, written and read back. Compression is not its concern.
pub(crate) trait Codec {
    fn properties(&self) -> Properties;

    /// The mean bytes that it takes on disk.
    fn costs(&self, digits: MeanDigits, is_compressed: bool) -> EdgeCosts;

    /// If it holds only whole numbers, the power of ten by which it multiplies this graph's weights.
    fn weight_factor(&self, _graph: &Graph) -> Option<u64> {
        None
    }

    /// A warning if the programs that read this format may fail on the graph's file.
    fn warning(&self, _graph: &Graph) -> Option<Message> {
        None
    }

    /// The least memory that writing needs, beside the graph and each thread's buffers.
    fn extra_memory(&self, edges: u64, _is_directed: bool) -> u64 {
        if self.properties().lists == Lists::Rows { memory_of_passes(edges) } else { 0 }
    }

    /// The spans of each of `parts` files. They must depend only on the graph.
    fn plan(&self, graph: &Graph, parts: usize, observer: &dyn Observer) -> Result<Vec<Vec<Span>>, Error> {
        match self.properties().lists {
            Lists::Edges => Ok(cut_into_parts(graph, graph.chunks_with(observer)?, parts)),
            // A source of rows cuts the vertices by itself.
            Lists::Rows | Lists::Nothing => Ok(vec![Vec::new()]),
        }
    }

    /// The bytes of the file that tells where each row starts, if the format has one.
    fn index_source<'a>(
        &self,
        _part: EdgePart<'a>,
        _observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        Ok(Box::new(vec![Piece::fixed("")]))
    }

    /// The bytes of one file of that plan.
    fn source<'a>(&self, part: EdgePart<'a>, observer: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error>;

    /// The bytes of a file of the part's weights, for a format that keeps those apart. By default it is a NumPy array.
    fn weight_source<'a>(
        &self,
        part: EdgePart<'a>,
        _observer: &dyn Observer,
    ) -> Result<Box<dyn PieceSource + 'a>, Error> {
        Ok(super::npy::weight_source(part))
    }

    /// The bytes of a file of these sorted pairs, with no weights. It is tsv, unless the format has a plain list of its own.
    fn list_source<'a>(&self, pairs: &'a [[u32; 2]], first_id: u32, costs: EdgeCosts) -> Box<dyn PieceSource + 'a> {
        super::delimited::TSV.list_source(pairs, first_id, costs)
    }

    /// Hands `visit` the two ends of each edge as they are numbered in the file, the smaller or the source first
    /// unless it is damaged.
    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt>;
}

/// A format's name and limits.
pub(crate) struct Properties {
    /// The name of its variant of `Format` in lower case. It is also the file's extension.
    pub name: &'static str,
    pub lists: Lists,
    /// Only text can be compressed.
    pub is_text: bool,
    /// The numbers that its first vertex may have. The first of them is the default.
    pub first_ids: &'static [u32],
    pub most_vertices: u32,
    pub can_hold_multigraph: bool,
    pub can_hold_arcs: bool,
    pub can_have_parts: bool,
    pub weights: WeightPlace,
    /// The names of a file that tells where each row starts, and of the edge file that it indexes.
    pub indexed_files: Option<[&'static str; 2]>,
    /// The first `manifest_version` that has it.
    pub manifest_version: u32,
}

impl Properties {
    /// A list of edges in text, with no limit. Each format states how it differs.
    pub const EDGE_LIST: Self = Self {
        name: "",
        lists: Lists::Edges,
        is_text: true,
        first_ids: &[1, 0],
        most_vertices: u32::MAX,
        can_hold_multigraph: true,
        can_hold_arcs: true,
        can_have_parts: true,
        weights: WeightPlace::WithEdges,
        indexed_files: None,
        manifest_version: 1,
    };
}

/// What a format's file lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lists {
    /// Each edge once.
    Edges,
    /// Each vertex's neighbours, and so each undirected edge twice.
    Rows,
    /// It has no file.
    Nothing,
}

/// Where a format has the weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WeightPlace {
    WithEdges,
    /// In a file beside each edge file.
    Apart,
    /// It cannot hold any.
    Nowhere,
}

/// The mean lengths of a run's numbers in decimal.
#[derive(Clone, Copy)]
pub(crate) struct MeanDigits {
    /// The number of vertices, for a format whose numbers are not decimal.
    pub vertex_count: u32,
    /// Whether the edges are arcs, for a format that lists those less often.
    pub is_directed: bool,
    pub vertex: f64,
    pub community: f64,
    /// With its point, if there are weights.
    pub weight: Option<f64>,
}

/// The mean bytes that an edge file takes for each edge, and for each vertex.
#[derive(Clone, Copy)]
pub(crate) struct EdgeCosts {
    pub edge: f64,
    pub vertex: f64,
}

impl EdgeCosts {
    /// The costs of a file that has only edges.
    pub(super) fn per_edge(edge: f64) -> Self {
        Self { edge, vertex: 0.0 }
    }

    /// The bytes of a file with so many edges and vertices.
    pub fn total(self, edges: u64, vertices: u32) -> f64 {
        edges as f64 * self.edge + f64::from(vertices) * self.vertex
    }

    /// The costs of a line for each edge, with one byte after each number.
    pub fn of_pairs(digits: MeanDigits, is_compressed: bool) -> Self {
        let weight = digits.weight.map_or(0.0, |weight| weight + 1.0);
        Self::per_edge(if is_compressed {
            COMPRESSED_DIGIT * (digits.vertex + weight)
        } else {
            2.0 * digits.vertex + 2.0 + weight
        })
    }
}

/// What a header may tell.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub vertices: u32,
    pub edges: u64,
    pub is_directed: bool,
    pub has_overlap: bool,
    pub has_weights: bool,
    /// What the weights are multiplied by, in a format that holds only whole numbers.
    pub weight_factor: Option<u64>,
}

/// What goes into one edge file.
#[derive(Clone, Copy)]
pub(crate) struct EdgePart<'a> {
    pub pairs: Pairs<'a>,
    /// The store of those pairs.
    pub graph: &'a Graph,
    /// As the format planned them.
    pub spans: &'a [Span],
    /// It counts the edges of this file alone.
    pub shape: Shape,
    /// It is added to each vertex and community.
    pub first_id: u32,
    /// Before any compression.
    pub costs: EdgeCosts,
}

impl<'a> EdgePart<'a> {
    /// The spans that have edges.
    pub(super) fn filled_spans(self) -> impl Iterator<Item = &'a Span> {
        self.spans.iter().filter(|span| span.edges > 0)
    }

    /// A piece for each span that has edges. `encode` appends one batch of them.
    pub(super) fn edge_pieces(
        self,
        encode: impl Fn(RowBatch, &mut Workspace, &mut Buffer) + Copy + Sync + 'a,
    ) -> impl Iterator<Item = Piece<'a>> {
        let Self { graph, costs, .. } = self;
        self.filled_spans().map(move |span| {
            Piece::new(span.edges as f64 * costs.edge, move |workspace, out| {
                graph.for_each_batch(span.vertices.clone(), &mut |batch| encode(batch, workspace, out));
            })
        })
    }
}

/// A piece for each stretch of a list of pairs. `encode` appends one stretch.
pub(super) fn list_pieces<'a>(
    pairs: &'a [[u32; 2]],
    costs: EdgeCosts,
    encode: impl Fn(&[[u32; 2]], &mut Workspace, &mut Buffer) + Copy + Sync + 'a,
) -> impl Iterator<Item = Piece<'a>> {
    const PIECE_PAIRS: usize = if cfg!(test) { 50 } else { 1 << 15 };
    let piece = move |stretch: &'a [[u32; 2]]| {
        Piece::new(stretch.len() as f64 * costs.edge, move |workspace, out| encode(stretch, workspace, out))
    };
    pairs.chunks(PIECE_PAIRS).map(piece)
}

/// An edge file of a run, to be read back.
pub(crate) struct StoredEdges<'a> {
    /// What messages call it.
    pub name: &'a str,
    pub path: &'a Path,
    /// The name of the file beside it that has its weights, if there is one.
    pub weights_name: Option<String>,
    /// As the manifest records it, so it counts the edges of all parts.
    pub shape: Shape,
    pub first_id: u32,
    /// Opens it as text, unpacked if it is compressed.
    pub open_text: &'a dyn Fn() -> Result<Text<'a>, Violation>,
    /// The name of the file that has the run's communities.
    pub communities_file: &'a str,
    /// Reads from there each vertex's community as written, or with overlap the hash of its list.
    pub read_community_keys: &'a dyn Fn() -> Result<Vec<u32>, Halt>,
}

impl<'a> StoredEdges<'a> {
    /// The file's text after the header, which must be this one.
    pub(super) fn text_after(&self, header: &str) -> Result<Text<'a>, Violation> {
        (self.open_text)()?.after(header.as_bytes())
    }
}
