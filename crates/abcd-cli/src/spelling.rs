//! How the command spells the core's parameters.

use abcd_base::message::{Flags, Wording};

/// The flag for one of the builder's parameters.
pub fn spell(parameter: &str) -> String {
    Flags.option(parameter).unwrap_or_default()
}
