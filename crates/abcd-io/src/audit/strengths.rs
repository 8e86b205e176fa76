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
    of_vertex: Vec<AtomicU64>,
    /// The weight inside communities, and between them.
    totals: Mutex<[u128; 2]>,
}

impl Strengths {
    /// With no edge counted.
    pub fn new(vertices: u32) -> Self {
        Self { of_vertex: (0..vertices).map(|_| AtomicU64::new(0)).collect(), totals: Mutex::default() }
    }

    /// Counts edges whose ids start at `first_id`. `of` gives a vertex's communities.
    pub fn add<'a>(&self, edges: &[[u32; 2]], weights: &[u64], first_id: u32, of: impl Fn(u32) -> &'a [u32]) {
        let mut own = [0u128; 2];
        for (place, (edge, &parts)) in edges.iter().zip(weights).enumerate() {
            if let Some(later) = edges.get(place + AHEAD) {
                prefetch(&self.of_vertex[(later[1] - first_id) as usize]);
            }
            let ends = edge.map(|end| end - first_id);
            for end in ends {
                self.of_vertex[end as usize].fetch_add(parts, Relaxed);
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

    /// Newman's, or 0 with no weight. A strength is shared evenly among its vertex's communities, of which there are
    /// `count` in all. A vertex in none stands alone.
    pub fn modularity<'a>(&self, count: usize, of: impl Fn(u32) -> &'a [u32]) -> f64 {
        let mut volumes = vec![0.0; count];
        let mut squares = 0.0;
        let mut volume = 0.0;
        for (strength, vertex) in self.of_vertex.iter().zip(0..) {
            let strength = strength.load(Relaxed) as f64;
            volume += strength;
            let own = of(vertex);
            for &community in own {
                volumes[community as usize] += strength / own.len() as f64;
            }
            if own.is_empty() {
                squares += strength * strength;
            }
        }
        squares += volumes.iter().map(|own| own * own).sum::<f64>();
        if volume > 0.0 { 1.0 - self.mixing() - squares / (volume * volume) } else { 0.0 }
    }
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
