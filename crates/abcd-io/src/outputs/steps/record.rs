//! What the manifest records of each step.

use abcd_read::error::Violation;
use serde::{Deserialize, Serialize};

use super::step_count;
use crate::layout::MANIFEST;
use crate::manifest::Manifest;

const KEY: &str = "steps";

/// The figures of one step, and of the snapshot after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepRecord {
    /// Its number, from 1.
    pub step: u64,
    /// The number of edges that are gone.
    pub removed: u64,
    /// The number of edges that are new.
    pub added: u64,
    /// The number of vertices that have another community.
    pub moved: u64,
    /// The number of splits, merges, births and deaths.
    pub events: u64,
    /// The number of communities that have members. The outliers count as one if there are any.
    pub communities: u64,
    /// The snapshot's share of edges between communities.
    pub mixing: f64,
    /// The snapshot's fingerprint, as 16 hex digits.
    pub fingerprint: String,
    /// The checksum of the snapshot's memberships, as 16 hex digits.
    pub membership_checksum: String,
    /// The checksum of the step's events, if it has any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event_checksum: Option<String>,
}

/// The record of each step that the manifest's parameters ask for.
pub fn step_records(manifest: &Manifest) -> Result<Vec<StepRecord>, Violation> {
    let fault = |cause: String| Violation::new(MANIFEST, None, cause);
    let records: Vec<StepRecord> = match manifest.entry(KEY) {
        Some(entry) => Vec::deserialize(entry).map_err(|error| fault(format!("has a damaged step: {error}")))?,
        None => Vec::new(),
    };
    let count = step_count(&manifest.parameters);
    if !records.iter().map(|record| record.step).eq(1..=count) {
        return Err(fault(format!("does not record, in their order, the {count} steps that its parameters ask for")));
    }
    Ok(records)
}

pub(super) fn store(records: &[StepRecord], manifest: &mut Manifest) {
    manifest.entries.insert(KEY.to_owned(), serde_json::to_value(records).expect("the records are plain data"));
}
