//! Some of the graph's edges, and which of them can go without cutting a community.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::Edge;
use abcd_base::random::{Key, Rng};
use abcd_base::vector::prefetch;
use abcd_engine::{Error, Result};
use abcd_system::memory::with_capacity;
use abcd_system::spread::spread;

use super::draft::Draft;
use super::forest::Forest;
use crate::kinds::marks::Marks;
use crate::kinds::{CROSSING, EDGES_PER_BATCH, INSIDE, Reach, looking_ahead, looking_twice_ahead};

/// What an edge's sampling, sorting and proposals take.
const BYTES_PER_EDGE: u64 = 32;
/// The fewest sampled edges that one item of a parallel loop routes, and the most items.
const EDGES_PER_ITEM: usize = if cfg!(test) { 10 } else { 1 << 14 };
const MOST_ITEMS: usize = 128;
const NOBODY: u32 = u32::MAX;
const SEVERAL: u32 = u32::MAX - 1;

/// Which edges are sampled. It gets a kind and some edges of it, and sets a mark for each to whether it is.
pub(super) trait Sieve: Fn(usize, &[Edge], &mut [bool]) + Sync {}

impl<T: Fn(usize, &[Edge], &mut [bool]) + Sync> Sieve for T {}

pub(super) struct Sample {
    /// The inside edges, and then those that cross. Nothing may depend on their order beyond that.
    pub edges: Vec<Edge>,
    inside: usize,
    /// For each inside edge, the community whose spanning forest has it. It is empty if no community is guarded.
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
    /// The crossing edges that the sieve takes, and the inside ones within a reach. Any of them counts as free to go.
    pub fn unguarded(draft: &Draft, inside: Option<Reach>, sieve: impl Sieve) -> Result<Self> {
        let inside = match inside {
            Some(reach) => sift(draft, INSIDE, reach, &sieve, |_| {})?,
            None => Vec::new(),
        };
        Self::of(draft, inside, sift(draft, CROSSING, Reach::All, &sieve, |_| {})?)
    }

    /// A sample in which each community needs the edges of a spanning forest. Those forests grow in `pieces`.
    ///
    /// A forest takes the edges that are not sampled first, and then the sampled ones in a random order. So it has as few of
    /// those as it can, and all the others can go at once. A community with no sampled edge gets a forest only if it is
    /// among the `wanted`, and the outliers never do.
    pub fn guarded(
        draft: &Draft,
        reach: Reach,
        wanted: &[bool],
        pieces: &Forest,
        key: Key,
        sieve: impl Sieve,
    ) -> Result<Self> {
        let members = Marks::of_members(draft.homes(), wanted);
        let join = |edges: &[Edge]| pieces.join_inside(draft, edges, &members, |community| wanted[community as usize]);
        let inside = sift(draft, INSIDE, reach, &sieve, join)?;
        let mut sample = Self::of(draft, inside, sift(draft, CROSSING, Reach::All, &sieve, |_| {})?)?;
        sample.needed_by = (0..sample.inside).map(|_| NOBODY.into()).collect();
        let inside = sample.first_by_community(draft, sample.inside, |_, edge, list| {
            draft.for_each_holder(edge, |community, _| {
                if !draft.plan.is_outliers(community as usize) {
                    list.push(community, 0);
                }
            });
        });
        let mut is_late = vec![false; wanted.len()];
        for community in inside.communities() {
            is_late[community] = !wanted[community];
        }
        if is_late.contains(&true) {
            let members = Marks::of_members(draft.homes(), &is_late);
            let join =
                |edges: &[Edge]| pieces.join_inside(draft, edges, &members, |community| is_late[community as usize]);
            sift(draft, INSIDE, Reach::Within(&is_late), &sieve, join)?;
        }
        inside.map(draft, &sample, |community, entries| {
            key.at(community.into()).rng().shuffle(entries);
            let ask = |Entry { place, ends: [u, v] }| {
                sample.prefetch(place);
                pieces.prefetch(u);
                pieces.prefetch(v);
            };
            let ask_parents = |Entry { ends: [u, v], .. }| {
                pieces.prefetch_parent(u);
                pieces.prefetch_parent(v);
            };
            looking_twice_ahead(entries, ask, ask_parents, |Entry { place, ends: [u, v] }| {
                let has_joined = pieces.join_alone([draft.member_node(u, community), draft.member_node(v, community)]);
                sample.claim(place, if has_joined { community } else { NOBODY }, draft.homes().is_cover());
            });
        });
        Ok(sample)
    }

    /// Notes which community's forest has the edge at this place, if one has. Only in a cover can another have it too.
    #[inline(always)]
    fn claim(&self, place: u32, community: u32, is_cover: bool) {
        let needed_by = &self.needed_by[place as usize];
        if !is_cover {
            needed_by.store(community, Relaxed);
        } else if community != NOBODY && needed_by.compare_exchange(NOBODY, community, Relaxed, Relaxed).is_err() {
            needed_by.store(SEVERAL, Relaxed);
        }
    }

