//! What the scores of a run with steps have beyond those of its snapshots, which are graphs like any other.
//!
//! `tracking` scores the snapshots in turn, `course` sums a run's steps up in one number, and `figure` draws a measure
//! against the step.

mod course;
mod figure;
mod tracking;

pub(super) use course::Course;
pub(super) use tracking::score_snapshots;

/// The column of a snapshot's step.
pub(super) const STEP: &str = "step";
/// The column of the AMI over all pairs of a vertex and a step.
pub(super) const LONGITUDINAL_AMI: &str = "longitudinal_ami";
/// What a summary or a table says of runs with steps.
pub(super) const STEPS_NOTE: &str =
    "A run with steps counts once, with its mean over the snapshots, if all were completed.";
