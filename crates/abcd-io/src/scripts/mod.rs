//! The files that other generators' programs leave, each under a name that their user chose.

mod abcdh;
mod reference;

pub use abcdh::{AbcdhFiles, SizeOrder};
pub use reference::ReferenceFiles;
