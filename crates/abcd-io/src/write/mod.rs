//! Writing files that appear only when all are whole. Nothing here knows of graphs or formats.
//!
//! A file's [`Content`] is a source of pieces, which `compress` may wrap. `schedule` shares out threads and memory.
//! `parallel` encodes the pieces of all files on all threads. `output` gives each piece its place in its file, as soon as
//! those before it are encoded. `disk` writes it there. `publish` and `loose` decide when files appear.

mod compress;
mod content;
mod created;
mod disk;
mod gauge;
mod loose;
mod output;
mod parallel;
pub(crate) mod publish;
mod schedule;

pub use content::Content;
pub(crate) use created::CreatedFolders;
pub use loose::LooseFile;
pub(crate) use output::Target;
pub(crate) use schedule::write_files;
