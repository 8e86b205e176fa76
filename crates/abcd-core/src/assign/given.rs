//! A given membership: every vertex keeps its communities, and nothing is drawn.

use abcd_engine::{Result, Runner};

use super::cover::{self, Listed};
use super::members::Columns;
use super::scatter::{self, SavedScattered};
use super::{Assignment, Cover, STAGE, seats, shares};
use crate::communities::Communities;
use crate::plan::{Plan, places};

pub(super) fn assign(plan: &Plan, given: &Communities, runner: &Runner) -> Result<Assignment> {
    let places = &places(&plan.communities);
    if given.is_cover() {
        return assign_cover(plan, given, places, runner);
    }
    let community = |id: u32| places[given.labels[id as usize] as usize];
    let saved = scatter::by_group(plan, runner, |id, _| plan.groups.of_community[community(id) as usize])?;
    let scattered: Vec<_> = saved.iter().map(SavedScattered::get).collect();
    let members = runner.stage(STAGE, plan.groups.portion_count(), |index, columns: &mut [Vec<u32>; 3], sink| {
        let portion = plan.groups.portion(index);
        let [ids, levels, communities] = columns;
        scatter::collect(&scattered, &portion, ids, levels);
        for rank in levels.iter_mut() {
            *rank = plan.levels.of(*rank) as u32;
        }
        communities.clear();
        communities.extend(ids.iter().copied().map(community));
        Columns { ids, levels, communities }.save(plan, &portion, &plan.levels.weights, sink)
    })?;
    runner.retire(saved)?;
    let shares = shares::of_partition(plan, runner, &members)?;
    Ok(Assignment {
        misfits: shares.get().misfits,
        members,
        weights: plan.levels.weights.clone(),
        shares,
        cover: None,
        primaries: None,
    })
}

/// A vertex's largest community stands for its primary one.
fn assign_cover(plan: &Plan, given: &Communities, places: &[u32], runner: &Runner) -> Result<Assignment> {
    let (lists, primaries) = cover::collect(plan, runner, STAGE, |ids, Listed { counts, communities, primary }| {
        for own in ids.map(|id| given.of(id)) {
            counts.push(own.len() as u32);
            communities.extend(own.iter().map(|&number| places[number as usize]));
            primary.push(places[own[0] as usize]);
        }
    })?;
    seats::assign(plan, Cover::new(plan, lists, correlation(plan, given)), primaries, 0, runner)
}

/// The correlation of the degree and the number of communities of the vertices that are no outliers.
fn correlation(plan: &Plan, given: &Communities) -> f64 {
    let mut ranks = Vec::new();
    plan.numbering.ranks(0..plan.parameters.vertices, &mut ranks);
    let members = ranks.iter().zip(0..).filter(|&(_, id)| !given.is_outlier(id));
    cover::correlation(members.map(|(&rank, id)| (1, plan.levels.weight_of(rank), given.of(id).len() as u32)))
}
