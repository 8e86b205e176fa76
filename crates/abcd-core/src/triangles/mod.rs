//! The mean local clustering coefficient of a simple graph, from its edges in any order.
//!
//! A small graph's triangles are all counted. A large graph gives a seeded sample of its vertices, and of the pairs of
//! their neighbours. Its coefficient then has a standard error of about 0.0005, and of 0.001 at the very worst.

mod counted;
mod sampled;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use abcd_base::random::{Key, Purpose, Rng};

use crate::tuning::MOST_COUNTED_EDGES;

/// Takes some edges as their smaller ends and their larger ones. Calls come from many threads, in any order.
pub type VisitEnds<'a> = &'a (dyn Fn(&[u32], &[u32]) + Sync);

/// A simple graph whose edges can be read several times.
pub trait EdgeStream: Sync {
    /// Why a reading may fail.
    type Error;

    /// The numbers of vertices and of edges.
    fn counts(&self) -> (u32, u64);

    /// The degrees of these vertices. Rough ones only make a sample less even.
    fn degrees(&self, vertices: Range<u32>) -> Vec<f64>;

    /// Shows `visit` each edge once.
    fn read(&self, visit: VisitEnds) -> Result<(), Self::Error>;
}

/// The local coefficients of all vertices, or of a uniform sample.
#[derive(Clone, Debug, PartialEq)]
pub struct LocalCoefficients {
    /// Each vertex's degree and coefficient, which is 0 under degree 2. In a sample, each coefficient is an unbiased guess.
    pub vertices: Vec<(u32, f64)>,
    /// Whether they are a sample.
    pub is_sample: bool,
}

impl LocalCoefficients {
    /// Measures a graph. The seed picks the sample, if there is one.
    pub fn of<G: EdgeStream>(graph: &G, seed: u64) -> Result<Self, G::Error> {
        let is_sample = graph.counts().1 > MOST_COUNTED_EDGES;
        let key = Key::new(seed).of(Purpose::Geometry).of(Purpose::Members);
        let vertices = if is_sample { sampled::coefficients(graph, key)? } else { counted::coefficients(graph)? };
        Ok(Self { vertices, is_sample })
    }

    /// The graph's clustering coefficient.
    pub fn mean(&self) -> f64 {
        self.vertices.iter().map(|&(_, coefficient)| coefficient).sum::<f64>() / self.vertices.len().max(1) as f64
    }
}

/// Two different ones of at least two items, uniformly.
pub(crate) fn random_pair<T: Copy>(items: &[T], rng: &mut Rng) -> [T; 2] {
    let first = rng.index(items.len());
    let second = rng.index(items.len() - 1);
    [items[first], items[second + usize::from(second >= first)]]
}

/// The words that `pick` makes of all the edges, sorted.
fn gather<G: EdgeStream>(graph: &G, pick: impl Fn(&[u32], &[u32], &mut Vec<u64>) + Sync) -> Result<Vec<u64>, G::Error> {
    let all = Mutex::new(Vec::new());
    graph.read(&|lows, highs| {
        let mut own = Vec::new();
        pick(lows, highs, &mut own);
        all.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
    })?;
    let mut all = all.into_inner().unwrap_or_else(PoisonError::into_inner);
    abcd_base::sort::sort(&mut all);
    Ok(all)
}

/// Two numbers as one word, which sorts by the first.
fn word(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

fn halves(word: u64) -> [u32; 2] {
    [(word >> 32) as u32, word as u32]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cliques of sizes from 1 to 40 in turn, in which each vertex but the first also has a leaf.
    struct Cliques {
        degrees: Vec<f64>,
        edges: [Vec<u32>; 2],
        coefficient: f64,
    }

    impl Cliques {
        fn new(count: u32) -> Self {
            let mut graph = Self { degrees: Vec::new(), edges: [Vec::new(), Vec::new()], coefficient: 0.0 };
            for size in (0..count).map(|clique| clique % 40 + 1) {
                let first = graph.degrees.len() as u32;
                graph.degrees.resize((first + 2 * size - 1) as usize, 0.0);
                let inside = (first..first + size).flat_map(|u| (u + 1..first + size).map(move |v| [u, v]));
                for ends in inside.chain((first + 1..first + size).map(|u| [u, u + size - 1])) {
                    for (end, column) in ends.into_iter().zip(&mut graph.edges) {
                        graph.degrees[end as usize] += 1.0;
                        column.push(end);
                    }
                }
                if size > 2 {
                    graph.coefficient += 1.0 + f64::from((size - 1) * (size - 2)) / f64::from(size);
                }
            }
            graph.coefficient /= graph.degrees.len() as f64;
            graph
        }
    }

    impl EdgeStream for Cliques {
        type Error = ();

        fn counts(&self) -> (u32, u64) {
            (self.degrees.len() as u32, self.edges[0].len() as u64)
        }

        fn degrees(&self, vertices: Range<u32>) -> Vec<f64> {
            self.degrees[vertices.start as usize..vertices.end as usize].to_vec()
        }

        fn read(&self, visit: VisitEnds) -> Result<(), ()> {
            self.edges[0].chunks(999).zip(self.edges[1].chunks(999)).rev().for_each(|(lows, highs)| visit(lows, highs));
            Ok(())
        }
    }

    /// The bound on the sample is over three standard errors, so it fails for under one seed in 300.
    #[test]
    fn a_small_graph_is_counted_and_a_large_one_is_sampled_to_within_its_bound() {
        for (count, is_sample, bound) in [(100, false, 1e-12), (4_000, true, 0.002), (9_000, true, 0.002)] {
            let graph = Cliques::new(count);
            let found = LocalCoefficients::of(&graph, 1).unwrap();
            assert_eq!(found.is_sample, is_sample);
            assert!((found.mean() - graph.coefficient).abs() < bound, "{} for {}", found.mean(), graph.coefficient);
        }
    }
}
