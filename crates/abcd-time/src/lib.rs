//! ABCD graphs whose communities change in time. They are not in the paper.
//!
//! A [`Timeline`] starts from a graph whose parameters have `steps`, and yields each [`Step`]: the edges that go and
//! come, and the vertices that move. Every snapshot is simple, and has the first one's degrees. The steps are the same on
//! any thread count. Parallel work runs on the caller's rayon pool.
//!
//! ```
//! use abcd_core::Parameters;
//! use abcd_time::Timeline;
//!
//! let graph = Parameters::builder().vertices(1_000).steps(3).moves(0.05).seed(1).build()?.generate()?;
//! let mut timeline = Timeline::new(&graph, &())?;
//! for step in &mut timeline {
//!     assert_eq!((step.moved.len(), step.added.len()), (50, step.removed.len()));
//! }
//! assert_eq!(timeline.edges().len() as u64, graph.edge_count());
//! # Ok::<(), abcd_core::Error>(())
//! ```

// From the bottom up. A module uses only those above it here.

mod log;
mod step;
mod tuning;

mod rows;

mod membership;

mod aims;

mod choose;
mod churn;
mod rewire;
mod start;

mod report;

mod timeline;

mod snapshot;

#[cfg(test)]
mod tests;

pub use snapshot::snapshot;
pub use step::{Event, EventKind, Step};
pub use timeline::Timeline;

/// What abcd's other crates need. Like every hidden item, it may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::step::{stored_event, stored_step};
}
