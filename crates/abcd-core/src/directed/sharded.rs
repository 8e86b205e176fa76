//! A uniform matching of more out-stubs with in-stubs than one task can hold.
//!
//! The vertices are cut into shards of ascending ids. Each shard draws how many of its in-stubs go to every shard, and
//! which. Then each shuffles its out-stubs, and joins them to the in-stubs that it was sent. Every step draws from the
//! exact conditional law, so the matching is uniform, and each arc lands in the shard of its source.

use std::ops::Range;

use abcd_base::buffers::{expand, front};
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::{Edge, fingerprint, fingerprint_of};
use abcd_base::random::{Key, Purpose, contingency_rows};
use abcd_base::sort::scatter;
use abcd_engine::{Error, Result, Runner, result};

use super::clusters::sum;
use crate::error::refusal;
use crate::wiring::Tally;
use crate::wiring::store::{Ids, Paired, SavedPaired, close_gaps, find_collisions};

result! {
    /// The stubs of each of one shard's vertices.
    pub(super) struct Stubs as SavedStubs {
        pub outs: [u32],
        pub ins: [u32],
    }
}

result! {
    /// One shard's in-stubs, by the shard that they go to. Each is its vertex's id, and they ascend.
    struct Sent as SavedSent {
        bounds: [u32],
        ids: [u32],
    }
}

/// One graph to wire.
pub(super) struct Job {
    pub key: Key,
    /// Its shards, among those of all the jobs.
    pub shards: Range<usize>,
}

/// Finds a shard's sorted arcs that an earlier graph has.
///
/// It gets their sources, their targets and the ascending places of those that collide already. It adds the further places,
/// and returns how many of the other arcs cross.
pub(super) type Screen<'a> = &'a (dyn Fn(usize, &[u32], &[u32], &mut Vec<u32>) -> u64 + Sync);

pub(super) struct Matching<'a> {
    pub jobs: &'a [Job],
    pub ids: &'a (dyn Fn(usize) -> Ids<'a> + Sync),
    pub stubs: &'a [SavedStubs],
    pub screen: Option<Screen<'a>>,
    /// The names of the two stages.
    pub names: [&'static str; 2],
}

result! {
    /// The sums of each shard's stubs.
    struct Totals as SavedTotals {
        outs: [u64],
        ins: [u64],
    }
}

#[derive(Default)]
struct Buffers {
    stubs: Vec<u32>,
    labels: Vec<u16>,
    bounds: Vec<u32>,
    targets: Vec<u32>,
    dropped: Vec<u32>,
}

