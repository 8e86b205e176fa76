//! Switchings that keep the edges between each two sections: two stubs of one section exchange their places.
//!
//! Edges of different links never coincide. So a portion can mend a link by itself, as long as the other side stands
//! still. In each round one side of every link may move, and the sides take turns.

use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::{Key, Rng};
use abcd_engine::{Result, Runner, result};

use super::deal::{Dealt, SavedDealt};
use super::links::{Links, SavedLinks, Side};
use super::{Barrier, STAGE};
use crate::tuning::{MENDING_TRIES, MOST_MENDING_ROUNDS, MOST_MENDING_SWEEPS, SWEEPING_WORK, fruitless_mending_rounds};

result! {
    /// What a round has left.
    struct Census as SavedCensus {
        edges: u64,
        collisions: u64,
        /// For each section, 1 if one of its edges collides.
        troubled: [u8],
    }
}

/// Mends in rounds, until no collision is left or few are placed.
pub(super) fn mend(
    runner: &Runner,
    barrier: &Barrier,
    links: &SavedLinks,
    mut dealt: Vec<SavedDealt>,
    key: Key,
) -> Result<Vec<SavedDealt>> {
    let portions = dealt.len();
    let mut last_census: Option<SavedCensus> = None;
    let mut fewest = u64::MAX;
    let mut fruitless = 0;
    for number in 0..MOST_MENDING_ROUNDS {
        // An odd round reverses the order of the round before it.
        let mut order: Vec<u32> = (0..portions as u32).collect();
        key.at(!(number / 2)).rng().shuffle(&mut order);
        let priorities: Vec<u32> =
            order.into_iter().map(|place| if number % 2 == 0 { place } else { !place }).collect();
        let troubled = last_census.as_ref().map(|census| census.get().troubled);
        let mended = runner.stage(STAGE, portions, |portion, mender: &mut Mender, sink| {
            let dealt = dealt.iter().map(|portion| portion.get().vertices).collect();
            let round =
                Round { barrier, links: links.get(), dealt, troubled, priorities: &priorities, portion, number };
            mender.mend_portion(&round, runner, &mut key.at(number).at(portion as u64).rng())?;
            let collisions: Vec<[u32; 2]> = mender.collisions.iter().map(|collision| collision.sections).collect();
            Dealt { vertices: &mender.vertices, collisions: &collisions }.save(sink)
        })?;
        runner.retire(std::mem::replace(&mut dealt, mended))?;

        let census = runner.single(STAGE, |sink| {
            let all = || dealt.iter().map(SavedDealt::get);
            let mut troubled = vec![0; links.get().sections.len()];
            for &section in all().flat_map(|own| own.collisions.as_flattened()) {
                troubled[section as usize] = 1;
            }
            let edges = all().map(|own| own.vertices.len() as u64).sum::<u64>() / 2;
            Census { edges, collisions: all().map(|own| own.collisions.len() as u64).sum(), troubled: &troubled }
                .save(sink)
        })?;
        let Census { edges, collisions, .. } = census.get();
        fruitless = if collisions < fewest - fewest / 8 { 0 } else { fruitless + 1 };
        fewest = fewest.min(collisions);
        if collisions == 0 || portions == 1 || fruitless == fruitless_mending_rounds(edges) {
            break;
        }
        last_census = Some(census);
    }
    Ok(dealt)
}

/// One portion's view of a round.
struct Round<'a> {
    barrier: &'a Barrier<'a>,
    links: Links<'a>,
    /// Every portion's vertices, as the round found them.
    dealt: Vec<&'a [u32]>,
    /// The sections that have a collision. In the first round any may have one.
    troubled: Option<&'a [u8]>,
    /// Of two troubled sections, the one whose portion has the higher priority moves.
    priorities: &'a [u32],
    portion: usize,
    number: u64,
}

