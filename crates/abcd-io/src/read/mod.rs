//! Reading a run back, as streams of records.

mod hypergraph;
mod macros;
mod memberships;
mod regenerated;
mod truth;
mod whole;

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use abcd_core::internal::weight_hash;
use abcd_read::error::Violation;
use abcd_read::input::Bounded;
use flate2::read::MultiGzDecoder;
pub use hypergraph::{VisitHyperedges, purity_of_run};
pub(crate) use memberships::membership_checksum;
pub(crate) use regenerated::Regenerated;
pub use truth::{VisitEdges, read_communities, read_macro_communities};

pub(crate) use crate::formats::scan_parquet;
use crate::formats::{Shape, StoredEdges};
use crate::layout::{COMMUNITIES, Compression, DEGREES, FIRST_SIZES, Layout, MANIFEST, SIZES};
use crate::manifest::Manifest;
pub(crate) use crate::records::{Block, Halt};
use crate::records::{Fields, Syntax, Text, Visit, extend_list_hash, unreadable};

/// A run's files as records. Numbers come as written: they start at the layout's first id, and may be out of range.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub folder: &'a Path,
    pub manifest: &'a Manifest,
    /// The graph that gives the edges, if the files do not.
    pub regenerated: Option<Regenerated<'a>>,
}

/// These edges' term of the weights' checksum. Their ids start at `first_id`.
pub(crate) fn weight_checksum(block: &Block<[u32; 2]>, first_id: u32) -> u64 {
    let term = |(edge, &parts): (&[u32; 2], &u64)| {
        let [u, v] = edge.map(|end| end.wrapping_sub(first_id));
        weight_hash(u, v, parts)
    };
    block.records.iter().zip(&block.weights).map(term).fold(0, u64::wrapping_add)
}

impl<'a> Reader<'a> {
    /// A reader that has only the files.
    pub fn of_files(folder: &'a Path, manifest: &'a Manifest) -> Self {
        Self { folder, manifest, regenerated: None }
    }

    /// The files that the edges come from, in order. Regenerated edges come from the manifest.
    pub fn edge_sources(&self) -> Vec<String> {
        if self.regenerated.is_some() { vec![MANIFEST.to_owned()] } else { self.manifest.edge_files() }
    }

    /// The two ends of each edge in one of the [sources](Self::edge_sources), the smaller or the source first
    /// unless it is damaged.
    pub fn edges(&self, name: &str, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        if let Some(Regenerated::Graph(graph)) = self.regenerated {
            return regenerated::edges(graph, self.manifest, visit);
        }
        self.pairs(name, self.manifest.layout, visit)
    }

    /// The pairs in any of the run's files that is written as edges of this layout are.
    pub fn pairs(&self, name: &str, layout: Layout, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        let Manifest { vertices, edges, overlap, weight_factor, .. } = *self.manifest;
        let has_weights = self.manifest.has_weights();
        let is_directed = self.manifest.is_directed();
        let file = StoredEdges {
            name,
            path: &self.folder.join(name),
            weights_name: layout.weight_file(name).filter(|_| has_weights),
            shape: Shape { vertices, edges, is_directed, has_overlap: overlap.is_some(), has_weights, weight_factor },
            first_id: layout.first_id,
            open_text: &|| self.text(name, layout.compress),
            communities_file: COMMUNITIES,
            read_community_keys: &|| self.community_keys(),
        };
        layout.format.codec()?.read(&file, &mut |blocks| {
            let is_unlike =
                |block: &&Block<_>| block.weights.len() != if has_weights { block.records.len() } else { 0 };
            if let Some(block) = blocks.iter().find(is_unlike) {
                let cause = if has_weights { "lacks the weights" } else { "has weights, and the run has none" };
                return Err(Violation::new(name, Some(block.first_line), cause).into());
            }
            visit(blocks)
        })
    }

    /// Each vertex's community as written, or with overlap the hash of its list.
    fn community_keys(&self) -> Result<Vec<u32>, Halt> {
        if self.manifest.overlap.is_some() {
            let first_id = self.manifest.layout.first_id;
            let lists = self.memberships()?;
            let hash = |vertex| lists.of(vertex).iter().map(|community| community + first_id).fold(0, extend_list_hash);
            return Ok((0..self.manifest.vertices).map(hash).collect());
        }
        let mut keys = Vec::new();
        self.communities(&mut |blocks| {
            keys.extend(blocks.iter().flat_map(|block| &block.records).map(|[_, community]| community));
            Ok(())
        })?;
        Ok(keys)
    }

    /// Each vertex and its community.
    pub fn communities(&self, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        self.column::<Fields<b'\t'>>(COMMUNITIES, visit)
    }

    /// The degree asked of each vertex.
    pub fn degrees(&self, visit: Visit<'_, f64>) -> Result<(), Halt> {
        self.column::<f64>(DEGREES, visit)
    }

    /// Each community's size.
    pub fn sizes(&self, visit: Visit<'_, u32>) -> Result<(), Halt> {
        self.column::<u32>(SIZES, visit)
    }

    /// In a snapshot, the sizes that its first graph was given.
    pub fn first_sizes(&self) -> Result<Vec<u32>, Halt> {
        let mut sizes = Vec::new();
        self.column::<u32>(FIRST_SIZES, &mut |blocks| {
            sizes.extend(blocks.iter().flat_map(|block| &block.records));
            Ok(())
        })?;
        Ok(sizes)
    }

    fn column<S: Syntax>(&self, name: &str, visit: Visit<'_, S::Record>) -> Result<(), Halt> {
        self.text(name, None)?.scan::<S>(visit)
    }

    fn text<'n>(&self, name: &'n str, compress: Option<Compression>) -> Result<Text<'n>, Violation> {
        let open = || {
            let file = File::open(self.folder.join(name))?;
            match compress {
                None => Text::plain(name, file),
                // Version 0.1.0 wrote a member for each piece.
                Some(Compression::Gzip) => Ok(Text::new(name, self.bounded(MultiGzDecoder::new(file)))),
                Some(Compression::Zstd) => Ok(Text::new(name, self.bounded(zstd::Decoder::new(file)?))),
            }
        };
        open().map_err(unreadable(name))
    }

    /// Stops a file that unpacks to more than any format takes for this graph.
    fn bounded<R: Read>(&self, file: R) -> BufReader<Bounded<R>> {
        const ALWAYS: u64 = 1 << 20;
        const MOST_PER_RECORD: f64 = 128.0;
        let Manifest { vertices, edges, overlap, .. } = *self.manifest;
        let records =
            edges as f64 * (self.manifest.largest_edge() / 2) as f64 + f64::from(vertices) * overlap.unwrap_or(1.0);
        let left = ALWAYS.saturating_add((MOST_PER_RECORD * records) as u64);
        let cause = format!("it unpacks to far more than {edges} edges take");
        BufReader::new(Bounded { file, left, cause })
    }
}
