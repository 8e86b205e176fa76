//! The files of Lancichinetti and Fortunato's programs.

use abcd_core::{Graph, Observer};

use super::LooseFile;
use super::schedule::{PlannedFile, write_files};
use crate::error::Result;
use crate::layout::Layout;
use crate::pieces::{FullRows, Piece, PieceSource, line_pieces, macro_lines};

/// What such a program leaves. Each replaces its target when all are whole.
#[derive(Debug)]
pub struct LfrFiles {
    /// Each edge in both directions, sorted.
    pub network: LooseFile,
    /// Each vertex with its community.
    pub communities: LooseFile,
    /// The same for the upper of two levels.
    pub macro_communities: Option<LooseFile>,
    /// The seed of the next run.
    pub seed: LooseFile,
}

const MEMBERSHIP: [&str; 3] = ["", "\t", " \n"];

impl LfrFiles {
    /// Writes the graph, which must have no overlap.
    pub fn write(self, graph: &Graph, observer: &dyn Observer) -> Result<()> {
        let costs = Layout::default().costs_of(graph);
        let vertices = graph.vertex_count();
        let network = FullRows::new(graph, String::new(), costs.edge_file.edge, observer, |batch, text, out| {
            text.edges(out, graph, batch, 1, ["", "\t", "\t", "\n"], false);
        })?;
        let communities = line_pieces(vertices, costs.membership + 1.0, |ids, text, out| {
            text.labels(out, ids.start, &graph.communities(ids), 1, MEMBERSHIP);
        });
        let macros = line_pieces(vertices, costs.membership + 1.0, |ids, text, out| {
            macro_lines(graph, ids, 1, MEMBERSHIP, text, out);
        });
        let next_seed = vec![Piece::fixed(format!("{}\n", graph.parameters().seed().wrapping_add(1)))];

        let table_bytes = f64::from(vertices) * costs.membership;
        let mut contents: Vec<(LooseFile, Box<dyn PieceSource>, f64)> = vec![
            (self.network, Box::new(network), 2.0 * graph.edge_count() as f64 * costs.edge_file.edge),
            (self.communities, Box::new(communities), table_bytes),
            (self.seed, Box::new(next_seed), 0.0),
        ];
        if let Some(file) = self.macro_communities {
            contents.push((file, Box::new(macros), table_bytes));
        }
        let mut files = Vec::new();
        let mut planned = Vec::new();
        for (file, source, bytes) in contents {
            planned.push(PlannedFile { source, expected_bytes: bytes as u64, shown: file.name().to_owned() });
            files.push(file);
        }
        let targets = files.iter().map(LooseFile::target).collect::<Result<_>>()?;
        write_files(&planned, targets, graph.memory_budget(), observer)?;
        files.iter_mut().try_for_each(LooseFile::publish)
    }
}
