//! The files of the reference generator of graphs.

use abcd_core::{Graph, Observer};
use abcd_read::error::Result;

use crate::families::FamilyOfModels;
use crate::layout::Layout;
use crate::outputs::{Communities, Degrees, Edges, OutputOf, Sizes};
use crate::write::LooseFile;

/// What the reference's scripts leave. Each file replaces its target when all are whole.
#[derive(Debug)]
pub struct ReferenceFiles {
    /// The degrees and then the sizes, unless those were the script's input.
    pub sequences: Option<[LooseFile; 2]>,
    /// Each vertex with its community.
    pub communities: LooseFile,
    /// An edge a line.
    pub edges: LooseFile,
}

impl ReferenceFiles {
    /// Writes the graph as tab-separated text, numbered from 1.
    pub fn write(self, graph: &Graph, observer: &dyn Observer) -> Result<()> {
        let writing = graph.writing(Layout::default(), observer)?;
        let mut contents = Vec::new();
        if let Some([degrees, sizes]) = self.sequences {
            contents.push((degrees, Degrees.content(&writing, 0, observer)?));
            contents.push((sizes, Sizes.content(&writing, 0, observer)?));
        }
        contents.push((self.communities, Communities.content(&writing, 0, observer)?));
        contents.push((self.edges, Edges.content(&writing, 0, observer)?));
        LooseFile::write_all(contents, graph.memory_budget(), observer)
    }
}
