//! Making a sharded graph simple, in parallel rounds whose outcome does not depend on timing.
//!
//! In a round, each collision draws a proposal from a generator of its own, against the graph as the round found it. It
//! then claims every edge that it would touch in a lock-striped map, where the lowest index wins whatever the order of
//! arrival. Those that won all their claims commit, and the rest wait for the next round. The stored rows never change:
//! the repair yields a [`Patch`].

mod filter;
mod finish;
mod lookup;
mod names;
mod partners;
mod patch;
mod places;
mod propose;
mod search_cost;
mod staircase;
mod state;
mod striped;
mod switch;
mod table;
mod top_up;

pub(super) use lookup::Unrepaired;
pub(crate) use patch::{Counts, Patch, SavedPatch};
pub(super) use propose::Admits;
pub(super) use state::{Repair, Repaired};
pub(super) use top_up::Weighted;

/// The collisions, and the edges, that one item of a parallel loop takes. Neither decides the graph.
const TURNS_PER_ITEM: usize = if cfg!(test) { 4 } else { 256 };
const EDGES_PER_ITEM: usize = if cfg!(test) { 50 } else { 1 << 16 };
