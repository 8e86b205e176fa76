//! The repair of the bad edges. The wired edges go in, and a [`Patch`] comes out.
//!
//! Each edge keeps its *place*, which fixes its size, and only its members change. `recuts` is the paper's repair. Where
//! that runs out of tries, the paper drops the edges that are still bad. `swaps` goes on with them instead.

mod recuts;
mod state;
mod swaps;

use abcd_base::edge::hyperedge_hash;
use abcd_core::internal::model::subsets;
use abcd_engine::{Result, Runner, Sink, result};
use abcd_system::spread::spread;
use bytemuck::{Pod, Zeroable};
use state::{Base, State};

use crate::assign::{Quotas, Roster};
use crate::edge::majority;
use crate::plan::{Plan, rejection};
use crate::wiring::Wired;

/// The changed edges that one item of a parallel loop measures.
const EDGES_PER_ITEM: usize = if cfg!(test) { 16 } else { 1 << 11 };

/// What it took to make a hypergraph simple.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Effort {
    /// How often a bad edge and a good one were shuffled together, and cut anew.
    pub recuts: u64,
    /// How often two edges exchanged one member, after the recuts had run out.
    pub swaps: u64,
}

result! {
    /// The edges whose members have changed.
    pub(crate) struct Patch as SavedPatch {
        pub effort: Effort,
        /// What they add to the fingerprint, with wrapping.
        pub fingerprint: u64,
        /// What they add to the edges that have no majority community.
        pub noisy: i64,
        /// Their places, ascending.
        pub places: [u64],
        /// Where each starts in `members`.
        pub starts: [u64],
        pub members: [u32],
    }
}

pub(crate) fn repair(
    plan: &Plan,
    runner: &Runner,
    quotas: Quotas,
    wired: &Wired,
    roster: &Roster,
) -> Result<SavedPatch> {
    runner.single("repair", |sink| {
        let base = Base::new(wired);
        let bad = base.bad_places();
        if !bad.is_empty() {
            require_room(plan, quotas, &base)?;
        }
        let mut state = State::new(&base, &bad);
        let mut effort = Effort::default();
        let left = recuts::recut(plan, runner, &mut state, bad, &mut effort)?;
        let left = swaps::swap(plan, runner, &mut state, left, &mut effort)?;
        if left > 0 {
            let cause = format!(
                "and the degrees leave {left} edges that could not be made simple; lower the degrees, raise `vertices`, \
                 or keep repeats with `multigraph`"
            );
            return Err(rejection("edge_sizes", cause));
        }
        save(&base, &state, effort, roster, sink)
    })
}

/// Refuses degrees that no simple hypergraph with these numbers of edges can have.
fn require_room(plan: &Plan, quotas: Quotas, base: &Base) -> Result<()> {
    let active: u64 =
        quotas.classes.iter().filter(|class| class.degree() > 0).map(|class| u64::from(class.count)).sum();
    let refuse = |cause: String| {
        let remedy = "lower the degrees, raise `vertices`, or keep repeats with `multigraph`";
        Err(rejection("edge_sizes", format!("and the degrees give {cause}; {remedy}")))
    };
    let mut most_degree = 0.0;
    for (size, edges) in base.edges_by_size() {
        let possible = subsets(active, size);
        if edges as f64 > possible {
            return refuse(format!("{edges} edges of size {size}, and only {possible} different ones exist"));
        }
        most_degree += subsets(active.saturating_sub(1), size - 1).min(edges as f64);
    }
    let largest = plan.levels.heaviest();
    if largest > most_degree {
        return refuse(format!("a vertex the degree {largest}, and only {most_degree} of the edges can hold it"));
    }
    Ok(())
}

fn save(base: &Base, state: &State, effort: Effort, roster: &Roster, sink: &Sink) -> Result<SavedPatch> {
    let (places, starts, members) = state.changes();
    let community_of = roster.communities();
    let changes = spread(places.chunks(EDGES_PER_ITEM), |places| {
        let mut labels = Vec::new();
        let mut is_noisy = |members: &[u32]| {
            labels.clear();
            labels.extend(members.iter().map(|&vertex| community_of(vertex)));
            i64::from(majority(&labels) == 0)
        };
        let mut fingerprint = 0u64;
        let mut noisy = 0;
        for &place in places {
            let [old, new] = [base.edge(place), state.edge(place)];
            fingerprint = fingerprint.wrapping_add(hyperedge_hash(new)).wrapping_sub(hyperedge_hash(old));
            noisy += is_noisy(new) - is_noisy(old);
        }
        (fingerprint, noisy)
    });
    let fingerprint = changes.iter().map(|change| change.0).fold(0, u64::wrapping_add);
    let noisy = changes.iter().map(|change| change.1).sum();
    Patch { effort, fingerprint, noisy, places: &places, starts: &starts, members }.save(sink)
}
