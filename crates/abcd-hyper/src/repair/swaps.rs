//! The last resort: a bad edge exchanges one member with any other edge, unless that makes the two worse.
//!
//! A recut of two large edges nearly always repeats a vertex that they share, and in a dense hypergraph no single move
//! may help. A swap changes little, and may pass a fault on to the other edge, so that it can wander to where it heals.

use std::collections::VecDeque;

use abcd_base::random::Rng;
use abcd_engine::{Result, Runner};

use super::Effort;
use super::state::State;
use crate::plan::{Plan, Step};

/// The tries for each unit of badness.
const TRIES_PER_FAULT: u64 = 256;
/// Beside those, the tries may read this many members.
const FREE_MEMBERS: u64 = 1 << 24;
const TRIES_PER_POLL: u64 = 1 << 12;

/// Returns how many edges are still bad.
pub(super) fn swap(
    plan: &Plan,
    runner: &Runner,
    state: &mut State,
    bad: Vec<u64>,
    effort: &mut Effort,
) -> Result<usize> {
    let faults: u64 = bad.iter().map(|&place| u64::from(state.base.facts(state.edge(place)).repeats.max(1))).sum();
    let largest = plan.edge_sizes[plan.edge_sizes.len() - 1].size as u64;
    let mut queue = VecDeque::from(bad);
    let mut rng = plan.key(Step::Swaps).rng();
    for tries in 0..TRIES_PER_FAULT * faults + FREE_MEMBERS / largest {
        let Some(place) = queue.pop_front() else { break };
        if tries % TRIES_PER_POLL == 0 {
            runner.check_cancelled()?;
        }
        if state.is_bad(place) {
            effort.swaps += u64::from(attempt(state, place, &mut queue, &mut rng));
        }
        if state.is_bad(place) {
            queue.push_back(place);
        }
    }
    Ok((state.base.places() - state.good_count()) as usize)
}

/// Tells whether it made a swap. A partner that turns bad joins the queue.
fn attempt(state: &mut State, place: u64, queue: &mut VecDeque<u64>, rng: &mut Rng) -> bool {
    let facts = state.base.facts(state.edge(place));
    if state.badness(facts, None) == 0 {
        state.acquit(place, facts);
        return false;
    }
    let partner = rng.below(state.base.places());
    if partner == place {
        return false;
    }
    let was_good = !state.is_bad(partner);
    let mut edges = [place, partner].map(|place| state.edge(place).to_vec());
    let apart = was_good.then_some(partner);
    let before = state.badness(facts, None) + state.badness(state.base.facts(&edges[1]), apart);

    let repeated = edges[0].windows(2).enumerate().filter(|(_, pair)| pair[0] == pair[1]);
    let repeated: Vec<usize> = repeated.map(|(position, _)| position).collect();
    let own = if repeated.is_empty() { rng.index(edges[0].len()) } else { repeated[rng.index(repeated.len())] };
    let other = rng.index(edges[1].len());
    let leaving = [edges[0].remove(own), edges[1].remove(other)];
    for (members, vertex) in edges.iter_mut().zip([leaving[1], leaving[0]]) {
        members.insert(members.partition_point(|&member| member < vertex), vertex);
    }
    let pair = edges.each_ref().map(|members| state.base.facts(members));
    if leaving[0] == leaving[1] || state.badness_of_pair(pair, apart) > before {
        return false;
    }
    state.withdraw(place);
    state.withdraw(partner);
    state.put(place, &edges[0], pair[0]);
    if !state.put(partner, &edges[1], pair[1]) && was_good {
        queue.push_back(partner);
    }
    true
}
