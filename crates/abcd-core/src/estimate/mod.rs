//! What a graph is expected to take.

mod affinity;
mod bad_edges;
mod crowding;
mod directed;
mod finishing;
mod geometry;
mod hypergraph;
mod repairs;
mod steps;
mod weighing;

use abcd_system::memory::can_spare;
use affinity::AffinityMemory;
use crowding::{Class, Crowding, classes};
pub(crate) use finishing::{LEAST_WAVE, MOST_WAVES};
use geometry::GeometryMemory;
pub(crate) use geometry::measuring_bytes;
use repairs::RepairMemory;
use weighing::WeighingMemory;
pub(crate) use weighing::{
    GROUP_BYTES_PER_MEMBER, LISTED_BYTES_PER_EDGE, SOLVING_BYTES_PER_VERTEX, WEIGHING_BYTES_PER_VERTEX,
};

use crate::error::{Error, refuse};
use crate::params::{Degrees, Model, Order, Parameters, ParametersInternals as _, Sizes};
use crate::tuning::{VERTEX_COST, WAVE_SHARDS};

/// What [`Parameters::estimate`] expects of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number of edges.
    pub edges: u64,
    /// The number of communities. The outliers, if there are any, count as one.
    pub communities: u64,
    /// The peak memory in bytes, on the current rayon pool.
    pub memory: u64,
    /// The least memory that is enough with a [`Scratch`](crate::Scratch) folder.
    pub least_memory: u64,
    /// The most bytes that a scratch folder holds.
    pub scratch: u64,
}

/// The estimate, and what else decides whether a run can be made.
pub(crate) struct Needs {
    pub estimate: Estimate,
    /// The memory of each further thread, out of core.
    thread: f64,
    /// The most scratch files that are mapped at once.
    pub mappings: u64,
    /// The stubs in the background graph's heaviest shard, if the order makes one heavier than a task.
    heaviest_shard: f64,
    pub has_heavy_shard: bool,
}

/// The results of one task's worth of vertices that are mapped at once.
const MAPPINGS_PER_TASK: f64 = 5.0;
/// What a shard of the background graph takes for each stub, while it is shuffled or paired.
const SHARD_BYTES_PER_STUB: f64 = 24.0;
/// What each thread's buffers take, for each stub of a task.
const BUFFER_BYTES_PER_STUB: f64 = 14.0;
/// What a second level holds at once, beside the edges.
const MACRO_BYTES_PER_VERTEX: f64 = 32.0;
/// What a finished graph keeps of a cover.
const COVER_BYTES_PER_MEMBERSHIP: f64 = 8.0;
const BYTES_PER_COMMUNITY: f64 = 64.0;
/// Out of core: what a thread's buffers and its result take at most for each stub of a task, and beside them.
const THREAD_BYTES: (f64, f64) = (28.0, 8e6);
/// Out of core: the writer's buffers and the process itself.
const BASE_BYTES: f64 = 32e6;

impl Parameters {
    /// The expected size of the graph, and the memory that generating it takes. This is quick at any size.
    pub fn estimate(&self) -> Estimate {
        self.needs().estimate
    }

    /// The number of communities, and each size with the share of all vertices in communities of that size.
    fn size_shares(&self) -> (f64, Vec<Class>) {
        let vertices = f64::from(self.vertices);
        match &self.sizes {
            Sizes::Law(law) => {
                let count = f64::from(self.size_total()) / law.mean();
                (count, law.outline().map(|(size, chance)| (size, size * chance * count / vertices)).collect())
            }
            Sizes::Given(sizes) => {
                (sizes.len() as f64, sizes.iter().map(|&size| (f64::from(size), f64::from(size) / vertices)).collect())
            }
        }
    }

    fn degree_classes(&self) -> Vec<Class> {
        let vertices = f64::from(self.vertices);
        match &self.degrees {
            Degrees::Law { law, .. } => classes(law.outline().map(|(degree, chance)| (degree, chance * vertices))),
            Degrees::Given { levels, .. } => classes(levels.iter().map(|(degree, count)| (degree, count.into()))),
        }
    }

