//! Connecting each community by its own edges, and then the graph.

mod components;
mod joins;
mod pieces;
mod shortage;

use abcd_base::edge::Edge;
use abcd_base::random::Key;
use abcd_engine::Result;
pub(super) use components::connect as graph;
use pieces::Pieces;
use shortage::Shortage;

use super::draft::Draft;
use super::sample::{Lottery, Rate, Sample};
use crate::graph::Finished;
use crate::tuning::{MOST_FINISHING_ROUNDS, MOST_FRUITLESS_ROUNDS, sample_size};

/// Joins the pieces of each community. Returns which ones it has given up on.
pub(super) fn communities(draft: &mut Draft, key: Key) -> Result<Vec<bool>> {
    let count = draft.community_count();
    let mut is_open: Vec<bool> = (0..count).map(|community| !draft.plan.is_outliers(community)).collect();
    let mut is_given_up = vec![false; count];
    let mut fruitless = vec![0; count];
    for round in 0..MOST_FINISHING_ROUNDS {
        if !is_open.contains(&true) {
            break;
        }
        let key = key.at(round);
        let pieces = Pieces::find(draft, &is_open)?;
        let mut lacking: Vec<u64> = pieces.counts.iter().map(|count| count.saturating_sub(1)).collect();
        if lacking.iter().all(|&joins| joins == 0) {
            return Ok(is_given_up);
        }
        let rate = |community: usize| match lacking[community] {
            0 => Rate::NONE,
            joins => Rate::giving(sample_size(joins, fruitless[community]), pieces.spares[community]),
        };
        let rates: Vec<Rate> = (0..count).map(rate).collect();
        let plans = propose(draft, pieces, &rates, key)?;

        let mut has_hope = vec![false; count];
        let mut proposals = Vec::new();
        for (community, plan) in plans {
            has_hope[community as usize] = plan.has_hope;
            proposals.extend(plan.switchings);
        }
        let before = lacking.clone();
        draft.commit(draft.allowed(&proposals), key.at(0), |switching, _, _| {
            lacking[switching.community as usize] -= 1;
            true
        })?;
        for community in (0..count).filter(|&community| before[community] > 0) {
            fruitless[community] += u32::from(lacking[community] == before[community]);
            is_given_up[community] = !has_hope[community] || fruitless[community] == MOST_FRUITLESS_ROUNDS;
        }
        is_open = (0..count).map(|community| lacking[community] > 0 && !is_given_up[community]).collect();
    }
    Ok(is_open.into_iter().zip(is_given_up).map(|(is_open, is_given_up)| is_open || is_given_up).collect())
}

/// Adds to `figures` how many of the doubted communities are in pieces, and what the degrees are to blame for.
pub(super) fn count_failures(draft: &Draft, is_doubted: &[bool], figures: &mut Finished) -> Result<()> {
    let pieces = if is_doubted.contains(&true) { Pieces::find(draft, is_doubted)?.counts } else { Vec::new() };
    let disconnected: Vec<usize> = (0..pieces.len()).filter(|&community| pieces[community] > 1).collect();
    if disconnected.is_empty() && figures.components <= 1 {
        return Ok(());
    }
    let shortage = Shortage::find(draft)?;
    let short = disconnected.iter().filter(|&&community| shortage.of_communities[community]);
    figures.disconnected_communities = disconnected.len() as u64;
    figures.communities_short_of_edges = short.count() as u64;
    figures.is_short_of_edges = shortage.of_graph.into();
    Ok(())
}

/// Samples every edge of a community's smaller pieces, and those of its largest at its rate. Each community then plans.
fn propose(draft: &Draft, pieces: Pieces, rates: &[Rate], key: Key) -> Result<Vec<(u32, joins::Plan)>> {
    let is_whole = pieces.sampled_whole(draft, rates);
    let lottery = Lottery::new(key.at(1));
    let keep = |edge: Edge| {
        let wins = |&community: &u32| lottery.wins(edge, 0, rates[community as usize]);
        is_whole.has(edge.low()) || is_whole.has(edge.high()) || draft.homes.of(edge.low()).iter().any(wins)
    };
    // In a cover, an edge that one community gives up may be one that another needs.
    let is_guarded = |(community, &rate): (usize, &Rate)| {
        rate > Rate::NONE || draft.homes.is_cover() && !draft.plan.is_outliers(community)
    };
    let is_guarded: Vec<bool> = rates.iter().enumerate().map(is_guarded).collect();
    let cores = pieces.into_cores();
    let (sample, forest) = Sample::guarded(draft, &is_guarded, key.at(2), keep)?;
    let entries = sample.by_community(draft, |edge, list| {
        for (end, vertex) in (0..).zip(edge.ends()) {
            for &community in draft.homes.of(vertex).iter().filter(|&&community| rates[community as usize] > Rate::NONE)
            {
                // An edge within the community is listed once.
                if end == 0 || draft.node(edge.low(), community).is_none() {
                    list(community, end);
                }
            }
        }
    });
    Ok(entries.map(&sample, |community, entries| {
        let view = joins::View {
            draft,
            sample: &sample,
            forest: &forest,
            community,
            core: cores[community as usize],
            is_whole: rates[community as usize] == Rate::ALL,
        };
        (community, view.plan(entries, &mut key.at(3).at(community.into()).rng()))
    }))
}
