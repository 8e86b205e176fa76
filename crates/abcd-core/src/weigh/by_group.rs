//! The inside factors, group by group. No inside edge leaves its group, so a group makes many steps in the cache.
//!
//! Only the number of steps ties the groups together, since it follows from the unsettled vertices of them all. A sample
//! of the groups foretells it. All groups then go that far, and further if they must. Steps too many are made anew.

use std::ops::RangeInclusive;

use abcd_base::cuts::carve;
use abcd_base::edge::Edge;
use abcd_base::vector::prefetch;
use abcd_engine::Result;
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::aims::Aims;
use super::lists::Lists;
use super::lockstep::VERTICES_AT_ONCE;
use super::steps::{Goals, Solution, most_unsettled, start};
use super::{atomic, plain};
use crate::communities::CommunitiesInternals as _;
use crate::estimate::{GROUP_BYTES_PER_MEMBER, LISTED_BYTES_PER_EDGE, SOLVING_BYTES_PER_VERTEX};
use crate::graph::Graph;
use crate::kinds::{CROSSING, EDGES_PER_BATCH, INSIDE, Kinds, Reach, looking_ahead};
use crate::tuning::MOST_WEIGHING_ROUNDS;
use crate::wiring::Inside;

/// One of so many groups is sampled.
const GROUPS_PER_SAMPLED: usize = if cfg!(test) { 2 } else { 20 };
/// A foretold count may be so many times too high: from the sample alone, and once all groups have corrected it.
const FIRST_DOUBT: f64 = 2.0;
const LATER_DOUBT: f64 = 1.05;

/// The unsettled vertices after each number of steps.
type Unsettled = [u64; MOST_WEIGHING_ROUNDS as usize + 1];

pub(super) struct Groups<'a> {
    kinds: &'a Kinds<'a>,
    clusters: Inside<'a>,
    aims: &'a Aims,
    /// Each vertex's inside edges.
    counts: &'a [u32],
    /// Each vertex's place, when all stand group by group.
    places: Vec<u32>,
    /// Each group's inside edges that its own rows lack.
    strays: Vec<Vec<Edge>>,
}

impl<'a> Groups<'a> {
    /// Nothing if communities overlap, if one group would keep the other threads waiting, or if memory is short.
    pub fn new(graph: &'a Graph, kinds: &'a Kinds, aims: &'a Aims, counts: &'a [u32]) -> Result<Option<Self>> {
        let plan = kinds.plan;
        let Some(clusters) = graph.layers().inside(plan) else { return Ok(None) };
        let groups = &plan.groups;
        let members = groups.slots.ranges().map(|slots| slots.len() as u64).max().unwrap_or(0);
        let edges_of = |group| clusters.portions[groups.portions_of(group)].iter().map(|rows| rows.len() as u64).sum();
        let edges: u64 = (0..groups.len()).map(edges_of).max().unwrap_or(0);
        let threads = rayon::current_num_threads() as u64;
        let buffers = threads * (GROUP_BYTES_PER_MEMBER * members + LISTED_BYTES_PER_EDGE * edges);
        let is_even = members * threads <= counts.len() as u64 && edges < 1 << 30 && groups.len() >= GROUPS_PER_SAMPLED;
        if !is_even || !kinds.runner.can_spare(buffers + SOLVING_BYTES_PER_VERTEX * counts.len() as u64) {
            return Ok(None);
        }

        let mut all =
            Self { kinds, clusters, aims, counts, places: Vec::new(), strays: vec![Vec::new(); groups.len()] };
        let places: Vec<std::sync::atomic::AtomicU32> = atomic(zeroed::<u32>(counts.len()));
        spread(0..groups.len(), |group| {
            for (id, place) in all.members(group).zip(groups.slots.range(group)) {
                places[id].store(place, std::sync::atomic::Ordering::Relaxed);
            }
        });
        all.places = plain(places);
        let strays = kinds.scan(INSIDE, Reach::Strays, |strays: &mut Vec<Edge>, edges| strays.extend(edges))?;
        for edge in strays.into_iter().flatten() {
            let community = kinds.homes.labels()[edge.low() as usize];
            all.strays[groups.of_community[community as usize] as usize].push(edge);
        }
        Ok(Some(all))
    }

    pub fn solve(self, solution: &mut Solution) -> Result<()> {
        let count = self.counts.len();
        let enough = most_unsettled(count);
        let sampled = self.sample();
        let mut steps = 0..=foretell(&sampled, 0, 1.0 / FIRST_DOUBT, enough);
        loop {
            let unsettled = self.advance(steps.clone(), &mut solution.factors, &mut solution.sums)?;
            let made = *steps.end();
            match steps.find(|&step| unsettled[step as usize] <= enough || step == MOST_WEIGHING_ROUNDS) {
                Some(last) if last == made => break,
                Some(last) => steps = 0..=last,
                None => {
                    let correction = unsettled[made as usize] as f64 / sampled[made as usize].max(1) as f64;
                    steps = made..=foretell(&sampled, made + 1, correction / LATER_DOUBT, enough);
                }
            }
        }
        solution.places = Some(self.places);
        Ok(())
    }

