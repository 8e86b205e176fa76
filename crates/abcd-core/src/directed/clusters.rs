//! The stage that splits every in-degree, and wires every community that fits one task.

use std::ops::Range;

use abcd_base::buffers::{expand, front};
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::fingerprint;
use abcd_base::random::Purpose;
use abcd_base::sort::scatter;
use abcd_base::vector::prefetch;
use abcd_engine::Result;

use super::Inputs;
use super::quota::{Quota, Supply, supply};
use super::small::Wirer;
use crate::assign::{Members, SavedMembers};
use crate::plan::Kind;
use crate::wiring::Tally;
use crate::wiring::store::{Cluster, Figures, SavedCluster, checksum, pack, round_inside};

/// Rows are copied in whole blocks of this many targets, to spare a branch on each length.
const BLOCK: usize = 32;
/// How many rows ahead the cache is asked for one.
const AHEAD: usize = 16;

/// A [`Cluster`] for each portion. Its background has the in-stubs that are left, and a giant's volume those that are not.
pub(super) fn wire(inputs: Inputs, members: &[SavedMembers]) -> Result<Vec<SavedCluster>> {
    let Inputs { plan, runner, .. } = inputs;
    runner.stage("cluster graphs", plan.groups.portion_count(), |index, buffers: &mut Buffers, sink| {
        let portion = plan.groups.portion(index);
        let members = members[index].get();
        buffers.tally = Tally::default();
        buffers.figures = Figures { checksum: checksum(plan, members), ..Figures::default() };
        buffers.background.clear();
        buffers.bounds.clear();
        match portion.kind {
            Kind::Block => buffers.wire_block(inputs, members, portion.communities)?,
            Kind::Giant | Kind::Outliers => buffers.split_shard(inputs, members, portion.communities.start, index),
        }
        let before = |&bound: &u32| members.ids.partition_point(|&id| id < bound) as u32;
        let by_range: Vec<u32> = plan.ranges.bounds().iter().map(before).collect();
        let (background_bytes, background_large) = &pack(&buffers.background);
        let cluster = Cluster {
            tally: buffers.tally,
            figures: buffers.figures,
            ids: members.ids,
            bounds: &buffers.bounds,
            targets: &[],
            by_range: &by_range,
            background_bytes,
            background_large,
        };
        cluster.save_filling(sink, buffers.tally.edges as usize, |targets| buffers.order_rows(targets))
    })
}

#[derive(Default)]
struct Buffers {
    tally: Tally,
    figures: Figures,
    /// These have an entry for each member of the portion. Until the end, a bound is the length of its row.
    bounds: Vec<u32>,
    background: Vec<u32>,
    out_degrees: Vec<u32>,
    /// The targets by community, and where each member's row starts among them.
    unordered: Vec<u32>,
    starts: Vec<u32>,

    // These hold one community.
    wirer: Wirer,
    ids: Vec<u32>,
    in_degrees: Vec<f64>,
    ins: Vec<u32>,
    outs: Vec<u32>,
    sources: Vec<u32>,
}

impl Buffers {
    fn split_shard(&mut self, inputs: Inputs, members: Members, community: usize, portion: usize) {
        let Inputs { plan, shares, key, .. } = inputs;
        self.in_degrees.clear();
        self.in_degrees.extend(members.levels.iter().map(|&level| plan.levels.weights[level as usize]));
        let mut rng = key.of(Purpose::Clusters).at(community as u64).at(portion as u64).rng();
        round_inside(shares.inside(plan, community), &self.in_degrees, &mut rng, &mut self.ins);
        self.figures.volume = sum(&self.ins) as f64;
        self.background.extend(self.in_degrees.iter().zip(&self.ins).map(|(&degree, inside)| degree as u32 - inside));
    }

