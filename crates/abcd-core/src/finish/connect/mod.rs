//! Connecting each community by its own edges, and then the graph.

mod components;
mod joins;
mod pieces;
mod shortage;

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::random::Key;
use abcd_engine::Result;
pub(super) use components::connect as graph;
use pieces::Pieces;
use shortage::Shortage;

use super::draft::Draft;
use super::forest::Forest;
use super::sample::{Routes, Sample, refine};
use super::switching::Switching;
use crate::estimate::{LEAST_WAVE, MOST_WAVES};
use crate::graph::Finished;
use crate::kinds::lottery::{Lottery, Rate};
use crate::kinds::marks::Marks;
use crate::kinds::{CROSSING, INSIDE, Reach};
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
        let (proposals, has_hope) = propose(draft, pieces, &rates, key)?;
        let before = lacking.clone();
        draft.commit(proposals, key.at(0), |switching, _, _| {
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
///
/// Returns the switchings that the graph allows, and whether each community has hope.
fn propose(draft: &Draft, pieces: Pieces, rates: &[Rate], key: Key) -> Result<(Vec<Switching>, Vec<bool>)> {
    let is_whole = pieces.sampled_whole(draft, rates);
    let mut proposals = Vec::with_capacity(pieces.counts.iter().map(|count| count.saturating_sub(1) as usize).sum());
    let mut has_hope = vec![false; rates.len()];
    let cores = pieces.into_cores();
    let forest = Forest::new(draft.node_count());
    let lottery = Lottery::new(key.at(1));
    let homes = draft.homes();
    for wave in waves(draft, is_whole.count()) {
        let is_busy = |community: usize| rates[community] > Rate::NONE && wave.contains(&community);
        let is_busy: Vec<bool> = (0..rates.len()).map(is_busy).collect();
        let members = Marks::of_members(draft.homes(), &is_busy);
        let sieve = |_, edges: &[Edge], marks: &mut [bool]| {
            for (mark, edge) in marks.iter_mut().zip(edges) {
                *mark = members.has(edge.low()) | members.has(edge.high());
            }
            refine(
                edges,
                marks,
                |edge| draft.edges.prefetch(edge.low()),
                |edge| {
                    let wins = |&community: &u32| lottery.wins(edge, 0, rates[community as usize]);
                    (is_whole.has(edge.low()) | is_whole.has(edge.high())) || homes.of(edge.low()).iter().any(wins)
                },
            );
        };
        let sample = Sample::guarded(draft, Reach::Within(&is_busy), &is_busy, &forest, key.at(2), sieve)?;
        let entries = sample.by_community(draft, |kind, edge, routes| route(draft, &is_busy, kind, edge, routes));
        let plans = entries.map(draft, &sample, |community, entries| {
            let view = joins::View {
                draft,
                sample: &sample,
                forest: &forest,
                community,
                core: cores[community as usize],
                is_whole: rates[community as usize] == Rate::ALL,
            };
            (community, view.plan(entries, &mut key.at(3).at(community.into()).rng()))
        });
        for (community, plan) in plans {
            has_hope[community as usize] = plan.has_hope;
            proposals.extend(plan.switchings);
        }
    }
    Ok((proposals, has_hope))
}

/// The communities, cut into *waves* that are sampled one after another. `whole` vertices have all their edges sampled.
///
/// In a partition no community's plan depends on another's, so the waves change nothing but the memory.
fn waves(draft: &Draft, whole: u64) -> Vec<Range<usize>> {
    let groups = &draft.plan.groups;
    let vertices = u64::from(draft.homes().vertex_count());
    let count = if draft.homes().is_cover() { 1 } else { whole.div_ceil(LEAST_WAVE.max(vertices / MOST_WAVES)).max(1) };
    let first_of = |wave: u64| {
        let group = groups.slots.bounds().partition_point(|&slot| u64::from(slot) * count < wave * vertices);
        groups.communities.bounds()[group.min(groups.len())] as usize
    };
    let ends = (1..count).map(first_of).chain([draft.community_count()]);
    let starts = (0..count).map(first_of);
    starts.zip(ends).map(|(start, end)| start..end).filter(|wave| !wave.is_empty()).collect()
}

/// Sends a sampled edge to the busy communities of both its ends. An edge within a community is listed once.
#[inline(always)]
fn route(draft: &Draft, is_busy: &[bool], kind: usize, edge: Edge, routes: &mut Routes) {
    let busy_of = |vertex: u32| draft.homes().of(vertex).iter().filter(|&&community| is_busy[community as usize]);
    for &community in busy_of(edge.low()) {
        routes.push(community, 0);
    }
    if kind == INSIDE && !draft.homes().is_cover() {
        return;
    }
    for &community in busy_of(edge.high()) {
        if kind == CROSSING || draft.node(edge.low(), community).is_none() {
            routes.push(community, 1);
        }
    }
}
