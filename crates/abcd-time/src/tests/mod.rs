//! The steps are replayed here, with no help from the code that makes them.

mod distribution;
mod invariants;

use std::collections::BTreeSet;

use abcd_core::{Builder, Graph, Parameters, edge_hash};

use crate::{Step, Timeline};

fn laws(vertices: u64) -> Builder {
    Parameters::builder().vertices(vertices).max_degree(30).min_size(40).max_size(400).seed(1)
}

fn generate(builder: Builder) -> (Graph, Timeline) {
    let graph = builder.build().unwrap().generate().unwrap();
    let timeline = Timeline::new(&graph, &()).unwrap();
    (graph, timeline)
}

#[derive(Clone)]
struct Snapshot {
    edges: BTreeSet<[u32; 2]>,
    homes: Vec<u32>,
}

impl Snapshot {
    fn of(graph: &Graph) -> Self {
        Self { edges: graph.edges().map(Into::into).collect(), homes: graph.communities(0..graph.vertex_count()) }
    }

    fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.homes.len()];
        for &end in self.edges.iter().flatten() {
            degrees[end as usize] += 1;
        }
        degrees
    }

    fn crosses(&self, &[u, v]: &[u32; 2]) -> bool {
        self.homes[u as usize] != self.homes[v as usize]
    }

    fn mixing(&self) -> f64 {
        self.edges.iter().filter(|edge| self.crosses(edge)).count() as f64 / self.edges.len().max(1) as f64
    }

    fn size(&self, community: u32) -> usize {
        self.homes.iter().filter(|&&home| home == community).count()
    }

    /// Takes a step, and asserts that the graph stays simple with its degrees, and that the step's own figures are true.
    fn apply(&mut self, step: &Step) {
        let degrees = self.degrees();
        assert!([&step.removed, &step.added, &step.moved].iter().all(|list| list.is_sorted_by(|a, b| a < b)));
        assert!(step.added.iter().all(|&[u, v]| u < v && self.edges.insert([u, v])));
        assert!(step.removed.iter().all(|edge| step.added.binary_search(edge).is_err() && self.edges.remove(edge)));
        for &[vertex, community] in &step.moved {
            assert_ne!(std::mem::replace(&mut self.homes[vertex as usize], community), community);
        }
        assert_eq!(self.degrees(), degrees);
        assert_eq!(self.edges.iter().map(|&[u, v]| edge_hash(u, v)).fold(0, u64::wrapping_add), step.fingerprint);
        assert_eq!(self.mixing(), step.mixing);
    }
}