    pub(crate) fn needs(&self) -> Needs {
        if self.directed() {
            return directed::needs(self);
        }
        if let Some(hyperedges) = &self.hyperedges {
            return hypergraph::needs(self, hyperedges);
        }
        let vertices = f64::from(self.vertices);
        let volume = self.degrees.volume(self.vertices);
        let members = f64::from(self.vertices - self.outliers);
        let (communities, shares) = self.size_shares();
        let xi = match self.mixing.by_community() {
            Some(values) => values.iter().zip(&shares).map(|(xi, share)| xi * share.1).sum(),
            None => self.mixing.asked(0),
        };
        let total_cost = volume + VERTEX_COST * vertices;
        let task = self.tuning.task_cost(total_cost);
        let small_volume = self.tuning.small_volume.max(2.0 * task);
        let largest_small = small_volume * vertices / volume;
        let is_giant = |size: f64| size > largest_small.min(self.tuning.small_size.into());
        let giant_share: f64 = shares.iter().filter(|share| is_giant(share.0)).map(|share| share.1).sum();

        let edges = volume / 2.0;
        let inside = edges * (1.0 - xi) * members / vertices;
        let alias = if self.model == Model::ChungLu { 8.0 } else { 0.0 };
        let levels = if self.model == Model::ChungLu || self.order == Order::Community { 4.0 } else { 0.0 };
        // Giants hold the edges of a wave twice while it is paired, or those of the largest giant. Chung-Lu has one wave.
        let largest_share = shares.iter().map(|share| share.0).fold(0.0, f64::max) / vertices;
        let wave_share = 2.0 * WAVE_SHARDS as f64 * task / total_cost;
        let shuffled_share =
            if self.model == Model::ChungLu { giant_share } else { giant_share.min(wave_share + largest_share) };
        // A vertex's count of stubs takes a byte, and 8 more if it is 255 or more.
        let large_counts = 8.0 * (volume / 255.0 / vertices).min(1.0);
        let counts = 1.0 + large_counts;
        let giants = 4.0 * inside * (1.0 + shuffled_share)
            + vertices * (20.0 + counts + shuffled_share * (4.0 + counts + alias));
        let gather = 4.0 * inside + vertices * (24.0 + 2.0 * counts + levels + 4.0 * giant_share);
        let background =
            8.0 * edges - 4.0 * inside + vertices * (16.0 + 3.0 * counts + levels + alias + 4.0 * giant_share);
        let threads = if total_cost > task { rayon::current_num_threads() as f64 } else { 1.0 };
        let buffers = BUFFER_BYTES_PER_STUB * (threads * task).min(total_cost);
        let ranks = if let Degrees::Given { ranks, .. } = &self.degrees { 4.0 * ranks.len() as f64 } else { 0.0 };
        let given =
            self.membership.as_ref().map_or(0, |given| given.labels.len() + given.bounds.as_ref().map_or(0, Vec::len));
        let affinity =
            AffinityMemory::new(self, communities, giant_share, edges - inside, (task / total_cost).min(1.0));
        let planned = ranks + 4.0 * given as f64 + affinity.given + BYTES_PER_COMMUNITY * communities;

        let degrees = self.degree_classes();
        let sizes = classes(shares.iter().map(|&(size, share)| (size, share * vertices)));
        let crowding = Crowding::new(&degrees, &sizes, xi);
        let repairs = RepairMemory::new(self, &crowding, small_volume, threads);
        let outlier_share = f64::from(self.outliers) / vertices;
        let heaviest_shard =
            if self.order == Order::Community { crowding.heaviest_shard(&degrees, outlier_share, task) } else { 0.0 };
        let shard = SHARD_BYTES_PER_STUB * heaviest_shard;
        let upper_level = if self.macros.is_some() { MACRO_BYTES_PER_VERTEX * vertices } else { 0.0 };
        let giant_sizes = || shares.iter().copied().filter(|share| is_giant(share.0));
        let giant_count: f64 = giant_sizes().map(|(size, share)| share * vertices / size).sum();
        let geometry = GeometryMemory::new(self, giant_sizes(), inside);
        let rings = geometry.ring * threads.min(giant_count).max(1.0);
        let beside_affinity = 4.0 * inside + vertices * (20.0 + 2.0 * counts + levels + 4.0 * giant_share);
        let steered = if self.steers_background() { beside_affinity + affinity.results } else { 0.0 };
        let results = giants.max(gather).max(background.max(steered) + upper_level + geometry.kept) + repairs.kept;
        let at_work = [
            gather + buffers.max(repairs.small),
            giants + repairs.kept + buffers.max(repairs.giants).max(rings),
            results + buffers.max(shard).max(affinity.counting).max(threads * affinity.thread),
            4.0 * edges + vertices * (24.0 + levels + alias) + repairs.kept + repairs.background + geometry.kept,
        ];
        let memory = at_work.into_iter().fold(0.0, f64::max);
        // Overlap holds the points twice, an entry for each membership in several stages, and every edge twice.
        let memory = self.cover_depth().map_or(memory, |depth| {
            let wiring = memory + 4.0 * inside + vertices * (20.0 * depth - 7.0);
            wiring.max(vertices * 8.0 * f64::from(self.dimensions().unwrap_or(0)) + buffers)
        });
        let finishing = finishing::bytes(self, &degrees, &shares, threads);
        let weighing = WeighingMemory::new(self, inside, edges - inside, largest_share, threads);
        let last_stage = finishing.max(weighing.least).max(geometry.measuring);
        let cover = COVER_BYTES_PER_MEMBERSHIP * vertices * self.cover_depth().unwrap_or(0.0);
        let graph = 4.0 * edges + vertices * (24.0 + levels) + cover + repairs.kept;
        // The allocator keeps what the threads' buffers took, and the last stage seldom gets to use it.
        let retained = if finishing + geometry.measuring > 0.0 { buffers } else { 0.0 };
        let memory = memory.max(graph + geometry.kept + retained + last_stage);
        // With little room the weights go without their lists, so those are no reason to refuse a run.
        let roomy = graph + geometry.kept + buffers + weighing.least + weighing.optional;
        let is_roomy = weighing.optional > 0.0 && can_spare((roomy + planned + BASE_BYTES) as u64);
        let memory = if is_roomy { memory.max(roomy) } else { memory };
        let steps = |graph| steps::bytes(self, graph, edges, inside, communities);
        let memory = memory.max(steps(graph));
        let thread = (THREAD_BYTES.0 * task).max(shard).max(affinity.thread) + THREAD_BYTES.1;
        let estimate = Estimate {
            edges: edges.round() as u64,
            communities: communities.round() as u64 + u64::from(self.outliers > 0),
            memory: (memory + planned) as u64,
            least_memory: (BASE_BYTES
                + 2.0 * planned
                + thread
                    .max(repairs.least_task)
                    .max(last_stage)
                    .max(geometry.ring)
                    .max(affinity.counting)
                    .max(steps(0.0))) as u64,
            scratch: results as u64,
        };
        let mappings = MAPPINGS_PER_TASK * (giant_count + total_cost / task);
        Needs {
            estimate,
            thread: thread.max(repairs.least_parallel_task).max(geometry.ring),
            mappings: mappings as u64,
            heaviest_shard,
            has_heavy_shard: heaviest_shard > task,
        }
    }
}

