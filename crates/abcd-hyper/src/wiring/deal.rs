//! Stubs become edges, which go to their buckets. There is a task for each group, each shard, and the leftover.

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::hyperedge_hash;
use abcd_engine::{Result, Runner, Sink, result};

use super::Buckets;
use super::communities::{SavedStubs, Stubs};
use super::leftover::Leftover;
use super::pools::Pools;
use crate::assign::Roster;
use crate::edge::{self, majority, with_size};
use crate::plan::{Plan, Step};

/// The edges whose members' communities are fetched together, so that their cache misses overlap.
const EDGES_PER_FETCH: usize = 512;

result! {
    /// One task's edges by bucket, each with its members ascending.
    pub(super) struct Dealt as SavedDealt {
        /// Those that have no majority community.
        pub noisy: u64,
        bounds: [u32],
        members: [u32],
    }
    filling members;
}

impl<'a> Dealt<'a> {
    pub fn of(&self, bucket: usize) -> &'a [u32] {
        &self.members[between(self.bounds, bucket)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub stubs: &'a [SavedStubs],
    pub pools: &'a Pools,
    pub leftover: Leftover<'a>,
    pub roster: &'a Roster,
}

/// One task's edges.
#[derive(Default)]
struct DealtEdges {
    members: Vec<u32>,
    /// The size of the edges in each stretch of `members`, and its length.
    stretches: Vec<(usize, usize)>,
    minorities: Vec<u32>,
    /// Each edge's bucket.
    buckets: Vec<u32>,
}

pub(super) fn deal(plan: &Plan, runner: &Runner, buckets: &Buckets, sources: Sources) -> Result<Vec<SavedDealt>> {
    let Sources { stubs, pools, leftover, roster } = sources;
    let groups = pools.group_count();
    runner.stage("deal", groups + pools.shards.len() + 1, |task, hand: &mut DealtEdges, sink| {
        hand.members.clear();
        hand.stretches.clear();
        let mut rng = plan.key(Step::Deal).at(task as u64).rng();
        if task < groups {
            hand.minorities.clear();
            pools.minorities(stubs, task, &mut hand.minorities);
            rng.shuffle(&mut hand.minorities);
            hand.deal_communities(stubs[task].get());
            return hand.save(buckets, 0, sink);
        }
        let size = match pools.shards.get(task - groups) {
            Some(shard) => {
                pools.background(stubs, task - groups, &mut hand.members);
                rng.shuffle(&mut hand.members);
                shard.size
            }
            None => {
                hand.members.extend(leftover.members);
                leftover.size as usize
            }
        };
        hand.stretches.push((size, hand.members.len()));
        hand.save(buckets, count_noisy(&hand.members, size, roster), sink)
    })
}

impl DealtEdges {
    fn deal_communities(&mut self, stubs: Stubs) {
        self.members.extend(stubs.singletons);
        self.stretches.push((1, stubs.singletons.len()));
        self.members.resize(self.members.len() + stubs.majorities.len() + self.minorities.len(), 0);
        let mut room = &mut self.members[stubs.singletons.len()..];
        let mut pools = [stubs.majorities, &self.minorities];
        for own in stubs.types {
            let [size, majority, edges] = [own.size.into(), own.majority.into(), own.edges as usize];
            let stretch = room.split_off_mut(..size * edges).expect("the types use every stub");
            self.stretches.push((size, stretch.len()));
            // The stubs are in random order, so they can be dealt one place of all the edges at a time.
            for place in 0..size {
                let column =
                    pools[usize::from(place >= majority)].split_off(..edges).expect("the stubs fill the types");
                for (member, &stub) in stretch[place..].iter_mut().step_by(size).zip(column) {
                    *member = stub;
                }
            }
        }
    }

    fn save(&mut self, buckets: &Buckets, noisy: u64, sink: &Sink) -> Result<SavedDealt> {
        self.stretches.retain(|&(_, len)| len > 0);
        let mut cursors = self.sort_and_address(buckets);
        let total = counts_to_starts(&mut cursors);
        let bounds = [&cursors[..], &[total]].concat();
        Dealt { noisy, bounds: &bounds, members: &[] }.save_filling(sink, total as usize, |out| {
            let mut members = &self.members[..];
            let mut own_buckets = self.buckets.iter();
            for &(size, len) in &self.stretches {
                let stretch = members.split_off(..len).expect("the stretches fit the members");
                with_size(
                    size,
                    #[inline(always)]
                    |size| {
                        for (edge, &bucket) in stretch.chunks_exact(size).zip(&mut own_buckets) {
                            let cursor = &mut cursors[bucket as usize];
                            out[*cursor as usize..][..size].copy_from_slice(edge);
                            *cursor += size as u32;
                        }
                    },
                );
            }
        })
    }

    /// Sorts each edge and notes its bucket. Returns the stubs for each bucket.
    fn sort_and_address(&mut self, buckets: &Buckets) -> Vec<u32> {
        let mut counts = vec![0; buckets.sizes().len()];
        let mut members = &mut self.members[..];
        self.buckets.clear();
        for &(size, len) in &self.stretches {
            let stretch = members.split_off_mut(..len).expect("the stretches fit the members");
            with_size(
                size,
                #[inline(always)]
                |size| {
                    self.buckets.extend(stretch.chunks_exact_mut(size).map(|members| {
                        edge::sort(members);
                        let bucket = buckets.address(size, hyperedge_hash(members)).bucket;
                        counts[bucket as usize] += size as u32;
                        bucket
                    }));
                },
            );
        }
        counts
    }
}

/// The edges of one size that have no majority community.
fn count_noisy(members: &[u32], size: usize, roster: &Roster) -> u64 {
    let community_of = roster.communities();
    let mut labels = Vec::new();
    let mut noisy = 0;
    for members in members.chunks(size * EDGES_PER_FETCH) {
        labels.clear();
        labels.extend(members.iter().map(|&vertex| community_of(vertex)));
        noisy += with_size(
            size,
            #[inline(always)]
            |size| labels.chunks_exact(size).filter(|labels| majority(labels) == 0).count() as u64,
        );
    }
    noisy
}
