//! With overlap, any two graphs can make the same edge. So all are merged into one set of rows before the last repair.

use abcd_engine::Result;
use crossbeam::atomic::AtomicCell;

use super::changes::Changes;
use super::range_rows::{RangeRows, Sources};
use super::rows::Ids;
use super::sharded::SavedPaired;
use super::signatures::Signatures;
use super::{ClusterGraphs, Inside, Layers, WiringInputs};
use crate::assign::Cover;

const STAGE: &str = "pair";

/// The rows of all the graphs together. What two of them both have is a collision.
pub(crate) fn merge(
    WiringInputs { plan, runner, .. }: WiringInputs,
    cover: &Cover,
    clusters: ClusterGraphs,
    background: Vec<SavedPaired>,
) -> Result<Layers> {
    let inside = Inside::new(plan, &clusters);
    // Each range's task takes its background rows, so that their memory can serve the later ranges.
    let background: Vec<_> = background.into_iter().map(|rows| AtomicCell::new(Some(rows))).collect();
    let signatures = runner.once(STAGE, || Ok(Signatures::new(cover)))?;
    let rows = runner.stage(STAGE, plan.ranges.len(), |range, rows: &mut RangeRows, sink| {
        let paired = background[range].take().expect("each range has one task");
        let paired = paired.get();
        let background = paired.rows(Ids::From(plan.ranges.range(range).start));
        let crossing = signatures.count_crossing(background);
        let sources = Sources { range, graphs: &inside, background: Some(background), changes: Changes::default() };
        rows.save(sources, crossing, paired.collisions, sink)
    })?;
    Ok(Layers::united(rows))
}
