//! One step, as a run holds it.

use abcd_time::{Event, EventKind, Step};

/// The difference between a run's snapshot and the one before it. Vertices and communities are numbered from 0, whatever
/// the files' first id.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunStep {
    /// The snapshot's number, from 1.
    pub number: u64,
    /// The edges that are gone, sorted, each with its smaller end first.
    pub removed: Vec<[u32; 2]>,
    /// The edges that are new, sorted, each with its smaller end first.
    pub added: Vec<[u32; 2]>,
    /// Each vertex whose community has changed, and its new community, sorted.
    pub moved: Vec<[u32; 2]>,
    /// The step's lines of `events.tsv`.
    pub events: Vec<RunEvent>,
}

/// A community's beginning or end, as a line of `events.tsv` tells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunEvent {
    /// What happened.
    pub kind: EventKind,
    /// The community that is born or dies, or the side of a split or a merge that keeps its number.
    pub community: u32,
    /// The side of a split that is new, or of a merge that ends.
    pub other: Option<u32>,
}

impl RunStep {
    pub(crate) fn of(step: Step) -> Self {
        let Step { number, removed, added, moved, events, .. } = step;
        let events = events.into_iter().map(|Event { kind, community, other, .. }| RunEvent { kind, community, other });
        Self { number, removed, added, moved, events: events.collect() }
    }
}

impl RunEvent {
    /// The community that begins with it.
    pub(super) fn newborn(self) -> Option<u32> {
        match self.kind {
            EventKind::Split => self.other,
            EventKind::Birth => Some(self.community),
            _ => None,
        }
    }

    /// The community that ends with it.
    pub(super) fn ended(self) -> Option<u32> {
        match self.kind {
            EventKind::Merge => self.other,
            EventKind::Death => Some(self.community),
            _ => None,
        }
    }

    /// The one or two communities that it happens to.
    pub(super) fn communities(self) -> impl Iterator<Item = u32> {
        [self.community].into_iter().chain(self.other)
    }
}
