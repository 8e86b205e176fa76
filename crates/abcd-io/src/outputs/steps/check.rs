//! The check of a run's steps: it replays them all, on a copy of the edges.

use std::time::Instant;

use abcd_time::Timeline;

use super::{EventReader, Replay, read_step};
use crate::audit::{Audit, Evidence};
use crate::read::{Halt, Regenerated};

/// Replays the steps of a run whose step 0 is sound. The first damaged step ends it, since the later ones build on it.
pub(super) fn replay_all(audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
    let mut replay = Replay::new(audit.manifest, audit.reader.all_communities()?)?;
    audit.observer.stage_started("steps", replay.step_count() as usize);
    let outcome = take_steps(&mut replay, audit, evidence);
    audit.observer.stage_finished();
    evidence.measures.steps = Some(replay.steps_taken());
    evidence.findings.survive(outcome).map(drop)
}

fn take_steps(replay: &mut Replay, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
    let Audit { reader, observer, .. } = audit;
    let mut events = EventReader::open(reader)?;
    replay.load_edges(reader, observer)?;
    // The graph was generated again only if the run keeps no edges.
    let mut timeline = match reader.regenerated {
        Some(Regenerated::Graph(graph)) => Some(Timeline::new(graph, observer)?),
        _ => None,
    };
    let edges = evidence.measures.edges.max(1) as f64;
    let mut crossing = (evidence.measures.mixing * edges).round() as i64;
    let steps = replay.step_count();
    if let Some(listener) = &mut evidence.listener {
        listener.snapshot(0, steps, replay.sizes(), evidence.measures.mixing);
    }
    while let Some(record) = replay.next_record().cloned() {
        audit.proceed()?;
        let start = Instant::now();
        let mut step = read_step(reader, &record, &mut events)?;
        if let Some(regenerated) = timeline.as_mut().and_then(Iterator::next) {
            step.removed = regenerated.removed;
            step.added = regenerated.added;
        }
        crossing += replay.take(&step)?;
        let mixing = crossing as f64 / edges;
        evidence.findings.compare(&format!("mixing of step {} as", step.number), Some(record.mixing), mixing);
        if let Some(listener) = &mut evidence.listener {
            listener.snapshot(step.number, steps, replay.sizes(), mixing);
        }
        observer.task_finished(start.elapsed());
    }
    Ok(())
}
