//! Chung-Lu's further draws, in rounds.
//!
//! A round draws no more pairs than are missing. So it takes the same pairs as drawing one at a time would.

use std::ops::Range;

use abcd_base::edge::Edge;
use abcd_base::random::{Alias, Column, Key, Rng, pick};
use abcd_base::sort::keep;
use abcd_base::vector;
use abcd_engine::Result;
use abcd_system::memory::with_capacity;
use abcd_system::spread::spread;

use super::search_cost::Searches;
use super::striped::{Claim, Claims};
use super::{Repair, TURNS_PER_ITEM};
use crate::tuning::{DRAWS_PER_RNG, ROUND, TRIES_PER_SUCCESS, patience};
use crate::wiring::rows::Ids;

const DRAWS_PER_ITEM: usize = (4 * TURNS_PER_ITEM).next_multiple_of(DRAWS_PER_RNG);

/// Draws vertices by weight: first a shard, and then one of its vertices.
pub(in crate::wiring) struct Weighted<'a> {
    pub by_shard: Alias,
    pub shards: Vec<(Ids<'a>, &'a [Column])>,
}

impl Weighted<'_> {
    /// Fills at most [`DRAWS_PER_RNG`] edges. Each step is taken for all their ends, so that its cache misses overlap.
    #[inline(always)]
    fn draw(&self, edges: &mut [Edge], mut rng: Rng) {
        let mut draws = [(0, 0); 2 * DRAWS_PER_RNG];
        let mut places = [0; 2 * DRAWS_PER_RNG];
        let draws = &mut draws[..2 * edges.len()];
        for draw in draws.iter_mut() {
            *draw = (pick(self.by_shard.columns(), rng.word()) as usize, rng.word());
        }
        for (place, &(shard, word)) in places.iter_mut().zip(draws.iter()) {
            *place = pick(self.shards[shard].1, word);
        }
        for (place, &(shard, _)) in places.iter_mut().zip(draws.iter()) {
            *place = self.shards[shard].0.get(*place as usize);
        }
        for (edge, &[a, b]) in edges.iter_mut().zip(places.as_chunks().0) {
            *edge = Edge::new(a, b);
        }
    }
}

impl Repair<'_> {
    /// Adds up to `missing` edges, until draws stall. Returns how many still lack.
    pub fn top_up(&mut self, mut missing: u64, vertices: &Weighted, key: Key) -> Result<u64> {
        let mut tries = patience(self.stored.own_edges() + missing) as i64;
        let mut round = 0;
        let most = 4 * ROUND as u64;
        let mut made = 0;
        self.changes.added = with_capacity(missing as usize);
        let mut claims = Claims::new(missing.min(most) as usize);
        while missing > 0 && tries > 0 && !vertices.by_shard.columns().is_empty() {
            // A draw is one pair, where a switching's try is two.
            self.start_round(missing, Searches { coming: missing / 2, made })?;
            let count = missing.min(most) as usize;
            let drawn = spread((0..count).step_by(DRAWS_PER_ITEM), |first| {
                let free = self.draw_free(vertices, key.at(round), first..count.min(first + DRAWS_PER_ITEM));
                claims.claim_all(&free);
                free
            });
            let won = spread(drawn, |mut drawn| {
                keep(&mut drawn, |_, &(_, index)| !claims.has_lost(index as usize));
                let mut won: Vec<Edge> = drawn.iter().map(|&(edge, _)| edge).collect();
                self.lookup.set_all(&won, true);
                self.lookup.names.restore(&mut won);
                won
            });
            claims.clear(count);
            for won in &won {
                self.changes.added.extend(won);
            }
            let placed = won.iter().map(Vec::len).sum::<usize>() as u64;
            tries += (TRIES_PER_SUCCESS * placed) as i64 - count as i64;
            missing -= placed;
            round += 1;
            made = count as u64 / 2;
        }
        Ok(missing)
    }

    /// Makes these of a round's draws, and returns the pairs among them that are free.
    fn draw_free(&self, vertices: &Weighted, key: Key, indices: Range<usize>) -> Vec<Claim> {
        vector::widest(
            #[inline(always)]
            || {
                let mut drawn = vec![Edge(0); indices.len()];
                for (edges, batch) in drawn.chunks_mut(DRAWS_PER_RNG).zip(indices.start / DRAWS_PER_RNG..) {
                    vertices.draw(edges, key.at(batch as u64).rng());
                }
                self.lookup.names.name_keys(&mut drawn);
                let mut taken = Vec::new();
                self.lookup.are_taken(&drawn, &mut taken);
                let mut free = drawn.into_iter().zip(indices.start as u32..).collect();
                keep(&mut free, |place, _| !taken[place]);
                free
            },
        )
    }
}