    fn of(draft: &Draft, inside: Vec<Vec<Edge>>, crossing: Vec<Vec<Edge>>) -> Result<Self> {
        let inside_count = inside.iter().map(Vec::len).sum();
        let count = inside_count + crossing.iter().map(Vec::len).sum::<usize>();
        let failure =
            |cause: String| Error::Failed(format!("finishing the graph takes {count} of its edges at once, {cause}"));
        draft
            .runner
            .has_room(BYTES_PER_EDGE * count as u64)
            .map_err(|shortage| failure(format!("which needs {shortage}")))?;
        if count >= 1 << 31 {
            return Err(failure("and the limit is 2^31".to_owned()));
        }
        let mut edges = with_capacity(count);
        for part in inside.into_iter().chain(crossing) {
            edges.extend(part);
        }
        Ok(Self { edges, inside: inside_count, needed_by: Vec::new() })
    }

    #[inline(always)]
    pub fn kind(&self, place: u32) -> usize {
        usize::from(place as usize >= self.inside)
    }

    /// Whether both ends of an entry are members of its community.
    #[inline(always)]
    pub fn lies_within(&self, draft: &Draft, entry: Entry, community: u32) -> bool {
        self.kind(entry.place) == INSIDE
            && (!draft.homes().is_cover() || draft.node(entry.ends[1], community).is_some())
    }

    /// Asks the cache for what [`is_free`](Self::is_free) reads.
    #[inline(always)]
    pub fn prefetch(&self, place: u32) {
        if let Some(last) = self.needed_by.len().checked_sub(1) {
            prefetch(&self.needed_by[last.min(place as usize)]);
        }
    }

    /// Whether no community needs the edge at this place.
    #[inline(always)]
    pub fn is_free(&self, place: u32) -> bool {
        self.needed_by.get(place as usize).is_none_or(|community| community.load(Relaxed) == NOBODY)
    }

    pub fn is_needed_only_by(&self, place: u32, community: u32) -> bool {
        self.needed_by.get(place as usize).is_some_and(|own| own.load(Relaxed) == community)
    }

    /// `route` gets each edge's kind and the edge, and lists each community that it goes to.
    pub fn by_community(&self, draft: &Draft, route: impl Fn(usize, Edge, &mut Routes) + Sync) -> ByCommunity {
        self.first_by_community(draft, self.edges.len(), route)
    }

    /// Routes the first `count` edges.
    fn first_by_community(
        &self,
        draft: &Draft,
        count: usize,
        route: impl Fn(usize, Edge, &mut Routes) + Sync,
    ) -> ByCommunity {
        let groups = &draft.plan.groups;
        let per_item = count.div_ceil(MOST_ITEMS).max(EDGES_PER_ITEM);
        let of_item = |(item, edges): (usize, &[Edge])| {
            let mut routes = Routes { keys: Vec::with_capacity(edges.len()), place: (item * per_item) as u32 };
            let is_high_read = draft.homes().is_cover() || item * per_item + edges.len() > self.inside;
            let ask = |edge: Edge| {
                draft.edges.prefetch(edge.low());
                if is_high_read {
                    draft.edges.prefetch(edge.high());
                }
            };
            looking_ahead(edges, ask, |edge| {
                route(self.kind(routes.place), edge, &mut routes);
                routes.place += 1;
            });
            let mut keys = Vec::new();
            let bounds = distribute(
                &routes.keys,
                groups.len(),
                |key| groups.of_community[community_of(key)] as usize,
                &mut keys,
            );
            (keys, bounds)
        };
        ByCommunity(spread(self.edges[..count].chunks(per_item).enumerate(), of_item))
    }
}

/// Keeps each mark only if `keep` takes its edge. `ask` sees those edges a little earlier, to ask the cache for their data.
#[inline(always)]
pub(super) fn refine(edges: &[Edge], marks: &mut [bool], ask: impl Fn(Edge), keep: impl Fn(Edge) -> bool) {
    let mut places = [0u16; EDGES_PER_BATCH + 1];
    let mut count = 0;
    for (first, marks) in (0..).step_by(16).zip(marks.chunks(16)) {
        if marks.iter().fold(false, |any, &mark| any | mark) {
            for (place, &mark) in (first..).zip(marks) {
                places[count] = place;
                count += usize::from(mark);
            }
        }
    }
    let edge_at = |place: u16| edges[usize::from(place)];
    looking_ahead(
        &places[..count],
        |place| ask(edge_at(place)),
        |place| marks[usize::from(place)] = keep(edge_at(place)),
    );
}