impl Round<'_> {
    fn is_troubled(&self, section: u32) -> bool {
        self.troubled.is_none_or(|troubled| troubled[section as usize] == 1)
    }

    fn portion_of(&self, section: u32) -> usize {
        self.links.sections[section as usize].portion as usize
    }

    /// Whether the stubs of this side of one of the portion's sections may move. It starts at the place `start`.
    fn may_move(&self, section: u32, start: u32, side: Side, sweep: u64) -> bool {
        if side.far_section == section {
            return (start < side.far_start) == (self.number + sweep).is_multiple_of(2);
        }
        let far_portion = self.portion_of(side.far_section);
        let has_priority = self.priorities[self.portion] > self.priorities[far_portion];
        far_portion == self.portion
            || self.is_troubled(section) && (has_priority || !self.is_troubled(side.far_section))
    }
}

/// An edge whose near stub may move.
#[derive(Clone, Copy)]
struct Movable {
    near: u32,
    far: u32,
    /// The near stub's place.
    place: u32,
    far_section: u32,
    /// Whether both ends are in one pool.
    is_within: bool,
    collides: bool,
}

/// An edge that a visit to the first of its sections could not place.
struct Collision {
    sections: [u32; 2],
    /// The number of that visit.
    visit: u64,
}

#[derive(Default)]
struct Mender {
    /// The vertex in each of the portion's places.
    vertices: Vec<u32>,
    collisions: Vec<Collision>,
    /// The movable edges of one section.
    edges: Vec<Movable>,
}

impl Mender {
    /// Visits each troubled section. Further sweeps visit those whose collisions have both ends in the portion.
    fn mend_portion(&mut self, round: &Round, runner: &Runner, rng: &mut Rng) -> Result<()> {
        self.vertices.clear();
        self.vertices.extend(round.dealt[round.portion]);
        self.collisions.clear();
        let own = round.links.sections_of(round.portion);
        let offset = |section: u32| own.contains(&(section as usize)).then(|| section as usize - own.start);
        let mut due: Vec<u32> =
            (own.start as u32..own.end as u32).filter(|&section| round.is_troubled(section)).collect();
        let mut last_visits = vec![0; own.len()];
        let mut visit = 0;
        let mut work = 0;
        for sweep in 0..MOST_MENDING_SWEEPS {
            for &section in &due {
                visit += 1;
                last_visits[section as usize - own.start] = visit;
                self.open(round, section, sweep);
                let is_mixed = round.links.sections[section as usize].is_mixed == 1;
                work += Switcher::new(&mut self.edges, round.barrier, is_mixed).switch_all(rng);
                for edge in &self.edges {
                    self.vertices[edge.place as usize] = edge.near;
                    if edge.collides {
                        self.collisions.push(Collision { sections: [section, edge.far_section], visit });
                    }
                }
            }
            // A later visit to either section has seen the edge again.
            let is_current = |collision: &Collision| {
                collision.sections.into_iter().filter_map(offset).all(|at| last_visits[at] <= collision.visit)
            };
            self.collisions.retain(is_current);
            let pairs = self.collisions.iter().map(|collision| collision.sections);
            due = pairs.filter(|&[_, far]| offset(far).is_some()).flatten().collect();
            if due.is_empty() || work > SWEEPING_WORK / round.dealt.len() as u64 {
                break;
            }
            due.sort_unstable();
            due.dedup();
            rng.shuffle(&mut due);
            runner.check_cancelled()?;
        }
        Ok(())
    }

    /// Fills `edges` with the section's movable edges.
    fn open(&mut self, round: &Round, section: u32, sweep: u64) {
        self.edges.clear();
        let pool_of = |section: u32| round.links.sections[section as usize].pool;
        let is_within = |side: Side| pool_of(side.far_section) == pool_of(section);
        let sides =
            round.links.sides_of(section as usize).filter(|&(start, side)| round.may_move(section, start, side, sweep));
        for (start, side) in sides {
            let far_portion = round.portion_of(side.far_section);
            let others = if far_portion == round.portion { &self.vertices } else { round.dealt[far_portion] };
            let others = &others[side.far_start as usize..][..side.edges as usize];
            let is_within = is_within(side);
            self.edges.extend((start..).zip(others).map(|(place, &far)| Movable {
                near: self.vertices[place as usize],
                far,
                place,
                far_section: side.far_section,
                is_within,
                collides: false,
            }));
        }
    }
}

