//! Writing a run. A graph goes in, and files come out that appear only when all are whole.
//!
//! `files` cuts each file into pieces, and `pieces` says what one holds. `parallel` encodes the pieces of all files on
//! all threads. `output` gives each piece its place in its file, as soon as those before it are encoded. `disk` writes
//! it there. `folder` and `loose` decide where files go, and when they appear.

mod buffer;
mod compress;
mod created;
mod digits;
mod disk;
mod files;
mod folder;
mod gauge;
mod loose;
mod names;
mod output;
mod parallel;
mod parquet;
mod parts;
mod pieces;
mod publish;
mod text;

pub use files::{RunFiles, write_edges};
pub use folder::RunFolder;
pub use loose::LooseFile;
