//! The background graph, and the last repair.

use abcd_base::cuts::between;
use abcd_base::edge::Edge;
use abcd_base::random::Purpose;
use abcd_engine::{Error, Result};

use super::Inputs;
use super::repair::{Repair, Stored};
use super::sharded::{Job, Matching, SavedStubs, Stubs};
use super::vertices::in_degrees;
use crate::plan::Kind;
use crate::wiring::store::{Ids, NumberedEdges, SavedPaired, SavedPatch, collisions};
use crate::wiring::{ClusterGraphs, Homes, Inside, Layers, Rows};

/// How many arcs ahead the cache is asked for a target's community.
const AHEAD: usize = 96;

/// Matches the stubs that the cluster graphs left. Each range is a shard.
pub(super) fn pair(inputs: Inputs, graphs: &ClusterGraphs, splits: Vec<SavedStubs>) -> Result<Vec<SavedPaired>> {
    let Inputs { plan, runner, roster, key, .. } = inputs;
    let stubs = gather(inputs, graphs, &splits)?;
    runner.retire(splits)?;

    let homes = Homes::new(plan, roster);
    let inside = Inside::new(plan, graphs);
    let screen = |range: usize, sources: &[u32], targets: &[u32], dropped: &mut Vec<u32>| {
        let first = plan.ranges.range(range).start;
        let communities = roster.0[range].get().communities;
        let mut is_in_cluster = inside.scan(range);
        let mut collided = std::mem::take(dropped).into_iter().peekable();
        let mut crossing = 0;
        for (place, (&source, &target)) in (0..).zip(sources.iter().zip(targets)) {
            if let Some(&later) = targets.get(place as usize + AHEAD) {
                homes.prefetch(later);
            }
            let community = communities[(source - first) as usize];
            if collided.next_if_eq(&place).is_some() {
                dropped.push(place);
            } else if homes.of(target) != community {
                crossing += 1;
            } else if is_in_cluster(community, Edge::arc(source, target)) {
                dropped.push(place);
            }
        }
        crossing
    };
    let jobs = [Job { key: key.of(Purpose::Background), shards: 0..plan.ranges.len() }];
    let ids = |range: usize| Ids::From(plan.ranges.range(range).start);
    let matching =
        Matching { jobs: &jobs, ids: &ids, stubs: &stubs, screen: Some(&screen), names: ["shuffle", "pair"] };
    let paired = matching.wire(runner)?;
    runner.retire(stubs)?;
    Ok(paired)
}

/// Each range's degrees, less what the cluster graphs have placed.
fn gather(inputs: Inputs, graphs: &ClusterGraphs, splits: &[SavedStubs]) -> Result<Vec<SavedStubs>> {
    let Inputs { plan, runner, roster, out_degrees, .. } = inputs;
    let kinds: Vec<Kind> = (0..plan.groups.portion_count()).map(|portion| plan.groups.portion(portion).kind).collect();
    runner.stage("shuffle", plan.ranges.len(), |range, (), sink| {
        let ids = plan.ranges.range(range);
        let mut outs = out_degrees.of_range(range).to_vec();
        let mut ins = in_degrees(plan, roster, range);
        let mut splits = splits.iter().map(SavedStubs::get);
        for (cluster, &kind) in graphs.clusters.iter().zip(&kinds) {
            let cluster = cluster.get();
            let split = if kind == Kind::Giant { splits.next() } else { None };
            for member in between(cluster.by_range, range) {
                let place = (cluster.ids[member] - ids.start) as usize;
                if let Some(split) = &split {
                    outs[place] -= split.outs[member];
                    ins[place] -= split.ins[member];
                } else {
                    outs[place] -= cluster.rows().row(member).len() as u32;
                    ins[place] = cluster.background_of(member);
                }
            }
        }
        for leftover in graphs.giant_patches.iter().map(|patch| patch.get().leftover) {
            let (sources, targets) = leftover.split_at(leftover.len() / 2);
            for (ends, stubs) in [(sources, &mut outs), (targets, &mut ins)] {
                for id in ends[ends.partition_point(|&id| id < ids.start)..].iter().take_while(|&&id| id < ids.end) {
                    stubs[(id - ids.start) as usize] += 1;
                }
            }
        }
        Stubs { outs: &outs, ins: &ins }.save(sink)
    })
}

/// The last patch, which places every collision by the gentlest method that works.
pub(super) fn repair(inputs: Inputs, layers: &Layers) -> Result<SavedPatch> {
    let Inputs { plan, runner, roster, key, .. } = inputs;
    runner.single("repair", |sink| {
        let homes = Homes::new(plan, roster);
        let inside = layers.inside(plan).expect("a directed graph has no cover");
        let own: Vec<Rows> = (0..plan.ranges.len()).map(|range| layers.range_rows(plan, range)).collect();
        let row = |source: u32| {
            let rows = &own[plan.ranges.find(source)];
            rows.row(rows.index_of(source))
        };
        let is_elsewhere = |arc: Edge| {
            let community = homes.of(arc.low());
            community == homes.of(arc.high()) && inside.contains(community, plan.ranges.find(arc.low()), arc)
        };
        let stored = Stored { row: &row, is_elsewhere: &is_elsewhere };
        let rng = key.of(Purpose::Background).of(Purpose::Repair).rng();
        let mut repair = Repair::new(runner, stored, collisions(layers.ranges()), rng);
        repair.counts.own_switchings = repair.switch(&NumberedEdges::new(own.clone()))?;

        let patched = layers.patches().map(|patch| patch.added());
        let all = NumberedEdges::new(own.iter().chain(&inside.portions).copied().chain(patched).collect());
        repair.counts.any_edge_switchings = repair.switch(&all)?;
        if !repair.pending.is_empty() {
            repair.follow_trails(&all, Ids::From(0), plan.parameters.vertices as usize)?;
        }
        if !repair.pending.is_empty() {
            return Err(Error::Failed(
                "degrees that a directed graph has were not realised; this is a bug in abcd".to_owned(),
            ));
        }
        repair.save(|arcs| homes.count_crossing(arcs), sink)
    })
}
