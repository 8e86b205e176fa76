//! The stage that splits every degree, and wires every community that fits one task.

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::fingerprint;
use abcd_base::random::{Key, Purpose};
use abcd_base::sort::scatter;
use abcd_base::vector;
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use super::packed::{Packed, pack};
use super::ring::Geometry;
use super::rows::{Ids, Rows};
use super::small::{self, ByVertex, Wirer};
use super::split::{leader_degree, round_inside, take_given};
use super::{Tally, WiringInputs};
use crate::assign::{Members, SavedMembers, Shares};
use crate::params::Model;
use crate::plan::{Kind, Plan};

/// Rows are copied in whole blocks of this many targets, to spare a branch on each length.
const BLOCK: usize = 16;

result! {
    /// One portion's cluster graphs. A giant's portion has no rows here.
    pub(crate) struct Cluster as SavedCluster {
        pub tally: Tally,
        pub figures: Figures,
        pub ids: [u32],
        /// The rows of `ids`.
        pub bounds: [u32],
        pub targets: [u32],
        /// The bounds among `ids` of each of the plan's ranges.
        pub by_range: [u32],
        pub background_bytes: [u8],
        pub background_large: [[u32; 2]],
    }
    filling targets;
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Figures {
    pub moved_stubs: u64,
    /// If stubs were moved, the first community that could not place its own.
    pub first_spilling: u64,
    pub trails: u64,
    /// In a directed graph, the inside in-stubs for which their community had no out-stub.
    pub unmatched: u64,
    /// These members' term of the memberships' checksum.
    pub checksum: u64,
    /// For a giant's portion: the sum of its inside degrees or weights, and its first heaviest member.
    pub volume: f64,
    pub leader_weight: f64,
    pub leader: u64,
}

impl<'a> Cluster<'a> {
    /// In the configuration model, each member's degree in the background. With a cover, that is the part of its
    /// weight that found no place, and the list is empty if there is none.
    #[inline(always)]
    pub fn background(&self) -> Packed<'a> {
        Packed { bytes: self.background_bytes, large: self.background_large }
    }

    #[inline(always)]
    pub fn background_of(&self, member: usize) -> u32 {
        if self.background_bytes.is_empty() { 0 } else { self.background().get(member) }
    }

    pub fn rows(&self) -> Rows<'a> {
        Rows { ids: Ids::Listed(self.ids), bounds: self.bounds, targets: self.targets }
    }
}

