//! Some of the graph's edges, and which of them can go without cutting a community.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::edge::{Edge, mix};
use abcd_base::random::{Key, Rng};
use abcd_engine::{Error, Result};
use abcd_system::spread::spread;

use super::draft::{AHEAD, Draft, Reach};
use super::forest::Forest;

/// What an edge's sampling, sorting and proposals take.
const BYTES_PER_EDGE: u64 = 48;
/// The entries that one item of a parallel loop takes, unless a community has more.
const ENTRIES_PER_ITEM: usize = if cfg!(test) { 10 } else { 1 << 14 };
const NOBODY: u32 = u32::MAX;
const SEVERAL: u32 = u32::MAX - 1;

/// A chance, in 65,536ths.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rate(u32);

impl Rate {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1 << 16);

    /// The least that gives so many of those that there are, on average.
    pub fn giving(wanted: u64, of: u64) -> Self {
        Self((u128::from(wanted) << 16).div_ceil(of.max(1).into()).min(1 << 16) as u32)
    }
}

/// Four independent draws for each edge.
#[derive(Clone, Copy)]
pub(super) struct Lottery(u64);

impl Lottery {
    pub fn new(key: Key) -> Self {
        Self(key.rng().word())
    }

    #[inline(always)]
    pub fn wins(self, edge: Edge, draw: usize, rate: Rate) -> bool {
        u32::from((mix(edge.0 ^ self.0) >> (16 * draw)) as u16) < rate.0
    }
}

pub(super) struct Sample {
    /// Sorted.
    pub edges: Vec<Edge>,
    /// For each, the community whose spanning forest has it. It is empty if no community is guarded.
    needed_by: Vec<AtomicU32>,
}

/// A sampled edge as one community sees it.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Its place in the sample.
    pub place: u32,
    /// A member, and the other end.
    pub ends: [u32; 2],
}

impl Sample {
    /// The edges within `reach` that `keep` takes. Any of them counts as free to go.
    pub fn unguarded(draft: &Draft, reach: Reach, keep: impl Fn(Edge) -> bool + Sync) -> Result<Self> {
        let kept =
            draft.scan(reach, |kept: &mut Vec<Edge>, edges| kept.extend(edges.iter().filter(|&&edge| keep(edge))))?;
        Self::of(draft, kept)
    }

    /// Samples edges around the guarded communities, with a spanning forest of each, and the pieces that the forests make.
    ///
    /// A forest takes the edges that are not sampled first, and then the sampled ones in a random order. So it has as few of
    /// those as it can, and all the others can go at once.
    pub fn guarded(
        draft: &Draft,
        is_guarded: &[bool],
        key: Key,
        keep: impl Fn(Edge) -> bool + Sync,
    ) -> Result<(Self, Forest)> {
        let pieces = Forest::new(draft.node_count());
        let kept = draft.scan(Reach::Around(is_guarded), |kept: &mut Vec<Edge>, edges| {
            for (place, &edge) in edges.iter().enumerate() {
                if let Some(later) = edges.get(place + AHEAD) {
                    draft.prefetch(later.high());
                    pieces.prefetch(later.high());
                }
                if keep(edge) {
                    kept.push(edge);
                    continue;
                }
                draft.for_each_shared(edge, |community, nodes| {
                    if is_guarded[community as usize] {
                        pieces.join(nodes);
                    }
                });
            }
        })?;
        let mut sample = Self::of(draft, kept)?;
        sample.needed_by = sample.edges.iter().map(|_| NOBODY.into()).collect();
        let inside = sample.by_community(draft, |edge, list| {
            draft.for_each_shared(edge, |community, _| {
                if is_guarded[community as usize] {
                    list(community, 0);
                }
            });
        });
        inside.map(&sample, |community, entries| {
            key.at(community.into()).rng().shuffle(entries);
            for entry in entries {
                if pieces.join(entry.ends.map(|end| draft.node(end, community).expect("both ends are members"))) {
                    let claim = |earlier| Some(if earlier == NOBODY { community } else { SEVERAL });
                    _ = sample.needed_by[entry.place as usize].fetch_update(Relaxed, Relaxed, claim);
                }
            }
        });
        Ok((sample, pieces))
    }