impl Matching<'_> {
    /// Each shard's rows, without the loops and repeats, which it lists.
    pub fn wire(&self, runner: &Runner) -> Result<Vec<SavedPaired>> {
        let Some(count) = self.jobs.last().map(|job| job.shards.end) else { return Ok(Vec::new()) };
        let totals = runner.single(self.names[0], |sink| {
            let sums = |stubs: &SavedStubs| (sum(stubs.get().outs), sum(stubs.get().ins));
            let (outs, ins): (Vec<u64>, Vec<u64>) = abcd_system::spread::spread(self.stubs, sums).into_iter().unzip();
            if outs.iter().chain(&ins).any(|&stubs| stubs > u32::MAX.into()) {
                let cause = format!("puts over {} stubs in one task; give another, or lower `max_size`", u32::MAX);
                return Err(Error::Rejected(refusal("order", cause).into()));
            }
            Totals { outs: &outs, ins: &ins }.save(sink)
        })?;
        let sent = runner.stage(self.names[0], count, |shard, buffers: &mut Buffers, sink| {
            let arcs = self.send(shard, totals.get(), buffers);
            Sent { bounds: &buffers.bounds, ids: &buffers.targets[..arcs] }.save(sink)
        })?;
        let paired = runner.stage(self.names[1], count, |shard, buffers: &mut Buffers, sink| {
            let arcs = self.join(shard, &sent, buffers);
            let Buffers { stubs, bounds, targets, dropped, .. } = buffers;
            let ids = (self.ids)(shard);
            let lengths = bounds.windows(2).enumerate().map(|(row, bounds)| (ids.get(row), bounds[1] - bounds[0]));
            let sources = expand::<_, 8>(stubs, arcs, lengths);
            let targets = &mut targets[..arcs];
            dropped.clear();
            find_collisions(sources, targets, dropped);
            let crossing = self.screen.map_or(0, |screen| screen(shard, sources, targets, dropped));
            let arc_at = |&place: &u32| Edge::arc(sources[place as usize], targets[place as usize]);
            let collisions: Vec<Edge> = dropped.iter().map(arc_at).collect();
            let fingerprint = fingerprint(sources, targets).wrapping_sub(fingerprint_of(&collisions));
            let kept = close_gaps(bounds, targets, dropped);
            let tally = Tally { edges: kept as u64, crossing, fingerprint };
            let bounds = if kept == 0 { &[][..] } else { bounds };
            Paired { tally, siblings: 0, bounds, targets: &targets[..kept], collisions: &collisions }.save(sink)
        })?;
        runner.retire(sent)?;
        Ok(paired)
    }

    /// The job that has this shard, and the shard's place in it.
    fn locate(&self, shard: usize) -> (&Job, usize) {
        let job = &self.jobs[self.jobs.partition_point(|job| job.shards.end <= shard)];
        (job, shard - job.shards.start)
    }

    /// Fills `bounds` and `targets` as [`Sent`] has them, and returns the number of stubs.
    fn send(&self, shard: usize, totals: Totals, buffers: &mut Buffers) -> usize {
        let Buffers { stubs, labels, bounds, targets, .. } = buffers;
        let (job, place) = self.locate(shard);
        let [ins, outs] = [totals.ins, totals.outs].map(|totals| &totals[job.shards.clone()]);
        let counts = contingency_rows(job.key.of(Purpose::Table), ins, outs, place..place + 1);
        bounds.clear();
        bounds.push(0);
        bounds.extend(counts.iter().map(|&count| count as u32));
        // Shuffling the destinations, and not the stubs, leaves each destination's stubs sorted.
        labels.clear();
        for (&count, label) in counts.iter().zip(0..=u16::MAX) {
            labels.resize(labels.len() + count as usize, label);
        }
        job.key.of(Purpose::Shuffle).at(place as u64).rng().shuffle(labels);

        let total = counts_to_starts(&mut bounds[1..]) as usize;
        let ids = (self.ids)(shard);
        let in_stubs = self.stubs[shard].get().ins.iter().enumerate().map(|(row, &count)| (ids.get(row), count));
        let stubs = expand::<_, 8>(stubs, total, in_stubs);
        let targets = front(targets, total);
        let labelled = |place: usize| (labels[place], stubs[place]);
        scatter(total, labelled, |(label, _)| label.into(), &mut bounds[1..], |at, (_, id)| targets[at] = id);
        total
    }

    /// Fills `bounds` and `targets` with the shard's rows, and returns the number of arcs.
    ///
    /// The targets arrive in ascending order, so one counting pass leaves every row sorted.
    fn join(&self, shard: usize, sent: &[SavedSent], buffers: &mut Buffers) -> usize {
        let Buffers { stubs, bounds, targets, .. } = buffers;
        let (job, place) = self.locate(shard);
        let outs = self.stubs[shard].get().outs;
        bounds.clear();
        bounds.push(0);
        bounds.extend(outs);
        let total = counts_to_starts(&mut bounds[1..]) as usize;
        let rows = expand::<_, 8>(stubs, total, (0..).zip(outs.iter().copied()));
        job.key.of(Purpose::Pair).at(place as u64).rng().shuffle(rows);
        // Two loops: a store whose address waits for a cache miss can hold up the loads behind it.
        for row in rows.iter_mut() {
            let cursor = &mut bounds[*row as usize + 1];
            *row = *cursor;
            *cursor += 1;
        }
        let targets = front(targets, total);
        let mut places = &rows[..];
        for from in sent[job.shards.clone()].iter().map(SavedSent::get) {
            let arrivals = &from.ids[between(from.bounds, place)];
            for (&at, &target) in places.iter().zip(arrivals) {
                targets[at as usize] = target;
            }
            places = &places[arrivals.len()..];
        }
        total
    }
}
