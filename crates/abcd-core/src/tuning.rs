//! The constants that decide the graph. A change to any of them is a change of [`STREAM`](crate::STREAM).
//!
//! None of them changes the model's distribution, except the limits of patience, which say when a repair turns to its
//! next method.

/// How work is cut into tasks. Tests shrink these so that small graphs reach the sharded paths.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The cost of a task, in stubs, for small graphs: below it a second thread does not pay.
    pub least_task: f64,
    /// The cost of a task whose data fits the cache.
    pub cache_task: f64,
    /// The cost that keeps the counts within a task far below 2³².
    pub most_task: f64,
    /// The largest community that one task wires. Its vertices need 16-bit numbers.
    pub small_size: u32,
    /// The largest volume of a sparse community that one task wires, unless tasks are larger anyway.
    pub small_volume: f64,
    /// The largest sparse community whose collisions are found in a bit matrix.
    pub matrix_size: usize,
    /// The fewest vertices whose groups are drawn by one task.
    pub label_chunk: u32,
    /// The rows of a table of edge counts that one task draws.
    pub table_band: usize,
    /// The most vertices whose random order is stored. A larger order is computed.
    pub stored_order: u32,
    /// The most members in one stretch of a community's ring.
    pub ring_stretch: u32,
}

impl Tuning {
    pub const STANDARD: Self = Self {
        least_task: (1 << 16) as f64,
        cache_task: (1 << 20) as f64,
        most_task: (1 << 26) as f64,
        small_size: u16::MAX as u32,
        small_volume: (1 << 21) as f64,
        matrix_size: 1024,
        label_chunk: 1 << 17,
        table_band: 16,
        stored_order: 1 << 20,
        ring_stretch: 1 << 14,
    };

    /// The cost of each task when all of them together cost `total`.
    pub fn task_cost(&self, total: f64) -> f64 {
        (total / FEW_TASKS).clamp(self.least_task, self.cache_task).max(total / MANY_TASKS).min(self.most_task)
    }
}

/// Tasks stay small until a stage has this many.
const FEW_TASKS: f64 = 64.0;
/// Tasks outgrow the cache once a stage has this many, since shards exchange data in pairs.
const MANY_TASKS: f64 = 1024.0;
/// The most tasks that draw the vertices' groups.
pub(crate) const LABEL_CHUNKS: u32 = 256;
/// The fewest shards in a wave but the last, which must keep many threads busy. It decides only the scratch files.
pub(crate) const WAVE_SHARDS: usize = if cfg!(test) { 3 } else { 128 };
/// What a vertex costs a task, in stubs.
pub const VERTEX_COST: f64 = 4.0;
/// A community is dense when it has at most this many ordered pairs of vertices for each stub.
pub(crate) const DENSE_PAIRS_PER_STUB: f64 = 32.0;
/// A community that holds more than this share of its possible edges is wired through its complement.
pub(crate) const COMPLEMENT_DENSITY: f64 = 0.75;
/// Trails are used inside a community when switchings are cut short with more than one of this many edges unplaced.
pub(crate) const EDGES_PER_LEFTOVER: u64 = 100;
/// The partners that a collision tries in a short turn.
pub(crate) const TRIES_PER_TURN: u64 = 8;
/// The further tries that a repair earns with each edge that it places.
pub(crate) const TRIES_PER_SUCCESS: u64 = 8;

/// The collisions in one round of a sharded repair.
pub(crate) const ROUND: usize = 1 << 13;
/// A round of a directed graph's repair has at most one collision for this many arcs, so that few spoil each other.
pub(crate) const ARCS_PER_SEEKER: u64 = 64;
/// The collisions of such a round that draw their partners from one generator.
pub(crate) const SEEKERS_PER_RNG: usize = 256;
/// The pairs that Chung-Lu's top-up draws from one generator.
pub(crate) const DRAWS_PER_RNG: usize = 32;

/// What stands in for ξ = 0 when Chung-Lu's background has more edges than pairs of positive weight.
pub(crate) const VANISHING_XI: f64 = 1e-12;

/// The points in a ball that are drawn from one generator.
pub(crate) const POINTS_PER_RNG: usize = 1 << 14;
/// How near the correlation of degree and number of communities must come to ρ.
pub(crate) const RHO_TOLERANCE: f64 = 0.01;

/// How often the sizes are drawn, until some can seat the shared vertices.
pub(crate) const MOST_SIZE_DRAWS: u64 = 20;
/// A repeated seat looks for a trade in which both seats fit, until it has met about so many slots that fit itself.
pub(crate) const TRIES_PER_FITTING_SLOT: u64 = 32;

/// The tries that a repair among `edges` edges starts with.
pub(crate) fn patience(edges: u64) -> u64 {
    256 + (4 * edges).min(1 << 20) + edges / 8
}

/// The tries that a directed community of so many arcs starts with. A large one often has collisions that no try mends.
pub(crate) fn directed_patience(arcs: u64) -> u64 {
    patience(arcs.min(1 << 11)) + arcs / 4
}

/// The most rounds of one step of finishing, and the most of those in which a community gains nothing.
pub(crate) const MOST_FINISHING_ROUNDS: u64 = 48;
pub(crate) const MOST_FRUITLESS_ROUNDS: u32 = 8;
/// A round is fruitless for a community that makes less than one switching for this much of its quota.
pub(crate) const QUOTA_PER_FRUITFUL_SWITCHING: u64 = 8;
/// How often the mixing is met again after joining the graph has moved it.
pub(crate) const MOST_JOININGS: u64 = 4;
/// The most switchings that one task proposes to change the mixing.
pub(crate) const QUOTA_PER_TASK: u64 = 1 << 10;
/// The partners that are sampled for each proposal that raises the mixing, so that few draw the same one.
pub(crate) const PARTNERS_PER_PROPOSAL: u64 = 3;

