//! The measure that needs a hypergraph: its modularity.

use std::sync::{Mutex, PoisonError};

use abcd_base::counters::Counters;
use abcd_core::internal::{CommunitiesInternals as _, PurityRule};
use abcd_core::{Communities, Observer};
use abcd_engine::Runner;
use abcd_hyper::Hypergraph;
use abcd_hyper::internal::HypergraphInternals as _;
use abcd_io::Error;
use abcd_io::internal::{Majorities, RunEdges, VisitHyperedges};

use super::own_clusters::OwnClusters;
use crate::chance::Sample;
use crate::edges::failure;

const STAGE: &str = "edges";
const EDGES_PER_TASK: usize = if cfg!(test) { 7 } else { 1 << 16 };

/// A hypergraph's edges, wherever they are.
pub(super) enum Hyperedges<'a> {
    Run(Box<RunEdges>),
    Hypergraph(&'a Hypergraph),
    /// Where each edge starts among the members and where the last ends, and those members.
    Arrays(&'a [u64], &'a [u32]),
}

impl Hyperedges<'_> {
    pub fn count(&self) -> u64 {
        match self {
            Self::Run(run) => run.manifest().edges,
            Self::Hypergraph(hypergraph) => hypergraph.edge_count(),
            Self::Arrays(offsets, _) => offsets.len() as u64 - 1,
        }
    }

    /// The modularity of `found`, if it is a partition and there are edges. Two members of each edge go to `sample`.
    pub fn measure(
        &self,
        found: &Communities,
        purity: &PurityRule,
        sample: &Sample,
        observer: &dyn Observer,
    ) -> Result<Option<f64>, Error> {
        let offer = |size: usize, members: &[u32]| {
            sample.offer(&members.chunks_exact(size).map(|edge| [edge[0], edge[size - 1]]).collect::<Vec<_>>());
        };
        if found.is_cover() {
            return self.pass(observer, &offer).map(|()| None);
        }
        let mut numbering = OwnClusters::after(found);
        let clusters: Vec<u32> = found.labels().iter().map(|&cluster| numbering.or_new(cluster)).collect();
        let volumes = Counters::new(numbering.count());
        let all = Mutex::new(Majorities::default());
        self.pass(observer, &|size, members| {
            offer(size, members);
            let labels: Vec<u32> = members.iter().map(|&vertex| clusters[vertex as usize]).collect();
            let mut own_volumes = volumes.own();
            for &label in &labels {
                own_volumes[label as usize] += 1;
            }
            let mut own = Majorities::default();
            own.add(size, &labels);
            all.lock().unwrap_or_else(PoisonError::into_inner).merge(own);
        })?;
        let all = all.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((all.edges() > 0).then(|| all.modularity(purity, volumes.totals())))
    }

    fn pass(&self, observer: &dyn Observer, visit: VisitHyperedges) -> Result<(), Error> {
        let runner = Runner::new(observer);
        let visited = match *self {
            Self::Run(ref run) => {
                return runner.once(STAGE, || Ok(run.read_hyperedges(observer, visit))).map_err(failure)?;
            }
            Self::Hypergraph(hypergraph) => {
                let batches = hypergraph.batches();
                runner.each(STAGE, batches.len(), |batch, members: &mut Vec<u32>| {
                    hypergraph.read(&batches[batch], members);
                    visit(batches[batch].size, members);
                    Ok(())
                })
            }
            Self::Arrays(offsets, members) => {
                runner.each(STAGE, (offsets.len() - 1).div_ceil(EDGES_PER_TASK), |task, ()| {
                    let own = &offsets[task * EDGES_PER_TASK..offsets.len().min((task + 1) * EDGES_PER_TASK + 1)];
                    let sizes: Vec<usize> = own.windows(2).map(|bounds| (bounds[1] - bounds[0]) as usize).collect();
                    let mut rest = &members[own[0] as usize..];
                    for equal in sizes.chunk_by(usize::eq) {
                        let stretch;
                        (stretch, rest) = rest.split_at(equal[0] * equal.len());
                        visit(equal[0], stretch);
                    }
                    Ok(())
                })
            }
        };
        visited.map(drop).map_err(failure)
    }
}
