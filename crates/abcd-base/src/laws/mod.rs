//! The two forms that degrees and sizes take: a power law, and a histogram.

mod fit;
mod levels;
mod power_law;

pub use fit::FittedLaw;
pub use levels::Levels;
pub use power_law::PowerLaw;
