//! Other people's files: sequences, tables, clusterings and networks, and which vertex is which.
//!
//! This crate serves abcd's other crates. It is not promised to users, and may change in any version.

pub mod affinity;
mod attributed;
pub mod clustering;
pub mod digits;
mod direction;
pub mod error;
pub mod identity;
pub mod ids;
pub mod input;
pub mod loose_check;
pub mod network;
mod npy;
mod origin;
pub mod purity;
pub mod run_files;
pub mod sequence;
pub mod spelling;
mod table;
