//! The way from pieces to files.
//!
//! `compress` may wrap a source of pieces. `parallel` encodes the pieces of all files on all threads. `output` gives each
//! piece its place in its file, as soon as those before it are encoded. `disk` writes it there, in the way that `gauge`
//! finds faster.

mod compress;
mod disk;
mod gauge;
mod output;
pub mod parallel;

pub use compress::{Compressed, Method};
pub use gauge::Gauge;
pub use output::{Output, Target};
