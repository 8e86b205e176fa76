//! The ids of vertices and clusters, as their files spell them.

mod directory;
mod set;
mod words;

pub use directory::{Directory, Naming, Positions};
pub use set::IdSet;
pub use words::Words;

/// A whole number below [`WORD`], or that plus the place of a word among some [`Words`].
pub type Id = u32;
/// The first id that stands for a word.
pub const WORD: Id = 1 << 31;
/// Stands among ids for none.
pub const NONE: Id = Id::MAX;
