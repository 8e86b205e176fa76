//! The cluster graphs of communities that are too large for one task.

use abcd_base::random::{Alias, Purpose};
use abcd_engine::{Result, Runner, Sink};

use super::clusters::{Cluster, SavedCluster};
use super::inside::ends_of;
use super::repair::{Repair, SavedPatch, Unrepaired, Weighted};
use super::ring::giants::AfterRings;
use super::ring::{self};
use super::rows::{Ids, NumberedEdges, Rows};
use super::sharded::{Job, Pairing, SavedPaired, Source, WeightTables, Wired, collisions};
use super::split::leader_degree;
use super::{ClusterGraphs, WiringInputs};
use crate::assign::{SavedMembers, Shares};
use crate::params::Model;
use crate::plan::Plan;
use crate::tuning::EDGES_PER_LEFTOVER;

const STAGE: &str = "giant communities";

/// A giant's leader, whose degree is split again once the sum over all the portions is known.
pub(crate) struct Leader {
    pub id: u32,
    portion: usize,
    index: usize,
    /// The stubs that move from the background to the cluster graph.
    pub gain: i32,
}

/// Each giant's leader, in the configuration model. Given inside degrees have an even sum, and need none.
pub(crate) fn leaders(WiringInputs { plan, shares, .. }: WiringInputs, clusters: &[SavedCluster]) -> Vec<Leader> {
    let leader = |group: usize| {
        let portions = plan.groups.portions_of(group);
        let community = plan.groups.communities.range(group).start as usize;
        let figures = |portion: usize| clusters[portion].get().figures;
        let heavier = |best: usize, portion: usize| {
            if figures(portion).leader_weight > figures(best).leader_weight { portion } else { best }
        };
        let portion = portions.clone().fold(portions.start, heavier);
        let cluster = clusters[portion].get();
        let weight = figures(portion).leader_weight;
        let index = figures(portion).leader as usize;
        let drawn = weight as u32 - cluster.background_of(index);
        let others = portions.map(|portion| figures(portion).volume as u64).sum::<u64>() - u64::from(drawn);
        let mut rng = plan.key.of(Purpose::Leader).at(community as u64).rng();
        let degree = leader_degree(plan, shares, community, weight, others, &mut rng);
        Leader { id: cluster.ids[index], portion, index, gain: degree as i32 - drawn as i32 }
    };
    let is_rounded = plan.parameters.model == Model::Configuration && !plan.parameters.has_inside_degrees();
    plan.groups.giants().filter(|_| is_rounded).map(leader).collect()
}

/// Wires the giants, which makes the cluster graphs whole.
pub(crate) fn wire(
    setting: WiringInputs,
    members: &[SavedMembers],
    clusters: Vec<SavedCluster>,
    leaders: &[Leader],
) -> Result<ClusterGraphs> {
    let WiringInputs { plan, runner, shares, weights, .. } = setting;
    let mut giants = Giants { plan, shares, weights, shards: Vec::new() };
    let mut jobs = Vec::new();
    for (giant, group) in plan.groups.giants().enumerate() {
        let community = plan.groups.communities.range(group).start as usize;
        let first = giants.shards.len();
        giants.shards.extend(plan.groups.portions_of(group).map(|portion| Shard {
            community,
            cluster: clusters[portion].get(),
            members: members.get(portion),
            leader: leaders.get(giant).filter(|leader| leader.portion == portion),
        }));
        let key = plan.key.of(Purpose::Giants).at(community as u64);
        let shards = first..giants.shards.len();
        let own = &giants.shards[shards.clone()];
        jobs.push(if plan.parameters.model == Model::ChungLu {
            Job::weighted(key, shards, &volumes(own), shares.edges[community])
        } else {
            let stubs = |shard: &Shard| {
                (shard.cluster.figures.volume as i64 + shard.leader.map_or(0, |leader| leader.gain.into())) as u64
            };
            Job { key, shards, stubs: own.iter().map(stubs).collect() }
        });
    }
    let pair = |jobs: &[Job], source: &dyn Source| {
        Pairing { plan, jobs, source, screen: None, names: [STAGE; 2] }.wire(runner)
    };
    let Wired { weight_tables, paired } = match setting.geometry {
        None => pair(&jobs, &giants)?,
        Some(geometry) => {
            let of_job = |job: &Job| geometry.of(giants.shards[job.shards.start].community);
            let geometries: Vec<_> = jobs.iter().map(of_job).collect();
            let rings = ring::giants::wire(runner, &jobs, &geometries, &giants)?;
            let after = AfterRings { source: &giants, jobs: &jobs, rings: &rings };
            let wired = pair(&after.jobs(runner)?, &after)?;
            runner.retire(rings)?;
            wired
        }
    };
    let repaired = if plan.parameters.multigraph { 0 } else { jobs.len() };
    let patches = runner.stage(STAGE, repaired, |giant, (), sink| {
        giants.repair(&jobs[giant], runner, weight_tables.as_ref(), &paired, sink)
    })?;
    if let Some(tables) = weight_tables {
        tables.retire(runner)?;
    }
    Ok(ClusterGraphs { clusters, giant_rows: paired, giant_patches: patches })
}

