//! The files of Lancichinetti and Fortunato's programs.

use abcd_core::{Graph, Observer};
use abcd_pieces::{FullRows, Piece};
use abcd_read::error::Result;

use crate::formats::EdgeCosts;
use crate::layout::Widths;
use crate::vertex_lines::{line_pieces, macro_lines};
use crate::write::{Content, LooseFile};

/// What such a program leaves. Each replaces its target when all are whole.
#[derive(Debug)]
pub struct LfrFiles {
    /// Each edge in both directions, sorted.
    pub network: LooseFile,
    /// Each vertex with its community.
    pub communities: LooseFile,
    /// With two levels, each vertex with its macro community.
    pub macro_communities: Option<LooseFile>,
    /// The seed of the next run.
    pub seed: LooseFile,
}

const MEMBERSHIP: [&str; 3] = ["", "\t", " \n"];

impl LfrFiles {
    /// Writes the graph, which must have no overlap.
    pub fn write(self, graph: &Graph, observer: &dyn Observer) -> Result<()> {
        let widths = Widths::of(graph);
        let line_bytes = EdgeCosts::of_pairs(widths.digits, false).edge;
        let vertices = graph.vertex_count();
        let network = FullRows::text(graph, String::new(), line_bytes, observer, |batch, text, out| {
            text.edges(out, graph, batch, 1, ["", "\t", "\t", "\n"], false);
        })?;
        let communities = line_pieces(vertices, widths.membership + 1.0, |ids, text, out| {
            text.labels(out, ids.start, &graph.communities(ids), 1, MEMBERSHIP);
        });
        let macros = line_pieces(vertices, widths.membership + 1.0, |ids, text, out| {
            macro_lines(graph, ids, 1, MEMBERSHIP, text, out);
        });
        let next_seed = vec![Piece::fixed(format!("{}\n", graph.parameters().seed().wrapping_add(1)))];

        let table_bytes = f64::from(vertices) * widths.membership;
        let mut contents = vec![
            (self.network, Content::new(network, 2.0 * graph.edge_count() as f64 * line_bytes)),
            (self.communities, Content::new(communities, table_bytes)),
            (self.seed, Content::new(next_seed, 0.0)),
        ];
        if let Some(file) = self.macro_communities {
            contents.push((file, Content::new(macros, table_bytes)));
        }
        LooseFile::write_all(contents, graph.memory_budget(), observer)
    }
}
