//! The names and the formats of a step's files, and their reader.

use abcd_read::error::Violation;
use abcd_time::Step;
use abcd_time::internal::stored_step;

use super::StepRecord;
use super::events::{EVENTS, EventReader};
use crate::formats::Format;
use crate::layout::{Compression, Layout, MANIFEST, STEPS};
use crate::read::{Block, Halt, Reader};

/// The layout of a step's edges, in a run of this layout.
pub(super) fn edge_layout(run: Layout) -> Layout {
    match run.format {
        Format::Tsv | Format::Csv | Format::Npy | Format::Parquet | Format::None => Layout { parts: None, ..run },
        _ => moved_layout(run),
    }
}

/// The layout of a step's moved vertices, in a run of this layout.
pub(super) fn moved_layout(run: Layout) -> Layout {
    Layout { first_id: run.first_id, ..Layout::new(Format::Tsv) }
}

pub(super) fn folder(step: u64) -> String {
    format!("{STEPS}/{step}")
}

/// The files of a step's removed and added edges, if a run of this layout keeps them.
pub(super) fn edge_files(run: Layout, step: u64) -> Option<[String; 2]> {
    let Layout { format, compress, .. } = edge_layout(run);
    let suffix = compress.map_or("", Compression::suffix);
    (format != Format::None)
        .then(|| ["removed", "added"].map(|stem| format!("{}/{stem}.{format}{suffix}", folder(step))))
}

pub(super) fn moved_file(step: u64) -> String {
    format!("{}/moved.tsv", folder(step))
}

/// Every file of so many steps.
pub(super) fn all(run: Layout, steps: u64) -> impl Iterator<Item = String> {
    let of_step = move |step| edge_files(run, step).into_iter().flatten().chain([moved_file(step)]);
    [EVENTS.to_owned()].into_iter().chain((1..=steps).flat_map(of_step))
}

/// Whether the run's file of this name is one of its steps'.
pub(crate) fn is_file_of_step(name: &str) -> bool {
    name == EVENTS || name.split_once('/').is_some_and(|(folder, _)| folder == STEPS)
}

/// Reads the step of this record, which must be the next of `events`. Its edges are empty if the run keeps none.
pub(crate) fn read_step(reader: Reader, record: &StepRecord, events: &mut EventReader) -> Result<Step, Halt> {
    let [removed, added] = read_edges(reader, record)?;
    let moved = List { name: moved_file(record.step), holds: Holds::Moves, count: record.moved }.read(reader)?;
    let damaged = |_| Violation::new(MANIFEST, None, format!("has a damaged fingerprint of step {}", record.step));
    let fingerprint = u64::from_str_radix(&record.fingerprint, 16).map_err(damaged)?;
    Ok(stored_step(record.step, [removed, added, moved], events.of_step(record)?, fingerprint, record.mixing))
}

/// Reads a step's removed and added edges.
pub(super) fn read_edges(reader: Reader, record: &StepRecord) -> Result<[Vec<[u32; 2]>; 2], Halt> {
    let Some([removed, added]) = edge_files(reader.manifest.layout, record.step) else { return Ok(Default::default()) };
    let read = |name, count| List { name, holds: Holds::Edges, count }.read(reader);
    Ok([read(removed, record.removed)?, read(added, record.added)?])
}

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Edges,
    /// A vertex and its new community.
    Moves,
}

/// A sorted file of pairs, and how many the manifest records.
struct List {
    name: String,
    holds: Holds,
    count: u64,
}

impl List {
    /// The pairs, numbered from 0.
    fn read(&self, reader: Reader) -> Result<Vec<[u32; 2]>, Halt> {
        let run = reader.manifest.layout;
        let layout = if self.holds == Holds::Edges { edge_layout(run) } else { moved_layout(run) };
        let mut pairs: Vec<[u32; 2]> = Vec::new();
        reader.pairs(&self.name, layout, &mut |blocks| {
            for (line, written) in blocks.iter().flat_map(Block::numbered) {
                let pair = written.map(|id| id.wrapping_sub(layout.first_id));
                if let Some(fault) = self.fault(pair, &pairs, reader.manifest.vertices) {
                    let cause = format!("the pair {} {} {fault}", written[0], written[1]);
                    return Err(Violation::new(&self.name, Some(line), cause).into());
                }
                pairs.push(pair);
            }
            Ok(())
        })?;
        if pairs.len() as u64 != self.count {
            let cause = format!("has {} pairs, but the manifest records {}", pairs.len(), self.count);
            return Err(Violation::new(&self.name, None, cause).into());
        }
        Ok(pairs)
    }

    /// What is wrong with a pair that follows these.
    fn fault(&self, pair @ [left, right]: [u32; 2], earlier: &[[u32; 2]], vertices: u32) -> Option<&'static str> {
        let is_edge = self.holds == Holds::Edges;
        let follows = |&last: &[u32; 2]| if is_edge { last < pair } else { last[0] < left };
        if earlier.len() as u64 == self.count {
            Some("is past what the manifest records")
        } else if left >= vertices || is_edge && right >= vertices {
            Some("names a vertex that the run lacks")
        } else if is_edge && left >= right {
            Some("is a loop, or has its larger end first")
        } else if !earlier.last().is_none_or(follows) {
            Some("is repeated, or out of order")
        } else {
            None
        }
    }
}
