//! "Artificial Benchmark for Community Detection (ABCD): Fast Random Graph Model with Community Structure", by
//! Kamiński, Prałat and Théberge, step by step: one thread, one hash set, and no logic shared with `abcd-core`.
//!
//! It makes simple graphs with one ξ, and is meant for ordinary parameters. Where the paper's steps get stuck, it
//! panics.

use std::cmp::Reverse;
use std::collections::HashSet;

use abcd_core::Model;
use rand::distr::weighted::WeightedIndex;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Two vertices, the smaller first.
pub type Edge = (u32, u32);

/// A simple graph whose vertex i was asked to have the i-th degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// The edges, unsorted.
    pub edges: Vec<Edge>,
    /// Each vertex's community, as an index into the sizes.
    pub communities: Vec<u32>,
}

/// Generates a graph.
///
/// # Panics
/// If the sizes do not sum to the number of degrees, the degrees' sum is odd, no assignment is admissible, or some
/// edges find no place.
pub fn generate(degrees: &[u32], sizes: &[u32], xi: f64, model: Model, seed: u64) -> Graph {
    assert_eq!(sizes.iter().sum::<u32>() as usize, degrees.len(), "the sizes must sum to the number of vertices");
    assert!(volume(degrees).is_multiple_of(2), "the degrees' sum must be even");
    let mut random = Random::seed_from_u64(seed);
    let members = assign(degrees, sizes, xi, &mut random);
    let mut communities = vec![0; degrees.len()];
    for (community, members) in (0..).zip(&members) {
        members.iter().for_each(|&vertex| communities[vertex as usize] = community);
    }
    let mut wiring = Wiring { taken: HashSet::new(), edges: Vec::new(), random };
    match model {
        Model::Configuration => wiring.configuration(degrees, &members, xi),
        Model::ChungLu => wiring.chung_lu(degrees, &members, xi),
        _ => panic!("the paper has no {model} model"),
    }
    Graph { edges: wiring.edges, communities }
}

/// Wires a graph of two levels, whose vertices have these communities. Each level is given with the ξ that leaves it.
///
/// # Panics
/// If some edges find no place.
pub fn wire_two_levels(degrees: &[u32], levels: [(&[u32], f64); 2], seed: u64) -> Vec<Edge> {
    let mut wiring = Wiring { taken: HashSet::new(), edges: Vec::new(), random: Random::seed_from_u64(seed) };
    let mut left = degrees.to_vec();
    let mut share_left = 1.0;
    for (labels, xi) in levels {
        let mut vertices: Vec<u32> = (0..degrees.len() as u32).collect();
        vertices.sort_by_key(|&vertex| (labels[vertex as usize], Reverse(left[vertex as usize])));
        let communities = vertices.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]);
        left = wiring.clusters(&left, &communities.map(<[u32]>::to_vec).collect::<Vec<_>>(), xi / share_left);
        share_left = xi;
    }
    wiring.background(left);
    wiring.edges
}

/// Each community's members, heaviest first. Each vertex in turn takes a random free spot among those that admit it.
fn assign(degrees: &[u32], sizes: &[u32], xi: f64, random: &mut Random) -> Vec<Vec<u32>> {
    let phi = 1.0 - sizes.iter().map(|&size| (f64::from(size) / degrees.len() as f64).powi(2)).sum::<f64>();
    let mut vertices: Vec<u32> = (0..degrees.len() as u32).collect();
    vertices.sort_by_key(|&vertex| Reverse(degrees[vertex as usize]));
    let mut too_small: Vec<usize> = (0..sizes.len()).collect();
    too_small.sort_by_key(|&community| sizes[community]);

    let mut members = vec![Vec::new(); sizes.len()];
    let mut spots = Vec::new();
    for vertex in vertices {
        let bound = ((1.0 - xi * phi) * f64::from(degrees[vertex as usize])).ceil() as u32;
        while let Some(community) = too_small.pop_if(|community| bound < sizes[*community]) {
            spots.extend(std::iter::repeat_n(community, sizes[community] as usize));
        }
        assert!(!spots.is_empty(), "no assignment is admissible");
        members[spots.swap_remove(random.random_range(0..spots.len()))].push(vertex);
    }
    members
}

/// The union of the graphs that have been wired so far.
struct Wiring {
    taken: HashSet<Edge>,
    edges: Vec<Edge>,
    random: Random,
}

impl Wiring {
    fn configuration(&mut self, degrees: &[u32], communities: &[Vec<u32>], xi: f64) {
        let left = self.clusters(degrees, communities, xi);
        self.background(left);
    }

    /// Wires each community's graph, and returns the degrees that are left.
    fn clusters(&mut self, degrees: &[u32], communities: &[Vec<u32>], xi: f64) -> Vec<u32> {
        let mut background = degrees.to_vec();
        for members in communities {
            let stubs = self.split(degrees, members, xi);
            stubs.iter().for_each(|&vertex| background[vertex as usize] -= 1);
            for (u, v) in self.pair(stubs) {
                background[u as usize] += 1;
                background[v as usize] += 1;
            }
        }
        background
    }

