//! Scores the snapshots of one run in turn, each against its own truth, and follows each detector's labels through them.

use std::collections::BTreeMap;

use abcd_analysis::internal::{Longitudinal, note_on_first_truth, truth_of_arrays};
use abcd_analysis::{Clustering, Truth};
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, Observer};
use abcd_io::{Error, RunSteps};
use abcd_read::network::Direction;

use crate::score::ScoreOptions;
use crate::score::attempts::{Attempt, Scored};
use crate::score::variant::Variant;

/// One trial of one variant, whose clusterings are followed through the steps.
type Track = (Variant, u32);

fn track_of(attempt: &Attempt) -> Track {
    (attempt.variant(), attempt.trial().unwrap_or(1))
}

/// Scores all the snapshots of a run, and calls `on_scored` after each.
pub(in crate::score) fn score_snapshots(
    snapshots: &mut [Scored],
    options: &ScoreOptions,
    observer: &dyn Observer,
    on_scored: &mut dyn FnMut(),
) -> Result<(), Error> {
    let mut tracks = BTreeMap::<Track, Longitudinal>::new();
    let mut opened = None;
    for (step, scored) in (0..).zip(snapshots.iter_mut()) {
        if scored.has_clusterings(options) {
            let steps = match &mut opened {
                Some(steps) => steps,
                None => opened.insert(RunSteps::open(&scored.run.path, observer)?),
            };
            let communities = communities_at(steps, step, observer)?;
            let edges = steps.edges(observer)?;
            let truth = truth_of_arrays(communities, &edges, None, Direction::Dropped);
            let mut follow = |attempt: &Attempt, truth: &Truth, found: &Clustering| {
                tracks.entry(track_of(attempt)).or_default().add(truth, found, observer)
            };
            scored.score_against(truth, options, observer, &mut follow)?;
        }
        scored.fill_rates();
        on_scored();
    }
    drop(opened);
    note_lone_files(&mut snapshots[0]);

    let mut amis = BTreeMap::new();
    for (track, longitudinal) in tracks {
        if longitudinal.snapshots() == snapshots.len() {
            amis.insert(track, longitudinal.ami(observer)?);
        }
    }
    for attempt in snapshots.iter_mut().flat_map(|scored| &mut scored.attempts) {
        attempt.longitudinal_ami = amis.get(&track_of(attempt)).copied();
    }
    Ok(())
}

/// Takes a run up to this step, and gives its communities under their lasting numbers.
fn communities_at(steps: &mut RunSteps, step: u64, observer: &dyn Observer) -> Result<Communities, Error> {
    for _ in steps.steps_taken()..step {
        if observer.cancelled() {
            return Err(abcd_core::Error::Cancelled.into());
        }
        steps.next().transpose()?;
    }
    let communities = Communities::of_partition(steps.communities().to_vec(), steps.sizes().len() as u32);
    Ok(communities.with_outlier_slot(steps.manifest().has_outlier_slot()))
}

/// Says of each file that the user named that it was scored against step 0.
fn note_lone_files(first: &mut Scored) {
    for attempt in first.attempts.iter_mut().filter(|attempt| attempt.record.is_none()) {
        if let Ok(scores) = &mut attempt.scores {
            scores.messages.extend(note_on_first_truth(&first.run.path, &first.run.manifest));
        }
    }
}