/// A [`Cluster`] for each portion.
pub(crate) fn wire(setting: WiringInputs, members: &[SavedMembers]) -> Result<Vec<SavedCluster>> {
    let WiringInputs { plan, runner, shares, weights, cover, geometry } = setting;
    runner.stage("cluster graphs", plan.groups.portion_count(), |index, buffers: &mut Buffers, sink| {
        let portion = plan.groups.portion(index);
        let members = members[index].get();
        let task = Task { plan, runner, shares, weights, members, geometry, key: plan.key.of(Purpose::Clusters) };
        buffers.tally = Tally::default();
        buffers.figures = Figures::default();
        buffers.background.clear();
        buffers.bounds.clear();
        match portion.kind {
            Kind::Block => buffers.wire_block(&task, portion.communities)?,
            Kind::Giant | Kind::Outliers => buffers.split_shard(&task, portion.communities.start, index),
        }
        buffers.figures.checksum = checksum(plan, members);
        if cover.is_some() && buffers.background.iter().all(|&degree| degree == 0) {
            buffers.background.clear();
        }
        let mut before = 0;
        let by_range = plan.ranges.bounds().iter().map(|&bound| {
            before += members.ids[before..].iter().take_while(|&&id| id < bound).count();
            before as u32
        });
        let by_range: Vec<u32> = by_range.collect();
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

/// These members' term of the memberships' checksum.
pub(crate) fn checksum(plan: &Plan, members: Members) -> u64 {
    let mut numbers = [0; 1024];
    let mut sum = 0u64;
    for (ids, communities) in members.ids.chunks(numbers.len()).zip(members.communities.chunks(numbers.len())) {
        for (number, &community) in numbers.iter_mut().zip(communities) {
            *number = plan.communities[community as usize].number;
        }
        sum = sum.wrapping_add(fingerprint(ids, &numbers));
    }
    sum
}

/// A member, while a block's members stand by community.
#[derive(Clone, Copy, Default)]
struct Seat {
    id: u32,
    level: u32,
}

/// What wiring its community left for a seat.
#[derive(Clone, Copy, Default)]
struct Wired {
    /// Where its row starts among the unordered targets.
    start: u32,
    background: u32,
}

struct Task<'a> {
    plan: &'a Plan,
    runner: &'a Runner<'a>,
    shares: Shares<'a>,
    weights: &'a [f64],
    members: Members<'a>,
    geometry: Option<Geometry>,
    key: Key,
}

#[derive(Default)]
struct Buffers {
    tally: Tally,
    figures: Figures,
    bounds: Vec<u32>,
    background: Vec<u32>,

    seats: Vec<Seat>,
    /// One for each seat, and then one that starts where the last row ends.
    wired: Vec<Wired>,
    /// The targets by community, and where each member's row starts among them.
    unordered: Vec<u32>,
    starts: Vec<u32>,

    // These hold one community.
    wirer: Wirer,
    ids: ByVertex,
    weights: Vec<f64>,
    degrees: Vec<u32>,
}

impl Buffers {
    fn split_shard(&mut self, task: &Task, community: usize, portion: usize) {
        self.weights.clear();
        self.weights.extend(task.members.levels.iter().map(|&level| task.weights[level as usize]));
        let inside = task.shares.inside(task.plan, community);
        if task.plan.parameters.model == Model::ChungLu {
            self.figures.volume = self.weights.iter().map(|&weight| inside(weight)).sum();
            return;
        }
        if !take_given(task.plan, task.members.ids.iter().copied(), &mut self.degrees) {
            let mut rng = task.key.at(community as u64).at(portion as u64).rng();
            let leader = round_inside(inside, &self.weights, &mut rng, &mut self.degrees);
            self.figures.leader = leader as u64;
            self.figures.leader_weight = self.weights.get(leader).copied().unwrap_or(-1.0);
        }
        self.figures.volume = self.degrees.iter().copied().map(u64::from).sum::<u64>() as f64;
        self.background.extend(self.weights.iter().zip(&self.degrees).map(|(&weight, inside)| weight as u32 - inside));
    }

    fn wire_block(&mut self, task: &Task, communities: std::ops::Range<usize>) -> Result<()> {
        let Members { ids, levels, communities: homes, .. } = task.members;
        let count = ids.len();
        let mut firsts: Vec<u32> =
            task.plan.communities[communities.clone()].iter().map(|community| community.size).collect();
        firsts.push(0);
        counts_to_starts(&mut firsts);
        let mut buffer = std::mem::take(&mut self.seats);
        let seats = front(&mut buffer, count);
        // Until the rows are known, `starts` holds each member's seat.
        let places = front(&mut self.starts, count);
        let home = |member: usize| homes[member] as usize - communities.start;
        scatter(
            count,
            |member| member,
            home,
            &mut firsts.clone(),
            |at, member| {
                seats[at] = Seat { id: ids[member], level: levels[member] };
                places[member] = at as u32;
            },
        );
        front(&mut self.wired, count + 1);
        for (offset, community) in communities.clone().enumerate() {
            self.wire_community(task, community, &seats[between(&firsts, offset)], firsts[offset] as usize)?;
        }
        self.seats = buffer;

        self.wired[count].start = self.tally.edges as u32;
        self.bounds.resize(count + 1, 0);
        self.background.resize(count, 0);
        let wired = &self.wired[..];
        let mut total = 0;
        for ((start, end), background) in self.starts.iter_mut().zip(&mut self.bounds[1..]).zip(&mut self.background) {
            let seat = *start as usize;
            total += wired[seat + 1].start - wired[seat].start;
            *start = wired[seat].start;
            *end = total;
            *background = wired[seat].background;
        }
        if task.plan.parameters.model == Model::ChungLu {
            self.background.clear();
        }
        Ok(())
    }

    /// `first` is the place of the community's first seat in the block.
    fn wire_community(&mut self, task: &Task, community: usize, seats: &[Seat], first: usize) -> Result<()> {
        let Task { plan, runner, shares, weights, key, .. } = *task;
        let mut rng = key.at(community as u64).rng();
        let inside = shares.inside(plan, community);
        self.weights.clear();
        self.weights.extend(seats.iter().map(|seat| weights[seat.level as usize]));
        let rules = small::Rules {
            runner,
            multigraph: plan.parameters.multigraph,
            closed: plan.keeps_inside_stubs(community),
            matrix_size: plan.parameters.tuning.matrix_size,
            geometry: task.geometry.map(|geometry| geometry.of(community)),
        };
        if self.figures.moved_stubs == 0 {
            self.figures.first_spilling = community as u64;
        }
        if plan.parameters.model == Model::ChungLu {
            for weight in &mut self.weights {
                *weight = inside(*weight);
            }
            self.wirer.chung_lu(&self.weights, shares.edges[community], rules, &mut rng)?;
            self.figures.moved_stubs += 2 * (shares.edges[community] - self.wirer.edges().len() as u64);
        } else {
            let volume = |degrees: &[u32]| degrees.iter().copied().map(u64::from).sum::<u64>();
            let stubs = if take_given(plan, seats.iter().map(|seat| seat.id), &mut self.degrees) {
                volume(&self.degrees)
            } else {
                let leader = round_inside(inside, &self.weights, &mut rng, &mut self.degrees);
                let others = volume(&self.degrees) - u64::from(self.degrees[leader]);
                self.degrees[leader] = leader_degree(plan, shares, community, self.weights[leader], others, &mut rng);
                others + u64::from(self.degrees[leader])
            };
            self.figures.trails += self.wirer.configuration(&mut self.degrees, rules, &mut rng)?;
            self.figures.moved_stubs += stubs - 2 * self.wirer.edges().len() as u64;
            for ((wired, &weight), inside) in self.wired[first..].iter_mut().zip(&self.weights).zip(&self.degrees) {
                wired.background = weight as u32 - inside;
            }
        }
        self.keep_rows(seats, first);
        Ok(())
    }

    /// Appends the wired edges to `unordered` under their ends' ids, and notes each row's start.
    fn keep_rows(&mut self, seats: &[Seat], first_seat: usize) {
        let (edges, lengths) = self.wirer.rows();
        let ids = self.ids.get();
        let first = self.tally.edges as usize;
        let mut start = first as u32;
        for (((seat, id), &length), wired) in
            seats.iter().zip(ids.iter_mut()).zip(lengths).zip(&mut self.wired[first_seat..])
        {
            *id = seat.id;
            wired.start = start;
            start += length;
        }
        let all_highs = &mut front(&mut self.unordered, first + edges.len() + BLOCK)[first..];
        let mut lows = [0; 1024];
        let mut sum = 0u64;
        for (edges, highs) in edges.chunks(lows.len()).zip(all_highs.chunks_mut(lows.len())) {
            for ((&pair, low), high) in edges.iter().zip(&mut lows).zip(highs.iter_mut()) {
                *low = ids[small::ends(pair).0];
                *high = ids[small::ends(pair).1];
            }
            sum = sum.wrapping_add(fingerprint(&lows[..edges.len()], highs));
        }
        self.tally = self.tally.plus(Tally { edges: edges.len() as u64, crossing: 0, fingerprint: sum });
    }

    /// Puts the rows in id order, so that a reader of the whole graph goes through each portion once.
    fn order_rows(&self, targets: &mut [u32]) {
        vector::widest(
            #[inline(always)]
            || {
                for (index, (bounds, &start)) in self.bounds.windows(2).zip(&self.starts).enumerate() {
                    let ahead = self.starts.get(index + BLOCK).and_then(|&start| self.unordered.get(start as usize));
                    ahead.map(vector::prefetch);
                    let mut to = bounds[0] as usize;
                    let end = bounds[1] as usize;
                    let mut from = start as usize;
                    if end + BLOCK > targets.len() {
                        targets[to..end].copy_from_slice(&self.unordered[from..from + end - to]);
                        continue;
                    }
                    loop {
                        targets[to..to + BLOCK].copy_from_slice(&self.unordered[from..from + BLOCK]);
                        to += BLOCK;
                        from += BLOCK;
                        if to >= end {
                            break;
                        }
                    }
                }
            },
        );
    }
}
