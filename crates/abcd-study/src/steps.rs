//! The snapshots of a run with steps, as its manifest records them.

use std::path::Path;

use abcd_io::internal::{step_count, step_records};
use abcd_io::{Error, Manifest};

/// What tells one snapshot from the others of its run.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub step: u64,
    pub fingerprint: String,
    pub mixing: f64,
    /// Those that have members, without the outliers.
    pub communities: u64,
}

/// Every snapshot of the run in `folder`, from step 0. A run without steps has none.
pub(crate) fn snapshots(folder: &Path, manifest: &Manifest) -> Result<Vec<Snapshot>, Error> {
    if step_count(&manifest.parameters) == 0 {
        return Ok(Vec::new());
    }
    let mut snapshots = vec![Snapshot {
        step: 0,
        fingerprint: manifest.fingerprint.clone(),
        mixing: manifest.mixing,
        communities: manifest.community_count(),
    }];
    for record in step_records(manifest).map_err(|fault| fault.refusal(folder))? {
        snapshots.push(Snapshot {
            step: record.step,
            fingerprint: record.fingerprint,
            mixing: record.mixing,
            communities: record.communities.saturating_sub(manifest.has_outlier_slot().into()),
        });
    }
    Ok(snapshots)
}