impl Needs {
    /// How many threads can work out of core within this much memory.
    pub fn threads_within(&self, memory: u64) -> usize {
        1 + (memory.saturating_sub(self.estimate.least_memory) as f64 / self.thread) as usize
    }

    pub fn require_countable(&self) -> Result<(), Error> {
        if self.heaviest_shard > u32::MAX.into() {
            refuse!(
                "order",
                "is community, which puts about {:.0} stubs of a community's hubs in one task, and the limit is {}; \
                 give another, or lower `max_size`",
                self.heaviest_shard,
                u32::MAX
            );
        }
        Ok(())
    }
}

/// What abcd's other crates need of the estimates. It is not promised to users.
pub trait EstimateInternals: Sized {
    /// Refuses a graph whose tasks could not count their stubs. Generating does so too.
    fn require_countable(&self) -> Result<(), Error>;

    /// The share of all edge ends that are expected at the first `count` ids.
    ///
    /// Given degrees in their own order are taken to descend, which can only overstate it.
    fn share_of_first(&self, count: u64) -> f64;
}

impl EstimateInternals for Parameters {
    fn require_countable(&self) -> Result<(), Error> {
        self.needs().require_countable()
    }

    fn share_of_first(&self, count: u64) -> f64 {
        let vertices = f64::from(self.vertices);
        let mut left = (count as f64).min(vertices);
        let volume = self.degrees.volume(self.vertices);
        if matches!(self.order, Order::Random | Order::Community) || volume == 0.0 {
            return left / vertices;
        }
        let mut levels: Vec<(f64, f64)> = match &self.degrees {
            Degrees::Law { law, .. } => law.outline().map(|(degree, chance)| (degree, chance * vertices)).collect(),
            Degrees::Given { levels, .. } => levels.iter().map(|(degree, count)| (degree, count.into())).collect(),
        };
        levels.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut ends = 0.0;
        for (degree, count) in levels {
            ends += degree * count.min(left);
            left -= count.min(left);
        }
        (ends / volume).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hubs() -> crate::Builder {
        Parameters::builder().vertices(1_000_000).gamma(2.0).avg_degree(25.0).max_degree(100_000).max_size(100_000)
    }

    #[test]
    fn finishing_adds_a_bounded_amount_at_every_extreme() {
        for vertices in [1, 2, 100, 1_000_000] {
            for (mu, min_degree) in [(0.0, 1), (0.5, 1), (1.0, 1), (0.0, 5), (1.0, 5)] {
                for model in [Model::Configuration, Model::ChungLu] {
                    let plain = Parameters::builder().vertices(vertices).model(model).mu(mu);
                    let plain = if vertices >= 100 { plain.min_degree(min_degree) } else { plain };
                    let finished = plain.clone().connected(true).exact_mixing(true).build().unwrap().estimate();
                    let plain = plain.build().unwrap().estimate();
                    let most = plain.memory + 400 * (plain.edges + vertices);
                    assert!((plain.memory..=most).contains(&finished.memory), "{vertices} {mu}: {finished:?}");
                }
            }
        }
    }

    #[test]
    fn heavy_repairs_are_counted() {
        let simple = hubs().build().unwrap().estimate();
        let multigraph = hubs().multigraph(true).build().unwrap().estimate();
        assert!(simple.memory > multigraph.memory + 3 * simple.edges, "{simple:?} {multigraph:?}");
    }

    #[test]
    fn the_shard_of_a_community_s_hubs_is_near_the_real_one() {
        let builder =
            Parameters::builder().vertices(400_000).gamma(2.1).max_degree(5_000).sizes(vec![300_000, 100_000]);
        let parameters = builder.xi(0.5).order(Order::Community).multigraph(true).seed(1).build().unwrap();
        let plan = crate::plan::Plan::new(&parameters, &abcd_engine::Runner::new(&())).unwrap();
        let real = 0.5 * parameters.generate().unwrap().degrees(plan.ranges.range(0)).iter().sum::<f64>();
        let needs = parameters.needs();
        assert!(
            needs.has_heavy_shard && (0.85..1.25).contains(&(needs.heaviest_shard / real)),
            "{} for {real}",
            needs.heaviest_shard
        );
    }

    #[test]
    fn a_dense_community_is_counted_even_out_of_core() {
        let dense = Parameters::builder().degrees(vec![20_000.0; 50_000]).sizes(vec![50_000]).xi(0.0);
        let estimate = dense.build().unwrap().estimate();
        assert!(estimate.least_memory > 16 * estimate.edges && estimate.memory > estimate.least_memory);
    }

    #[test]
    fn the_collisions_expected_are_near_those_of_a_multigraph() {
        let degrees = [(300.0, 20.0), (40.0, 200.0), (4.0, 3000.0)];
        let sequence = degrees.iter().flat_map(|&(degree, count)| vec![degree; count as usize]).collect();
        let builder = Parameters::builder().degrees(sequence).sizes(vec![3220]).xi(0.0).multigraph(true).seed(1);
        let mut edges: Vec<_> = builder.build().unwrap().generate().unwrap().edges().collect();
        let all = edges.len();
        edges.dedup();
        let collisions = all - edges.iter().filter(|(u, v)| u != v).count();
        let expected = Crowding::new(&degrees, &[(3220.0, 3220.0)], 0.0).communities[0].0.collisions;
        assert!((0.85..1.15).contains(&(expected / collisions as f64)), "{expected} for {collisions}");
    }
}
