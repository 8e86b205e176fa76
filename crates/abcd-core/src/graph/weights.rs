//! The weights of a graph's edges. Nothing is stored for an edge: its weight is the product of its ends' factors.

use abcd_base::common::common_places;
use abcd_base::edge::{edge_hash, mix};
use abcd_base::message::{Compose as _, Fact, Message, Remedy};
use abcd_base::vector::prefetch;
use abcd_engine::result;
use bytemuck::{Pod, Zeroable};

use super::Graph;

/// A weight is a whole number of these parts of 1. So its six decimals are the same in every format.
pub const WEIGHT_PARTS: u64 = 1_000_000;
/// Up to this, the parts can be told from the weight as a double, and its whole units fit 32 bits.
const MOST_PARTS: f64 = (1u64 << 51) as f64;
/// A strength is *missed* if it is off by over this share of itself, and a warning comes if over this share are.
pub(crate) const STRENGTH_TOLERANCE: f64 = 0.05;
const MOST_MISSED: f64 = 0.05;
/// How many edges ahead the cache is asked for a far end.
const AHEAD: usize = 64;

result! {
    pub(crate) struct Weights as SavedWeights {
        pub figures: WeightFigures,
        /// The fields of each vertex's [`Factors`].
        pub words: [u32],
    }
    filling words;
}

impl<'a> Weights<'a> {
    fn vertices(self) -> &'a [Factors] {
        bytemuck::cast_slice(self.words)
    }
}

/// All that an edge's weight needs of one end, so that it takes one cache miss.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Factors {
    /// With a cover it is not used.
    pub community: u32,
    /// For its edges inside a community, and for those that cross.
    pub by_kind: [f32; 2],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct WeightFigures {
    /// The weight of the edges of each kind.
    pub totals: [f64; 2],
    pub checksum: u64,
    /// The vertices whose strength is missed.
    pub missed: u64,
}

/// An edge's weight in parts, from its ends' factors. It is never 0.
#[inline(always)]
pub(crate) fn parts_of(factors: [f32; 2]) -> u64 {
    (f64::from(factors[0]) * f64::from(factors[1]) * WEIGHT_PARTS as f64).min(MOST_PARTS) as i64 as u64 + 1
}

/// The hash of an edge with `u <= v` and its weight in parts. The weights' checksum is the wrapping sum over the edges.
#[inline(always)]
pub fn weight_hash(u: u32, v: u32, parts: u64) -> u64 {
    mix(edge_hash(u, v) ^ parts)
}

impl Graph {
    /// The weight of the edge between these vertices, if the graph has weights and has both. It has six decimals, and is positive.
    ///
    /// It does not look whether the edge is there.
    pub fn weight(&self, u: u32, v: u32) -> Option<f64> {
        if u.max(v) >= self.vertex_count() {
            return None;
        }
        let vertices = self.weights.as_ref()?.get().vertices();
        Some(self.weigh_edge(vertices, u, v) as f64 / WEIGHT_PARTS as f64)
    }

    /// The share of all weight that is on edges between communities, if the graph has weights.
    pub fn weight_mixing(&self) -> Option<f64> {
        let [inside, crossing] = self.weight_figures()?.totals;
        Some(if crossing > 0.0 { crossing / (inside + crossing) } else { 0.0 })
    }

    /// The sum of the edges' weights.
    pub fn total_weight(&self) -> Option<f64> {
        Some(self.weight_figures()?.totals.iter().sum())
    }

    /// The checksum of the edges with their weights, as a manifest gives it, if there are weights.
    pub fn weight_checksum(&self) -> Option<u64> {
        Some(self.weight_figures()?.checksum)
    }

    #[inline(always)]
    fn weigh_edge(&self, vertices: &[Factors], u: u32, v: u32) -> u64 {
        let ends = [vertices[u as usize], vertices[v as usize]];
        let crosses = match &self.cover {
            Some(cover) => common_places([cover.places.of(u), cover.places.of(v)]).next().is_none(),
            None => ends[0].community != ends[1].community,
        };
        parts_of(ends.map(|end| end.by_kind[usize::from(crosses)]))
    }

    pub(crate) fn weighted(self, weights: SavedWeights) -> Self {
        Self { weights: Some(weights), ..self }
    }

    fn weight_figures(&self) -> Option<WeightFigures> {
        self.weights.as_ref().map(|weights| weights.get().figures)
    }

    /// Where the weights depart from what was asked.
    pub(super) fn weight_warning(&self) -> Option<Message> {
        let WeightFigures { totals, missed, .. } = self.weight_figures()?;
        let mixing = if self.parameters().mu().is_some() { "mu" } else { "xi" };
        let asked = self.parameters().weight_mu()?;
        match totals.map(|total| total > 0.0) {
            [true, true] => {}
            [false, false] => return None,
            [has_inside, _] => {
                let (reached, lack) =
                    if has_inside { (0, "joins two communities") } else { (1, "lies in a community") };
                let fact = format!("the mixing of weight is {reached}, and not {asked}: no edge {lack}");
                return Some(
                    Message::new(fact)
                        .stating(Fact::MissedWeightMixing { expected: asked, reached: f64::from(reached) })
                        .remedy(Remedy::Change(mixing)),
                );
            }
        }
        let share = missed as f64 / f64::from(self.vertex_count());
        if share <= MOST_MISSED {
            return None;
        }
        let fact = format!(
            "{:.0}% of the vertices miss their strength by over {:.0}%: they have too few edges inside their community, \
             or outside it, for any weights to meet it",
            100.0 * share,
            100.0 * STRENGTH_TOLERANCE
        );
        // The rarer kind of edge is the harder to fit, and it matters less if it has less of the weight.
        let lighter = if self.mixing() < 0.5 { Remedy::Lower("weight_mu") } else { Remedy::Raise("weight_mu") };
        Some(
            Message::new(fact)
                .stating(Fact::MissedStrengths { vertices: missed })
                .with_remedies([self.larger_degrees(), lighter]),
        )
    }
}

/// The weights of many edges at once, for abcd's writers.
pub trait WeighEdges: Sized {
    /// Replaces `parts` by the weights of the edges from `sources` to `targets`, or by nothing if there are no weights.
    fn weigh(&self, sources: &[u32], targets: &[u32], parts: &mut Vec<u64>);
}

impl WeighEdges for Graph {
    fn weigh(&self, sources: &[u32], targets: &[u32], parts: &mut Vec<u64>) {
        parts.clear();
        let Some(weights) = &self.weights else { return };
        let vertices = weights.get().vertices();
        for &target in targets.iter().take(AHEAD) {
            prefetch(&vertices[target as usize]);
        }
        parts.extend(sources.iter().zip(targets).enumerate().map(|(place, (&u, &v))| {
            if let Some(&later) = targets.get(place + AHEAD) {
                prefetch(&vertices[later as usize]);
            }
            self.weigh_edge(vertices, u, v)
        }));
    }
}
