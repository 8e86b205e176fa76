//! A graph's edges, wherever they are, for a parallel pass.

use std::path::PathBuf;

use abcd_core::{Graph, Observer};
use abcd_engine::Runner;
use abcd_io::internal::{VisitEdges, read_edges};
use abcd_io::{Error, Manifest};

const EDGES_PER_TASK: usize = if cfg!(test) { 7 } else { 1 << 17 };

pub(crate) enum Edges<'a> {
    Run(PathBuf, Box<Manifest>),
    Graph(&'a Graph),
    /// Sorted, with the smaller end first.
    List(&'a [[u32; 2]]),
}

impl Edges<'_> {
    pub fn count(&self) -> u64 {
        match self {
            Self::Run(_, manifest) => manifest.edges,
            Self::Graph(graph) => graph.edge_count(),
            Self::List(edges) => edges.len() as u64,
        }
    }

    /// Calls `visit` with every edge once, a batch at a time. Each batch is sorted.
    pub fn pass(&self, stage: &'static str, observer: &dyn Observer, visit: VisitEdges) -> Result<(), Error> {
        let runner = Runner::new(observer);
        let visited = match self {
            Self::Run(folder, manifest) => {
                return runner.once(stage, || Ok(read_edges(folder, manifest, observer, visit))).map_err(failure)?;
            }
            Self::Graph(graph) => {
                let chunks = graph.chunks();
                runner.each(stage, chunks.len(), |chunk, (sources, edges): &mut (Vec<u32>, Vec<[u32; 2]>)| {
                    graph.for_each_batch(chunks[chunk].vertices.clone(), &mut |batch| {
                        edges.clear();
                        edges.extend(batch.sources(sources).iter().zip(batch.targets).map(|(&u, &v)| [u, v]));
                        visit(edges);
                    });
                    Ok(())
                })
            }
            Self::List(edges) => runner.each(stage, edges.len().div_ceil(EDGES_PER_TASK), |task, ()| {
                visit(&edges[task * EDGES_PER_TASK..edges.len().min((task + 1) * EDGES_PER_TASK)]);
                Ok(())
            }),
        };
        visited.map(drop).map_err(failure)
    }
}

pub(crate) fn failure(error: abcd_engine::Error) -> Error {
    let error = match error {
        abcd_engine::Error::Rejected(cause) => match cause.downcast::<Error>() {
            Ok(ours) => return *ours,
            Err(cause) => abcd_engine::Error::Rejected(cause),
        },
        other => other,
    };
    abcd_core::Error::from(error).into()
}
