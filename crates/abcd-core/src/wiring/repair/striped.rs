//! Who claimed each edge in a round: the lowest index that asked for it, whatever the order of arrival.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam::utils::CachePadded;

use crate::edge::{Edge, WordMap, mix};

const CLAIMS_PER_STRIPE: usize = if cfg!(test) { 2 } else { 128 };

/// Each stripe has its own lock, on its own cache line.
pub(super) struct Claims {
    stripes: Vec<CachePadded<Mutex<WordMap<Edge, usize>>>>,
}

impl Claims {
    pub fn new(expected: usize) -> Self {
        Self {
            stripes: (0..expected.div_ceil(CLAIMS_PER_STRIPE).next_power_of_two())
                .map(|_| CachePadded::default())
                .collect(),
        }
    }

    fn stripe(&self, edge: Edge) -> MutexGuard<'_, WordMap<Edge, usize>> {
        // The maps use the lowest and the highest bits of the same hash.
        let stripe = (mix(edge.0) >> 32) as usize & (self.stripes.len() - 1);
        self.stripes[stripe].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn claim(&self, edge: Edge, index: usize) {
        self.stripe(edge).entry(edge).and_modify(|holder| *holder = index.min(*holder)).or_insert(index);
    }

    pub fn is_held_by(&self, edge: Edge, index: usize) -> bool {
        self.stripe(edge).get(&edge) == Some(&index)
    }

    pub fn clear(&mut self) {
        self.stripes.iter_mut().for_each(|stripe| stripe.get_mut().unwrap_or_else(PoisonError::into_inner).clear());
    }
}
