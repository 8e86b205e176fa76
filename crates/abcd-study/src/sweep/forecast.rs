//! What a sweep is expected to take.

use std::path::Path;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_io::internal::{DISK_WAY_ROUND, disk_shortage};
use abcd_system::memory::{available_memory, show_bytes};
use serde::Serialize;

use super::work::Job;
use crate::error::{Error, Result};

/// What a sweep's unfinished points are expected to take.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// All its graphs.
    pub points: u64,
    /// Those that the folder holds already.
    pub finished: u64,
    /// The edges of the others.
    pub edges: u64,
    /// The bytes of memory for the largest of those.
    pub memory: u64,
    /// Their bytes on disk.
    pub disk: u64,
}

impl Forecast {
    /// Refuses a sweep that has no room.
    pub(super) fn new(jobs: &[Job], folder: Option<&Path>) -> Result<Self> {
        let pending = || jobs.iter().filter(|job| job.is_pending()).map(|job| &job.point.setting);
        let largest = pending().max_by_key(|setting| setting.estimate.memory);
        let (name, memory) = largest.map_or(("", 0), |setting| (&setting.name, setting.estimate.memory));
        let disk = pending().map(|setting| setting.disk).fold(0, u64::saturating_add);
        if let Some(available) = available_memory().filter(|&available| memory > available) {
            let fact = format!(
                "{name} needs about {} of memory, and {} is available",
                show_bytes(memory),
                show_bytes(available)
            );
            let remedy = "leave it out, and build it with abcd generate --memory SIZE --scratch DIR";
            return Err(Error::refused(Message::new(fact).remedy(remedy)));
        }
        let least_disk = pending().map(|setting| setting.least_disk).fold(0, u64::saturating_add);
        if let Some(free) = folder.and_then(|folder| disk_shortage(folder, least_disk)) {
            let fact =
                format!("the sweep needs about {} of disk, and {} is available", show_bytes(disk), show_bytes(free));
            let remedy =
                format!("ask for fewer or smaller graphs, or choose a folder on another disk. {DISK_WAY_ROUND}");
            return Err(Error::refused(Message::new(fact).remedy(Remedy::Other(remedy))));
        }
        let edges = pending().map(|setting| setting.estimate.edges).fold(0, u64::saturating_add);
        let points = jobs.len() as u64;
        Ok(Self { points, finished: points - pending().count() as u64, edges, memory, disk })
    }
}
