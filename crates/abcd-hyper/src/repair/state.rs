//! The edges during a repair: those that were wired, and what has become of them.

use abcd_base::edge::{WordMap, hyperedge_hash};
use abcd_base::vector::prefetch;
use abcd_system::memory::zeroed;

use crate::edge::repeats;
use crate::wiring::{Buckets, Indexed, SavedIndexed, Wired};

/// The edges as they were wired. Their places count through the buckets.
pub(super) struct Base<'a> {
    buckets: &'a Buckets,
    edges: Vec<Indexed<'a>>,
    /// The first place of each bucket, and the number of places.
    starts: Vec<u64>,
}

/// What can be known of an edge without the changes so far.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    hash: u64,
    pub repeats: u32,
    /// The place of the first wired edge that equals it.
    twin: Option<u64>,
}

impl<'a> Base<'a> {
    pub fn new(wired: &'a Wired) -> Self {
        let edges = wired.edges.iter().map(SavedIndexed::get).collect();
        Self { buckets: &wired.buckets, edges, starts: wired.starts() }
    }

    pub fn places(&self) -> u64 {
        self.starts[self.edges.len()]
    }

    pub fn bad_places(&self) -> Vec<u64> {
        let of_bucket =
            |(edges, &start): (&Indexed<'a>, &u64)| edges.bad.iter().map(move |&edge| start + u64::from(edge));
        self.edges.iter().zip(&self.starts).flat_map(of_bucket).collect()
    }

    /// Each size, with its number of edges.
    pub fn edges_by_size(&self) -> Vec<(usize, u64)> {
        let mut first = 0;
        let count = |equal: &[usize]| {
            let start = self.starts[first];
            first += equal.len();
            (equal[0], self.starts[first] - start)
        };
        self.buckets.sizes().chunk_by(usize::eq).map(count).collect()
    }

    pub fn edge(&self, place: u64) -> &'a [u32] {
        let bucket = self.starts.partition_point(|&start| start <= place) - 1;
        let size = self.buckets.sizes()[bucket];
        &self.edges[bucket].members[(place - self.starts[bucket]) as usize * size..][..size]
    }

    /// The facts of an edge whose members ascend.
    pub fn facts(&self, members: &[u32]) -> Facts {
        let hash = hyperedge_hash(members);
        let repeats = repeats(members);
        let address = self.buckets.address(members.len(), hash);
        let bucket = address.bucket as usize;
        let twin = if repeats == 0 { self.edges[bucket].find(members, address.offset) } else { None };
        Facts { hash, repeats, twin: twin.map(|edge| self.starts[bucket] + edge as u64) }
    }
}

/// For each of 64 places, whether its edge is bad, and whether it has new members.
type Flags = [u64; 2];
const BAD: usize = 0;
const CHANGED: usize = 1;

pub(super) struct State<'a> {
    pub base: &'a Base<'a>,
    flags: Vec<Flags>,
    bad_count: u64,
    /// Where each changed edge starts in `members`, and its size.
    changed: WordMap<u64, (usize, usize)>,
    members: Vec<u32>,
    /// The place of each changed edge that is good, by its hash. Two that merely share a hash count as equal, which can
    /// only cost a needless repair.
    good: WordMap<u64, u64>,
}

impl<'a> State<'a> {
    pub fn new(base: &'a Base<'a>, bad: &[u64]) -> Self {
        let places = if bad.is_empty() { 0 } else { base.places() };
        let mut state = Self {
            base,
            flags: zeroed(places.div_ceil(64) as usize),
            bad_count: 0,
            changed: WordMap::with_capacity_and_hasher(2 * bad.len(), <_>::default()),
            members: Vec::new(),
            good: WordMap::with_capacity_and_hasher(2 * bad.len(), <_>::default()),
        };
        for &place in bad {
            state.set_bad(place, true);
        }
        state
    }

    fn has(&self, flag: usize, place: u64) -> bool {
        self.flags[(place / 64) as usize][flag] >> (place % 64) & 1 == 1
    }

    pub fn is_bad(&self, place: u64) -> bool {
        self.has(BAD, place)
    }

    pub fn is_changed(&self, place: u64) -> bool {
        self.has(CHANGED, place)
    }

    pub fn good_count(&self) -> u64 {
        self.base.places() - self.bad_count
    }

    /// Asks the cache for what is known of a place.
    pub fn prefetch(&self, place: u64) {
        prefetch(&self.flags[(place / 64) as usize]);
    }

    pub fn edge(&self, place: u64) -> &[u32] {
        if !self.is_changed(place) {
            return self.base.edge(place);
        }
        let (start, size) = self.changed[&place];
        &self.members[start..start + size]
    }

    /// The paper's badness of an edge, if the good edge at `apart` were gone.
    pub fn badness(&self, facts: Facts, apart: Option<u64>) -> u32 {
        if facts.repeats > 0 {
            return facts.repeats;
        }
        let wired = facts.twin.filter(|&twin| !self.is_changed(twin));
        let twin = wired.or_else(|| self.good.get(&facts.hash).copied());
        u32::from(twin.is_some() && twin != apart)
    }

    /// The badness of two new edges together. If they are equal, the second is bad.
    pub fn badness_of_pair(&self, pair: [Facts; 2], apart: Option<u64>) -> u32 {
        let [first, second] = pair.map(|facts| self.badness(facts, apart));
        first + second.max(u32::from(pair[0].hash == pair[1].hash))
    }

    /// Takes an edge out of the good ones, before it gets new members.
    pub fn withdraw(&mut self, place: u64) {
        if self.is_changed(place) && !self.is_bad(place) {
            self.good.remove(&hyperedge_hash(self.edge(place)));
        }
        self.flags[(place / 64) as usize][CHANGED] |= 1 << (place % 64);
    }

    /// Gives a withdrawn place its members, and tells whether they make a good edge.
    pub fn put(&mut self, place: u64, members: &[u32], facts: Facts) -> bool {
        let end = self.members.len();
        let &mut (start, size) = self.changed.entry(place).or_insert((end, members.len()));
        self.members.resize(end.max(start + size), 0);
        self.members[start..start + size].copy_from_slice(members);
        let is_good = self.badness(facts, None) == 0;
        if is_good {
            self.good.insert(facts.hash, place);
        }
        self.set_bad(place, !is_good);
        is_good
    }

    /// Counts a bad edge as good, now that the edge which it equalled has changed.
    pub fn acquit(&mut self, place: u64, facts: Facts) {
        let members = self.edge(place).to_vec();
        self.withdraw(place);
        self.put(place, &members, facts);
    }

    fn set_bad(&mut self, place: u64, is_bad: bool) {
        self.bad_count = self.bad_count + u64::from(is_bad) - u64::from(self.is_bad(place));
        let word = &mut self.flags[(place / 64) as usize][BAD];
        *word = *word & !(1 << (place % 64)) | u64::from(is_bad) << (place % 64);
    }

    /// The changed places in order, where each starts among the members, and those members.
    pub fn changes(&self) -> (Vec<u64>, Vec<u64>, &[u32]) {
        let mut places: Vec<u64> = self.changed.keys().copied().collect();
        abcd_base::sort::sort(&mut places);
        let starts = abcd_system::spread::spread(places.chunks(super::EDGES_PER_ITEM), |places| {
            places.iter().map(|place| self.changed[place].0 as u64).collect::<Vec<_>>()
        });
        (places, starts.concat(), &self.members)
    }
}
