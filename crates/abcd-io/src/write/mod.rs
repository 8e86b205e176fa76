//! Writing a run. A graph goes in, and files come out that appear only when all are whole.
//!
//! `graph_files` and `hypergraph_files` give each file a source of pieces, which `compress` may wrap. From there on
//! nothing knows of graphs or formats. `schedule` shares out threads and memory. `parallel` encodes the pieces of all files on all
//! threads. `output` gives each piece its place in its file, as soon as those before it are encoded. `disk` writes it
//! there. `folder` and `loose` decide where files go, and when they appear.

mod abcdh;
mod compress;
mod created;
mod disk;
mod files;
mod folder;
mod gauge;
mod graph_files;
mod hypergraph_files;
mod lfr;
mod loose;
mod names;
mod output;
mod parallel;
mod publish;
mod schedule;

pub use abcdh::{AbcdhFiles, SizeOrder};
pub use files::{RunFiles, write_edges};
pub use folder::RunFolder;
pub use lfr::LfrFiles;
pub use loose::LooseFile;
