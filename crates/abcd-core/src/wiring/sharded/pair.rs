//! One shard's sorted rows, and the collisions among them.

use std::ops::Range;

use abcd_base::buffers::{expand, front, zeroed};
use abcd_base::cuts::counts_to_starts;
use abcd_base::edge::Edge;
use abcd_base::random::Purpose;
use abcd_base::sort::scatter;
use abcd_base::vector::prefetch_start;
use abcd_engine::{Result, Runner, result};

use super::shuffle::Shuffled;
use super::{FixedRows, Pairing, Screen, Screened};
use crate::wiring::rows::{Ids, Kept, Rows, Tally, drop_collisions, find_collisions};

result! {
    /// The edges whose smaller end is in one shard.
    pub(crate) struct Paired as SavedPaired {
        pub tally: Tally,
        /// The edges between two communities of one macro community.
        pub siblings: u64,
        /// The rows of the shard's vertices.
        pub bounds: [u32],
        pub targets: [u32],
        /// The loops and repeats that were left out of them.
        pub collisions: [Edge],
    }
}

impl<'a> Paired<'a> {
    pub fn rows(&self, ids: Ids<'a>) -> Rows<'a> {
        Rows { ids, bounds: self.bounds, targets: self.targets }
    }
}

#[derive(Default)]
struct Buffers {
    kept: Vec<u32>,
    stubs: Vec<u32>,
    /// The edges inside the shard, by larger end: their smaller stubs, and then their larger ones.
    own: Vec<u32>,
    by_high: Vec<u32>,
    bounds: Vec<u32>,
    lows: Vec<u32>,
    highs: Vec<u32>,
    /// One bit for each edge whose ends have the same tag.
    alike: Vec<u64>,
    /// The places of the edges that collide, ascending.
    dropped: Vec<u32>,
}

/// Pairs a wave's shards. `shuffled` starts at the first of them, and reaches the end of their jobs.
pub(super) fn pair(
    pairing: &Pairing,
    runner: &Runner,
    shuffled: &[Shuffled],
    wave: Range<usize>,
) -> Result<Vec<SavedPaired>> {
    runner.stage(pairing.names[1], wave.len(), |task, buffers: &mut Buffers, sink| {
        let shard = wave.start + task;
        let mut count = buffers.join(pairing, &shuffled[task..], shard);
        if let Some(fixed) = pairing.source.fixed_rows(shard) {
            count = buffers.merge(&fixed, count);
        }
        let ids = pairing.source.ids(shard);
        let simple = !pairing.plan.parameters.multigraph;
        let lengths = buffers.bounds.windows(2).enumerate().map(|(row, bounds)| (ids.get(row), bounds[1] - bounds[0]));
        expand::<_, 8>(&mut buffers.lows, count, lengths);
        buffers.dropped.clear();
        if simple {
            find_collisions(&buffers.lows[..count], &buffers.highs[..count], &mut buffers.dropped);
        }
        let (crossing, siblings) =
            pairing.screen.map_or((0, 0), |screen| buffers.screen(screen, shard, ids.get(0), count, simple));

        let Buffers { bounds, lows, highs, dropped, .. } = buffers;
        let Kept { edges, fingerprint, collisions } =
            drop_collisions(bounds, &lows[..count], &mut highs[..count], dropped);
        let bounds = if edges == 0 { &[][..] } else { bounds };
        let tally = Tally { edges: edges as u64, crossing, fingerprint };
        Paired { tally, siblings, bounds, targets: &highs[..edges], collisions: &collisions }.save(sink)
    })
}

impl Buffers {
    /// Fills `bounds`, `highs` and `alike`, and returns the number of edges. `shuffled` starts at this shard.
    ///
    /// The larger ends arrive in ascending order, so one counting pass leaves every row sorted.
    fn join(&mut self, pairing: &Pairing, shuffled: &[Shuffled], shard: usize) -> usize {
        let (index, place) = pairing.locate(shard);
        let job = &pairing.jobs[index];
        let own_edges = shuffled[0].own_edges as usize;
        self.kept.clear();
        shuffled[0].kept().append_to(&mut self.kept);
        let kept = &self.kept[..];
        let bits = pairing.tag_bits();
        let total = kept.iter().sum::<u32>() as usize;
        let stubs = pairing.stubs(shard, kept, total, &mut self.stubs);
        job.key.of(Purpose::Pair).at(place as u64).rng().shuffle(stubs);
        let (own_stubs, mut stubs) = stubs.split_at(2 * own_edges);

        let own_pairs = || own_stubs.chunks_exact(2).map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]);
        let by_high = zeroed(&mut self.by_high, kept.len());
        let (own_lows, own_highs) = front(&mut self.own, own_stubs.len()).split_at_mut(own_edges);
        own_pairs().for_each(|[_, high]| by_high[(high >> bits) as usize] += 1);
        self.bounds.clear();
        self.bounds.push(0);
        self.bounds.extend(kept.iter().zip(by_high.iter()).map(|(kept, as_high)| kept - as_high));
        counts_to_starts(by_high);
        let pairs = own_stubs.as_chunks::<2>().0;
        let own_pair = |place: usize| [pairs[place][0].min(pairs[place][1]), pairs[place][0].max(pairs[place][1])];
        scatter(
            pairs.len(),
            own_pair,
            |[_, high]| (high >> bits) as usize,
            by_high,
            |at, [low, high]| {
                own_lows[at] = low;
                own_highs[at] = high;
            },
        );

