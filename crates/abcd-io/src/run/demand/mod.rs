//! Edges on demand.
//!
//! A run's folder goes in, with or without edge files; its edges come out, as a stream or as new files.

mod edges;
mod files;
mod imported;
mod regeneration;

pub use edges::RunEdges;
pub use files::{files_of_edges, lacks_edges, missing_beside_edges, path_of_edges};
pub use regeneration::Regeneration;
