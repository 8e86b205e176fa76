//! What one step changes.

use std::fmt;

/// The difference between a snapshot and the one before it. Vertices and communities are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The snapshot's number, from 1.
    pub number: u64,
    /// The edges that are gone, sorted, each with its smaller end first.
    pub removed: Vec<[u32; 2]>,
    /// The edges that are new, sorted, each with its smaller end first. They are as many as those that are gone.
    pub added: Vec<[u32; 2]>,
    /// Each vertex whose community has changed, and its new community, sorted.
    pub moved: Vec<[u32; 2]>,
    /// The splits, the merges, the deaths and the births, in this order.
    pub events: Vec<Event>,
    /// The snapshot's [fingerprint](abcd_core::Graph::fingerprint).
    pub fingerprint: u64,
    /// The snapshot's share of edges between communities. The outliers count as one community.
    pub mixing: f64,
}

/// A community's beginning or end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub kind: EventKind,
    /// The community that is born or dies. Of a split or a merge, it is the larger side, which keeps its number.
    pub community: u32,
    /// The smaller side of a split, which is new, or of a merge, which ends.
    pub other: Option<u32>,
}

impl Event {
    /// The community that begins with it.
    pub fn newborn(self) -> Option<u32> {
        match self.kind {
            EventKind::Split => self.other,
            EventKind::Birth => Some(self.community),
            EventKind::Merge | EventKind::Death => None,
        }
    }

    /// The community that ends with it.
    pub fn ended(self) -> Option<u32> {
        match self.kind {
            EventKind::Merge => self.other,
            EventKind::Death => Some(self.community),
            EventKind::Split | EventKind::Birth => None,
        }
    }

    /// The one or two communities that it happens to.
    pub fn communities(self) -> impl Iterator<Item = u32> {
        [self.community].into_iter().chain(self.other)
    }
}

/// What can happen to a community. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// Some of its members leave, as a new community.
    Split,
    /// It takes in all the members of another.
    Merge,
    /// It forms from members of the others.
    Birth,
    /// Its members scatter among the others.
    Death,
}

impl fmt::Display for EventKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Split => "split",
            Self::Merge => "merge",
            Self::Birth => "birth",
            Self::Death => "death",
        })
    }
}

/// A step as a run's files tell it. The lists are those of the removed edges, the added ones and the moves.
pub fn stored_step(number: u64, lists: [Vec<[u32; 2]>; 3], events: Vec<Event>, fingerprint: u64, mixing: f64) -> Step {
    let [removed, added, moved] = lists;
    Step { number, removed, added, moved, events, fingerprint, mixing }
}

/// An event as a run's files tell it.
pub fn stored_event(kind: EventKind, community: u32, other: Option<u32>) -> Event {
    Event { kind, community, other }
}