/// The sampled edges of one kind, in pieces. `passed` sees the others.
fn sift(
    draft: &Draft,
    kind: usize,
    reach: Reach,
    sieve: &impl Sieve,
    passed: impl Fn(&[Edge]) + Sync,
) -> Result<Vec<Vec<Edge>>> {
    draft.edges.scan(kind, reach, |kept: &mut Vec<Edge>, edges| {
        let marks = &mut [false; EDGES_PER_BATCH][..edges.len()];
        sieve(kind, edges, marks);
        let count = marks.iter().map(|&mark| u16::from(mark)).sum::<u16>() as usize;
        if count == 0 {
            return passed(edges);
        }
        // The sampled ones fill it from the front, and the others from where those end.
        let mut parted = [Edge(0); EDGES_PER_BATCH];
        let mut taken = 0;
        for (place, (&edge, &mark)) in edges.iter().zip(marks.iter()).enumerate() {
            parted[std::hint::select_unpredictable(mark, taken, count + place - taken)] = edge;
            taken += usize::from(mark);
        }
        kept.extend(&parted[..count]);
        passed(&parted[count..edges.len()]);
    })
}

/// The communities that the sampled edges go to.
pub(super) struct Routes {
    /// Each community above the place of an edge and one of its ends.
    keys: Vec<u64>,
    place: u32,
}

impl Routes {
    /// Sends the edge to a community. `end`, 0 or 1, is its member.
    #[inline(always)]
    pub fn push(&mut self, community: u32, end: u32) {
        self.keys.push(u64::from(community) << 32 | u64::from(self.place << 1 | end));
    }
}

fn community_of(key: u64) -> usize {
    (key >> 32) as usize
}

/// Puts the keys into `out` by bucket, each in its order, and returns the buckets' bounds.
fn distribute(keys: &[u64], buckets: usize, bucket_of: impl Fn(u64) -> usize, out: &mut Vec<u64>) -> Vec<u32> {
    let mut bounds = vec![0; buckets + 1];
    let cursors = &mut bounds[1..];
    for &key in keys {
        cursors[bucket_of(key)] += 1;
    }
    counts_to_starts(cursors);
    let out = front(out, keys.len());
    abcd_base::sort::scatter(keys.len(), |place| keys[place], bucket_of, cursors, |at, key| out[at] = key);
    bounds
}

/// The keys of [`Routes`] from each item of the work, by group, with the groups' bounds.
pub(super) struct ByCommunity(Vec<(Vec<u64>, Vec<u32>)>);

impl ByCommunity {
    /// The community of each entry.
    fn communities(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|(keys, _)| keys).map(|&key| community_of(key))
    }

    /// Maps each community that has entries, in parallel. They are sorted by edge, and the results by community.
    pub fn map<T: Send>(
        self,
        draft: &Draft,
        sample: &Sample,
        map: impl Fn(u32, &mut Vec<Entry>) -> T + Sync,
    ) -> Vec<T> {
        let groups = &draft.plan.groups;
        let parts_of = |group: usize| self.0.iter().map(move |(keys, bounds)| &keys[between(bounds, group)]);
        let of_group = |group: usize| {
            let communities = groups.communities.range(group);
            let mut keys = parts_of(group).collect::<Vec<_>>().concat();
            if communities.len() > 1 {
                let unsorted = std::mem::take(&mut keys);
                distribute(
                    &unsorted,
                    communities.len(),
                    |key| community_of(key) - communities.start as usize,
                    &mut keys,
                );
            }
            let mut all = Vec::with_capacity(keys.len());
            let edge_of = |key: u64| &sample.edges[key as u32 as usize >> 1];
            looking_ahead(&keys, |key| prefetch(edge_of(key)), |key| all.push((*edge_of(key), key as u32)));
            let mut rest = &mut all[..];
            let mut entries = Vec::new();
            let of_community = |keys: &[u64]| {
                let own = rest.split_off_mut(..keys.len()).expect("each key has an edge");
                // They come in a few sorted runs, which a stable sort merges.
                own.sort_by_key(|&(edge, _)| edge);
                entries.clear();
                entries.extend(own.iter().map(|&(edge, key)| {
                    let member_first = Edge(edge.0.rotate_left(32 * (key & 1)));
                    Entry { place: key >> 1, ends: member_first.ends() }
                }));
                map(community_of(keys[0]) as u32, &mut entries)
            };
            keys.chunk_by(|&a, &b| community_of(a) == community_of(b)).map(of_community).collect::<Vec<_>>()
        };
        let busy = (0..groups.len()).filter(|&group| parts_of(group).any(|keys| !keys.is_empty()));
        spread(busy, of_group).into_iter().flatten().collect()
    }
}

/// An edge's ends, in a random order.
pub(super) fn turned([u, v]: [u32; 2], rng: &mut Rng) -> [u32; 2] {
    if rng.below(2) == 0 { [u, v] } else { [v, u] }
}
