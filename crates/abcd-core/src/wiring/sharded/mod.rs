//! A uniform pairing of more stubs than one task can hold.
//!
//! The vertices are cut into shards of ascending ids. `table` draws how many edges join each two shards. In `shuffle`,
//! each shard chooses at random which of its stubs go to each earlier shard. In `pair`, each shard shuffles the stubs
//! that it kept, and joins them to those it was sent. Every step draws from the exact conditional law, so the pairing
//! is uniform, and each edge lands in the shard of its smaller end. `waves` takes the shards through the last
//! two steps a few at a time.
//!
//! Chung-Lu draws each vertex's number of stubs first. A uniform pairing of independent stubs is independent edges.

mod pair;
mod shuffle;
mod table;
mod waves;

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Purpose, multinomial};
use abcd_engine::{Result, Runner};
use abcd_system::memory::with_capacity;
use abcd_system::spread::spread;
pub(crate) use pair::{Paired, SavedPaired};
pub(crate) use waves::WeightTables;

use super::rows::Ids;
use crate::params::Model;
use crate::plan::Plan;

/// Each shard's results.
pub(crate) struct Wired {
    /// Only Chung-Lu has them.
    pub weight_tables: Option<WeightTables>,
    pub paired: Vec<SavedPaired>,
}

impl Wired {
    pub fn edge_count(&self) -> u64 {
        self.paired.iter().map(|shard| shard.get().tally.edges).sum()
    }
}

/// The collisions of all these shards.
pub(crate) fn collisions(shards: &[SavedPaired]) -> Vec<Edge> {
    let mut all = with_capacity(shards.iter().map(|shard| shard.get().collisions.len()).sum());
    for shard in shards {
        all.extend(shard.get().collisions);
    }
    all
}

/// One graph to wire.
pub(super) struct Job {
    pub key: Key,
    /// The job's shards, among those of all the jobs.
    pub shards: Range<usize>,
    /// The stubs in each shard. Their sum is even.
    pub stubs: Vec<u64>,
}

impl Job {
    /// A Chung-Lu graph of `edges` edges, on shards of these total weights.
    pub fn weighted(key: Key, shards: Range<usize>, weights: &[f64], edges: u64) -> Self {
        Self { key, shards, stubs: multinomial(&mut key.of(Purpose::Quotas).rng(), weights, 2 * edges) }
    }
}

/// A sorted row for each of a shard's vertices, end to end.
pub(super) struct FixedRows<'a> {
    pub lengths: &'a [u32],
    pub targets: &'a [u32],
}

/// What the pairing needs to know of the vertices.
pub(super) trait Source: Sync {
    fn ids(&self, shard: usize) -> Ids<'_>;

    /// In the configuration model, appends each vertex's number of stubs.
    fn degrees(&self, shard: usize, out: &mut Vec<u32>);

    /// In Chung-Lu, appends each vertex's weight.
    fn weights(&self, shard: usize, out: &mut Vec<f64>);

    /// Edges that are there before the pairing, in the rows of the shard's vertices. They count in no one's stubs.
    fn fixed_rows(&self, _shard: usize) -> Option<FixedRows<'_>> {
        None
    }

    /// Each vertex's number of stubs or its weight, roughly, for all these shards.
    fn rough_weights(&self, model: Model, shards: Range<usize>) -> Vec<f32> {
        let by_shard = spread(shards, |shard| -> Vec<f32> {
            if model == Model::ChungLu {
                let mut weights = Vec::new();
                self.weights(shard, &mut weights);
                weights.into_iter().map(|weight| weight as f32).collect()
            } else {
                let mut degrees = Vec::new();
                self.degrees(shard, &mut degrees);
                degrees.into_iter().map(|degree| degree as f32).collect()
            }
        });
        by_shard.concat()
    }
}

/// Tells which background edges fall inside a community, and which of those a cluster graph has already.
///
/// A stub carries the low bits of its community's number, so that few edges need a look at their far end. With two
/// levels, its communities are the macro communities.
pub(super) trait Screen: Sync {
    fn tag_bits(&self) -> u32;
    fn communities(&self, shard: usize) -> &[u32];
    /// Whether a vertex whose tag matches is in the community.
    fn is_in(&self, vertex: u32, community: u32) -> bool;
    /// Looks up edges within a community, for those of one shard in ascending order.
    fn scan(&self, shard: usize) -> Box<dyn FnMut(u32, Edge) -> Screened + '_>;
}

pub(super) enum Screened {
    /// An earlier graph has it.
    Taken,
    Inside,
    /// It joins two communities of one macro community.
    Sibling,
}

pub(super) struct Pairing<'a> {
    pub plan: &'a Plan,
    pub jobs: &'a [Job],
    pub source: &'a dyn Source,
    /// The cluster graphs, if this is the background graph.
    pub screen: Option<&'a dyn Screen>,
    /// The stage names for the table and the shuffle, and for the pairing.
    pub names: [&'static str; 2],
}

impl Pairing<'_> {
    pub fn wire(&self, runner: &Runner) -> Result<Wired> {
        // The estimate refuses nearly all such graphs before any work.
        if self.jobs.iter().flat_map(|job| &job.stubs).any(|&stubs| stubs > u32::MAX.into()) {
            let cause = format!("puts over {} stubs in one task; give another, or lower `max_size`", u32::MAX);
            return Err(abcd_engine::Error::Rejected(Box::new(crate::error::refusal("order", cause))));
        }
        let tables = table::draw(self, runner)?;
        let wired = waves::wire(self, runner, &tables)?;
        runner.retire(tables.bands)?;
        Ok(wired)
    }

    /// The index of the job that has this shard, and the shard's place in it.
    fn locate(&self, shard: usize) -> (usize, usize) {
        let job = self.jobs.partition_point(|job| job.shards.end <= shard);
        (job, shard - self.jobs[job].shards.start)
    }

    fn tag_bits(&self) -> u32 {
        self.screen.map_or(0, Screen::tag_bits)
    }

    /// Writes `counts[i]` stubs for the shard's vertex i. A stub is the vertex's index above its tag.
    fn stubs<'b>(&self, shard: usize, counts: &[u32], total: usize, buffer: &'b mut Vec<u32>) -> &'b mut [u32] {
        let bits = self.tag_bits();
        let counts = counts.iter().copied();
        let Some(screen) = self.screen else {
            return abcd_base::buffers::expand::<_, 8>(buffer, total, (0..).zip(counts));
        };
        let stubs = screen
            .communities(shard)
            .iter()
            .zip(0u32..)
            .map(|(community, index)| index << bits | community & ((1 << bits) - 1));
        abcd_base::buffers::expand::<_, 8>(buffer, total, stubs.zip(counts))
    }
}
