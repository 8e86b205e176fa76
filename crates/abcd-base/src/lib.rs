//! What the models share: random streams and samplers, power laws, sorting, vector kernels and messages.
//!
//! This crate serves abcd's other crates. It is not promised to users, and may change in any version.
#![allow(missing_docs, reason = "it has no users, so a name that says all needs no comment")]

pub mod buffers;
pub mod common;
pub mod counters;
pub mod cuts;
pub mod edge;
pub mod laws;
pub mod message;
pub mod random;
pub mod sort;
pub mod vector;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
