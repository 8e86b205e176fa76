//! The paper's switchings, in rounds.

use super::striped::Striped;
use super::{Draft, in_batches};
use crate::edge::Edge;
use crate::error::Result;
use crate::random::{Key, Stream};
use crate::tuning::{TRIES_PER_SUCCESS, TRIES_PER_TURN, patience};
use crate::wiring::rows::Sheet;

/// Rounds are kept this short, so that a hopeless repair is seen early and the claims stay small.
const ROUND: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Proposal {
    /// The edge that the collision repeated has been switched away.
    Place(Edge),
    Switch {
        partner: Edge,
        new: [Edge; 2],
    },
    /// The partner is the collision at this index.
    Join {
        other: usize,
        new: [Edge; 2],
    },
}

impl Proposal {
    /// The edges and the collisions that it uses up.
    fn claims(self, index: usize) -> impl Iterator<Item = Edge> {
        // No vertex has the largest id, so these are no edges.
        let collision = |index: usize| Edge(!(index as u64));
        let claims = match self {
            Self::Place(edge) => [Some(edge), None, None],
            Self::Switch { partner, new } => [partner, new[0], new[1]].map(Some),
            Self::Join { other, new } => [collision(other), new[0], new[1]].map(Some),
        };
        claims.into_iter().flatten().chain([collision(index)])
    }
}

impl Draft<'_> {
    /// Switches the pending pairs with one another, with the edges of `partners` and with the edges added so far.
    /// Returns how many it placed, and leaves the rest.
    ///
    /// It ends because the tries are limited, and only a success, which shortens the list, earns more.
    pub fn switch(&mut self, pending: &mut Vec<Edge>, partners: &Sheet, key: Key) -> Result<u64> {
        let (before, mut tries) = (pending.len(), patience(partners.len() + pending.len() as u64) as i64);
        // In sorted order the first vertices would win every claim.
        key.stream().shuffle(pending);
        let (mut round, mut next) = (0, 0);
        while !pending.is_empty() && tries > 0 {
            self.runner.check_cancelled()?;
            let first = if next < pending.len() { next } else { 0 };
            let (count, key) = (ROUND.min(pending.len() - first), key.at(round));
            let claims = Striped::new(4 * count);
            let proposals = in_batches(count, |offset| {
                let index = first + offset;
                let (proposal, spent) = self.propose(pending, index, partners, key.at(index as u64).stream());
                proposal
                    .into_iter()
                    .flat_map(|proposal| proposal.claims(index))
                    .for_each(|edge| claims.claim(edge, index));
                (proposal, spent)
            });
            let outcomes = in_batches(count, |offset| {
                let index = first + offset;
                let won = |proposal: &Proposal| proposal.claims(index).all(|edge| claims.is_held_by(edge, index));
                proposals[offset].0.filter(won).map(|proposal| self.commit(proposal))
            });

            let mut placed = Vec::new();
            for (index, (&(proposal, spent), outcome)) in (first..).zip(proposals.iter().zip(outcomes)) {
                tries -= spent as i64;
                let Some(fresh) = outcome else { continue };
                self.added.extend(fresh.into_iter().flatten());
                placed.push(index);
                placed.extend(if let Some(Proposal::Join { other, .. }) = proposal { Some(other) } else { None });
            }
            placed.sort_unstable();
            for &index in placed.iter().rev() {
                pending.swap_remove(index);
            }
            tries += (TRIES_PER_SUCCESS * placed.len() as u64) as i64;
            (round, next) = (round + 1, first + count);
        }
        Ok((before - pending.len()) as u64)
    }

    /// A way to place one collision, and the tries that it took.
    fn propose(&self, pending: &[Edge], index: usize, partners: &Sheet, mut stream: Stream) -> (Option<Proposal>, u64) {
        let collision = pending[index];
        if !self.is_taken(collision) {
            return (Some(Proposal::Place(collision)), 1);
        }
        let (stored, placed) = (partners.len(), partners.len() + self.added.len() as u64);
        for spent in 1..=TRIES_PER_TURN {
            let draw = stream.below(2 * (placed + pending.len() as u64));
            let (at, side) = (draw / 2, draw as usize % 2);
            let other = at.checked_sub(placed).map(|other| other as usize);
            let partner = match other {
                Some(other) => pending[other],
                None if at < stored => partners.edge(at),
                None => self.added[(at - stored) as usize],
            };
            let new = [
                Edge::new(collision.low(), partner.ends()[side]),
                Edge::new(collision.high(), partner.ends()[1 - side]),
            ];
            if other == Some(index) || new[0] == new[1] || self.is_taken(new[0]) || self.is_taken(new[1]) {
                continue;
            }
            match other {
                Some(other) => return (Some(Proposal::Join { other, new }), spent),
                None if self.contains(partner) => return (Some(Proposal::Switch { partner, new }), spent),
                None => {}
            }
        }
        (None, TRIES_PER_TURN)
    }

    /// Returns the edges that belong in `added`.
    fn commit(&self, proposal: Proposal) -> [Option<Edge>; 2] {
        let add = |edge| self.set(edge, true).then_some(edge);
        match proposal {
            Proposal::Place(edge) => [add(edge), None],
            Proposal::Join { new, .. } => new.map(add),
            Proposal::Switch { partner, new } => {
                self.set(partner, false);
                new.map(add)
            }
        }
    }
}
