//! The links between sections, and the places of their ends.
//!
//! Each portion has a place for each of its stubs. A link has a run of places on each side, and its edge i joins the
//! stubs in place i of both.

use std::ops::Range;

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::random::{Key, Rng, multivariate_hypergeometric};
use abcd_engine::{Result, Sink, result};
use abcd_system::spread::spread;
use bytemuck::{Pod, Zeroable};

use super::Shortfall;
use super::pools::Pools;
use crate::tuning::LINK_CHUNKS;

/// So many edges between two pools, or between two sections.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub ends: [u32; 2],
    pub edges: u64,
}

/// A link as one of its two sections sees it. The section's sides take its places in turn.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Side {
    pub edges: u32,
    pub far_section: u32,
    /// The other side's first place, in that section's portion.
    pub far_start: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Section {
    pub portion: u32,
    pub pool: u32,
    /// 1 if its pool has several communities.
    pub is_mixed: u32,
    /// Its first place in its portion, and its number of places.
    pub start: u32,
    pub stubs: u32,
}

result! {
    /// Every link, from both its sections.
    pub(super) struct Links as SavedLinks {
        /// The edges that were made of unused stubs.
        pub spare_edges: u64,
        pub shortfalls: [Shortfall],
        pub sections: [Section],
        /// The bounds of each portion's sections, and of each section's sides.
        portion_bounds: [u32],
        side_bounds: [u32],
        /// The fields of each [`Side`].
        sides: [u32],
    }
    filling sides;
}

impl<'a> Links<'a> {
    pub fn sections_of(&self, portion: usize) -> Range<usize> {
        between(self.portion_bounds, portion)
    }

    /// A section's sides, each with its first place.
    pub fn sides_of(&self, section: usize) -> impl Iterator<Item = (u32, Side)> + use<'a> {
        let sides: &[Side] = bytemuck::cast_slice(self.sides);
        sides[between(self.side_bounds, section)]
            .iter()
            .scan(self.sections[section].start, |next, &side| Some((std::mem::replace(next, *next + side.edges), side)))
    }
}

/// Shares the links of pools among their sections, as a uniform deal of each pool's stubs would.
pub(super) fn between_sections(mut links: Vec<Link>, pools: &Pools, key: Key) -> Vec<Link> {
    if pools.sections.total() as usize == pools.sections.len() {
        return links;
    }
    let is_cut = |pool: u32| pools.sections_of(pool).len() > 1;
    let cut: Vec<Link> = links.extract_if(.., |link| link.ends.into_iter().any(is_cut)).collect();
    for link in &mut links {
        link.ends = link.ends.map(|pool| pools.sections_of(pool).start as u32);
    }

    // Each chunk of links first draws the stubs that it will use, and can then share them out by itself.
    let cut_pools: Vec<u32> = (0..pools.stubs.len() as u32).filter(|&pool| is_cut(pool)).collect();
    let stubs = cut_pools.iter().map(|&pool| pools.section_stubs[pools.sections_of(pool)].to_vec());
    let mut all = Supply { pools, cut_pools: &cut_pools, stubs: stubs.collect() };
    let mut rng = key.rng();
    let chunks = cut.chunks(cut.len().div_ceil(LINK_CHUNKS).max(1));
    let chunks: Vec<_> = chunks.map(|links| (links, all.set_aside(links, &mut rng))).collect();
    let shared = spread(chunks.into_iter().zip(0..), |((links, mut supply), index)| {
        let mut rng = key.at(index).rng();
        let mut shared = Vec::new();
        for link in links {
            for (near, edges) in supply.draw(link.ends[0], link.edges, &mut rng) {
                let far = supply.draw(link.ends[1], edges, &mut rng);
                shared.extend(far.into_iter().map(|(far, edges)| Link { ends: [near, far], edges }));
            }
        }
        shared
    });
    links.extend(shared.into_iter().flatten());
    links
}

/// The stubs that are left in each section of the pools that have several.
struct Supply<'a> {
    pools: &'a Pools,
    cut_pools: &'a [u32],
    /// One list for each of `cut_pools`.
    stubs: Vec<Vec<u64>>,
}

