//! Choosing a step's events and moves. The membership changes here, and no edge does.

mod events;
mod moves;

use abcd_base::edge::WordMap;
use abcd_base::random::Rng;
use abcd_core::Graph;

use crate::aims::Fit;
use crate::membership::Membership;
use crate::rows::Rows;
use crate::step::Event;

/// The sizes that communities may have.
pub struct Bounds {
    pub min: u32,
    pub max: u32,
    /// The sizes of the first graph's communities. A newborn one gets a random one of them.
    first_sizes: Vec<u32>,
}

impl Bounds {
    /// The bounds of the sizes' law. Given sizes have their own least and greatest.
    pub fn of(graph: &Graph) -> Self {
        let parameters = graph.parameters();
        let first_sizes = graph.sizes()[usize::from(parameters.outliers() > 0)..].to_vec();
        let min = first_sizes.iter().copied().chain(parameters.min_size()).min().unwrap_or(1);
        let max = first_sizes.iter().copied().chain(parameters.max_size()).max().unwrap_or(1);
        Self { min, max, first_sizes }
    }
}

pub struct Chooser<'a> {
    rows: &'a Rows,
    pub membership: &'a mut Membership,
    /// Each vertex's community before the step.
    before: &'a [u32],
    bounds: &'a Bounds,
    fit: Fit,
    mu: Option<f64>,
    rng: &'a mut Rng,
    /// The step's events so far.
    events: &'a mut Vec<Event>,
    /// Each vertex that has been reassigned, and its community until then, in turn.
    moves: Vec<[u32; 2]>,
}

/// What a [`Chooser`] works on.
pub struct Scene<'a> {
    pub rows: &'a Rows,
    pub membership: &'a mut Membership,
    pub before: &'a [u32],
    pub bounds: &'a Bounds,
    pub fit: Fit,
    /// The mixing that must stay in reach.
    pub mu: Option<f64>,
}

impl<'a> Chooser<'a> {
    pub fn new(scene: Scene<'a>, events: &'a mut Vec<Event>, rng: &'a mut Rng) -> Self {
        let Scene { rows, membership, before, bounds, fit, mu } = scene;
        Self { rows, membership, before, bounds, fit, mu, rng, events, moves: Vec::new() }
    }

    /// The vertices that it has reassigned, sorted.
    pub fn into_movers(self) -> Vec<u32> {
        let mut movers: Vec<u32> = self.moves.iter().map(|&[vertex, _]| vertex).collect();
        movers.sort_unstable();
        movers.dedup();
        movers
    }

    fn reassign(&mut self, vertex: u32, community: u32) {
        self.moves.push([vertex, self.membership.home(vertex)]);
        self.membership.reassign(vertex, community, self.rows);
    }

    /// Takes back every reassignment but the first `kept`.
    fn undo(&mut self, kept: usize) {
        for [vertex, community] in self.moves.drain(kept..).rev() {
            self.membership.reassign(vertex, community, self.rows);
        }
    }

    /// Whether a vertex is no outlier, and has not moved in this step.
    fn is_free(&self, vertex: u32) -> bool {
        let home = self.membership.home(vertex);
        home >= self.membership.first && home == self.before[vertex as usize]
    }

    /// Whether `mu` would be in reach if the squares of the communities' volumes had this sum.
    fn keeps_mu_in_reach(&self, volume_squares: u128) -> bool {
        let volume = self.rows.volume() as f64;
        self.mu.is_none_or(|mu| volume_squares as f64 <= (1.0 - mu) * volume * volume)
    }

    fn fits(&self, vertex: u32, size: u32) -> bool {
        self.rows.degree(vertex) <= self.fit.capacity(size)
    }

    /// Whether a vertex's community would keep its bound without it, and still fit the members that fit it now.
    fn can_spare(&self, vertex: u32) -> bool {
        let community = self.membership.get(self.membership.home(vertex));
        let is_lost = |member: u32| member != vertex && self.fits(member, community.size);
        community.size > self.bounds.min
            && !community.heavier_than(self.fit.capacity(community.size - 1), self.rows).any(is_lost)
    }
}

/// The numbers below a bound, in a random order, at a cost for each that is drawn.
struct Urn {
    left: u32,
    /// What stands at each place whose own number has been drawn.
    swapped: WordMap<u32, u32>,
}

impl Urn {
    fn new(bound: u32) -> Self {
        Self { left: bound, swapped: WordMap::default() }
    }

    fn draw(&mut self, rng: &mut Rng) -> Option<u32> {
        self.left = self.left.checked_sub(1)?;
        let place = rng.below(u64::from(self.left) + 1) as u32;
        let last = self.swapped.remove(&self.left).unwrap_or(self.left);
        Some(if place == self.left { last } else { self.swapped.insert(place, last).unwrap_or(place) })
    }
}