    fn of(draft: &Draft, kept: Vec<Vec<Edge>>) -> Result<Self> {
        let count: usize = kept.iter().map(Vec::len).sum();
        let failure =
            |cause: String| Error::Failed(format!("finishing the graph takes {count} of its edges at once, {cause}"));
        draft
            .runner
            .has_room(BYTES_PER_EDGE * count as u64)
            .map_err(|shortage| failure(format!("which needs {shortage}")))?;
        if count >= 1 << 31 {
            return Err(failure("and the limit is 2^31".to_owned()));
        }
        let mut edges = kept.concat();
        drop(kept);
        abcd_base::edge::sort(&mut edges);
        Ok(Self { edges, needed_by: Vec::new() })
    }

    /// Whether no community needs the edge at this place.
    pub fn is_free(&self, place: u32) -> bool {
        self.needed_by.get(place as usize).is_none_or(|community| community.load(Relaxed) == NOBODY)
    }

    pub fn is_needed_only_by(&self, place: u32, community: u32) -> bool {
        self.needed_by.get(place as usize).is_some_and(|own| own.load(Relaxed) == community)
    }

    /// `route` lists each community that an edge goes to, with the end, 0 or 1, that is its member.
    pub fn by_community(&self, draft: &Draft, route: impl Fn(Edge, &mut dyn FnMut(u32, u32)) + Sync) -> ByCommunity {
        let of_item = |(item, edges): (usize, &[Edge])| {
            let mut keys = Vec::new();
            for (offset, &edge) in edges.iter().enumerate() {
                if let Some(later) = edges.get(offset + AHEAD) {
                    draft.prefetch(later.high());
                }
                let place = (item * ENTRIES_PER_ITEM + offset) as u64;
                route(edge, &mut |community, end| keys.push(u64::from(community) << 32 | place << 1 | u64::from(end)));
            }
            keys
        };
        let mut keys = spread(self.edges.chunks(ENTRIES_PER_ITEM).enumerate(), of_item).concat();
        abcd_base::sort::sort(&mut keys);
        ByCommunity(keys)
    }
}

/// Each community above the place of an edge and one of its ends, sorted.
pub(super) struct ByCommunity(Vec<u64>);

impl ByCommunity {
    /// Maps each community that has entries, in parallel. The results are in the communities' order.
    pub fn map<T: Send>(&self, sample: &Sample, map: impl Fn(u32, &mut Vec<Entry>) -> T + Sync) -> Vec<T> {
        let mut items = Vec::new();
        let mut rest = &self.0[..];
        while let Some(last) = rest.get(ENTRIES_PER_ITEM).or(rest.last()) {
            let (item, later) = rest.split_at(rest.partition_point(|key| key >> 32 <= last >> 32));
            items.push(item);
            rest = later;
        }
        let entry = |&key: &u64| {
            let place = key as u32 >> 1;
            let [low, high] = sample.edges[place as usize].ends();
            Entry { place, ends: if key & 1 == 0 { [low, high] } else { [high, low] } }
        };
        let of_item = |item: &[u64]| {
            let of_community = |own: &[u64]| map((own[0] >> 32) as u32, &mut own.iter().map(entry).collect());
            item.chunk_by(|a, b| a >> 32 == b >> 32).map(of_community).collect::<Vec<_>>()
        };
        spread(items, of_item).into_iter().flatten().collect()
    }
}

/// An edge's ends, in a random order.
pub(super) fn turned([u, v]: [u32; 2], rng: &mut Rng) -> [u32; 2] {
    if rng.below(2) == 0 { [u, v] } else { [v, u] }
}
