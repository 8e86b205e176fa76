//! The files of the reference generator of hypergraphs.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::Path;

use abcd_core::internal::Message;
use abcd_core::{Builder, Observer};
use abcd_hyper::Hypergraph;

use super::LooseFile;
use super::hypergraph_files::HypergraphFiles;
use super::schedule::{PlannedFile, write_files};
use crate::error::Result;
use crate::layout::{Content, Layout};
use crate::pieces::Piece;
use crate::sequence;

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
        let sizes_of = |lines: Range<u32>| ordered_sizes[lines.start as usize..lines.end as usize].to_vec();
        let run = HypergraphFiles::new(hypergraph, Layout::default());
        let mut files = [self.edges, self.communities, self.degrees, self.sizes];
        let [edges, communities, degrees, sizes] = files.each_ref().map(|file| file.name().to_owned());
        let pieces: Vec<Piece> = [Piece::fixed("")].into_iter().chain(run.part(0).line_pieces(b',')).collect();
        let from_one =
            |ids| hypergraph.communities(ids).into_iter().map(|community| order.place(community) + 1).collect();
        let planned = [
            PlannedFile { source: Box::new(pieces), expected_bytes: run.edge_bytes(), shown: edges },
            run.column(hypergraph.vertex_count(), communities, from_one),
            run.planned(Content::Degrees, degrees),
            run.column(ordered_sizes.len() as u32, sizes, sizes_of),
        ];
        let targets = files.iter().map(LooseFile::target).collect::<Result<_>>()?;
        write_files(&planned, targets, hypergraph.memory_budget(), observer)?;
        files.iter_mut().try_for_each(LooseFile::publish)
    }
}
