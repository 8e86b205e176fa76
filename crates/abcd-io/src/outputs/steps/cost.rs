//! The disk that a run's steps are expected to take. The parameters' own estimate counts their memory.

use abcd_core::internal::refusal;
use abcd_read::error::Result;

use super::files::edge_layout;
use crate::outputs::{Cost, Forecast};

/// The manifest lists every step and its files, and must stay small enough to be read.
const MOST_STEPS: u64 = 100_000;
/// The edges that are replaced for each inside edge of a vertex that moves: its own, and half as many where it arrives.
const CHANGES_PER_INSIDE_EDGE: f64 = 1.5;
/// The mean communities' worth of vertices that move in a split or a merge.
const SMALLER_SIDE: f64 = 0.4;
/// The most that a step's folder, its files' last blocks and its record add to their content.
const OVERHEAD: f64 = 12_000.0;

pub(super) fn of(forecast: &Forecast) -> Result<Cost> {
    let Forecast { parameters, layout, estimate, widths } = forecast;
    let steps = parameters.steps().unwrap_or(0);
    if steps > MOST_STEPS {
        let cause = format!("is {steps}, and a run holds at most {MOST_STEPS}; lower it, or ask for one `snapshot`");
        return Err(refusal("steps", cause).into());
    }
    let [moves, churn, splits, merges, births, deaths] = [
        parameters.moves(),
        parameters.churn(),
        parameters.splits(),
        parameters.merges(),
        parameters.births(),
        parameters.deaths(),
    ]
    .map(|rate| rate.unwrap_or(0.0));
    let edges = estimate.edges as f64;
    let vertices = f64::from(parameters.vertices());
    let by_events = (SMALLER_SIDE * (splits + merges) + births + deaths) / estimate.communities.max(1) as f64;
    let moving = (moves + by_events).min(1.0);
    let inside = 1.0 - parameters.xi().or(parameters.mu()).unwrap_or(0.0);
    // Changes that hit the same edge count once.
    let replaced = |rate: f64| 1.0 - (-rate).exp();
    let changes =
        edges * (inside * replaced(2.0 * CHANGES_PER_INSIDE_EDGE * moving + churn) + (1.0 - inside) * replaced(churn));

    let layout = edge_layout(*layout);
    let edge_bytes = layout.format.codec()?.costs(widths.digits, layout.compress.is_some()).edge;
    let step_bytes = 2.0 * changes * edge_bytes + moving * vertices * widths.membership + OVERHEAD;
    // Any change may be skipped, so none of this disk is sure to be needed.
    Ok(Cost { likely_disk: steps as f64 * step_bytes, ..Cost::default() })
}