struct Giants<'a> {
    plan: &'a Plan,
    shares: Shares<'a>,
    weights: &'a [f64],
    shards: Vec<Shard<'a>>,
}

struct Shard<'a> {
    community: usize,
    cluster: Cluster<'a>,
    /// A resumed pipeline may have retired them, but only after this stage.
    members: Option<&'a SavedMembers>,
    leader: Option<&'a Leader>,
}

fn volumes(shards: &[Shard]) -> Vec<f64> {
    shards.iter().map(|shard| shard.cluster.figures.volume).collect()
}

impl Giants<'_> {
    fn member_weights(&self, shard: usize) -> impl Iterator<Item = f64> {
        let levels = self.shards[shard].members.map_or(&[][..], |members| members.get().levels);
        levels.iter().map(|&level| self.weights[level as usize])
    }

    fn repair(
        &self,
        job: &Job,
        runner: &Runner,
        weight_tables: Option<&WeightTables>,
        paired: &[SavedPaired],
        sink: &Sink,
    ) -> Result<SavedPatch> {
        let shards = &self.shards[job.shards.clone()];
        let key = job.key.of(Purpose::Repair);
        let stored: Vec<Rows> = job.shards.clone().map(|shard| paired[shard].get().rows(self.ids(shard))).collect();
        let ends: Vec<u32> = ends_of(shards.iter().map(|shard| shard.cluster.ids)).collect();
        let mut pending = collisions(&paired[job.shards.clone()]);
        let model = self.plan.parameters.model;
        let ids: Vec<u32> = shards.iter().flat_map(|shard| shard.cluster.ids).copied().collect();
        let stored = Unrepaired {
            ids: Ids::Listed(&ids),
            vertex_count: ids.len(),
            weights: &|| self.rough_weights(model, job.shards.clone()),
            communities: &Vec::new,
            own_shards: stored.len(),
            numbered: NumberedEdges::new(stored),
            patches: Vec::new(),
            macro_rows: Vec::new(),
            shard_of: &|id| ends.partition_point(|&end| end <= id),
            is_elsewhere: &|_| false,
        };
        let mut repair = Repair::new(runner, &stored, pending.len() as u64)?;
        let mut rng = job.key.of(Purpose::Trails).rng();

        let repaired = if let Some(tables) = weight_tables {
            let tables = job.shards.clone().map(|shard| (self.ids(shard), tables.of(shard)));
            let vertices = Weighted { by_shard: Alias::new(&volumes(shards)), shards: tables.collect() };
            let missing = repair.top_up(pending.len() as u64, &vertices, key)?;
            if missing > 0 {
                let mut weights = Vec::new();
                for shard in job.shards.clone() {
                    self.weights(shard, &mut weights);
                }
                repair.exhaust(missing, &weights, &mut rng)?;
            }
            repair.leave(&[])
        } else {
            repair.switch(&mut pending, None, key)?;
            let edges = job.stubs.iter().sum::<u64>() / 2;
            let allowed =
                if self.plan.keeps_inside_stubs(shards[0].community) { 0 } else { edges / EDGES_PER_LEFTOVER };
            if pending.len() as u64 > allowed { repair.trails(&pending, rng)? } else { repair.leave(&pending) }
        };
        repaired.save(|_| 0, sink)
    }
}

impl Source for Giants<'_> {
    fn ids(&self, shard: usize) -> Ids<'_> {
        Ids::Listed(self.shards[shard].cluster.ids)
    }

    fn degrees(&self, shard: usize, out: &mut Vec<u32>) {
        let Shard { cluster, leader, .. } = &self.shards[shard];
        out.extend(
            self.member_weights(shard)
                .enumerate()
                .map(|(member, weight)| weight as u32 - cluster.background_of(member)),
        );
        if let Some(leader) = leader {
            out[leader.index] = out[leader.index].wrapping_add_signed(leader.gain);
        }
    }

    fn weights(&self, shard: usize, out: &mut Vec<f64>) {
        out.extend(self.member_weights(shard).map(self.shares.inside(self.plan, self.shards[shard].community)));
    }
}
