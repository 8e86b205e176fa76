//! The paper's switchings, in rounds.

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::random::Key;
use abcd_base::sort::{keep, sort};
use abcd_engine::Result;
use abcd_system::spread::spread;

use super::names::Named;
use super::partners::Partners;
use super::propose::{Admits, Offer, Proposal, Proposer};
use super::search_cost::Searches;
use super::striped::{Claim, Claims};
use super::{EDGES_PER_ITEM, Repair, TURNS_PER_ITEM};
use crate::tuning::{ROUND, TRIES_PER_SUCCESS, patience};
use crate::wiring::changes::Changes;

impl Repair<'_> {
    /// Switches the pending pairs with the graph's own edges, and then with any stored edge. Leaves those that it
    /// cannot place.
    ///
    /// With `preferred`, it first tries only switchings whose new edges that admits.
    pub fn switch(&mut self, pending: &mut Vec<Edge>, preferred: Option<Admits>, key: Key) -> Result<()> {
        let own = self.stored.own_edges();
        let all = self.stored.numbered.len();
        let mut partners = Partners::new(&self.stored.numbered, pending.len());
        // In sorted order the first vertices would win every claim.
        key.rng().shuffle(pending);
        partners.widen(own);
        if preferred.is_some() {
            self.counts.own_switchings += self.switch_with(&mut partners, false, preferred, pending, key.at(2))?;
        }
        self.counts.own_switchings += self.switch_with(&mut partners, false, None, pending, key.at(0))?;
        if all > own {
            partners.widen(all);
            let doubts_partners = !self.stored.patches.is_empty();
            self.counts.any_edge_switchings =
                self.switch_with(&mut partners, doubts_partners, None, pending, key.at(1))?;
        }
        let names = self.lookup.end()?;
        names.restore(pending);
        self.changes = partners.into_changes(&names);
        Ok(())
    }

    /// The pending pairs stand here as [`Named`] ones.
    ///
    /// It ends because the tries are limited, and only a success, which shortens the list, earns more.
    fn switch_with(
        &mut self,
        partners: &mut Partners,
        doubts_partners: bool,
        admits: Option<Admits>,
        pending: &mut Vec<Edge>,
        key: Key,
    ) -> Result<u64> {
        let before = pending.len();
        let mut tries = patience(partners.len() + pending.len() as u64) as i64;
        let mut round = 0;
        let mut next = 0;
        let mut spent = 0;
        let mut claims = Claims::new(before.min(ROUND));
        while !pending.is_empty() && tries > 0 {
            let searches = Searches { coming: pending.len() as u64, made: spent };
            if self.start_round(pending.len() as u64, searches)? {
                spread(pending.chunks_mut(EDGES_PER_ITEM), |pairs| _ = self.lookup.names.name(pairs));
                partners.rename(&self.lookup.names);
            }
            partners.expect(searches, &self.lookup.names, self.runner);
            let first = if next < pending.len() { next } else { 0 };
            let indices = first..pending.len().min(first + ROUND);
            let proposer = Proposer {
                lookup: &self.lookup,
                partners,
                pending: bytemuck::cast_slice::<_, Named>(pending),
                doubts_partners,
                admits,
                key: key.at(round),
            };
            let offers;
            (offers, spent) = offer(&proposer, &claims, indices.clone());
            let winners = spread(offers, |mut offers| {
                keep(&mut offers, |_, &(index, _)| !claims.has_lost(index - first));
                let changes = changes_of(&offers);
                self.lookup.set_all(&changes.added, true);
                self.lookup.set_all(&changes.removed, false);
                offers
            });
            claims.clear(indices.len());

            let mut placed = Vec::new();
            for offers in &winners {
                for &(_, proposal) in offers {
                    if let Proposal::Switch { at, .. } = proposal {
                        partners.prefetch(at);
                    }
                }
                for &offer in offers {
                    renumber(offer, partners, &mut placed);
                }
            }
            sort(&mut placed);
            for &index in placed.iter().rev() {
                pending.swap_remove(index as usize);
            }
            tries += (TRIES_PER_SUCCESS * placed.len() as u64) as i64 - spent as i64;
            round += 1;
            next = indices.end;
        }
        Ok((before - pending.len()) as u64)
    }
}

/// Lets a round's collisions propose and claim. Returns their offers in order, and the tries that they took.
fn offer(proposer: &Proposer, claims: &Claims, indices: Range<usize>) -> (Vec<Vec<Offer>>, u64) {
    let items = spread(indices.clone().step_by(TURNS_PER_ITEM), |first| {
        let (offers, spent) = proposer.propose(first..indices.end.min(first + TURNS_PER_ITEM));
        let (asked, rivals) = claims_of(&offers, &indices);
        claims.claim_all(&asked);
        (offers, rivals, spent)
    });
    for &[index, other] in items.iter().flat_map(|(_, rivals, _)| rivals) {
        let offers = &items[other / TURNS_PER_ITEM].0;
        if offers.binary_search_by_key(&(indices.start + other), |offer| offer.0).is_ok() {
            claims.defeat(index.max(other));
        }
    }
    let spent = items.iter().map(|(.., spent)| spent).sum();
    (items.into_iter().map(|(offers, ..)| offers).collect(), spent)
}

/// The edges and the other collisions that the offers use up, in the round of these indices.
///
/// It also returns the rivals: each collision that would join another of the round, and that other. If it has an offer of
/// its own, the lower of the two wins.
fn claims_of(offers: &[Offer], round: &Range<usize>) -> (Vec<Claim>, Vec<[usize; 2]>) {
    let mut claims = Vec::with_capacity(3 * offers.len());
    let mut rivals = Vec::new();
    for &(index, proposal) in offers {
        let claim = |edge| (edge, (index - round.start) as u32);
        match proposal {
            Proposal::Place(edge) => claims.push(claim(edge.key())),
            Proposal::Switch { partner, new, .. } => claims.extend([new[0].key(), new[1].key(), partner].map(claim)),
            Proposal::Join { other, new } => {
                // No vertex has the largest name, so this is no edge.
                claims.extend([new[0].key(), new[1].key(), Edge(!(other as u64))].map(claim));
                if round.contains(&other) {
                    rivals.push([index - round.start, other - round.start]);
                }
            }
        }
    }
    (claims, rivals)
}

fn changes_of(offers: &[Offer]) -> Changes {
    let mut changes = Changes::expecting(offers.len());
    for &(_, proposal) in offers {
        match proposal {
            Proposal::Place(edge) => changes.added.push(edge.key()),
            Proposal::Switch { partner, new, .. } => {
                changes.added.extend(new.map(Named::key));
                changes.removed.push(partner);
            }
            Proposal::Join { new, .. } => changes.added.extend(new.map(Named::key)),
        }
    }
    changes
}

/// Gives a winner's new edges their numbers as partners, and notes the collisions that it has placed.
fn renumber((index, proposal): Offer, partners: &mut Partners, placed: &mut Vec<u64>) {
    placed.push(index as u64);
    match proposal {
        Proposal::Place(edge) => partners.added.push(edge),
        Proposal::Switch { at, new, .. } => {
            partners.overwrite(at, new[0]);
            partners.added.push(new[1]);
        }
        Proposal::Join { other, new } => {
            partners.added.extend(new);
            placed.push(other as u64);
        }
    }
}
