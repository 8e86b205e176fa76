//! Re-reads a run, verifies it against itself and its manifest, and measures it.

use std::path::Path;

use abcd_core::Observer;
use abcd_read::error::{Error, Violation};
use serde::Serialize;

use crate::audit::{Audit, Evidence, Listener, Measures, reserve};
use crate::families::outputs_in_turn;
use crate::manifest::Manifest;
use crate::outputs::Output;
use crate::read::{Halt, Reader};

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
/// The observer sees one stage, "check", with one task for each hundredth of the edges.
pub fn check(folder: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    check_with(folder, observer, None)
}

/// A check that also tells a listener what it reads.
pub fn check_with(
    folder: &Path,
    observer: &dyn Observer,
    listener: Option<&mut dyn Listener>,
) -> Result<Report, Error> {
    if !folder.is_dir() {
        let cause = if folder.exists() { "is not a folder; name the run's folder" } else { "no such folder" };
        return Err(Error::refused(folder, None, cause));
    }
    let mut evidence = Evidence { listener, ..Evidence::default() };
    let outcome = match Manifest::examine(folder)? {
        Ok(manifest) => {
            let outputs = outputs_in_turn(&manifest.parameters)?;
            evidence.vertices = reserve(folder, &manifest)?;
            for violation in manifest.missing_files(folder) {
                evidence.findings.push(violation);
            }
            let audit = Audit { manifest: &manifest, reader: Reader { folder, manifest: &manifest }, observer };
            observer.stage_started("check", 100);
            let outcome = check_outputs(&outputs, audit, &mut evidence);
            observer.stage_finished();
            outcome
        }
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

fn check_outputs(outputs: &[&dyn Output], audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
    for output in outputs {
        output.check(audit, evidence)?;
    }
    for output in outputs {
        output.conclude(audit, evidence)?;
    }
    Ok(())
}
