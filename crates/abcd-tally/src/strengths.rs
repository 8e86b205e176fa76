//! What one pass over a weighted graph's edges keeps: each vertex's strength, and the weight that crosses.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use abcd_base::common::common_places;
use abcd_base::vector::prefetch;

/// How many edges ahead the cache is asked for a far end.
const AHEAD: usize = 24;

/// All its sums are of whole parts, so their order cannot matter.
pub struct Strengths {
    /// With arcs, only the weight that enters each vertex.
    of_vertex: Vec<AtomicU64>,
    /// With arcs, the weight that leaves each vertex.
    leaving: Option<Vec<AtomicU64>>,
    /// The weight inside communities, and between them.
    totals: Mutex<[u128; 2]>,
}

impl Strengths {
    /// With no edge counted.
    pub fn new(vertices: u32) -> Self {
        Self { of_vertex: zeros(vertices), leaving: None, totals: Mutex::default() }
    }

    /// With no arc counted, for a directed graph.
    pub fn of_arcs(vertices: u32) -> Self {
        Self { leaving: Some(zeros(vertices)), ..Self::new(vertices) }
    }

    /// The sums that an edge's first end adds to.
    fn of_first_ends(&self) -> &[AtomicU64] {
        self.leaving.as_ref().unwrap_or(&self.of_vertex)
    }

    /// Counts edges whose ids start at `first_id`. `of` gives a vertex's communities.
    pub fn add<'a>(&self, edges: &[[u32; 2]], weights: &[u64], first_id: u32, of: impl Fn(u32) -> &'a [u32]) {
        let sums = [self.of_first_ends(), &self.of_vertex];
        let mut own = [0u128; 2];
        for (place, (edge, &parts)) in edges.iter().zip(weights).enumerate() {
            if let Some(later) = edges.get(place + AHEAD) {
                prefetch(&self.of_vertex[(later[1] - first_id) as usize]);
            }
            let ends = edge.map(|end| end - first_id);
            for (sums, end) in sums.iter().zip(ends) {
                sums[end as usize].fetch_add(parts, Relaxed);
            }
            let crosses = common_places(ends.map(&of)).next().is_none();
            own[usize::from(crosses)] += u128::from(parts);
        }
        for (total, own) in self.totals.lock().unwrap_or_else(PoisonError::into_inner).iter_mut().zip(own) {
            *total += own;
        }
    }

    /// The share of all weight that crosses, or 0 with none.
    pub fn mixing(&self) -> f64 {
        let [inside, crossing] = *self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        crossing as f64 / (inside + crossing).max(1) as f64
    }

    /// Newman's, or with arcs Leicht and Newman's; 0 with no weight. A strength is shared evenly among its vertex's
    /// communities, of which there are `count` in all. A vertex in none stands alone.
    pub fn modularity<'a>(&self, count: usize, of: impl Fn(u32) -> &'a [u32]) -> f64 {
        let mut volumes = vec![[0.0; 2]; count];
        let mut products = 0.0;
        let mut volume = 0.0;
        for ((entering, leaving), vertex) in self.of_vertex.iter().zip(self.of_first_ends()).zip(0..) {
            let strengths = [entering, leaving].map(|sum| sum.load(Relaxed) as f64);
            volume += strengths[0];
            let own = of(vertex);
            for &community in own {
                for (volume, strength) in volumes[community as usize].iter_mut().zip(strengths) {
                    *volume += strength / own.len() as f64;
                }
            }
            if own.is_empty() {
                products += strengths[0] * strengths[1];
            }
        }
        products += volumes.iter().map(|[entering, leaving]| entering * leaving).sum::<f64>();
        if volume > 0.0 { 1.0 - self.mixing() - products / (volume * volume) } else { 0.0 }
    }
}

fn zeros(count: u32) -> Vec<AtomicU64> {
    (0..count).map(|_| AtomicU64::new(0)).collect()
}

#[test]
fn a_vertex_in_no_community_stands_alone_in_the_modularity() {
    let communities: [&[u32]; 3] = [&[0], &[0], &[]];
    let of = |vertex: u32| communities[vertex as usize];
    let strengths = Strengths::new(3);
    strengths.add(&[[0, 1], [1, 2]], &[3, 2], 0, of);

    // The community's volume is 8, and the lone vertex's 2.
    let expected = 3.0 / 5.0 - (8.0 * 8.0 + 2.0 * 2.0) / (10.0 * 10.0);
    assert!((strengths.modularity(1, of) - expected).abs() < 1e-12);
}
