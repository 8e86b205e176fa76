//! A graph's edges, wherever they are, for a parallel pass.

use abcd_core::internal::{UpperRows as _, WeighEdges as _};
use abcd_core::{Graph, Observer};
use abcd_engine::Runner;
use abcd_io::Error;
use abcd_io::internal::{RunEdges, VisitEdges, parts_of_weight};

const EDGES_PER_TASK: usize = if cfg!(test) { 7 } else { 1 << 17 };

pub(crate) enum Edges<'a> {
    Run(Box<RunEdges>),
    /// A graph, or the rows of a directed one.
    Graph(&'a Graph),
    /// Sorted. Unless they are arcs, the smaller end is first.
    List(&'a [[u32; 2]]),
    /// Edges in memory, with a weight for each.
    Weighted(&'a [[u32; 2]], &'a [f64]),
}

#[derive(Default)]
struct Buffers {
    sources: Vec<u32>,
    edges: Vec<[u32; 2]>,
    weights: Vec<u64>,
}

impl<'a> Edges<'a> {
    pub fn of_arrays(edges: &'a [[u32; 2]], weights: Option<&'a [f64]>) -> Self {
        weights.map_or(Self::List(edges), |weights| Self::Weighted(edges, weights))
    }

    pub fn has_weights(&self) -> bool {
        match self {
            Self::Run(run) => run.manifest().has_weights(),
            Self::Graph(graph) => graph.weight_mixing().is_some(),
            Self::List(_) => false,
            Self::Weighted(..) => true,
        }
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::Run(run) => run.manifest().edges,
            Self::Graph(graph) => graph.edge_count(),
            Self::List(edges) | Self::Weighted(edges, _) => edges.len() as u64,
        }
    }

    /// Calls `visit` with every edge once, a batch at a time. Each batch is sorted.
    pub fn pass(
        &self,
        stage: &'static str,
        observer: &dyn Observer,
        visit: &(dyn Fn(&[[u32; 2]]) + Sync),
    ) -> Result<(), Error> {
        self.walk(stage, observer, false, &|edges, _| visit(edges))
    }

    /// Visits every edge, with its weight if the edges have any.
    pub fn weighted_pass(&self, stage: &'static str, observer: &dyn Observer, visit: VisitEdges) -> Result<(), Error> {
        self.walk(stage, observer, self.has_weights(), visit)
    }

    fn walk(&self, stage: &'static str, observer: &dyn Observer, weighs: bool, visit: VisitEdges) -> Result<(), Error> {
        let runner = Runner::new(observer);
        let visited = match self {
            Self::Run(run) => {
                return runner.once(stage, || Ok(run.read_edges(observer, visit))).map_err(failure)?;
            }
            Self::Graph(graph) => {
                let chunks = graph.chunks();
                runner.each(stage, chunks.len(), |chunk, Buffers { sources, edges, weights }| {
                    graph.for_each_batch(chunks[chunk].vertices.clone(), &mut |batch| {
                        edges.clear();
                        let sources = batch.sources(sources);
                        edges.extend(sources.iter().zip(batch.targets).map(|(&u, &v)| [u, v]));
                        if weighs {
                            graph.weigh(sources, batch.targets, weights);
                        }
                        visit(edges, weights);
                    });
                    Ok(())
                })
            }
            Self::List(edges) | Self::Weighted(edges, _) => {
                runner.each(stage, edges.len().div_ceil(EDGES_PER_TASK), |task, parts: &mut Vec<u64>| {
                    let own = task * EDGES_PER_TASK..edges.len().min((task + 1) * EDGES_PER_TASK);
                    parts.clear();
                    if let (Self::Weighted(_, weights), true) = (self, weighs) {
                        parts.extend(weights[own.clone()].iter().copied().map(parts_of_weight));
                    }
                    visit(&edges[own], parts);
                    Ok(())
                })
            }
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
