//! The cluster graphs of communities that are too large for one task.

use abcd_base::random::Purpose;
use abcd_engine::{Result, Sink, result};

use super::Inputs;
use super::quota::{Quota, Supply, supply};
use super::repair::{Repair, Stored};
use super::sharded::{Job, Matching, SavedStubs, Stubs};
use crate::assign::SavedMembers;
use crate::tuning::EDGES_PER_LEFTOVER;
use crate::wiring::store::{Cluster, Ids, NumberedEdges, SavedCluster, SavedPaired, SavedPatch, collisions, ends_of};
use crate::wiring::{ClusterGraphs, Rows};

const STAGE: &str = "giant communities";

result! {
    /// The [`Supply`] of out-stubs in one portion of a giant.
    struct Offer as SavedOffer {
        light: u64,
        heavy: [u32],
    }
}

/// All the cluster graphs.
pub(super) struct Wired {
    pub graphs: ClusterGraphs,
    /// The inside stubs of each portion of each giant, before its repair.
    pub splits: Vec<SavedStubs>,
    /// The giants' inside in-stubs for which they had no out-stub.
    pub unmatched: u64,
}

/// One portion of a giant.
struct Shard<'a> {
    portion: usize,
    community: usize,
    cluster: Cluster<'a>,
}

/// How one shard's degrees become its inside stubs.
#[derive(Clone, Copy)]
struct Split {
    outs: Quota,
    ins: Quota,
}

/// Wires the giants, which makes the cluster graphs whole.
pub(super) fn wire(inputs: Inputs, members: &[SavedMembers], clusters: Vec<SavedCluster>) -> Result<Wired> {
    let Inputs { plan, runner, out_degrees, key, .. } = inputs;
    let mut shards = Vec::new();
    let mut jobs = Vec::new();
    for group in plan.groups.giants() {
        let community = plan.groups.communities.range(group).start as usize;
        let first = shards.len();
        shards.extend(plan.groups.portions_of(group).map(|portion| Shard {
            portion,
            community,
            cluster: clusters[portion].get(),
        }));
        jobs.push(Job { key: key.of(Purpose::Giants).at(community as u64), shards: first..shards.len() });
    }
    let most_of = |shard: &Shard| plan.communities[shard.community].size - 1;
    let offers = runner.stage(STAGE, shards.len(), |shard, degrees: &mut Vec<u32>, sink| {
        out_degrees.of_ids(plan, shards[shard].cluster.ids, degrees);
        let (light, heavy) = &supply(degrees, most_of(&shards[shard]));
        Offer { light: *light, heavy }.save(sink)
    })?;
    let mut quotas = Vec::new();
    let mut unmatched = 0;
    for job in &jobs {
        let own = &shards[job.shards.clone()];
        unmatched += split(job, own, &offers[job.shards.clone()], most_of(&own[0]), &mut quotas);
    }

    let splits = runner.stage(STAGE, shards.len(), |shard, [outs, ins]: &mut [Vec<u32>; 2], sink| {
        let Shard { portion, cluster, .. } = shards[shard];
        out_degrees.of_ids(plan, cluster.ids, outs);
        let inside = |(member, &level): (usize, &u32)| {
            plan.levels.weights[level as usize] as u32 - cluster.background_of(member)
        };
        ins.clear();
        ins.extend(members[portion].get().levels.iter().enumerate().map(inside));
        quotas[shard].outs.deal(outs);
        quotas[shard].ins.deal(ins);
        Stubs { outs, ins }.save(sink)
    })?;
    let ids = |shard: usize| Ids::Listed(shards[shard].cluster.ids);
    let paired = Matching { jobs: &jobs, ids: &ids, stubs: &splits, screen: None, names: [STAGE; 2] }.wire(runner)?;
    let patches = runner.stage(STAGE, jobs.len(), |giant, (), sink| {
        let job = &jobs[giant];
        repair(inputs, job, &shards[job.shards.clone()], &paired[job.shards.clone()], sink)
    })?;
    Ok(Wired { graphs: ClusterGraphs { clusters, giant_rows: paired, giant_patches: patches }, splits, unmatched })
}

/// Appends the [`Split`] of each of a giant's shards. Returns the inside in-stubs that get no out-stub.
fn split(job: &Job, shards: &[Shard], offers: &[SavedOffer], most: u32, splits: &mut Vec<Split>) -> u64 {
    let mut rng = job.key.of(Purpose::Quotas).rng();
    let volume_of = |shard: &Shard| shard.cluster.figures.volume as u64;
    let wanted = shards.iter().map(volume_of).sum();
    let heavy: Vec<u32> = offers.iter().flat_map(|offer| offer.get().heavy).copied().collect();
    let light = offers.iter().map(|offer| offer.get().light).sum();
    let outs = Quota::new(wanted, Supply { light, heavy: &heavy }, most, &mut rng);
    let mut next = Split { outs, ins: Quota::unlimited(outs.given, wanted, &mut rng) };
    for (shard, offer) in shards.iter().zip(offers) {
        splits.push(next);
        let Offer { light, heavy } = offer.get();
        next.outs = next.outs.after(Supply { light, heavy });
        next.ins = next.ins.after(Supply { light: volume_of(shard), heavy: &[] });
    }
    wanted - outs.given
}

fn repair(inputs: Inputs, job: &Job, shards: &[Shard], paired: &[SavedPaired], sink: &Sink) -> Result<SavedPatch> {
    let rows: Vec<Rows> =
        shards.iter().zip(paired).map(|(shard, paired)| paired.get().rows(Ids::Listed(shard.cluster.ids))).collect();
    let ends: Vec<u32> = ends_of(shards.iter().map(|shard| shard.cluster.ids)).collect();
    let row = |source: u32| {
        let rows = &rows[ends.partition_point(|&end| end <= source)];
        rows.row(rows.index_of(source))
    };
    let stored = NumberedEdges::new(rows.clone());
    let rng = job.key.of(Purpose::Repair).rng();
    let mut repair =
        Repair::new(inputs.runner, Stored { row: &row, is_elsewhere: &|_| false }, collisions(paired), rng);
    let arcs = stored.len() + repair.pending.len() as u64;
    repair.counts.own_switchings = repair.switch(&stored)?;
    let allowed = if inputs.is_thorough(shards[0].community) { 0 } else { arcs / EDGES_PER_LEFTOVER };
    if repair.pending.len() as u64 > allowed {
        let ids: Vec<u32> = shards.iter().flat_map(|shard| shard.cluster.ids).copied().collect();
        repair.follow_trails(&stored, Ids::Listed(&ids), ids.len())?;
    }
    repair.save(|_| 0, sink)
}
