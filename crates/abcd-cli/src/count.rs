//! Counts in flags.

use abcd_core::internal::{doubt_of_thousands, parse_count};

use crate::console;

/// The count. One that may have a thousands separator is warned of.
pub fn parse(text: &str) -> Result<u64, String> {
    let count = parse_count(text)?;
    console::warn(doubt_of_thousands(text));
    Ok(count)
}
