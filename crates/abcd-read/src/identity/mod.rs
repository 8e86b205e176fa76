//! Which vertex is which. This is the one place where two sides' vertices are matched, for files and objects alike.
//!
//! `naming` chooses how each side calls its vertices. A listing is then set against consecutive ids (`frame`), another
//! listing (`listings`) or a graph (`graph`). A wrong match would give a plausible score, so every guess is noted.

mod frame;
mod graph;
mod listings;
mod membership;
mod naming;

pub use frame::Frame;
pub use graph::{GraphVertices, VertexNames};
