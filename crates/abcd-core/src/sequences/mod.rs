//! The degrees and the community sizes: the paper's Algorithms 1 and 2.

mod degrees;
mod levels;
mod power_law;
mod sizes;

pub(crate) use degrees::sample_degrees;
pub(crate) use levels::Levels;
pub(crate) use power_law::PowerLaw;
pub(crate) use sizes::{sample_sizes, sizes_can_sum_to};