impl Supply<'_> {
    /// Takes as many random stubs as these links need.
    fn set_aside(&mut self, links: &[Link], rng: &mut Rng) -> Self {
        let mut needs = vec![0; self.stubs.len()];
        for link in links {
            for index in link.ends.iter().filter_map(|pool| self.cut_pools.binary_search(pool).ok()) {
                needs[index] += link.edges;
            }
        }
        let stubs = self.stubs.iter_mut().zip(needs).map(|(stubs, need)| take(stubs, need, rng)).collect();
        Self { stubs, ..*self }
    }

    /// Takes so many random stubs of a pool. Returns each section that gave some, and how many.
    fn draw(&mut self, pool: u32, count: u64, rng: &mut Rng) -> Vec<(u32, u64)> {
        let first = self.pools.sections_of(pool).start as u32;
        let Ok(index) = self.cut_pools.binary_search(&pool) else { return vec![(first, count)] };
        (first..).zip(take(&mut self.stubs[index], count, rng)).filter(|&(_, taken)| taken > 0).collect()
    }
}

/// Draws `count` of the stubs without replacement. Returns how many each section gave.
fn take(stubs: &mut [u64], count: u64, rng: &mut Rng) -> Vec<u64> {
    let taken = multivariate_hypergeometric(rng, stubs, count);
    for (stubs, taken) in stubs.iter_mut().zip(&taken) {
        *stubs -= taken;
    }
    taken
}

/// Gives the ends of these links between sections their places. `unused` has each pool's stubs that are in spare links.
pub(super) fn save(links: &[Link], pools: &Pools, unused: &[u64], sink: &Sink) -> Result<SavedLinks> {
    let sections = sections(pools);
    let mut side_bounds = vec![0; sections.len() + 1];
    for section in links.iter().flat_map(|link| link.ends) {
        side_bounds[section as usize] += 1;
    }
    counts_to_starts(&mut side_bounds);
    let is_short = |&pool: &usize| unused[pool] > 0 && !pools.is_mixed(pool);
    let shortfall = |pool: usize| Shortfall {
        community: pools.communities.range(pool).start.into(),
        unused: unused[pool],
        stubs: pools.stubs[pool],
    };
    let shortfalls: Vec<Shortfall> = (0..unused.len()).filter(is_short).map(shortfall).collect();
    let saved = Links {
        spare_edges: unused.iter().sum::<u64>() / 2,
        shortfalls: &shortfalls,
        sections: &sections,
        portion_bounds: pools.by_portion.bounds(),
        side_bounds: &side_bounds,
        sides: &[],
    };
    saved.save_filling(sink, 2 * links.len() * size_of::<Side>() / size_of::<u32>(), |words| {
        let sides: &mut [Side] = bytemuck::cast_slice_mut(words);
        // Each section's next side and its next place.
        let mut cursors: Vec<[u32; 2]> =
            side_bounds.iter().zip(&sections).map(|(&side, own)| [side, own.start]).collect();
        for link in links {
            let edges = link.edges as u32;
            let taken = link.ends.map(|section| {
                let [side, place] = cursors[section as usize];
                cursors[section as usize] = [side + 1, place + edges];
                (side as usize, place)
            });
            for (near, far) in [(0, 1), (1, 0)] {
                sides[taken[near].0] = Side { edges, far_section: link.ends[far], far_start: taken[far].1 };
            }
        }
    })
}

fn sections(pools: &Pools) -> Vec<Section> {
    let mut sections = Vec::with_capacity(pools.section_stubs.len());
    let mut pool_of = pools.sections.finder();
    for (own, portion) in pools.by_portion.ranges().zip(0..) {
        let mut start = 0;
        for section in own {
            let pool = pool_of(section);
            let stubs = pools.section_stubs[section as usize] as u32;
            sections.push(Section { portion, pool: pool as u32, is_mixed: pools.is_mixed(pool).into(), start, stubs });
            start += stubs;
        }
    }
    sections
}
