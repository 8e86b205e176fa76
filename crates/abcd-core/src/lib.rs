//! Random graphs with planted communities and power-law degrees and community sizes: the model of "Artificial
//! Benchmark for Community Detection (ABCD): Fast Random Graph Model with Community Structure", by Kamiński, Prałat
//! and Théberge.
//!
//! The same parameters and seed give the same graph on any thread count and CPU. Parallel work runs on the caller's
//! rayon pool. Vertices and communities are numbered from 0.
//!
//! ```
//! use abcd_core::Parameters;
//!
//! let graph = Parameters::builder().vertices(10_000).xi(0.3).seed(1).build()?.generate()?;
//! assert_eq!(graph.edges().count() as u64, graph.edge_count());
//!
//! let community = graph.communities(0..graph.vertex_count());
//! let between = graph.edges().filter(|&(u, v)| community[u as usize] != community[v as usize]).count();
//! assert_eq!(between as f64 / graph.edge_count() as f64, graph.mixing());
//! # Ok::<(), abcd_core::Error>(())
//! ```
//!
//! A result that departs from what was asked has warnings. Each is a [`Message`], whose [`Fact`] holds the figures.
//!
//! ```
//! use abcd_core::{Fact, Parameters};
//!
//! let parameters = Parameters::builder().vertices(1_000).max_size(5_000).build()?;
//! let fact = parameters.messages()[0].fact();
//! assert!(matches!(fact, Fact::LoweredBound { parameter: "max_size", to: 1_000, .. }));
//! # Ok::<(), abcd_core::Error>(())
//! ```

// From the bottom up. A module uses only those above it here.

mod error;
#[allow(missing_docs, reason = "its items reach other crates only through `internal`")]
mod tuning;

mod communities;

mod params;

mod estimate;
mod in_memory;
mod lockstep;
mod sequences;
mod triangles;

#[allow(missing_docs, reason = "its items reach other crates only through `internal`")]
mod plan;

mod assign;

mod wiring;

mod graph;

mod kinds;

mod finish;
mod geometry;
mod weigh;

mod pipeline;

mod import;
mod scratch;

mod directed;

#[cfg(test)]
mod tests;

pub use abcd_base::edge::edge_hash;
pub use abcd_base::message::{Fact, Message, Remedy, Wording};
pub use abcd_engine::Observer;
pub use communities::Communities;
pub use directed::Digraph;
pub use error::{Error, Refusal};
pub use estimate::Estimate;
pub use graph::{Chunk, Csr, Graph, Repairs};
pub use params::{Amount, Builder, Family, Model, Order, OutDegrees, Parameters, Preset, Purity};
pub use scratch::Scratch;

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::communities::CommunitiesInternals;
    pub use crate::directed::{DigraphInternals, generate as generate_directed, import as import_directed};
    pub use crate::error::refusal;
    pub use crate::estimate::EstimateInternals;
    pub use crate::graph::{
        BothWays, FirstGraph, RowBatch, Snapshot, SpanBuffers, Transposed, UpperRows, WEIGHT_PARTS, WeighEdges,
        fill_csr, weight_hash,
    };
    pub use crate::import::import;
    pub use crate::in_memory::InMemory;
    pub use crate::params::{
        AffinityRow, Asked, BuilderInternals, Declaration, Field, Hyperedges, Kind, MAX_EDGE_SIZE, PARAMETERS,
        ParametersInternals, PurityRule, Reals, Section, Typed, Value, doubt_of_thousands, majorities, parse_count,
        random_seed, sizes_can_sum_to, split_power, traits_of,
    };
    pub use crate::pipeline::generate;
    pub use crate::scratch::{Pipeline, ScratchInternals, Unfinished};
    pub use crate::sequences::Sequence;
    pub use crate::triangles::{EdgeStream, LocalCoefficients, VisitEnds};

    /// What a model of another family is built from.
    pub mod model {
        pub use crate::params::{snap, subsets};
        pub use crate::plan::Numbering;
        pub use crate::sequences::Sequences;
        pub use crate::tuning::{Tuning, VERTEX_COST};
    }
}

/// The newest random stream that this version has. A stream, parameters and a seed give one graph in every version.
pub const STREAM: u32 = 1;

/// The most vertices that a graph can have.
pub const MAX_VERTICES: u64 = (1 << 32) - 2;

/// Property tests draw the same cases on every run. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` explore further.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
