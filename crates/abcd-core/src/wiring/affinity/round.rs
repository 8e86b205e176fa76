//! Whole numbers of edges from expected ones, which use as many of each pool's stubs as the pairs allow.
//!
//! Each share is rounded at random. A pool that is then short of edges seeks a path to another, along which its links
//! gain and lose an edge in turn. That leaves the sums of all other pools as they were.

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::random::Rng;

use super::Link;
use super::scale::Share;
use crate::tuning::{ROUNDING_BOOSTS, path_patience};

/// One link for each share that gets an edge. It takes their stubs out of `unused`.
pub(super) fn whole_edges(shares: Vec<Share>, unused: &mut [u64], rng: &mut Rng) -> Vec<Link> {
    let mut links: Vec<Link> = shares.iter().map(|share| Link { ends: share.pools, edges: 0 }).collect();
    for (link, share) in links.iter_mut().zip(&shares) {
        // A share that misses a whole number only by a rounding error is that number.
        add(link, (share.edges * (1.0 + 1e-12)) as u64, unused);
    }
    let mut open: Vec<u32> = (0..links.len() as u32).filter(|&at| room(&links[at as usize], unused) > 0).collect();
    rng.shuffle(&mut open);
    for boost in ROUNDING_BOOSTS {
        open.retain(|&at| {
            let link = &mut links[at as usize];
            let is_raised = rng.unit() < boost * (shares[at as usize].edges - link.edges as f64);
            add(link, is_raised.into(), unused);
            !is_raised && room(link, unused) > 0
        });
    }
    drop((shares, open));
    if unused.iter().any(|&stubs| stubs > 0) {
        Paths::new(&mut links, unused).use_up(rng);
    }
    links.retain(|link| link.edges > 0);
    links
}

/// The most edges that these unused stubs can add between the link's ends.
fn room(link: &Link, unused: &[u64]) -> u64 {
    let [a, b] = link.ends.map(|pool| pool as usize);
    if a == b { unused[a] / 2 } else { unused[a].min(unused[b]) }
}

/// Adds up to so many edges.
fn add(link: &mut Link, edges: u64, unused: &mut [u64]) {
    let edges = edges.min(room(link, unused));
    link.edges += edges;
    for pool in link.ends {
        unused[pool as usize] -= edges;
    }
}

/// A pool on a path: twice its number, and 1 more if the link that led to it gains.
type Node = usize;

/// How a search has reached a node.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    Start,
    /// By the link at this place.
    Via(u32),
    /// An earlier search found that no path leads on from it.
    Dead,
}

struct Paths<'a> {
    links: &'a mut [Link],
    unused: &'a mut [u64],
    /// The places of each pool's links.
    bounds: Vec<u32>,
    incident: Vec<u32>,
    marks: Vec<Mark>,
    /// The nodes that the current search has reached, in order.
    reached: Vec<Node>,
    /// The links that all searches together may still look at.
    patience: u64,
}

impl<'a> Paths<'a> {
    fn new(links: &'a mut [Link], unused: &'a mut [u64]) -> Self {
        let mut bounds = vec![0; unused.len() + 1];
        let cursors = &mut bounds[1..];
        for pool in links.iter().flat_map(|link| link.ends) {
            cursors[pool as usize] += 1;
        }
        let mut incident = vec![0; counts_to_starts(cursors) as usize];
        for (link, at) in links.iter().zip(0..) {
            for pool in link.ends {
                incident[cursors[pool as usize] as usize] = at;
                cursors[pool as usize] += 1;
            }
        }
        let marks = vec![Mark::Unseen; 2 * unused.len()];
        let patience = path_patience(links.len());
        Self { links, unused, bounds, incident, marks, reached: Vec::new(), patience }
    }

    fn use_up(mut self, rng: &mut Rng) {
        let mut pools: Vec<usize> = (0..self.unused.len()).filter(|&pool| self.unused[pool] > 0).collect();
        rng.shuffle(&mut pools);
        for pool in pools {
            while self.unused[pool] > 0 && self.patience > 0 && self.marks[2 * pool] != Mark::Dead {
                let end = self.search(pool, rng);
                let has_gained = end.is_some_and(|end| self.shift(pool, end));
                // A path back to this pool, which has only one stub, may still serve another pool.
                let is_dead_end = end.is_none() && !matches!(self.marks[2 * pool + 1], Mark::Via(_));
                for node in self.reached.drain(..) {
                    self.marks[node] = if is_dead_end { Mark::Dead } else { Mark::Unseen };
                }
                if !has_gained {
                    break;
                }
            }
        }
    }

    /// The nearest node at which a path from this pool can end.
    fn search(&mut self, start: usize, rng: &mut Rng) -> Option<Node> {
        self.marks[2 * start] = Mark::Start;
        self.reached.push(2 * start);
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            let gains = node % 2 == 0;
            let own = &self.incident[between(&self.bounds, node / 2)];
            // From a fixed place, the first links would take all the changes.
            let (later, earlier) = own.split_at(rng.index(own.len().max(1)));
            for &at in earlier.iter().chain(later) {
                self.patience = self.patience.saturating_sub(1);
                let link = &self.links[at as usize];
                let other = across(link, node);
                if self.marks[other] != Mark::Unseen || !gains && link.edges == 0 {
                    continue;
                }
                self.marks[other] = Mark::Via(at);
                self.reached.push(other);
                if gains && self.unused[other / 2] > u64::from(other / 2 == start) {
                    return Some(other);
                }
            }
        }
        None
    }

    /// Moves as many edges as can be along the path that was found. Returns whether that is any.
    fn shift(&mut self, start: usize, end: Node) -> bool {
        let mut losing = Vec::new();
        let mut gaining = Vec::new();
        let mut node = end;
        while let Mark::Via(at) = self.marks[node] {
            if node % 2 == 1 { &mut gaining } else { &mut losing }.push(at as usize);
            node = across(&self.links[at as usize], node);
        }
        let ends = [start as u32, (end / 2) as u32];
        // A path may pass one link in both directions.
        losing.sort_unstable();
        let can_lose = losing.chunk_by(|a, b| a == b).map(|same| self.links[same[0]].edges / same.len() as u64);
        let edges = can_lose.fold(room(&Link { ends, edges: 0 }, self.unused), u64::min);
        for at in gaining {
            self.links[at].edges += edges;
        }
        for at in losing {
            self.links[at].edges -= edges;
        }
        for pool in ends {
            self.unused[pool as usize] -= edges;
        }
        edges > 0
    }
}

/// The node at the link's other end, where a path goes on in the other way.
fn across(link: &Link, node: Node) -> Node {
    let other = (link.ends[0] ^ link.ends[1]) as usize ^ (node / 2);
    2 * other + 1 - node % 2
}
