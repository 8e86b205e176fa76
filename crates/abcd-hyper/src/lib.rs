//! Random hypergraphs with planted communities: the model of "Hypergraph Artificial Benchmark for Community Detection
//! (h-ABCD)", by Kamiński, Prałat and Théberge.
//!
//! The same parameters and seed give the same hypergraph on any thread count and CPU. Parallel work runs on the caller's
//! rayon pool. Vertices and communities are numbered from 0.
//!
//! ```
//! use abcd_core::Parameters;
//! use abcd_hyper::Hypergraph;
//!
//! let parameters = Parameters::builder().vertices(10_000).edge_sizes(vec![0.0, 0.5, 0.5]).seed(1).build()?;
//! let hypergraph = Hypergraph::generate(&parameters, &())?;
//!
//! let mut degrees = vec![0; 10_000];
//! hypergraph.for_each_edge(|edge| {
//!     for &vertex in edge {
//!         degrees[vertex as usize] += 1;
//!     }
//! });
//! assert_eq!(degrees, hypergraph.degrees(0..10_000));
//! # Ok::<(), abcd_core::Error>(())
//! ```

// From the bottom up. A module uses only those above it here.
mod edge;
mod plan;

mod assign;

mod wiring;

mod repair;

mod hypergraph;

mod pipeline;

#[cfg(test)]
mod tests;

pub use hypergraph::Hypergraph;

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::edge::majority;
    pub use crate::hypergraph::{Batch, HypergraphInternals};
    pub use crate::pipeline::generate;
    pub use crate::repair::Effort;
}
