//! The files of the reference generator of hypergraphs.

use abcd_core::Observer;
use abcd_hyper::Hypergraph;

use super::LooseFile;
use super::hypergraph_files::HypergraphFiles;
use super::schedule::{PlannedFile, write_files};
use crate::error::Result;
use crate::layout::{Content, Layout};
use crate::pieces::Piece;

/// What its script leaves. Each replaces its target when all are whole.
#[derive(Debug)]
pub struct AbcdhFiles {
    /// An edge a line, with commas.
    pub edges: LooseFile,
    /// Each vertex's community.
    pub communities: LooseFile,
    /// Each vertex's degree.
    pub degrees: LooseFile,
    /// Each community's size.
    pub sizes: LooseFile,
}

impl AbcdhFiles {
    /// Writes the hypergraph, numbered from 1.
    pub fn write(self, hypergraph: &Hypergraph, observer: &dyn Observer) -> Result<()> {
        let run = HypergraphFiles::new(hypergraph, Layout::default());
        let mut files = [self.edges, self.communities, self.degrees, self.sizes];
        let [edges, communities, degrees, sizes] = files.each_ref().map(|file| file.name().to_owned());
        let pieces: Vec<Piece> = [Piece::fixed("")].into_iter().chain(run.part(0).line_pieces(b',')).collect();
        let from_one = |ids| hypergraph.communities(ids).into_iter().map(|community| community + 1).collect();
        let planned = [
            PlannedFile { source: Box::new(pieces), expected_bytes: run.edge_bytes(), shown: edges },
            run.column(hypergraph.vertex_count(), communities, from_one),
            run.planned(Content::Degrees, degrees),
            run.planned(Content::Sizes, sizes),
        ];
        let targets = files.iter().map(LooseFile::target).collect::<Result<_>>()?;
        write_files(&planned, targets, hypergraph.memory_budget(), observer)?;
        files.iter_mut().try_for_each(LooseFile::publish)
    }
}
