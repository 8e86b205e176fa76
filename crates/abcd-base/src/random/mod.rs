//! Random generators, and the samplers that decide the graph.
//!
//! rand may change its samplers in any minor release, and a platform's `ln` and `exp` may differ in the last bit. So
//! these use only raw xoshiro words, IEEE arithmetic and the `libm` crate.

mod alias;
mod counts;
pub mod goodness_of_fit;
mod lanes;
mod normal;
mod permutation;
mod rng;
mod tables;

pub use alias::{Alias, Column, pick};
pub use counts::{binomial, hypergeometric, poisson};
pub use lanes::Indices;
pub use permutation::Permutation;
pub use rng::{Key, Purpose, Rng};
pub use tables::{contingency_rows, multinomial, multivariate_hypergeometric};
