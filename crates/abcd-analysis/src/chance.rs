//! The last defence against vertices that were matched wrongly: such clusters hold no more edges than chance gives.
//!
//! A sample of the edges is compared with the same ends, paired anew. So it works for covers too.

use std::sync::{Mutex, PoisonError};

use abcd_base::message::{Compose as _, Message};
use abcd_base::vector::widest;
use abcd_core::{Communities, edge_hash};

/// About this many edges are sampled, and as many pairs are made of their ends.
const SAMPLE: u64 = 1 << 15;
/// A small graph's ends are paired anew up to this many times.
const MOST_PAIRINGS: usize = 16;
/// Shuffled labels exceed chance by this many standard deviations in about one case of 700.
const DEVIATIONS: f64 = 3.0;
/// On few edges chance varies widely. There a clustering passes if it goes this share of the way from chance to all edges.
const CLEAR_GAIN: f64 = 0.3;
/// Ids that follow the degrees give shifted labels a small true gain. It stays below this.
const LEAST_GAIN: f64 = 0.01;
/// If chance keeps more edges than this inside, there is one cluster to speak of.
const MOST_CHANCE: f64 = 0.95;
/// Only so many of a vertex's clusters are looked up, so that two hubs cost little.
const MOST_LOOKUPS: usize = 64;

/// Edges chosen by their hash, so that the choice depends on neither their order nor the threads.
pub(crate) struct Sample {
    most_hash: u64,
    edges: Mutex<Vec<[u32; 2]>>,
}

/// The shares of the edges, and of ends that are paired at random, that lie inside a cluster.
#[derive(Clone, Copy)]
struct Inside {
    share: f64,
    chance: f64,
    edges: f64,
}

impl Sample {
    /// For a graph of this many edges.
    pub fn new(edges: u64) -> Self {
        Self { most_hash: (u64::MAX / edges.max(1)).saturating_mul(SAMPLE + 1), edges: Mutex::default() }
    }

    /// Takes its share of some of the graph's edges.
    pub fn offer(&self, edges: &[[u32; 2]]) {
        const GROUP: usize = 64;
        let is_chosen = |&[u, v]: &[u32; 2]| edge_hash(u, v) <= self.most_hash;
        let mut chosen: Vec<[u32; 2]> = Vec::new();
        widest(
            #[inline(always)]
            || {
                // In a large graph most groups have none, which this finds with vector instructions.
                for group in edges.chunks(GROUP) {
                    if group.iter().fold(false, |any, edge| any | is_chosen(edge)) {
                        chosen.extend(group.iter().copied().filter(is_chosen));
                    }
                }
            },
        );
        self.edges.lock().unwrap_or_else(PoisonError::into_inner).extend(chosen);
    }

    /// A warning, if the edges suggest that these are the clusters of other vertices.
    pub fn doubt(&self, clusters: &Communities) -> Option<Message> {
        let mut edges = self.edges.lock().unwrap_or_else(PoisonError::into_inner);
        edges.retain(|[u, v]| u != v);
        edges.sort_unstable_by_key(|&[u, v]| (edge_hash(u, v), u, v));
        let own = Inside::of(&edges, clusters, 0)?;
        let has_several = || clusters.sizes().iter().filter(|&&size| size > 1).nth(1).is_some();
        if own.gain() >= CLEAR_GAIN || !has_several() {
            return None;
        }
        let figures =
            format!("{:.1}% of the edges inside, and chance gives {:.1}%", 100.0 * own.share, 100.0 * own.chance);
        for (shift, remedy) in [
            (1, "lower every id by one, or in a list of labels drop the first and add -1 at the end"),
            (-1, "raise every id by one, or in a list of labels drop the last and add -1 at the start"),
        ] {
            let shifted = Inside::of(&edges, clusters, shift)?;
            if !shifted.is_chance()
                && shifted.share - own.share > (DEVIATIONS + 1.0) * shifted.deviation().max(own.deviation())
            {
                let percent = 100.0 * shifted.share;
                let fact = format!(
                    "its ids seem to be off by one: its clusters have {figures}, but shifted they have {percent:.1}%"
                );
                return Some(Message::new(fact).remedy(remedy));
            }
        }
        let fact = format!("its clusters have {figures}, so its vertices may be mismatched with the graph's");
        let remedy = "check that its ids, or the order of its labels, are those of the graph";
        (own.is_chance() && own.chance < MOST_CHANCE).then(|| Message::new(fact).remedy(remedy))
    }
}

