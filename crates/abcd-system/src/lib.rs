//! The machine: how much memory and disk it has, its threads, and which process owns a folder.
//!
//! This crate serves abcd's other crates. It is not promised to users, and may change in any version.

pub mod claim;
pub mod disk;
pub mod entropy;
pub mod memory;
pub mod process;
pub mod spread;
pub mod threads;
