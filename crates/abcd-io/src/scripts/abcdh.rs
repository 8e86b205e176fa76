//! The files of the reference generator of hypergraphs.

use std::cmp::Reverse;
use std::path::Path;

use abcd_base::message::{Compose as _, Message};
use abcd_core::internal::BuilderInternals as _;
use abcd_core::{Builder, Observer};
use abcd_hyper::Hypergraph;
use abcd_pieces::Piece;
use abcd_read::error::Result;
use abcd_read::sequence;

use crate::families::FamilyOfModels;
use crate::layout::Layout;
use crate::outputs::{Degrees, OutputOf};
use crate::write::{Content, LooseFile};

/// The order in which a file gave the community sizes. A hypergraph's own descend, and that is the default.
#[derive(Debug, Default)]
pub struct SizeOrder {
    /// For each of the hypergraph's communities, its place in the file.
    places: Vec<u32>,
}

impl SizeOrder {
    /// Gives a file's sizes to the builder, and keeps their order.
    pub fn read(path: &Path, mut builder: Builder) -> Result<(Builder, Self)> {
        let mut warnings = Vec::new();
        let sizes = sequence::sizes(path, &mut warnings)?;
        for warning in warnings {
            builder = builder.warning(Message::new(warning));
        }
        // A first value of 0 counts the outliers, and is no community.
        let communities = sizes.strip_prefix(&[0]).unwrap_or(&sizes);
        let mut places: Vec<u32> = (0..communities.len() as u32).collect();
        places.sort_by_key(|&place| Reverse(communities[place as usize]));
        Ok((builder.sizes(sizes), Self { places }))
    }

    fn place(&self, community: u32) -> u32 {
        self.places.get(community as usize).copied().unwrap_or(community)
    }
}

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
    /// Writes the hypergraph, numbered from 1, with its communities in this order.
    pub fn write(self, hypergraph: &Hypergraph, order: &SizeOrder, observer: &dyn Observer) -> Result<()> {
        let mut ordered_sizes = vec![0; hypergraph.sizes().len()];
        for (community, &size) in (0..).zip(hypergraph.sizes()) {
            ordered_sizes[order.place(community) as usize] = size;
        }
        let writing = hypergraph.writing(Layout::default(), observer)?;
        let pieces: Vec<Piece> = [Piece::fixed("")].into_iter().chain(writing.part(0)?.line_pieces(b',')).collect();
        let from_one =
            |ids| hypergraph.communities(ids).into_iter().map(|community| order.place(community) + 1).collect();
        let contents = vec![
            (self.edges, Content::new(pieces, writing.edge_bytes()?)),
            (self.communities, writing.vertex_column::<u32>(from_one)),
            (self.degrees, Degrees.content(&writing, 0, observer)?),
            (self.sizes, writing.column::<u32>(&ordered_sizes)),
        ];
        LooseFile::write_all(contents, hypergraph.memory_budget(), observer)
    }
}
