//! Re-reads a run, verifies it against itself and its manifest, and measures it.

use std::path::Path;

use abcd_core::{Family, Observer};
use abcd_read::error::{Error, Violation};
use serde::Serialize;

use super::RunEdges;
use crate::audit::{Audit, Evidence, Listener, Measures, reserve};
use crate::families::outputs_in_turn;
use crate::layout::MANIFEST;
use crate::manifest::{Manifest, ManifestInternals as _};
use crate::outputs::Output;
use crate::read::Halt;

/// The result of a [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the run has no violation.
    pub ok: bool,
    /// What the files hold; `None` if they are too damaged to be read through.
    #[serde(flatten)]
    pub measures: Option<Measures>,
    /// How many violations were found.
    pub violation_count: u64,
    /// The first few of them.
    pub violations: Vec<Violation>,
}

/// Checks the run in `folder`. A damaged run gives a report with violations; an error means no verdict.
///
/// The observer sees one stage, "check", with one task for each hundredth of the edges. A run of the format `none` is
/// generated again first, in stages of its own. A run with a clustering coefficient adds the stage "triangles",
/// and one with steps the stage "steps", which replays them in 16 bytes an edge.
pub fn check(folder: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    check_with(folder, false, observer, None)
}

/// A check that also tells a listener what it reads. It can measure the clustering coefficient of any simple graph.
pub fn check_with(
    folder: &Path,
    wants_coefficient: bool,
    observer: &dyn Observer,
    listener: Option<&mut dyn Listener>,
) -> Result<Report, Error> {
    if !folder.is_dir() {
        let cause = if folder.exists() { "is not a folder; name the run's folder" } else { "no such folder" };
        return Err(Error::refused(folder, None, cause));
    }
    let mut evidence = Evidence { listener, ..Evidence::default() };
    let outcome = match Manifest::examine(folder)? {
        Ok(manifest) => check_run(folder, &manifest, wants_coefficient, observer, &mut evidence)?,
        Err(violation) => Err(violation.into()),
    };
    let Evidence { mut findings, measures, .. } = evidence;
    let measures = match outcome {
        Ok(()) => Some(measures),
        Err(Halt::Damaged(violation)) => {
            findings.push(violation);
            None
        }
        Err(other) => return Err(other.into_error(folder)),
    };
    Ok(Report { ok: findings.count == 0, measures, violation_count: findings.count, violations: findings.first })
}

/// The inner error ends the check early, and the outer one leaves no verdict.
fn check_run(
    folder: &Path,
    manifest: &Manifest,
    wants_coefficient: bool,
    observer: &dyn Observer,
    evidence: &mut Evidence,
) -> Result<Result<(), Halt>, Error> {
    let outputs = outputs_in_turn(&manifest.parameters)?;
    let has_coefficient = wants_coefficient || manifest.parameters.clustering_coefficient.is_some();
    if has_coefficient && (manifest.family != Family::Graph || manifest.parameters.multigraph) {
        let kind = if manifest.parameters.multigraph && manifest.family == Family::Graph {
            "multigraph"
        } else {
            manifest.family.noun()
        };
        let cause = format!("holds a {kind}, and only a simple undirected graph has a clustering coefficient");
        return Err(Error::refused(folder, None, cause));
    }
    for violation in manifest.missing_files(folder) {
        evidence.findings.push(violation);
    }
    // An edge file that was deleted is a fault to report, so only a run that never had one is regenerated.
    let run = if manifest.edge_files().is_empty() {
        match RunEdges::open(folder, manifest, observer) {
            Err(Error::Refused(fault)) => return Ok(Err(Violation::new(MANIFEST, None, fault.cause).into())),
            opened => opened?,
        }
    } else {
        RunEdges::in_files(folder, manifest)
    };
    evidence.vertices = reserve(folder, manifest)?;
    observer.stage_started("check", 100);
    let audit = Audit { manifest, reader: run.reader(), observer };
    let mut outcome = check_outputs(&outputs, audit, evidence);
    observer.stage_finished();
    if outcome.is_ok() && evidence.findings.count == 0 {
        outcome = outputs.iter().try_for_each(|output| output.check_sequel(audit, evidence));
    }
    if has_coefficient && outcome.is_ok() && evidence.findings.count == 0 {
        observer.stage_started("triangles", 1);
        outcome = audit.triangles(evidence);
        observer.stage_finished();
    }
    Ok(outcome)
}

fn check_outputs(outputs: &[&dyn Output], audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
    for output in outputs {
        output.check(audit, evidence)?;
    }
    for output in outputs {
        output.conclude(audit, evidence)?;
    }
    Ok(())
}
