//! A map from edges that many threads can use at once.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam::utils::CachePadded;

use crate::edge::{Edge, WordMap, mix};

const ENTRIES_PER_STRIPE: usize = if cfg!(test) { 2 } else { 256 };
const MOST_STRIPES: usize = 1024;

/// Each stripe has its own lock, on its own cache line.
pub(super) struct Striped<V> {
    stripes: Vec<CachePadded<Mutex<WordMap<Edge, V>>>>,
}

impl<V> Striped<V> {
    pub fn new(expected: usize) -> Self {
        let count = expected.div_ceil(ENTRIES_PER_STRIPE).next_power_of_two().min(MOST_STRIPES);
        let stripe = |_| Mutex::new(WordMap::with_capacity_and_hasher(expected / count, Default::default())).into();
        Self { stripes: (0..count).map(stripe).collect() }
    }

    /// The locked stripe that holds `edge`.
    pub fn stripe(&self, edge: Edge) -> MutexGuard<'_, WordMap<Edge, V>> {
        // The maps use the lowest and the highest bits of the same hash.
        let stripe = (mix(edge.0) >> 32) as usize & (self.stripes.len() - 1);
        self.stripes[stripe].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The entries, in an order that must not decide anything.
    pub fn entries(&mut self) -> impl Iterator<Item = (&Edge, &V)> {
        self.stripes.iter_mut().flat_map(|stripe| stripe.get_mut().unwrap_or_else(PoisonError::into_inner).iter())
    }
}

/// Who claimed each edge: the lowest index that asked for it.
impl Striped<usize> {
    pub fn claim(&self, edge: Edge, index: usize) {
        self.stripe(edge).entry(edge).and_modify(|holder| *holder = index.min(*holder)).or_insert(index);
    }

    pub fn is_held_by(&self, edge: Edge, index: usize) -> bool {
        self.stripe(edge).get(&edge) == Some(&index)
    }
}
