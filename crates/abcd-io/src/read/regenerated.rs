//! The edges of a graph that was generated again, as the records that its run's files would give.

use abcd_core::internal::{UpperRows as _, WeighEdges as _};
use abcd_core::{Chunk, Graph};
use abcd_hyper::Hypergraph;
use abcd_hyper::internal::{Batch, HypergraphInternals as _};
use abcd_system::spread::spread;

use super::{Block, Halt};
use crate::manifest::Manifest;
use crate::records::{Stretch, Visit, rounded_parts};

/// So many blocks for each thread are held at a time.
const BLOCKS_PER_THREAD: usize = 4;

/// A graph in memory that stands in for its run's edge files, by its kind of edge.
#[derive(Clone, Copy)]
pub(crate) enum Regenerated<'a> {
    Graph(&'a Graph),
    Hypergraph(&'a Hypergraph),
}

impl Regenerated<'_> {
    pub fn fingerprint(self) -> u64 {
        match self {
            Self::Graph(graph) => graph.fingerprint(),
            Self::Hypergraph(hypergraph) => hypergraph.fingerprint(),
        }
    }

    pub fn weight_checksum(self) -> Option<u64> {
        match self {
            Self::Graph(graph) => graph.weight_checksum(),
            Self::Hypergraph(_) => None,
        }
    }
}

/// Streams a graph's edges with the ids of the manifest's layout, and with the weights as its format rounds them.
pub(super) fn edges(graph: &Graph, manifest: &Manifest, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let mut filled = Vec::new();
    let mut first_line = 1;
    for chunk in graph.chunks().into_iter().filter(|chunk| chunk.edges > 0) {
        let edges = chunk.edges;
        filled.push((first_line, chunk));
        first_line += edges;
    }
    stream(&filled, |(first_line, chunk)| block_of_edges(graph, manifest, chunk, *first_line), visit)
}

/// Streams a hypergraph's edges, numbered from 0.
pub(super) fn hyperedges(hypergraph: &Hypergraph, visit: Visit<'_, Stretch>) -> Result<(), Halt> {
    let block = |batch: &Batch| {
        let mut members = Vec::new();
        hypergraph.read(batch, &mut members);
        Block::new(batch.edges.start + 1, vec![Stretch { size: batch.size, members }])
    };
    stream(&hypergraph.batches(), block, visit)
}

/// Makes a block of each source on all threads, and hands them to `visit` in order.
fn stream<S: Sync, T: Send>(
    sources: &[S],
    block: impl Fn(&S) -> Block<T> + Sync,
    visit: Visit<'_, T>,
) -> Result<(), Halt> {
    for some in sources.chunks(BLOCKS_PER_THREAD * rayon::current_num_threads()) {
        visit(&spread(some, &block))?;
    }
    Ok(())
}

fn block_of_edges(graph: &Graph, manifest: &Manifest, chunk: &Chunk, first_line: u64) -> Block<[u32; 2]> {
    let first_id = manifest.layout.first_id;
    let mut block = Block::new(first_line, Vec::with_capacity(chunk.edges as usize));
    let mut sources = Vec::new();
    let mut weights = Vec::new();
    graph.for_each_batch(chunk.vertices.clone(), &mut |batch| {
        let sources = batch.sources(&mut sources);
        block.records.extend(sources.iter().zip(batch.targets).map(|(&u, &v)| [u + first_id, v + first_id]));
        graph.weigh(sources, batch.targets, &mut weights);
        block.weights.extend_from_slice(&weights);
    });
    if let Some(factor) = manifest.weight_factor {
        for parts in &mut block.weights {
            *parts = rounded_parts(*parts, factor);
        }
    }
    block
}
