//! The cluster graphs of communities that are too large for one task.

use super::clusters::Cluster;
use super::repair::{Draft, Stored, Weighted};
use super::rows::{Ids, Rows, Sheet};
use super::sharded::{Engine, Job, Source, collisions, columns};
use super::split::leader_degree;
use crate::assign::{Members, Shares};
use crate::edge::Edge;
use crate::error::Result;
use crate::params::Model;
use crate::plan::Plan;
use crate::random::{Alias, Purpose};
use crate::run::{Blob, Runner, Sink};
use crate::tuning::EDGES_PER_LEFTOVER;

const STAGE: &str = "giant communities";

/// A giant's leader, whose degree is split again once the sum over all the parts is known.
pub(super) struct Leader {
    pub id: u32,
    part: usize,
    index: usize,
    /// The stubs that move from the background to the cluster graph.
    pub gain: i32,
}

/// Each giant's leader, in the configuration model.
pub(super) fn leaders(plan: &Plan, clusters: &[Blob], shares: Shares) -> Vec<Leader> {
    let leader = |group: usize| {
        let (parts, community) = (plan.groups.parts_of(group), plan.groups.communities.range(group).start as usize);
        let note = |part: usize| Cluster::of(&clusters[part]).note;
        let heavier =
            |best: usize, part: usize| if note(part).leader_weight > note(best).leader_weight { part } else { best };
        let part = parts.clone().fold(parts.start, heavier);
        let (cluster, weight, index) =
            (Cluster::of(&clusters[part]), note(part).leader_weight, note(part).leader as usize);
        let drawn = weight as u32 - cluster.background[index];
        let others = parts.map(|part| note(part).volume as u64).sum::<u64>() - u64::from(drawn);
        let mut stream = plan.key.of(Purpose::Leader).at(community as u64).stream();
        let degree = leader_degree(plan, shares, community, weight, others, &mut stream);
        Leader { id: cluster.ids[index], part, index, gain: degree as i32 - drawn as i32 }
    };
    plan.groups.giants().filter(|_| plan.parameters.model == Model::Configuration).map(leader).collect()
}

/// The rows of each part of each giant, and each giant's patch if the graph is simple.
pub(super) fn wire(
    plan: &Plan,
    runner: &Runner,
    members: &[Blob],
    clusters: &[Blob],
    leaders: &[Leader],
    shares: Shares,
) -> Result<(Vec<Blob>, Vec<Blob>)> {
    let (mut giants, mut jobs) = (Giants { plan, shares, shards: Vec::new() }, Vec::new());
    for (giant, group) in plan.groups.giants().enumerate() {
        let (community, first) = (plan.groups.communities.range(group).start as usize, giants.shards.len());
        giants.shards.extend(plan.groups.parts_of(group).map(|part| Shard {
            community,
            cluster: Cluster::of(&clusters[part]),
            members: members.get(part),
            leader: leaders.get(giant).filter(|leader| leader.part == part),
        }));
        let (key, shards) = (plan.key.of(Purpose::Giants).at(community as u64), first..giants.shards.len());
        let own = &giants.shards[shards.clone()];
        jobs.push(if plan.parameters.model == Model::ChungLu {
            Job::weighted(key, shards, &volumes(own), shares.edges[community])
        } else {
            let stubs = |shard: &Shard| {
                (shard.cluster.note.volume as i64 + shard.leader.map_or(0, |leader| leader.gain.into())) as u64
            };
            Job { key, shards, stubs: own.iter().map(stubs).collect() }
        });
    }
    let (shuffled, rows) = Engine { plan, jobs: &jobs, source: &giants, names: [STAGE; 2] }.wire(runner)?;
    let repaired = if plan.parameters.multigraph { 0 } else { jobs.len() };
    let patches =
        runner.stage(STAGE, repaired, |giant, (), sink| giants.repair(&jobs[giant], runner, &shuffled, &rows, sink))?;
    runner.retire(shuffled)?;
    Ok((rows, patches))
}

