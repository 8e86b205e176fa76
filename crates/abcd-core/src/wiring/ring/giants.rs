//! The rings of giants. Each giant is a task, which shares its stretches among the threads.

use abcd_base::cuts::{carve, running_sums};
use abcd_base::edge::Edge;
use abcd_engine::{Result, Runner, result};
use abcd_system::spread::spread;

use super::{Geometry, Ring};
use crate::wiring::rows::Ids;
use crate::wiring::sharded::{FixedRows, Job, Source};

const STAGE: &str = "rings";
/// The edges that one item of a parallel loop takes.
const EDGES_PER_ITEM: usize = if cfg!(test) { 9 } else { 1 << 16 };

result! {
    /// One giant's ring. Its members are those of its shards, end to end.
    pub(in crate::wiring) struct GiantRing as SavedGiantRing {
        /// The members before each shard, and then all.
        members_before: [u64],
        /// The edges whose smaller end lies before each shard, and then all.
        edges_before: [u64],
        /// Each member's stubs that are to be paired at random.
        left: [u32],
        /// The length of each member's row, and the rows.
        lengths: [u32],
        targets: [u32],
    }
    filling targets;
}

result! {
    /// The stubs that one giant's ring has left in each shard.
    struct StubCounts as SavedStubCounts {
        stubs: [u64],
    }
}

/// The ring of each job's giant. `geometries` has one for each job.
pub(in crate::wiring) fn wire(
    runner: &Runner,
    jobs: &[Job],
    geometries: &[Geometry],
    source: &dyn Source,
) -> Result<Vec<SavedGiantRing>> {
    runner.stage(STAGE, jobs.len(), |giant, (), sink| {
        let mut degrees = Vec::new();
        let mut ids = Vec::new();
        let mut members_before = vec![0];
        for shard in jobs[giant].shards.clone() {
            source.degrees(shard, &mut degrees);
            let own = source.ids(shard);
            ids.extend((0..degrees.len() - ids.len()).map(|index| own.get(index)));
            members_before.push(ids.len() as u64);
        }
        let mut left = Vec::new();
        let edges = sorted_edges(&degrees, geometries[giant], &mut left);
        runner.check_cancelled()?;

        let rows_before = |member: u64| edges.partition_point(|edge| u64::from(edge.low()) < member);
        let edges_before: Vec<u64> = members_before.iter().map(|&member| rows_before(member) as u64).collect();
        let mut lengths = degrees;
        let shards = carve(&mut lengths, members_before.windows(2).map(|bounds| (bounds[1] - bounds[0]) as usize));
        spread(shards.enumerate(), |(shard, lengths)| {
            let first = members_before[shard] as usize;
            lengths.fill(0);
            for edge in &edges[edges_before[shard] as usize..edges_before[shard + 1] as usize] {
                lengths[edge.low() as usize - first] += 1;
            }
        });
        let ring = GiantRing {
            members_before: &members_before,
            edges_before: &edges_before,
            left: &left,
            lengths: &lengths,
            targets: &[],
        };
        ring.save_filling(sink, edges.len(), |targets| {
            spread(targets.chunks_mut(EDGES_PER_ITEM).zip(edges.chunks(EDGES_PER_ITEM)), |(targets, edges)| {
                for (target, edge) in targets.iter_mut().zip(edges) {
                    *target = ids[edge.high() as usize];
                }
            });
        })
    })
}

fn sorted_edges(degrees: &[u32], geometry: Geometry, left: &mut Vec<u32>) -> Vec<Edge> {
    let mut ring = Ring::default();
    ring.wire(degrees, geometry, left);
    let before = running_sums(ring.edges().map(<[_]>::len));
    let mut edges: Vec<Edge> = abcd_system::memory::zeroed(before[before.len() - 1]);
    spread(carve(&mut edges, ring.edges().map(<[_]>::len)).zip(ring.edges()), |(edges, ends)| {
        for (edge, &[u, v]) in edges.iter_mut().zip(ends) {
            *edge = Edge::new(u, v);
        }
    });
    drop(ring);
    abcd_base::edge::sort(&mut edges);
    edges
}

/// The giants' shards once their rings are wired: the stubs that are left, beside the rings' rows.
pub(in crate::wiring) struct AfterRings<'a> {
    pub source: &'a dyn Source,
    pub jobs: &'a [Job],
    pub rings: &'a [SavedGiantRing],
}

impl<'a> AfterRings<'a> {
    /// The jobs with only the stubs that are left. A stage counts those, since the rings are retired after the pairing.
    pub fn jobs(&self, runner: &Runner) -> Result<Vec<Job>> {
        let counts = runner.stage(STAGE, self.jobs.len(), |giant, (), sink| {
            let count = |shard| {
                let (ring, _, members) = self.locate(shard);
                ring.left[members].iter().copied().map(u64::from).sum()
            };
            StubCounts { stubs: &self.jobs[giant].shards.clone().map(count).collect::<Vec<u64>>() }.save(sink)
        })?;
        let left = |(job, counts): (&Job, &SavedStubCounts)| Job {
            key: job.key,
            shards: job.shards.clone(),
            stubs: counts.get().stubs.to_vec(),
        };
        Ok(self.jobs.iter().zip(&counts).map(left).collect())
    }

    /// The ring that has this shard, the shard's place in it, and the shard's members.
    fn locate(&self, shard: usize) -> (GiantRing<'a>, usize, std::ops::Range<usize>) {
        let giant = self.jobs.partition_point(|job| job.shards.end <= shard);
        let ring = self.rings[giant].get();
        let place = shard - self.jobs[giant].shards.start;
        let members = ring.members_before[place] as usize..ring.members_before[place + 1] as usize;
        (ring, place, members)
    }
}

impl Source for AfterRings<'_> {
    fn ids(&self, shard: usize) -> Ids<'_> {
        self.source.ids(shard)
    }

    fn degrees(&self, shard: usize, out: &mut Vec<u32>) {
        let (ring, _, members) = self.locate(shard);
        out.extend(&ring.left[members]);
    }

    fn weights(&self, shard: usize, out: &mut Vec<f64>) {
        self.source.weights(shard, out);
    }

    fn fixed_rows(&self, shard: usize) -> Option<FixedRows<'_>> {
        let (ring, place, members) = self.locate(shard);
        let edges = ring.edges_before[place] as usize..ring.edges_before[place + 1] as usize;
        Some(FixedRows { lengths: &ring.lengths[members], targets: &ring.targets[edges] })
    }
}
