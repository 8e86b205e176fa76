//! A graph under repair: stored rows, and the changes made so far.

use abcd_base::edge::{Edge, fingerprint_of};
use abcd_engine::{Error, Result, Runner, Sink};
use abcd_system::spread::spread;

use super::lookup::{Lookup, Unrepaired};
use super::search_cost::Searches;
use super::{Counts, EDGES_PER_ITEM, Patch, SavedPatch};
use crate::wiring::Tally;
use crate::wiring::changes::Changes;

/// The table, the lists of changes and the patch.
const BYTES_PER_COLLISION: u64 = 72;

pub(in crate::wiring) struct Repair<'a> {
    pub(super) runner: &'a Runner<'a>,
    pub(super) stored: &'a Unrepaired<'a>,
    pub(super) lookup: Lookup<'a>,
    pub(super) changes: Changes,
    /// The edges that were missing at first.
    missing: u64,
    pub counts: Counts,
}

/// A repair's changes, settled.
pub(in crate::wiring) struct Repaired {
    pub(super) changes: Changes,
    pub counts: Counts,
    /// The vertex of each stub that has no place, sorted.
    pub leftover: Vec<u32>,
}

impl<'a> Repair<'a> {
    pub fn new(runner: &'a Runner<'a>, stored: &'a Unrepaired<'a>, missing: u64) -> Result<Self> {
        runner.has_room(BYTES_PER_COLLISION * missing).map_err(|shortage| {
            Error::Failed(format!(
                "these degrees leave so little choice that repairing {missing} collisions needs {shortage}; \
                 lower the largest degree, or allow more memory"
            ))
        })?;
        let lookup = Lookup::new(stored, 3 * missing)?;
        Ok(Self { runner, stored, lookup, changes: Changes::default(), missing, counts: Counts::default() })
    }

    /// Starts a round with `left` edges still missing. Returns whether the vertices' names have changed to ranks.
    pub(super) fn start_round(&mut self, left: u64, tries: Searches) -> Result<bool> {
        self.runner.advance(self.share_done(left))?;
        let loads = self.lookup.should_load(tries, self.runner);
        if loads {
            self.lookup.load(self.runner)?;
        }
        Ok(loads)
    }

    pub(super) fn share_done(&self, left: u64) -> f64 {
        1.0 - left as f64 / self.missing as f64
    }

    /// Ends the repair with these pairs unplaced.
    pub fn leave(self, pending: &[Edge]) -> Repaired {
        let Self { mut changes, counts, lookup, .. } = self;
        drop(lookup);
        changes.settle();
        let mut leftover: Vec<u32> = pending.iter().flat_map(|edge| edge.ends()).collect();
        leftover.sort_unstable();
        Repaired { changes, counts, leftover }
    }
}

impl Repaired {
    pub fn save(self, count_crossing: impl Fn(&[Edge]) -> u64 + Sync, sink: &Sink) -> Result<SavedPatch> {
        let tally = |edges: &[Edge]| {
            let tally_of = |edges: &[Edge]| Tally {
                edges: edges.len() as u64,
                crossing: count_crossing(edges),
                fingerprint: fingerprint_of(edges),
            };
            spread(edges.chunks(EDGES_PER_ITEM), tally_of).into_iter().sum::<Tally>()
        };
        let Changes { added, removed } = &self.changes;
        let tally = tally(added).minus(tally(removed));
        if u32::try_from(added.len()).is_err() {
            let cause =
                format!("a repair of {} edges is more than one can hold; lower the largest degree", added.len());
            return Err(Error::Failed(cause));
        }
        Patch::of(self.changes, tally, self.counts, &self.leftover, sink)
    }
}
