//! Everything that is decided before the first vertex is touched. Parameters go in, and a [`Plan`] comes out.

use std::ops::Range;
use std::sync::Arc;

use abcd_base::laws::Levels;
use abcd_base::message::Warnings;
use abcd_base::random::{Key, Purpose};
use abcd_core::Parameters;
use abcd_core::internal::model::{Sequences, Tuning, VERTEX_COST, snap};
use abcd_core::internal::{ParametersInternals as _, refusal};
use abcd_engine::{Error, Result, Runner};

/// The most chunks of vertices. Each chunk exchanges data with each group.
const MOST_CHUNKS: u32 = 256;

/// What a generator is for. The numbers are part of the random stream.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Classes = 1,
    Quotas = 2,
    Levels = 3,
    Labels = 4,
    Seats = 5,
    Community = 6,
    Pools = 7,
    Minority = 8,
    Background = 9,
    Deal = 10,
    Leftover = 11,
    Partner = 12,
    Recut = 13,
    Swaps = 14,
}

/// How work is cut into tasks. It decides the hypergraph, but not its distribution. Tests shrink it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    /// The cost of a task, in stubs.
    pub task: f64,
    /// Ranks and ids are cut into chunks of 2 to this power.
    pub chunk_bits: u32,
}

impl Grain {
    fn standard(vertices: u32, volume: f64) -> Self {
        let chunk = vertices.div_ceil(MOST_CHUNKS).max(Tuning::STANDARD.label_chunk);
        Self {
            task: Tuning::STANDARD.task_cost(volume + VERTEX_COST * f64::from(vertices)),
            chunk_bits: chunk.next_power_of_two().ilog2(),
        }
    }
}

/// One size of edges, from 2 up, that has stubs.
pub(crate) struct EdgeSize {
    pub size: usize,
    /// The paper's q.
    pub share: f64,
    /// Its share of the stubs that the larger sizes leave.
    share_of_rest: f64,
    /// The paper's w for each majority, ascending. They sum to 1.
    pub weights: Vec<f64>,
    /// Each majority's share of the edges that the larger majorities leave.
    pub weights_of_rest: Vec<f64>,
}

pub(crate) struct Plan {
    pub parameters: Parameters,
    key: Key,
    pub grain: Grain,
    pub xi: f64,
    pub levels: Arc<Levels>,
    /// The communities' sizes, in descending order.
    pub sizes: Vec<u32>,
    /// The share of the stubs that are edges of one vertex.
    pub singleton_share: f64,
    /// In ascending order.
    pub edge_sizes: Vec<EdgeSize>,
    pub warnings: Warnings,
}

impl Plan {
    pub fn new(parameters: &Parameters, grain: Option<Grain>, runner: &Runner) -> Result<Self> {
        let (Some(hyperedges), Some(xi)) = (parameters.hyperedges(), parameters.xi()) else {
            return Err(rejection("edge_sizes", "is missing; a hypergraph needs it".to_owned()));
        };
        let Sequences { levels, sizes, warnings } = Sequences::new(parameters, runner)?;
        let mut shares = hyperedges.shares();
        let singleton_share = if shares[0].0 == 1 { shares.remove(0).1 } else { 0.0 };
        let of_rest = shares_of_rest(shares.iter().map(|&(_, share)| share));
        let edge_size = |(&(size, share), share_of_rest): (&(usize, f64), f64)| {
            let weights = hyperedges.purity.weights(size);
            let sum: f64 = weights.iter().sum();
            EdgeSize {
                size,
                share,
                share_of_rest,
                weights_of_rest: shares_of_rest(weights.iter().copied()),
                weights: weights.iter().map(|weight| weight / sum).collect(),
            }
        };
        Ok(Self {
            parameters: parameters.clone(),
            key: Key::new(parameters.seed()).of(Purpose::Hypergraph),
            grain: grain.unwrap_or_else(|| Grain::standard(parameters.vertices(), levels.volume())),
            xi,
            levels,
            sizes,
            singleton_share,
            edge_sizes: shares.iter().zip(of_rest).map(edge_size).collect(),
            warnings,
        })
    }

    pub fn key(&self, step: Step) -> Key {
        self.key.at(step as u64)
    }

    pub fn vertices(&self) -> u32 {
        self.parameters.vertices()
    }

    pub fn chunk_count(&self) -> usize {
        self.vertices().div_ceil(1 << self.grain.chunk_bits) as usize
    }

    /// The ranks, or the ids, of a chunk.
    pub fn chunk(&self, index: usize) -> Range<u32> {
        let start = (index as u32) << self.grain.chunk_bits;
        start..start.saturating_add(1 << self.grain.chunk_bits).min(self.vertices())
    }

    /// Cuts so many stubs into edges, from the largest size down. `visit` gets each size that has some, with their
    /// number. Returns the stubs that are left, which are too few for an edge.
    pub fn count_edges(&self, mut stubs: u64, mut visit: impl FnMut(&EdgeSize, u64)) -> u64 {
        for own in self.edge_sizes.iter().rev() {
            let size = own.size as u64;
            let edges = (snap(stubs as f64 * own.share_of_rest) as u64).min(stubs) / size;
            if edges > 0 {
                visit(own, edges);
            }
            stubs -= edges * size;
        }
        stubs
    }
}

/// Each weight over the sum of those up to it, or 0 if that sum is 0.
fn shares_of_rest(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    let share = |weight: f64| {
        sum += weight;
        if sum > 0.0 { weight / sum } else { 0.0 }
    };
    weights.map(share).collect()
}

/// A refusal that is found only during the work.
pub(crate) fn rejection(parameter: &'static str, rest: String) -> Error {
    Error::Rejected(refusal(parameter, rest).into())
}
