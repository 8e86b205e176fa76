//! Making the mixing exact.
//!
//! In a round, each community gets a *quota* of switchings, which raise its outside edge ends by two each, or lower them.
//! It proposes a few more than that, and a proposal is made only if it brings the mixing nearer.

mod ends;
mod goal;
mod moves;

use abcd_base::random::Key;
use abcd_engine::Result;
use ends::Ends;
use goal::Goal;

use super::draft::Draft;
use crate::tuning::{MOST_FINISHING_ROUNDS, MOST_FRUITLESS_ROUNDS, QUOTA_PER_FRUITFUL_SWITCHING};

/// The hubs are indexed once the quotas for lowering that mostly failed come to a switching for so many edges.
const EDGES_PER_FAILURE: u64 = 64;

/// Switches until the mixing is met, or as near as it gets. Returns what [`count_off`] would now.
pub(super) fn meet(draft: &mut Draft, key: Key) -> Result<u64> {
    let volumes = ends::volumes(draft)?;
    let mut fruitless = vec![0; draft.community_count()];
    if draft.plan.is_outliers(0) {
        fruitless[0] = MOST_FRUITLESS_ROUNDS;
    }
    let mut ends = Ends::count(draft, &volumes)?;
    let mut goal = Goal::new(draft, &ends, key);
    let aims = goal.aims(&ends);
    for round in 0..MOST_FINISHING_ROUNDS {
        let key = key.at(round);
        let is_open = |community: usize| fruitless[community] < MOST_FRUITLESS_ROUNDS;
        let quotas = goal.quotas(&ends, is_open, round, &mut key.at(0).rng());
        if goal.is_met() || quotas.iter().all(|&quota| quota == 0) {
            break;
        }
        let proposals = moves::propose(draft, &ends, &quotas, &fruitless, key.at(1))?;
        let mut made = vec![0; quotas.len()];
        draft.commit(proposals, key.at(2), |switching, gain, homes| {
            let is_nearer = goal.take_if_nearer(switching, gain, homes);
            made[switching.community as usize] += u64::from(is_nearer);
            is_nearer
        })?;
        for (community, quota) in quotas.iter().enumerate() {
            fruitless[community] += u32::from(made[community] * QUOTA_PER_FRUITFUL_SWITCHING < quota.unsigned_abs());
            ends.shift(community, quota.signum() * made[community] as i64);
        }
        let failed = quotas.iter().zip(&made).filter(|&(&quota, &made)| quota < 0 && 2 * made < quota.unsigned_abs());
        if failed.map(|(quota, _)| quota.unsigned_abs()).sum::<u64>() * EDGES_PER_FAILURE > draft.graph.edge_count() {
            draft.index_hubs()?;
        }
    }
    let Goal::Local { gaps, .. } = goal else { return Ok(0) };
    ends.outside = aims.iter().zip(gaps).map(|(aim, gap)| (aim - gap) as u64).collect();
    Ok(count_off_among(draft, &ends))
}

/// The communities whose own mixing was promised, and is missed by more than two edge ends.
pub(super) fn count_off(draft: &Draft) -> Result<u64> {
    if !goal::is_local(draft) {
        return Ok(0);
    }
    let volumes = ends::volumes(draft)?;
    Ok(count_off_among(draft, &Ends::count(draft, &volumes)?))
}

fn count_off_among(draft: &Draft, ends: &Ends) -> u64 {
    let is_off =
        |&community: &usize| (goal::ideal(draft, ends, community) - ends.outside[community] as f64).abs() > 2.0;
    (draft.plan.first_community()..draft.community_count()).filter(is_off).count() as u64
}