struct Giants<'a> {
    plan: &'a Plan,
    shares: Shares<'a>,
    shards: Vec<Shard<'a>>,
}

struct Shard<'a> {
    community: usize,
    cluster: Cluster<'a>,
    members: Option<&'a Blob>,
    leader: Option<&'a Leader>,
}

fn volumes(shards: &[Shard]) -> Vec<f64> {
    shards.iter().map(|shard| shard.cluster.note.volume).collect()
}

impl Giants<'_> {
    fn member_weights(&self, shard: usize) -> impl Iterator<Item = f64> {
        let levels = self.shards[shard].members.map_or(&[][..], |blob| Members::of(blob).levels);
        levels.iter().map(|&level| self.plan.member_weights()[level as usize])
    }

    fn repair(&self, job: &Job, runner: &Runner, shuffled: &[Blob], rows: &[Blob], sink: &Sink) -> Result<Blob> {
        let (shards, key) = (&self.shards[job.shards.clone()], job.key.of(Purpose::Repair));
        let stored: Vec<Rows> = job.shards.clone().map(|shard| Rows::of(&rows[shard], self.ids(shard))).collect();
        let occupied = shards.iter().zip(&stored).filter_map(|(shard, rows)| Some((*shard.cluster.ids.last()?, *rows)));
        let (last_ids, occupied): (Vec<u32>, Vec<Rows>) = occupied.unzip();
        let contains = |edge: Edge| occupied[last_ids.partition_point(|&last| last < edge.low())].contains(edge);
        let mut pending: Vec<Edge> = rows[job.shards.clone()].iter().flat_map(collisions).copied().collect();
        let stored =
            Stored { own_shards: stored.len(), sheet: Sheet::new(stored), patches: Vec::new(), contains: &contains };
        let mut draft = Draft::new(runner, stored, pending.len() as u64)?;
        let all_ids = || shards.iter().flat_map(|shard| shard.cluster.ids).copied().collect::<Vec<_>>();
        let mut stream = job.key.of(Purpose::Trails).stream();

        let (mut last, mut leftover) = (Vec::new(), Vec::new());
        if self.plan.parameters.model == Model::ChungLu {
            let tables = job.shards.clone().map(|shard| (self.ids(shard), columns(&shuffled[shard])));
            let vertices = Weighted { by_shard: Alias::new(&volumes(shards)), shards: tables.collect() };
            let missing = draft.top_up(pending.len() as u64, &vertices, key)?;
            if missing > 0 {
                let mut weights = Vec::new();
                job.shards.clone().for_each(|shard| self.weights(shard, &mut weights));
                draft.exhaust(missing, Ids::Listed(&all_ids()), &weights, &mut stream)?;
            }
        } else {
            draft.switch(&mut pending, key)?;
            let edges = job.stubs.iter().sum::<u64>() / 2;
            let allowed = if self.plan.is_closed(shards[0].community) { 0 } else { edges / EDGES_PER_LEFTOVER };
            if pending.len() as u64 > allowed {
                let ids = all_ids();
                (last, leftover) = draft.trails(&pending, Ids::Listed(&ids), ids.len(), stream)?;
            } else {
                leftover.extend(pending.iter().flat_map(|edge| edge.ends()));
                leftover.sort_unstable();
            }
        }
        draft.save(&last, &leftover, |_| false, sink)
    }
}

impl Source for Giants<'_> {
    fn ids(&self, shard: usize) -> Ids<'_> {
        Ids::Listed(self.shards[shard].cluster.ids)
    }

    fn degrees(&self, shard: usize, out: &mut Vec<u32>) {
        let Shard { cluster, leader, .. } = &self.shards[shard];
        out.extend(
            self.member_weights(shard).zip(cluster.background).map(|(weight, background)| weight as u32 - background),
        );
        if let Some(leader) = leader {
            out[leader.index] = out[leader.index].wrapping_add_signed(leader.gain);
        }
    }

    fn weights(&self, shard: usize, out: &mut Vec<f64>) {
        out.extend(self.member_weights(shard).map(self.shares.inside(self.plan, self.shards[shard].community)));
    }
}
