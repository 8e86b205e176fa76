//! Making a sharded graph simple, in parallel rounds whose outcome does not depend on timing.
//!
//! In a round, each collision draws a proposal from a stream of its own, against the graph as the round found it. It
//! then claims every edge that it would touch in a lock-striped map, where the lowest index wins whatever the order of
//! arrival. Those that won all their claims commit, and the rest wait for the next round. The stored rows never change:
//! the repair yields a [`Patch`].

mod draft;
mod patch;
mod striped;
mod switch;
mod top_up;

pub(super) use draft::Draft;
pub(crate) use patch::{Counts, Patch};
use rayon::prelude::*;
pub(super) use top_up::Weighted;

/// Collisions to a batch.
const BATCH: usize = if cfg!(test) { 4 } else { 512 };

/// Maps the indices below `count`, in parallel when there is more than a batch of them.
fn in_batches<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if count <= BATCH {
        (0..count).map(work).collect()
    } else {
        (0..count).into_par_iter().with_min_len(BATCH).map(work).collect()
    }
}
