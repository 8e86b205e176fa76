//! Writing files that appear only when all are whole. Nothing here knows of graphs or formats.
//!
//! A file's [`Content`] is a source of pieces. `schedule` shares out threads and memory, and has `abcd-pieces` write
//! them. `publish` and `loose` decide when files appear.

mod content;
mod created;
mod loose;
pub(crate) mod publish;
mod quiet;
mod schedule;

pub(crate) use abcd_pieces::write::Target;
pub use content::Content;
pub(crate) use created::CreatedFolders;
pub use loose::LooseFile;
pub use quiet::Quiet;
pub(crate) use schedule::write_files;
