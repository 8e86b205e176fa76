//! Yardsticks for `abcd-core`: a floor under its time, and a baseline for its distribution and speed.

pub mod floor;
pub mod plain;