    fn background(&mut self, degrees: Vec<u32>) {
        let stubs = (0..).zip(degrees).flat_map(|(vertex, degree)| std::iter::repeat_n(vertex, degree as usize));
        assert!(self.pair(stubs.collect()).is_empty(), "switchings left some background edges without a place");
    }

    /// A cluster graph's stubs: (1 − ξ)·w of each member, rounded at random, and the leader's so that the sum is even.
    fn split(&mut self, degrees: &[u32], members: &[u32], xi: f64) -> Vec<u32> {
        let inside = |vertex: u32| (1.0 - xi) * f64::from(degrees[vertex as usize]);
        let Some((&leader, others)) = members.split_first() else { return Vec::new() };
        let mut stubs = Vec::new();
        for &vertex in others {
            stubs.extend(std::iter::repeat_n(vertex, self.round(inside(vertex))));
        }
        let mut count = inside(leader) as usize;
        if (stubs.len() + count) % 2 == 1 {
            let up = inside(leader).fract() > 0.0 || self.random.random();
            count = if up && count < degrees[leader as usize] as usize { count + 1 } else { count - 1 };
        }
        stubs.extend(std::iter::repeat_n(leader, count));
        stubs
    }

    /// Pairs the stubs uniformly, switches the collisions away, and returns those that stay.
    fn pair(&mut self, mut stubs: Vec<u32>) -> Vec<Edge> {
        stubs.shuffle(&mut self.random);
        let pairs = stubs.chunks_exact(2).map(|pair| edge(pair[0], pair[1]));
        let (mut placed, mut recycle): (Vec<Edge>, Vec<Edge>) = pairs.partition(|&edge| self.take(edge));
        let mut failures = 0;
        while failures < recycle.len() {
            let collision = recycle.swap_remove(self.random.random_range(0..recycle.len()));
            // The edge that it repeated may have been switched away.
            if self.take(collision) {
                placed.push(collision);
                failures = 0;
            } else if (0..stubs.len() / 2).any(|_| self.switch(collision, &mut placed, &mut recycle)) {
                failures = 0;
            } else {
                recycle.push(collision);
                failures += 1;
            }
        }
        self.edges.extend(placed);
        recycle
    }

    /// Tries to exchange ends between a collision and a random other edge of its graph, placed or not.
    fn switch(&mut self, (u, v): Edge, placed: &mut Vec<Edge>, recycle: &mut Vec<Edge>) -> bool {
        if placed.is_empty() && recycle.is_empty() {
            return false;
        }
        let index = self.random.random_range(0..placed.len() + recycle.len());
        let (x, y) = if index < placed.len() { placed[index] } else { recycle[index - placed.len()] };
        let new = if self.random.random() { [edge(u, x), edge(v, y)] } else { [edge(u, y), edge(v, x)] };
        if new[0] == new[1] || new.iter().any(|edge| edge.0 == edge.1 || self.taken.contains(edge)) {
            return false;
        }
        if index < placed.len() {
            self.taken.remove(&placed.swap_remove(index));
        } else {
            recycle.swap_remove(index - placed.len());
        }
        self.taken.extend(new);
        placed.extend(new);
        true
    }

    fn chung_lu(&mut self, degrees: &[u32], communities: &[Vec<u32>], xi: f64) {
        // With one ξ, the weights of each graph are in proportion to the degrees.
        for members in communities {
            let weights: Vec<u32> = members.iter().map(|&vertex| degrees[vertex as usize]).collect();
            let count = self.round((1.0 - xi) * volume(&weights) as f64 / 2.0);
            self.draw(members, &weights, count);
        }
        let vertices: Vec<u32> = (0..degrees.len() as u32).collect();
        self.draw(&vertices, degrees, (volume(degrees) as usize / 2).saturating_sub(self.edges.len()));
    }

    /// Draws pairs of these vertices by weight until `count` of them are new.
    fn draw(&mut self, vertices: &[u32], weights: &[u32], count: usize) {
        const TRIES: usize = 1_000_000;
        if count == 0 {
            return;
        }
        let law = WeightedIndex::new(weights.iter().map(|&weight| u64::from(weight))).expect("edges need some weight");
        for _ in 0..count {
            let new = (0..TRIES).find_map(|_| {
                let drawn = edge(vertices[law.sample(&mut self.random)], vertices[law.sample(&mut self.random)]);
                self.take(drawn).then_some(drawn)
            });
            self.edges.push(new.expect("the draws found no free pair"));
        }
    }

    /// Marks an edge as taken, unless it is a loop or a repeat.
    fn take(&mut self, edge: Edge) -> bool {
        edge.0 != edge.1 && self.taken.insert(edge)
    }

    /// The paper's ⌊x⌉: x rounded at random, with mean x.
    fn round(&mut self, x: f64) -> usize {
        x as usize + usize::from(self.random.random_bool(x.fract()))
    }
}

fn edge(u: u32, v: u32) -> Edge {
    (u.min(v), u.max(v))
}

fn volume(degrees: &[u32]) -> u64 {
    degrees.iter().map(|&degree| u64::from(degree)).sum()
}
