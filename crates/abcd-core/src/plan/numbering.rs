//! Which rank each vertex id has.

use std::ops::Range;
use std::sync::Arc;

use abcd_base::cuts::Cuts;
use abcd_base::laws::Levels;
use abcd_base::random::{Key, Permutation, Purpose};

use crate::params::{Degrees, Order, Parameters};
use crate::tuning::VERTEX_COST;

pub enum Numbering {
    /// Ids are ranks. Community order starts so too, and renumbers once the communities are known.
    ByRank,
    Stored(Arc<[u32]>),
    Computed(Permutation),
}

impl Numbering {
    pub fn new(parameters: &Parameters) -> Self {
        let key = Key::new(parameters.seed).of(Purpose::Order);
        let vertices = parameters.vertices;
        match (parameters.order, &parameters.degrees) {
            (Order::Input, Degrees::Given { ranks, .. }) => Self::Stored(Arc::clone(ranks)),
            (Order::Random, _) if vertices > parameters.tuning.stored_order => {
                Self::Computed(Permutation::new(key, vertices))
            }
            (Order::Random, _) => {
                let mut ranks: Vec<u32> = (0..vertices).collect();
                key.rng().shuffle(&mut ranks);
                Self::Stored(ranks.into())
            }
            _ => Self::ByRank,
        }
    }

    /// The other way round: its [`ranks`](Self::ranks) are the ids of ranks. A random order is as good as its inverse.
    pub fn of_ranks(parameters: &Parameters) -> Self {
        match Self::new(parameters) {
            Self::Stored(ranks) if parameters.order == Order::Input => {
                let mut ids = vec![0; ranks.len()];
                for (&rank, id) in ranks.iter().zip(0..) {
                    ids[rank as usize] = id;
                }
                Self::Stored(ids.into())
            }
            numbering => numbering,
        }
    }

    /// Appends the ranks of these ids.
    pub fn ranks(&self, ids: Range<u32>, out: &mut Vec<u32>) {
        match self {
            Self::ByRank => out.extend(ids),
            Self::Stored(ranks) => out.extend(&ranks[ids.start as usize..ids.end as usize]),
            Self::Computed(permutation) => permutation.extend(ids, out),
        }
    }

    /// Ranges of ids that cost about `task` each.
    pub fn balanced_ranges(&self, levels: &Levels, task: f64) -> Cuts {
        let vertices = levels.ranks.total();
        match self {
            Self::ByRank => Cuts::balanced(levels.iter().map(|(weight, count)| (count, weight + VERTEX_COST)), task),
            Self::Stored(ranks) => {
                Cuts::balanced(ranks.iter().map(|&rank| (1, levels.weight_of(rank) + VERTEX_COST)), task)
            }
            Self::Computed(_) => {
                Cuts::balanced([(vertices, levels.volume() / f64::from(vertices) + VERTEX_COST)], task)
            }
        }
    }
}
