//! The best matches of deep covers, whose contingency table is too large to hold.
//!
//! `rows` counts the table one cluster at a time. A vertex in a clusters of one side and b of the other costs it a·b steps,
//! so `hubs` sets aside the vertices for which that is too much. The result is exact, and the memory is linear.

mod hubs;
mod rows;
#[cfg(test)]
mod tests;

use std::path::Path;

use abcd_core::internal::CommunitiesInternals as _;
use abcd_engine::{Error, Result, Runner};
use hubs::Hubs;

use super::covers::Matches;
use super::side::Side;

/// The limit on the steps is this many for each label of the two sides, or else this many in all.
const MOST_STEPS_PER_LABEL: u64 = 1_000;
const STEPS_ALWAYS_ALLOWED: u64 = 1_000_000_000;
/// So few steps for each label are not worth a search for hubs.
const FEW_STEPS_PER_LABEL: u64 = 16;
/// The depths from which a vertex may count as a hub.
const HUB_DEPTHS: [u64; 9] = [1 << 20, 1 << 18, 1 << 16, 1 << 14, 1 << 12, 1 << 10, 1 << 8, 1 << 6, 1 << 4];

/// Settles every cluster's match. The vertices have this many pairs of labels in all.
pub(super) fn find_matches(sides: [&Side; 2], pairs: u64, matches: &Matches, runner: &Runner) -> Result<()> {
    let labels = sides.iter().map(|side| side.clusters.labels().len() as u64).sum::<u64>();
    let hubs = cheapest_hubs(sides, pairs, FEW_STEPS_PER_LABEL * labels, runner)?;
    let limit = STEPS_ALWAYS_ALLOWED.max(MOST_STEPS_PER_LABEL * labels);
    if hubs.steps > limit {
        let cause = format!(
            "so many vertices are in over {MOST_STEPS_PER_LABEL} clusters of both that comparing them takes {} steps, \
             and the limit for their size is {limit}; leave those vertices out, or keep fewer clusters",
            hubs.steps
        );
        return Err(Error::Rejected(Box::new(abcd_io::Error::refused(Path::new("the covers"), None, cause))));
    }
    rows::find_matches(sides, &hubs, matches, runner)
}

/// More hubs spare more pairs, but leave fewer clusters alike. So several depths are tried, until the steps are `few`.
fn cheapest_hubs(sides: [&Side; 2], pairs: u64, few: u64, runner: &Runner) -> Result<Hubs> {
    let mut cheapest = Hubs::new(sides, &[], pairs);
    let mut last_count = 0;
    for depth in HUB_DEPTHS {
        if cheapest.steps <= few {
            break;
        }
        runner.check_cancelled()?;
        let is_hub = |&vertex: &u32| sides.iter().all(|side| side.clusters.of(vertex).len() as u64 >= depth);
        let vertices: Vec<u32> = (0..sides[0].vertices()).filter(is_hub).collect();
        if vertices.len() == last_count {
            continue;
        }
        last_count = vertices.len();
        let hubs = Hubs::new(sides, &vertices, pairs);
        if hubs.steps < cheapest.steps {
            cheapest = hubs;
        }
    }
    Ok(cheapest)
}