/// The switchings among one section's movable edges.
struct Switcher<'a> {
    edges: &'a mut [Movable],
    /// The edges that do not collide.
    placed: WordMap<Edge, ()>,
    barrier: &'a Barrier<'a>,
    is_pool_mixed: bool,
}

impl<'a> Switcher<'a> {
    fn new(edges: &'a mut [Movable], barrier: &'a Barrier, is_pool_mixed: bool) -> Self {
        let placed = WordMap::with_capacity_and_hasher(edges.len(), Default::default());
        Self { edges, placed, barrier, is_pool_mixed }
    }

    /// Gives each collision a turn. Returns the edges and the tries that it looked at.
    fn switch_all(mut self, rng: &mut Rng) -> u64 {
        let mut pending = Vec::new();
        for at in 0..self.edges.len() {
            if !self.place(at) {
                pending.push(at);
            }
        }
        rng.shuffle(&mut pending);
        let mut work = self.edges.len() as u64;
        for at in pending {
            // The edge that it repeated may have been switched away.
            if self.edges[at].collides && !self.place(at) {
                work += self.take_turn(at, rng);
            }
        }
        // Every edge that is reported must still collide.
        for at in 0..self.edges.len() {
            if self.edges[at].collides {
                self.place(at);
            }
        }
        work
    }

    /// Seeks a partner for the collision at this index, and returns the tries that it took.
    ///
    /// If no partner frees both edges, it takes one that frees either. That moves the collision to other vertices or to
    /// another link, where a later turn may place it.
    fn take_turn(&mut self, at: usize, rng: &mut Rng) -> u64 {
        let mut half_way = None;
        for tries in 1..=MENDING_TRIES {
            let other = rng.index(self.edges.len());
            let (own, partner) = (self.edges[at], self.edges[other]);
            if own.near == partner.near || own.far == partner.far {
                continue;
            }
            let new = [Movable { near: partner.near, ..own }, Movable { near: own.near, ..partner }];
            let is_first_free = self.is_free(&new[0]);
            if !is_first_free && half_way.is_some() {
                continue;
            }
            let is_second_free = self.is_free(&new[1]) && ends(&new[0]) != ends(&new[1]);
            if is_first_free && is_second_free {
                self.exchange(at, other);
                return tries;
            }
            if is_first_free || is_second_free {
                half_way = Some(other);
            }
        }
        if let Some(other) = half_way {
            self.exchange(at, other);
        }
        MENDING_TRIES
    }

    fn exchange(&mut self, at: usize, other: usize) {
        let partner = self.edges[other];
        if !partner.collides {
            self.placed.remove(&ends(&partner));
        }
        self.edges[other].near = std::mem::replace(&mut self.edges[at].near, partner.near);
        self.place(at);
        self.place(other);
    }

    /// Places the edge at this index, which is not placed yet, unless it collides. Returns whether it did.
    fn place(&mut self, at: usize) -> bool {
        let edge = self.edges[at];
        let is_placed = !self.is_barred(&edge) && self.placed.insert(ends(&edge), ()).is_none();
        self.edges[at].collides = !is_placed;
        is_placed
    }

    fn is_free(&self, edge: &Movable) -> bool {
        !self.placed.contains_key(&ends(edge)) && !self.is_barred(edge)
    }

    fn is_barred(&self, edge: &Movable) -> bool {
        edge.is_within && self.barrier.forbids(ends(edge), self.is_pool_mixed)
    }
}

fn ends(edge: &Movable) -> Edge {
    Edge::new(edge.near, edge.far)
}