        let cursors = &mut self.bounds[1..];
        let count = counts_to_starts(cursors) as usize;
        let highs = front(&mut self.highs, count);
        let alike = zeroed(&mut self.alike, count.div_ceil(64));
        let tagged = pairing.screen.is_some();
        let mask = (1 << bits) - 1;
        let mut places = [0; 256];
        let mut add = |shard: usize, lows: &[u32], sent: &[u32]| {
            let first = if let Ids::From(first) = pairing.source.ids(shard) { first } else { 0 };
            for (lows, sent) in lows.chunks(places.len()).zip(sent.chunks(places.len())) {
                // Two loops: a store whose address waits for a cache miss can hold up the loads behind it.
                for (place, low) in places.iter_mut().zip(lows) {
                    let cursor = &mut cursors[(low >> bits) as usize];
                    *place = *cursor as usize;
                    *cursor += 1;
                }
                for ((&at, low), high) in places.iter().zip(lows).zip(sent) {
                    highs[at] = first + (high >> bits);
                    if tagged && (low ^ high) & mask == 0 {
                        alike[at / 64] |= 1 << (at % 64);
                    }
                }
            }
        };
        if let Ids::Listed(ids) = pairing.source.ids(shard) {
            for stub in own_highs.iter_mut() {
                *stub = ids[*stub as usize];
            }
        }
        add(shard, own_lows, own_highs);
        let arrivals: Vec<&[u32]> =
            shuffled[1..job.shards.end - shard].iter().map(|from| from.sent_to(place)).collect();
        for (offset, sent) in arrivals.iter().enumerate() {
            if let Some(next) = arrivals.get(offset + 1) {
                prefetch_start(next);
            }
            add(shard + 1 + offset, &stubs[..sent.len()], sent);
            stubs = &stubs[sent.len()..];
        }
        count
    }

    /// Merges these rows into those that were paired, which have `count` edges. Returns the edges of both.
    fn merge(&mut self, fixed: &FixedRows, count: usize) -> usize {
        let total = count + fixed.targets.len();
        let highs = front(&mut self.highs, total);
        // From the back, so that it needs no second buffer.
        let mut paired = count;
        let mut others = fixed.targets.len();
        for (row, &length) in fixed.lengths.iter().enumerate().rev() {
            let starts = (self.bounds[row] as usize, others - length as usize);
            self.bounds[row + 1] = (paired + others) as u32;
            while others > starts.1 {
                let own = if paired > starts.0 { highs[paired - 1] } else { 0 };
                let takes_own = own > fixed.targets[others - 1];
                highs[paired + others - 1] = own.max(fixed.targets[others - 1]);
                paired -= usize::from(takes_own);
                others -= usize::from(!takes_own);
            }
            highs.copy_within(starts.0..paired, starts.0 + others);
            paired = starts.0;
        }
        total
    }

    /// Drops the edges that an earlier graph has. Of those that stay, it counts those that cross, and the siblings among them.
    fn screen(&mut self, screen: &dyn Screen, shard: usize, first: u32, count: usize, simple: bool) -> (u64, u64) {
        let alike = &mut self.alike[..count.div_ceil(64)];
        let communities = screen.communities(shard);
        for &at in &self.dropped {
            alike[at as usize / 64] &= !(1 << (at % 64));
        }
        let mut crossing = count - self.dropped.len();
        let mut siblings = 0;
        let mut look_up = screen.scan(shard);
        for (index, mut word) in alike.iter().copied().enumerate() {
            while word != 0 {
                let at = 64 * index + word.trailing_zeros() as usize;
                word &= word - 1;
                let edge = Edge::new(self.lows[at], self.highs[at]);
                let community = communities[(edge.low() - first) as usize];
                if !screen.is_in(edge.high(), community) {
                    continue;
                }
                crossing -= 1;
                match simple.then(|| look_up(community, edge)) {
                    Some(Screened::Taken) => self.dropped.push(at as u32),
                    Some(Screened::Sibling) => siblings += 1,
                    Some(Screened::Inside) | None => {}
                }
            }
        }
        self.dropped.sort();
        (crossing as u64 + siblings, siblings)
    }
}
