//! Making the edges follow the vertices that have changed their community.
//!
//! 1. Each community that they left cuts their cluster edges. Their background edges stay, as the model knows no
//!    communities there.
//! 2. One thread moves a few stubs between the parts: towards their vertices' aims, and to make each sum even.
//! 3. Each community fills its holes, as a uniform pairing of all its stubs would have.
//! 4. One thread fills the background's few holes.
//!
//! The communities of steps 1 and 3 work in parallel, each on its own members' rows.

mod background;
mod balance;
mod cluster;
mod pairs;
mod trails;

use std::cmp::Reverse;

use abcd_base::edge::WordMap;
use abcd_base::random::{Key, Rng};
use abcd_system::spread::spread;
use rayon::prelude::*;

use crate::aims::Aims;
use crate::log::Log;
use crate::membership::Membership;
use crate::rows::{HOLE, Part, Rows};

/// The rows that are asked of the cache together.
const AT_ONCE: usize = 32;

/// Whether a cluster edge stays when both its ends move to one community.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Company {
    /// It does, where all of a community's newcomers are from one other.
    Kept,
    /// It does not, or newcomers of one origin would be closer to each other than to the rest.
    Broken,
}

pub struct Rewiring<'a> {
    rows: &'a Rows,
    membership: &'a mut Membership,
    aims: &'a mut Aims,
    /// All that the step has changed so far.
    log: &'a mut Log,
    key: Key,
    rng: Rng,
    /// Members that may have holes in their cluster graphs, beside the movers.
    touched: Vec<u32>,
    /// Vertices that may have holes in the background.
    loose: Vec<u32>,
}

/// One community's work.
struct Site {
    community: u32,
    /// The members that have just come, sorted.
    newcomers: Vec<u32>,
    /// Members that may have holes, some of them several times.
    touched: Vec<u32>,
}

impl<'a> Rewiring<'a> {
    pub fn new(rows: &'a Rows, membership: &'a mut Membership, aims: &'a mut Aims, log: &'a mut Log, key: Key) -> Self {
        Self { rows, membership, aims, log, key, rng: key.at(0).rng(), touched: Vec::new(), loose: Vec::new() }
    }

    /// Rewires these sorted vertices, whose edges are still those of their communities in `before`.
    pub fn follow(mut self, movers: &[u32], before: &[u32], company: Company) {
        let mut sites = Sites::default();
        for (community, touched) in self.leave(movers, before, company) {
            sites.of(community).touched = touched;
        }
        self.reach_aims(movers);
        for &mover in movers {
            sites.of(self.membership.home(mover)).newcomers.push(mover);
        }
        self.hand_touched(&mut sites);
        for site in &sites.all {
            self.balance(site);
        }
        self.hand_touched(&mut sites);

        let (rows, membership, key) = (self.rows, &*self.membership, self.key);
        sites.all.sort_by_key(|site| Reverse(site.newcomers.len()));
        let wire = |site: Site| {
            let mut rng = key.at(1).at(site.community.into()).rng();
            cluster::wire(rows, membership, site, &mut rng)
        };
        for cluster::Wired { log, unplaced, displaced } in spread(sites.all, wire) {
            self.loose.extend(displaced);
            self.log.append(&log);
            for vertex in unplaced {
                self.spill(vertex);
            }
        }
        self.fill_background();
    }

    /// Cuts the movers' cluster edges. Returns each community that they left, with the members that they leave holes in.
    fn leave(&mut self, movers: &[u32], before: &[u32], company: Company) -> Vec<(u32, Vec<u32>)> {
        let (rows, membership) = (self.rows, &*self.membership);
        let mut by_origin: Vec<[u32; 2]> = movers.iter().map(|&mover| [before[mover as usize], mover]).collect();
        by_origin.par_sort_unstable();
        let cut = |leavers: &[[u32; 2]]| {
            let mut log = Log::default();
            let mut touched = Vec::new();
            let mut neighbours = Vec::new();
            let is_leaver = |vertex: u32| leavers.binary_search_by_key(&vertex, |&[_, leaver]| leaver).is_ok();
            for &[_, leaver] in leavers {
                neighbours.clear();
                neighbours.extend(rows.read(rows.slots_in(leaver, Part::Cluster)).filter(|&other| other != HOLE));
                if company == Company::Kept {
                    neighbours.retain(|&other| membership.home(other) != membership.home(leaver));
                }
                for neighbours in neighbours.chunks(AT_ONCE) {
                    rows.prefetch(neighbours);
                    for &other in neighbours {
                        rows.cut([leaver, other], Part::Cluster, &mut log);
                    }
                }
                touched.extend(neighbours.iter().filter(|&&other| !is_leaver(other)));
            }
            (leavers[0][0], touched, log)
        };
        let cuts: Vec<_> = by_origin.par_chunk_by(|a, b| a[0] == b[0]).map(cut).collect();
        let mut origins = Vec::new();
        for (origin, touched, log) in cuts {
            self.log.append(&log);
            origins.push((origin, touched));
        }
        origins
    }

    fn hand_touched(&mut self, sites: &mut Sites) {
        for vertex in self.touched.drain(..) {
            sites.of(self.membership.home(vertex)).touched.push(vertex);
        }
    }
}

/// The sites, in the order of their first mention.
#[derive(Default)]
struct Sites {
    all: Vec<Site>,
    places: WordMap<u32, usize>,
}

impl Sites {
    fn of(&mut self, community: u32) -> &mut Site {
        let place = *self.places.entry(community).or_insert(self.all.len());
        if place == self.all.len() {
            self.all.push(Site { community, newcomers: Vec::new(), touched: Vec::new() });
        }
        &mut self.all[place]
    }
}

/// An entry for each hole that these vertices have in one part.
fn holes_of(rows: &Rows, vertices: &[u32], part: Part) -> Vec<u32> {
    let mut holes = Vec::new();
    for vertices in vertices.chunks(AT_ONCE) {
        rows.prefetch(vertices);
        for &vertex in vertices {
            holes.extend(std::iter::repeat_n(vertex, rows.hole_count(vertex, part)));
        }
    }
    holes
}
