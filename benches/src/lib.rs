//! A baseline for the distribution and the speed of `abcd-core`.

pub mod plain;