/// The edges that are sampled for so many switchings, after so many fruitless rounds.
pub(crate) fn sample_size(switchings: u64, fruitless: u32) -> u64 {
    (3 * switchings + 16).saturating_mul(1 << fruitless.min(32))
}

/// The proposals for so many switchings. Some will touch the same edge as another.
pub(crate) fn surplus(switchings: u64) -> u64 {
    switchings + switchings / 8 + 2
}

/// The partners that an edge of a macro graph tries, if a cluster graph has it too.
pub(crate) const TRIES_PER_CLASH: u32 = 64;

/// The most steps towards the weights of one kind.
pub(crate) const MOST_WEIGHING_ROUNDS: u32 = 24;
/// The steps end once at most this share of the vertices are further from their aim than this share of their strength.
pub(crate) const MOST_UNSETTLED: f64 = 0.03;
pub(crate) const SETTLED_ERROR: f64 = 0.005;
/// A factor stays within this ratio of the square root of its vertex's mean weight.
pub(crate) const FACTOR_REACH: f64 = 256.0;

/// How far each round on a ring reaches. At 1, a member that met no full one would just have its degree.
pub(crate) const RING_REACHES: [f32; 7] = [0.7, 1.0, 1.4, 2.0, 3.2, 6.0, 16.0];
/// The usual coefficient of a ring that has all of its members' edges. The search takes its first step from it.
pub(crate) const USUAL_RING_COEFFICIENT: f64 = 0.72;
/// How near the search tries to bring the clustering coefficient.
pub(crate) const CLUSTERING_AIM: f64 = 0.006;
/// In a graph of at most so many edges, the search also keeps the mixing this near to the plain graph's.
pub(crate) const MOST_EDGES_HELD_TO_MIXING: f64 = (1 << 15) as f64;
pub(crate) const MIXING_SLACK: f64 = 0.003;
/// The most graphs that the search makes: for a graph that has a pilot, and for a smaller one, which varies more.
pub(crate) const MOST_LARGE_TRIALS: u64 = 6;
pub(crate) const MOST_SMALL_TRIALS: u64 = 40;
/// A graph has a pilot if its stubs fill more than so many tasks that fit the cache. The pilot wires about as many.
pub(crate) const PILOT_TASKS: f64 = 4.0;
/// The fewest and the most communities in a pilot, and the most members that it takes of each.
pub(crate) const PILOT_PICKS: [f64; 2] = [32.0, 512.0];
pub(crate) const PILOT_MEMBERS: usize = 1 << 14;
/// The fewest pairs of neighbours that a pilot tries in each community.
pub(crate) const PILOT_WEDGES: usize = 512;
/// How near a pilot tries to bring its own coefficient, and in at most how many trials.
pub(crate) const PILOT_AIM: f64 = 0.001;
pub(crate) const MOST_PILOT_TRIALS: u64 = 5;
/// The most edges whose triangles are all counted.
pub(crate) const MOST_COUNTED_EDGES: u64 = 1 << 20;
/// In a larger graph: about how many vertices are sampled, how many of their neighbours are kept, and how many pairs of
/// those are tried, all together.
pub(crate) const SAMPLED_VERTICES: f64 = (1 << 18) as f64;
pub(crate) const SAMPLED_NEIGHBOURS: f64 = 14.0 * SAMPLED_VERTICES;
pub(crate) const SAMPLED_WEDGES: f64 = 4.0 * SAMPLED_VERTICES;

/// Without an affinity, a community with this share of the background's stubs has a pool of its own.
pub(crate) const LEAST_LONE_SHARE: f64 = 1.0 / 64.0;
/// Scaling an affinity ends once every pool is within so many stubs of its own, or no sum changes by this share.
pub(crate) const SCALED_ERROR: f64 = 1e-3;
pub(crate) const SCALING_STALL: f64 = 1e-8;

/// The most steps that scale so many weights.
pub(crate) fn scaling_steps(weights: usize) -> usize {
    ((1 << 28) / weights.max(1)).clamp(24, 4096)
}

/// How many of so many weights are summed together.
pub(crate) fn scaling_chunk(weights: usize) -> usize {
    weights.div_ceil(16).max(1 << 18)
}

/// In each pass, a share's fraction times this is its chance to be rounded up, if both its pools still have a stub.
pub(crate) const ROUNDING_BOOSTS: [f64; 5] = [1.0, 1.0, 2.0, 4.0, 16.0];

/// How often the searches for paths among so many links may look at one.
pub(crate) fn path_patience(links: usize) -> u64 {
    (1 << 24) + 8 * links as u64
}

/// The most chunks in which the giants' links are shared among their sections.
pub(crate) const LINK_CHUNKS: usize = 64;
/// The partners that a collision of a steered background tries in one turn.
pub(crate) const MENDING_TRIES: u64 = 24;
/// The most rounds that mend a steered background, and the most sweeps over one portion in a round.
pub(crate) const MOST_MENDING_ROUNDS: u64 = 32;
pub(crate) const MOST_MENDING_SWEEPS: u64 = 256;
/// The edges and tries of all portions in a round, after which they start no further sweep.
pub(crate) const SWEEPING_WORK: u64 = 1 << 21;

/// The rounds in a row that place under an eighth of the collisions, after which mending so many edges ends.
pub(crate) fn fruitless_mending_rounds(edges: u64) -> u32 {
    if edges < 1 << 20 { 4 } else { 2 }
}
