//! The files that other generators' programs leave, each under a name that their user chose.

mod abcdh;
mod lfr;
mod reference;

pub use abcdh::{AbcdhFiles, SizeOrder};
pub use lfr::LfrFiles;
pub use reference::ReferenceFiles;
