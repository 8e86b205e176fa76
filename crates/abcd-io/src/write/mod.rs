//! Writing a run: `folder` decides where files go and when they appear, `ordered` encodes the pieces of one file in
//! parallel, and `text` turns numbers into bytes.

mod buffer;
mod folder;
mod ordered;
mod publish;
mod text;

use std::io::Write;
use std::ops::Range;

use abcd_core::{Graph, Observer};
use buffer::Buffer;
pub use folder::{RunFolder, free_space};
use ordered::Stop;

use crate::layout::{Content, Format, Layout};

/// The lines in one piece of a file that has a line for each vertex or community.
const PIECE_LINES: u32 = 1 << 18;

/// One file of a run, cut into pieces that can be encoded in any order.
struct Pieces<'a> {
    graph: &'a Graph,
    layout: Layout,
    content: Content,
    /// The vertices or communities of each piece.
    ranges: Vec<Range<u32>>,
}

impl<'a> Pieces<'a> {
    fn new(graph: &'a Graph, layout: Layout, content: Content) -> Self {
        let cut = |lines: u32| {
            let starts = (0..lines).step_by(PIECE_LINES as usize);
            starts.map(|start| start..start.saturating_add(PIECE_LINES).min(lines)).collect()
        };
        let ranges = match content {
            Content::Edges => graph.chunks().into_iter().map(|chunk| chunk.vertices).collect(),
            Content::Communities | Content::Degrees => cut(graph.vertex_count()),
            Content::Sizes | Content::Xi => cut(graph.sizes().len() as u32),
        };
        Self { graph, layout, content, ranges }
    }

    /// How many tasks `write` reports to its observer.
    fn tasks(&self) -> usize {
        self.ranges.len() + 1
    }

    fn write(&self, sink: impl Write + Send, observer: &dyn Observer) -> Result<(), Stop> {
        ordered::write(self.ranges.len(), |piece, out| self.encode(self.ranges[piece].clone(), out), sink, observer)
    }

    fn encode(&self, range: Range<u32>, out: &mut Buffer) {
        let (graph, first_id) = (self.graph, self.layout.first_id);
        let indices = range.start as usize..range.end as usize;
        match (self.content, self.layout.format) {
            (Content::Edges, Format::Tsv) => graph.for_each_row(range, |u, row| text::pairs(out, u, row, first_id)),
            (Content::Communities, _) => {
                for (vertex, community) in range.clone().zip(graph.communities(range)) {
                    text::pairs(out, vertex, &[community], first_id);
                }
            }
            (Content::Degrees, _) => graph.degrees(range).into_iter().for_each(|degree| text::value(out, degree)),
            (Content::Sizes, _) => graph.sizes()[indices].iter().for_each(|&size| text::value(out, size.into())),
            (Content::Xi, _) => graph.community_xi()[indices].iter().for_each(|&xi| text::value(out, xi)),
        }
    }
}
