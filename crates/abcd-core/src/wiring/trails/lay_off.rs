//! Short trails, found in the spirit of Havel and Hakimi.
//!
//! The heaviest vertex that lacks edges joins others that lack some. Failing that, it takes an edge from a lighter
//! vertex, which then lacks one. So the lack sinks to light vertices, and those can nearly always be joined.

use abcd_base::random::Rng;
use abcd_base::sort::sort;
use abcd_engine::Result;

use super::Watch;
use super::adjacency::{Adjacency, Link};

/// A donor gives the edge to the lightest of this many neighbours, or of all if none of those will do.
const PROBES: usize = 4;
/// The steps allowed for each stub and vertex.
const STEPS: usize = 8;
/// How many donors ahead the cache is asked for a list.
const AHEAD: usize = 12;

struct Walk<'a> {
    graph: &'a mut Adjacency,
    /// The vertices that may still give an edge, in random order.
    donors: Vec<u32>,
    /// Each vertex's place in the order of visits.
    turns: Vec<u32>,
    /// Some entries may lack nothing any more.
    lacking: Vec<u32>,
    /// The vertex whose neighbour each one last was.
    near: Vec<u32>,
    steps: usize,
}

/// Visits each vertex once, heaviest first, within a budget of steps that is linear in the graph.
pub(super) fn lay_off(graph: &mut Adjacency, rng: &mut Rng, watch: Watch) -> Result<()> {
    let size = graph.vertex_count();
    let mut donors: Vec<u32> = (0..size as u32).filter(|&vertex| graph.degree(vertex) > 0).collect();
    rng.shuffle(&mut donors);
    let key = |(&vertex, place): (&u32, u64)| u64::from(!graph.degree(vertex)) << 32 | place;
    let mut keys: Vec<u64> = donors.iter().zip(0..).map(key).collect();
    sort(&mut keys);
    let order: Vec<u32> = keys.into_iter().map(|key| donors[key as u32 as usize]).collect();
    let mut turns = vec![0; size];
    for (&vertex, index) in order.iter().zip(0u32..) {
        turns[vertex as usize] = index;
    }
    let lacking = order.iter().rev().copied().filter(|&vertex| graph.missing(vertex) > 0).collect();
    let steps = STEPS * (graph.volume() + size);

    let mut walk = Walk { graph, donors, turns, lacking, near: vec![u32::MAX; size], steps };
    for (visit, u) in order.into_iter().enumerate() {
        if walk.graph.missing(u) == 0 {
            continue;
        }
        if visit % 64 == 0 || walk.graph.missing(u) > 1000 {
            watch(walk.graph.changes.added.len() - walk.graph.changes.removed.len())?;
        }
        walk.near[u as usize] = u;
        for link in walk.graph.list(u) {
            walk.near[link.to as usize] = u;
        }
        walk.join_lacking(u);
        walk.take_from_donors(u, rng);
    }
    Ok(())
}

impl Walk<'_> {
    fn join(&mut self, u: u32, v: u32) {
        self.near[v as usize] = u;
        self.graph.add(u, v);
    }

    fn join_lacking(&mut self, u: u32) {
        for place in (0..self.lacking.len()).rev() {
            let v = self.lacking[place];
            if self.graph.missing(u) == 0 {
                break;
            } else if self.graph.missing(v) == 0 {
                self.lacking.swap_remove(place);
            } else if self.near[v as usize] != u {
                self.join(u, v);
            }
        }
    }

    fn take_from_donors(&mut self, u: u32, rng: &mut Rng) {
        let mut place = rng.index(self.donors.len().max(1));
        for _ in 0..self.donors.len() {
            if self.graph.missing(u) == 0 || self.steps == 0 {
                break;
            }
            place = if place == 0 { self.donors.len() - 1 } else { place - 1 };
            self.prefetch(u, place);
            let x = self.donors[place];
            if self.near[x as usize] == u {
                continue;
            }
            let Some(link) = self.gift(u, x, rng) else {
                // All its neighbours have had their turn, so it can give nothing to any later vertex either.
                self.donors.swap_remove(place);
                continue;
            };
            let y = self.graph.list(x)[link].to;
            self.graph.remove(x, link);
            self.join(u, x);
            if self.near[y as usize] != u && self.graph.missing(u) > 0 {
                self.join(u, y);
            } else if self.graph.missing(y) == 1 {
                self.lacking.push(y);
            }
        }
    }

    /// Readies the donors that come after the one at this place.
    #[inline(always)]
    fn prefetch(&self, u: u32, place: usize) {
        if let Some(later) = place.checked_sub(2 * AHEAD) {
            self.graph.prefetch_place(self.donors[later]);
            let donor = self.donors[later + AHEAD];
            // A donor that will be passed over asks for u's list, which is in the cache.
            self.graph.prefetch_list(std::hint::select_unpredictable(self.near[donor as usize] == u, u, donor));
        }
    }

    /// The place in the donor's list of the edge that it gives: one to a vertex whose turn comes after u's.
    #[inline(always)]
    fn gift(&mut self, u: u32, donor: u32, rng: &mut Rng) -> Option<usize> {
        let list = self.graph.list(donor);
        let entry = |place: usize, link: &Link| u64::from(self.turns[link.to as usize]) << 32 | place as u64;
        let is_later = |entry: &u64| (entry >> 32) as u32 > self.turns[u as usize];
        let first = rng.index(list.len().max(1));
        let probes = (first..first + PROBES.min(list.len())).map(|place| place.min(place.wrapping_sub(list.len())));
        self.steps = self.steps.saturating_sub(1 + PROBES);
        let mut lightest = probes.map(|place| entry(place, &list[place])).max().filter(is_later);
        if lightest.is_none() {
            self.steps = self.steps.saturating_sub(1 + list.len());
            lightest = list.iter().enumerate().map(|(place, link)| entry(place, link)).max().filter(is_later);
        }
        lightest.map(|entry| entry as u32 as usize)
    }
}