    /// The unsettled vertices that a sample of the groups leads one to expect.
    fn sample(&self) -> Unsettled {
        let groups = &self.kinds.plan.groups;
        let count = groups.len() / GROUPS_PER_SAMPLED;
        // Each stands for as many vertices.
        let picks = (0..count).map(|pick| groups.slots.find(((2 * pick + 1) * self.counts.len() / (2 * count)) as u32));
        let curves = spread(picks, |group| {
            let members = groups.slots.range(group).len();
            let [mut factors, mut sums] = [vec![0; members], vec![0; members]];
            let local = self.open(group, true, &mut factors);
            let mut curve = Unsettled::default();
            for step in 0..=MOST_WEIGHING_ROUNDS {
                let unsettled = local.measure(&factors, &mut sums);
                curve[step as usize..].fill(unsettled * self.counts.len() as u64 / (members * count) as u64);
                if unsettled <= most_unsettled(members) / 4 {
                    break;
                }
                local.step(step, &mut factors, &mut sums);
            }
            curve
        });
        total(curves)
    }

    /// Takes the factors from the first of these numbers of steps to the last, and counts the unsettled at each.
    fn advance(&self, steps: RangeInclusive<u32>, factors: &mut [i64], sums: &mut [i64]) -> Result<Unsettled> {
        let sizes = || self.kinds.plan.groups.slots.ranges().map(|slots| slots.len());
        let curves =
            spread(carve(factors, sizes()).zip(carve(sums, sizes())).enumerate(), |(group, (factors, sums))| {
                self.kinds.runner.check_cancelled()?;
                let local = self.open(group, *steps.start() == 0, factors);
                let mut curve = Unsettled::default();
                for step in steps.clone() {
                    curve[step as usize] = local.measure(factors, sums);
                    if step < *steps.end() {
                        local.step(step, factors, sums);
                    }
                }
                Ok(curve)
            });
        Ok(total(curves.into_iter().collect::<Result<_>>()?))
    }

    /// A group's ids, in the order of their places.
    fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        self.kinds.plan.groups.portions_of(group).flat_map(|portion| self.clusters.ids(portion)).map(|&id| id as usize)
    }

    /// Gathers what a group's steps need. If `is_new`, it also sets the first factors.
    fn open(&self, group: usize, is_new: bool, factors: &mut [i64]) -> Local {
        let mut local = Local::default();
        let mut counts = Vec::with_capacity(factors.len());
        let [aims, other_aims] = [&self.aims.by_kind[INSIDE], &self.aims.by_kind[CROSSING]];
        for portion in self.kinds.plan.groups.portions_of(group) {
            for (values, own) in [(aims, &mut local.aims), (other_aims, &mut local.other_aims)] {
                gather(values, self.clusters.ids(portion), own);
            }
            gather(self.counts, self.clusters.ids(portion), &mut counts);
        }
        let mean_factor = self.aims.means[INSIDE].sqrt();
        for ((&aim, &count), factor) in local.aims.iter().zip(&counts).zip(factors) {
            let (first, centre) = start(aim, count, mean_factor);
            local.centres.push(centre);
            if is_new {
                *factor = first;
            }
        }

        local.lists.prepare(counts.into_iter());
        let first = self.kinds.plan.groups.slots.range(group).start;
        let mut places = [[0; 2]; EDGES_PER_BATCH];
        let mut add = |edges: &[Edge]| {
            let local_of = |id: u32| self.places[id as usize] - first;
            let mut slots = places.iter_mut();
            looking_ahead(
                edges,
                |edge| prefetch(&self.places[edge.high() as usize]),
                |edge| *slots.next().expect("a batch fits") = [local_of(edge.low()), local_of(edge.high())],
            );
            local.lists.add(&places[..edges.len()]);
        };
        self.kinds.for_each_batch_in(group, &mut add);
        self.strays[group].chunks(EDGES_PER_BATCH).for_each(add);
        local
    }
}

/// Appends the values of these vertices.
fn gather<T: Copy + Default>(values: &[T], ids: &[u32], out: &mut Vec<T>) {
    let first = out.len();
    out.resize(first + ids.len(), T::default());
    let mut slots = out[first..].iter_mut();
    looking_ahead(
        ids,
        |id| prefetch(&values[id as usize]),
        |id| *slots.next().expect("each has a slot") = values[id as usize],
    );
}

/// The first number of steps from `least` at which the sampled count, times `scale`, is low enough.
fn foretell(sampled: &Unsettled, least: u32, scale: f64, enough: u64) -> u32 {
    let is_enough = |&step: &u32| scale * sampled[step as usize] as f64 <= enough as f64;
    (least..MOST_WEIGHING_ROUNDS).find(is_enough).unwrap_or(MOST_WEIGHING_ROUNDS)
}

fn total(curves: Vec<Unsettled>) -> Unsettled {
    std::array::from_fn(|step| curves.iter().map(|curve| curve[step]).sum())
}

/// One group, with its members numbered from 0.
#[derive(Default)]
struct Local {
    lists: Lists,
    aims: Vec<f32>,
    other_aims: Vec<f32>,
    centres: Vec<f32>,
}

impl Local {
    fn goals(&self) -> Goals<'_> {
        Goals { aims: &self.aims, other_aims: &self.other_aims, centres: &self.centres }
    }

    /// Adds up each member's neighbours' factors, and counts the unsettled members.
    fn measure(&self, factors: &[i64], sums: &mut [i64]) -> u64 {
        let mut running = Vec::new();
        for (sums, first) in sums.chunks_mut(VERTICES_AT_ONCE).zip((0..).step_by(VERTICES_AT_ONCE)) {
            self.lists.add_up(factors, first, sums, &mut running);
        }
        self.goals().count_unsettled(factors, sums)
    }

    fn step(&self, number: u32, factors: &mut [i64], sums: &mut [i64]) {
        self.goals().step(number, factors, sums);
        factors.copy_from_slice(sums);
    }
}
