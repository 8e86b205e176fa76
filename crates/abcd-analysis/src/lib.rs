//! What can be learnt from an ABCD graph once it is made: above all, how well a detector found its communities.
//! [`Fit`] makes a twin of a real network, [`Imported`] keeps one as a run, and [`plot()`] draws a graph.
//!
//! Parallel work runs on the caller's rayon pool. No result depends on the number of threads.
//!
//! ```
//! use abcd_analysis::{Clustering, Truth};
//!
//! let graph = abcd_core::Parameters::builder().vertices(1_000).seed(1).build()?.generate()?;
//! // A detector that merges each two communities.
//! let labels = graph.communities(0..1_000).iter().map(|community| community / 2).collect();
//!
//! let scores = Truth::of_graph(&graph).score(Clustering::from_labels(labels), &())?;
//! assert_eq!(scores.pair_recall, Some(1.0));
//! assert!(scores.ami < Some(0.9));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chance;
mod check;
mod edges;
mod fit;
mod import;
mod measure;
mod network;
mod plot;
mod score;

pub use abcd_io::{Error, Form, Reading};
pub use check::{CheckOptions, check_with};
pub use fit::{Fit, FitOptions, Laws, Twin, TwinModel};
pub use import::Imported;
pub use measure::{Figures, measure};
pub use network::Network;
pub use plot::{check_and_plot, plot};
pub use score::{Clustering, Level, Outliers, Scores, Truth, Unclustered};

#[doc(hidden)]
pub mod internal;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(cases) }
}