impl Inside {
    /// With the clusters of vertex v + `shift` taken for those of v.
    fn of(edges: &[[u32; 2]], clusters: &Communities, shift: i32) -> Option<Self> {
        let of = |vertex: u32| match vertex.checked_add_signed(shift) {
            Some(vertex) if vertex < clusters.vertex_count() => clusters.of(vertex),
            _ => &[],
        };
        let ends: Vec<[&[u32]; 2]> = edges.iter().map(|edge| edge.map(of)).collect();
        let count = ends.len();
        let pairings = (SAMPLE as usize).checked_div(count)?.clamp(1, MOST_PAIRINGS);
        let inside = ends.iter().filter(|[a, b]| share_any(a, b)).count();
        let mut by_chance = 0;
        for pairing in 0..pairings {
            for place in 0..count {
                // An edge's first end is its smaller one, so each pair takes its ends from both sides in turn.
                let other = &ends[(place + pairing + 1) % count];
                by_chance += usize::from(share_any(ends[place][place % 2], other[(place / 2 + pairing) % 2]));
            }
        }
        let edges = count as f64;
        Some(Self { share: inside as f64 / edges, chance: by_chance as f64 / (edges * pairings as f64), edges })
    }

    /// How far the share is on the way from chance to all edges.
    fn gain(self) -> f64 {
        (self.share - self.chance) / (1.0 - self.chance).max(f64::EPSILON)
    }

    /// The standard deviation of the share less the chance, if the two are alike.
    fn deviation(self) -> f64 {
        (2.0 * self.chance * (1.0 - self.chance) / self.edges).sqrt()
    }

    fn is_chance(self) -> bool {
        let is_noise = self.share - self.chance <= DEVIATIONS * self.deviation();
        let is_slight = self.gain() < LEAST_GAIN && self.share < 2.0 * self.chance;
        self.gain() < CLEAR_GAIN && (is_noise || is_slight)
    }
}

fn share_any(a: &[u32], b: &[u32]) -> bool {
    let (shorter, longer) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    shorter.iter().take(MOST_LOOKUPS).any(|cluster| longer.binary_search(cluster).is_ok())
}

#[cfg(test)]
mod tests {
    use abcd_core::Parameters;
    use abcd_core::internal::CommunitiesInternals as _;
    use abcd_read::ids::NONE;

    use super::*;

    /// By `DEVIATIONS`, the 20 shuffles would all be caught with 97% of all seeds.
    #[test]
    fn shuffled_and_shifted_labels_are_doubted_and_the_true_ones_are_not() {
        for (seed, vertices) in (0..20).zip([300, 20_000].into_iter().cycle()) {
            let xi = [0.1, 0.6][seed as usize / 10];
            let graph = Parameters::builder()
                .vertices(vertices)
                .min_size(20)
                .xi(xi)
                .seed(seed)
                .build()
                .unwrap()
                .generate()
                .unwrap();
            let sample = Sample::new(graph.edge_count());
            sample.offer(&graph.edges().map(<[u32; 2]>::from).collect::<Vec<_>>());
            let count = graph.sizes().len() as u32;
            let doubt = |labels: Vec<u32>| {
                sample.doubt(&Communities::of_partition(labels, count)).map(|doubt| doubt.to_string())
            };
            let labels = graph.communities(0..graph.vertex_count());
            let mut shuffled: Vec<(u32, u32)> = (0..).zip(labels.clone()).collect();
            shuffled.sort_by_key(|&(vertex, _)| edge_hash(vertex, 7));

            assert_eq!(doubt(labels.clone()), None);
            assert_eq!(doubt(vec![0; labels.len()]), None);
            assert_eq!(doubt(vec![NONE; labels.len()]), None);
            assert!(
                doubt(shuffled.into_iter().map(|(_, label)| label).collect()).unwrap().contains("may be mismatched")
            );
            assert!(doubt([&[NONE], &labels[..labels.len() - 1]].concat()).unwrap().contains("lower every id"));
            assert!(doubt([&labels[1..], &[NONE]].concat()).unwrap().contains("raise every id"));
        }
    }
}
