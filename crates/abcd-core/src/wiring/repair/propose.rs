//! Each collision's search for a switching, against the graph as the round found it.
//!
//! A try is a chain of cache misses. So many collisions make their first tries together, step by step, and then those
//! that failed make their second.

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Rng};
use abcd_base::sort::keep;
use abcd_base::vector::{self, prefetch};

use super::lookup::Lookup;
use super::names::Named;
use super::partners::{DirectPartners, Partners};
use super::staircase::StaircaseView;
use crate::tuning::TRIES_PER_TURN;

#[derive(Clone, Copy)]
pub(super) enum Proposal {
    /// The edge that the collision repeated has been switched away.
    Place(Named),
    /// With the partner at this index.
    Switch { at: u64, partner: Edge, new: [Named; 2] },
    /// With the collision at this index.
    Join { other: usize, new: [Named; 2] },
}

/// A proposal, with its collision's index.
pub(super) type Offer = (usize, Proposal);

/// Tells whether a repair may add the edge between these ids.
pub(in crate::wiring) type Admits<'a> = &'a (dyn Fn(Edge) -> bool + Sync);

pub(super) struct Proposer<'a> {
    pub lookup: &'a Lookup<'a>,
    pub partners: &'a Partners<'a>,
    pub pending: &'a [Named],
    /// Whether a partner may be an edge that a giant's own repair has removed.
    pub doubts_partners: bool,
    /// Which new edges will do, if not all.
    pub admits: Option<Admits<'a>>,
    pub key: Key,
}

/// One try of one collision.
#[derive(Clone, Copy)]
struct Try {
    /// The collision's place among those that propose together.
    offset: usize,
    /// The partner's index, above the end that goes to the collision's first end.
    draw: u64,
    /// The partner's ends, with that one first.
    partner: Named,
    /// The staircase's bit of the new edge that is tested next.
    bit: u64,
}

impl Try {
    #[inline(always)]
    fn set_partner(&mut self, partner: Named) {
        self.partner = Named(partner.0.rotate_left(32 * (self.draw as u32 % 2)));
    }

    #[inline(always)]
    fn new_edge(&self, collisions: &[Named], end: usize) -> Edge {
        Edge::new(collisions[self.offset].ends()[end], self.partner.ends()[end])
    }
}

impl Proposer<'_> {
    /// The offers of those of these collisions that find one, in order. With them go the tries that all of them took.
    pub fn propose(&self, indices: Range<usize>) -> (Vec<Offer>, u64) {
        vector::widest(
            #[inline(always)]
            || self.propose_together(indices),
        )
    }

    #[inline(always)]
    fn propose_together(&self, indices: Range<usize>) -> (Vec<Offer>, u64) {
        let collisions = &self.pending[indices.clone()];
        let mut proposals = vec![None; collisions.len()];
        let is_taken = self.lookup.are_still_taken(&collisions.iter().map(|pair| pair.key()).collect::<Vec<_>>());
        for offset in (0..collisions.len()).filter(|&offset| !is_taken[offset]) {
            proposals[offset] = Some(Proposal::Place(collisions[offset]));
        }
        let mut open: Vec<usize> = (0..collisions.len()).collect();
        keep(&mut open, |offset, _| is_taken[offset]);
        let mut spent = collisions.len() - open.len();

        let mut rngs = Vec::with_capacity(collisions.len());
        for index in indices.clone() {
            rngs.push(self.key.at(index as u64).rng());
        }
        let direct = self.partners.direct(self.pending);
        let steps = self.lookup.staircase.open();
        let mut tries = Vec::with_capacity(open.len());
        let mut pairs = Vec::with_capacity(2 * open.len());
        let mut taken = Vec::with_capacity(2 * open.len());
        for _ in 0..TRIES_PER_TURN {
            spent += open.len();
            self.draw(direct, &open, &mut rngs, &mut tries);
            drop_taken(steps, collisions, 0, &mut tries);
            drop_taken(steps, collisions, 1, &mut tries);
            pairs.clear();
            for attempt in &tries {
                pairs.extend([0, 1].map(|end| attempt.new_edge(collisions, end)));
            }
            for &pair in &pairs {
                self.lookup.names.prefetch(pair);
            }
            self.lookup.are_taken(&pairs, &mut taken);
            for ((attempt, &new), taken) in tries.iter().zip(pairs.as_chunks().0).zip(taken.as_chunks().0) {
                if *taken == [false; 2] {
                    proposals[attempt.offset] = self.judge(indices.start + attempt.offset, attempt, new);
                }
            }
            keep(&mut open, |_, &offset| proposals[offset].is_none());
        }
        let mut offers = Vec::with_capacity(collisions.len() - open.len());
        offers.extend(indices.zip(proposals).filter_map(|(index, proposal)| Some((index, proposal?))));
        (offers, spent as u64)
    }

    /// Replaces `tries` by a new one for each open collision.
    #[inline(always)]
    fn draw(&self, direct: DirectPartners, open: &[usize], rngs: &mut [Rng], tries: &mut Vec<Try>) {
        let bound = 2 * (self.partners.len() + self.pending.len() as u64);
        tries.resize(open.len(), Try { offset: 0, draw: 0, partner: Named(0), bit: 0 });
        for (attempt, &offset) in tries.iter_mut().zip(open) {
            attempt.offset = offset;
            attempt.draw = rngs[offset].below(bound);
            if let Some(partner) = direct.get(attempt.draw / 2) {
                prefetch(partner);
            }
        }
        let mut searched = Vec::new();
        for (place, attempt) in tries.iter_mut().enumerate() {
            match direct.get(attempt.draw / 2) {
                Some(&partner) => attempt.set_partner(partner),
                None => searched.push(place),
            }
        }
        if !searched.is_empty() {
            let indices: Vec<u64> = searched.iter().map(|&place| tries[place].draw / 2).collect();
            for (place, partner) in searched.into_iter().zip(self.partners.search(&indices, &self.lookup.names)) {
                tries[place].set_partner(partner);
            }
        }
    }

    /// The proposal of a try whose new edges are both free.
    #[inline(always)]
    fn judge(&self, index: usize, attempt: &Try, new: [Edge; 2]) -> Option<Proposal> {
        let is_admitted = |admits: Admits| new.iter().all(|&edge| admits(self.lookup.names.edge(edge)));
        if new[0] == new[1] || !self.admits.is_none_or(is_admitted) {
            return None;
        }
        let at = attempt.draw / 2;
        let partner = attempt.partner.key();
        let new = new.map(|edge| self.lookup.names.by_id(edge));
        match at.checked_sub(self.partners.len()).map(|other| other as usize) {
            Some(other) => (other != index).then_some(Proposal::Join { other, new }),
            None if self.doubts_partners && !self.lookup.contains(partner) => None,
            None => Some(Proposal::Switch { at, partner, new }),
        }
    }
}

/// Drops the tries whose new edge at this end is in the staircase already. Nearly all that fail do so here.
#[inline(always)]
fn drop_taken(steps: StaircaseView, collisions: &[Named], end: usize, tries: &mut Vec<Try>) {
    for attempt in tries.iter_mut() {
        attempt.bit = steps.find(attempt.new_edge(collisions, end));
    }
    keep(tries, |_, attempt| !steps.is_set(attempt.bit));
}
