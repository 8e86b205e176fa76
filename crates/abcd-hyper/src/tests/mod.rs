//! Tests of whole hypergraphs.

mod agreement;
mod frozen;
mod invariants;
pub(crate) mod plain;

use abcd_core::{Builder, Error, Parameters};
use abcd_engine::Runner;
use proptest::test_runner::{Config, RngSeed};

use crate::Hypergraph;
use crate::pipeline::generate_in;
use crate::plan::Grain;

/// So fine that a small hypergraph has many chunks, groups, shards and buckets.
const FINE: Grain = Grain { task: 200.0, chunk_bits: 5 };

/// Property tests draw the same cases on every run.
pub(crate) fn seeded_cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn builder(vertices: u64, shares: &[f64]) -> Builder {
    Parameters::builder().vertices(vertices).edge_sizes(shares.to_vec()).seed(1)
}

/// The shares of edges that all have one size.
fn only(size: usize) -> Vec<f64> {
    (1..=size).map(|own| f64::from(own == size)).collect()
}

fn generate(builder: Builder, grain: Option<Grain>) -> Result<Hypergraph, Error> {
    Ok(generate_in(grain, &builder.build()?, &Runner::new(&()))?)
}

fn edges(hypergraph: &Hypergraph) -> Vec<Vec<u32>> {
    let mut edges = Vec::new();
    hypergraph.for_each_edge(|edge| edges.push(edge.to_vec()));
    edges
}
