//! An *incremental* detector runs once on a run with steps, and leaves a clustering for each snapshot.
//!
//! Its one attempt gives each snapshot a record, as a detector that ran on that snapshot would have.

use std::ops::Range;
use std::path::{Path, PathBuf};

use abcd_base::message::{Compose as _, Message};

use super::detector::Detector;
use crate::error::{Error, Result};
use crate::graphs::StudiedRun;
use crate::record::Record;

/// The places of the graphs that the detector's attempt at this place gives a record. It is empty if there is no such
/// attempt, since the one at step 0 serves that snapshot.
pub(super) fn served(detector: &Detector, graphs: &[StudiedRun], place: usize) -> Range<usize> {
    if !detector.is_incremental() {
        return place..place + 1;
    }
    if graphs[place].is_later_snapshot() {
        return place..place;
    }
    let later = graphs[place + 1..].iter().take_while(|graph| graph.is_later_snapshot()).count();
    place..place + 1 + later
}

/// Refuses an incremental detector that has nowhere to leave its clusterings.
pub(super) fn require_folder(detectors: &[Detector], graphs: &[StudiedRun]) -> Result<()> {
    let detector = detectors.iter().find(|detector| detector.is_incremental() && !detector.uses("folder"));
    let changing = graphs.iter().find(|graph| graph.snapshot.is_some());
    let (Some(detector), Some(changing)) = (detector, changing) else { return Ok(()) };
    let fact = format!(
        "the detector {:?} has {{run}}, so it runs once on {}, and must leave a clustering for each step",
        detector.name,
        changing.path.display()
    );
    let refusal = Message::new(fact).remedy("give it {folder}, and have it write 0.txt, 1.txt and so on there");
    Err(Error::refused(refusal.remedy("to run it on each snapshot, give it {edges} in place of {run}")))
}

/// The file in `folder` that an incremental detector has left for this graph, or why there is none.
///
/// A run without steps is its own step 0. If that has no file, the outcome is `None`, and the usual rules apply.
pub(super) fn clustering(folder: &Path, graph: &StudiedRun) -> Option<std::result::Result<PathBuf, Message>> {
    let name = format!("{}.txt", graph.step().unwrap_or(0));
    let file = folder.join(&name);
    if file.is_file() {
        return Some(Ok(file));
    }
    graph.step().map(|step| Err(Message::new(format!("it left no {name} in its folder, for step {step}"))))
}

/// Leaves a record with its share of the times, if several snapshots share them.
pub(super) fn share_times(record: &mut Record) {
    let Some(snapshots) = record.shared_by else { return };
    record.seconds /= snapshots as f64;
    if let Some(seconds) = &mut record.cpu_seconds {
        *seconds /= snapshots as f64;
    }
}
