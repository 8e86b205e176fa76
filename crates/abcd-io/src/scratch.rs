//! A scratch folder, with its disk checked first.

use std::path::Path;

use abcd_core::{Parameters, Scratch, refusal};

use crate::error::Result;
use crate::write::free_space;

/// [`Scratch::open`], refused if the disk cannot hold the results and `beside` more bytes.
pub fn open_scratch(directory: &Path, parameters: &Parameters, memory: Option<u64>, beside: u64) -> Result<Scratch> {
    let scratch = Scratch::open(directory, parameters, memory)?;
    let needed = (parameters.estimate().scratch + beside).saturating_sub(scratch.bytes());
    match free_space(directory) {
        Some(free) if free < needed => {
            let [needed, free] = [needed, free].map(|bytes| bytes.div_ceil(1_000_000));
            Err(refusal("scratch", format!("has {free} MB of disk free, and the run needs about {needed} MB there"))
                .into())
        }
        _ => Ok(scratch),
    }
}