    fn wire_block(&mut self, inputs: Inputs, members: Members, communities: Range<usize>) -> Result<()> {
        let count = members.ids.len();
        inputs.out_degrees.of_ids(inputs.plan, members.ids, &mut self.out_degrees);
        self.bounds.resize(count + 1, 0);
        self.background.resize(count, 0);
        self.starts.resize(count, 0);

        let mut firsts: Vec<u32> = inputs.plan.communities[communities.clone()].iter().map(|own| own.size).collect();
        firsts.push(0);
        counts_to_starts(&mut firsts);
        let mut by_community = vec![0; count];
        let home = |member: usize| members.communities[member] as usize - communities.start;
        scatter(count, |member| member, home, &mut firsts.clone(), |at, member| by_community[at] = member);
        for (offset, community) in communities.enumerate() {
            self.wire_community(inputs, members, community, &by_community[between(&firsts, offset)])?;
        }
        counts_to_starts(&mut self.bounds);
        Ok(())
    }

    /// `own` are the places of the community's members in the portion.
    fn wire_community(&mut self, inputs: Inputs, members: Members, community: usize, own: &[usize]) -> Result<()> {
        let Inputs { plan, runner, shares, key, .. } = inputs;
        let mut rng = key.of(Purpose::Clusters).at(community as u64).rng();
        self.in_degrees.clear();
        self.in_degrees.extend(own.iter().map(|&member| plan.levels.weights[members.levels[member] as usize]));
        round_inside(shares.inside(plan, community), &self.in_degrees, &mut rng, &mut self.ins);
        self.outs.clear();
        self.outs.extend(own.iter().map(|&member| self.out_degrees[member]));

        let wanted = sum(&self.ins);
        let most = own.len() as u32 - 1;
        let (light, heavy) = &supply(&self.outs, most);
        let quota = Quota::new(wanted, Supply { light: *light, heavy }, most, &mut rng);
        quota.deal(&mut self.outs);
        if quota.given < wanted {
            Quota::unlimited(quota.given, wanted, &mut rng).deal(&mut self.ins);
        }
        self.figures.trails +=
            self.wirer.wire(&self.outs, &mut self.ins, inputs.is_thorough(community), runner, &mut rng)?;
        self.figures.unmatched += wanted - quota.given;
        self.figures.moved_stubs += 2 * (wanted - sum(&self.ins));
        for ((&member, &degree), inside) in own.iter().zip(&self.in_degrees).zip(&self.ins) {
            self.background[member] = degree as u32 - inside;
        }
        self.keep_rows(members, own);
        Ok(())
    }

    /// Appends the wired arcs to `unordered` under their targets' ids, and notes each row's start and length.
    fn keep_rows(&mut self, members: Members, own: &[usize]) {
        let (bounds, wired) = self.wirer.rows();
        let first = self.tally.edges as usize;
        self.ids.clear();
        self.ids.extend(own.iter().map(|&member| members.ids[member]));
        for (&member, bounds) in own.iter().zip(bounds.windows(2)) {
            self.starts[member] = first as u32 + bounds[0];
            self.bounds[member] = bounds[1] - bounds[0];
        }
        let targets = &mut front(&mut self.unordered, first + wired.len() + BLOCK)[first..first + wired.len()];
        let ids = &self.ids[..];
        for (target, &member) in targets.iter_mut().zip(wired) {
            *target = ids[usize::from(member)];
        }
        let lengths = bounds.windows(2).map(|bounds| bounds[1] - bounds[0]);
        let sources = expand::<_, 16>(&mut self.sources, wired.len(), ids.iter().copied().zip(lengths));
        let tally = Tally { edges: wired.len() as u64, crossing: 0, fingerprint: fingerprint(sources, targets) };
        self.tally = self.tally.plus(tally);
    }

    /// Puts the rows in id order, so that a reader of the whole graph goes through each portion once.
    fn order_rows(&self, targets: &mut [u32]) {
        for (member, (bounds, &start)) in self.bounds.windows(2).zip(&self.starts).enumerate() {
            if let Some(&later) = self.starts.get(member + AHEAD) {
                prefetch(&self.unordered[later as usize]);
            }
            let length = (bounds[1] - bounds[0]) as usize;
            let row = &self.unordered[start as usize..];
            match targets[bounds[0] as usize..].first_chunk_mut::<BLOCK>() {
                Some(block) if length <= BLOCK => block.copy_from_slice(&row[..BLOCK]),
                _ => targets[between(bounds, 0)].copy_from_slice(&row[..length]),
            }
        }
    }
}

pub(super) fn sum(stubs: &[u32]) -> u64 {
    stubs.iter().copied().map(u64::from).sum()
}
