//! Switchings in rounds. All threads seek partners in the graph as the round found it. One thread then makes the
//! switchings in turn, and leaves for later those that an earlier one has spoilt.

use std::collections::VecDeque;

use abcd_base::edge::Edge;
use abcd_base::random::{Key, Rng};
use abcd_engine::Result;
use abcd_system::spread::spread;

use super::Repair;
use crate::tuning::{ARCS_PER_SEEKER, ROUND, SEEKERS_PER_RNG, TRIES_PER_SUCCESS, TRIES_PER_TURN, patience};
use crate::wiring::store::NumberedEdges;

/// What a collision's turn has found.
#[derive(Clone, Copy)]
enum Found {
    Nothing,
    /// The arc that it repeated has been switched away.
    OwnPlace,
    Partner(Edge),
}

impl Repair<'_> {
    /// Switches the collisions with these arcs and with the new ones, in short turns. Returns how many it has placed.
    pub fn switch(&mut self, partners: &NumberedEdges) -> Result<u64> {
        let mut waiting = VecDeque::from(std::mem::take(&mut self.pending));
        let mut placed = 0;
        let mut tries = patience(partners.len() + waiting.len() as u64);
        let round_size = (partners.len() / ARCS_PER_SEEKER).clamp(1, ROUND as u64) as usize;
        while !waiting.is_empty() && tries > 0 {
            self.runner.check_cancelled()?;
            let round: Vec<Edge> = waiting.drain(..round_size.min(waiting.len())).collect();
            let key = Key::new(self.rng.word());
            let turns = spread(round.chunks(SEEKERS_PER_RNG).zip(0..), |(collisions, item)| {
                self.seek(collisions, partners, &mut key.at(item).rng())
            });
            for (collision, (found, spent)) in round.into_iter().zip(turns.into_iter().flatten()) {
                tries = tries.saturating_sub(spent);
                if self.place(collision, found) {
                    placed += 1;
                    tries += TRIES_PER_SUCCESS;
                } else {
                    waiting.push_back(collision);
                }
            }
        }
        self.pending = waiting.into();
        Ok(placed)
    }

    /// What each collision's turn finds, and its tries. They try in step, so that their cache misses overlap.
    fn seek(&self, collisions: &[Edge], partners: &NumberedEdges, rng: &mut Rng) -> Vec<(Found, u64)> {
        let mut turns = vec![(Found::Nothing, TRIES_PER_TURN); collisions.len()];
        for (turn, &collision) in turns.iter_mut().zip(collisions) {
            if self.arcs.since_changed(collision) == Some(false) {
                *turn = (Found::OwnPlace, 1);
            }
        }
        for spent in 1..=TRIES_PER_TURN {
            let seekers: Vec<usize> =
                (0..turns.len()).filter(|&seeker| matches!(turns[seeker].0, Found::Nothing)).collect();
            let drawn = self.draw(seekers.len(), partners, rng);
            let mut pairs: Vec<(usize, Edge)> = seekers.into_iter().zip(drawn).collect();
            for side in 0..2 {
                let new: Vec<Edge> =
                    pairs.iter().map(|&(seeker, partner)| exchanged(collisions[seeker], partner)[side]).collect();
                let mut are_free = self.arcs.are_free(&new).into_iter();
                pairs.retain(|_| are_free.next() == Some(true));
            }
            let drawn: Vec<Edge> = pairs.iter().map(|&(_, partner)| partner).collect();
            for ((seeker, partner), is_gone) in pairs.into_iter().zip(self.arcs.are_free(&drawn)) {
                if !is_gone {
                    turns[seeker] = (Found::Partner(partner), spent);
                }
            }
        }
        turns
    }

    /// So many uniform arcs among the partners and the added ones, or none if there are no such arcs.
    fn draw(&self, count: usize, partners: &NumberedEdges, rng: &mut Rng) -> Vec<Edge> {
        let all = partners.len() + self.added.len() as u64;
        let indices: Vec<u64> = (0..if all > 0 { count } else { 0 }).map(|_| rng.below(all)).collect();
        let stored: Vec<u64> = indices.iter().copied().filter(|&index| index < partners.len()).collect();
        let mut stored = partners.edges(&stored).into_iter();
        let arc = |index: u64| {
            index.checked_sub(partners.len()).map_or_else(|| stored.next(), |place| Some(self.added[place as usize]))
        };
        indices.into_iter().filter_map(arc).collect()
    }

    /// Makes the switching that a turn has found, unless another has spoilt it since.
    fn place(&mut self, collision: Edge, found: Found) -> bool {
        let was_added = |arc: &Edge| self.arcs.since_changed(*arc) == Some(true);
        match found {
            Found::OwnPlace if !was_added(&collision) => self.add(collision),
            Found::Partner(partner) => {
                let new = exchanged(collision, partner);
                if new.iter().any(was_added) || self.arcs.since_changed(partner) == Some(false) {
                    return false;
                }
                self.arcs.set(partner, false);
                self.add(new[0]);
                self.add(new[1]);
            }
            _ => return false,
        }
        true
    }

    fn add(&mut self, arc: Edge) {
        self.arcs.set(arc, true);
        self.added.push(arc);
    }
}

/// Two arcs, each with the other's target.
fn exchanged(first: Edge, second: Edge) -> [Edge; 2] {
    [Edge::arc(first.low(), second.high()), Edge::arc(second.low(), first.high())]
}
