//! Chung-Lu's further draws, in rounds.
//!
//! A round draws exactly as many pairs as are missing. So it takes the same pairs as drawing one at a time would.

use super::striped::Striped;
use super::{Draft, in_batches};
use crate::edge::Edge;
use crate::error::Result;
use crate::random::{Alias, Key, Stream, pick};
use crate::run::Blob;
use crate::tuning::{TRIES_PER_SUCCESS, patience};
use crate::wiring::horizon;
use crate::wiring::rows::Ids;
use crate::wiring::sharded::columns;

const ROUND: u64 = 1 << 18;

/// Draws vertices by weight: first a shard, and then one of its vertices.
pub(in crate::wiring) struct Weighted<'a> {
    pub shards: Alias,
    pub ids: Vec<Ids<'a>>,
    pub shuffled: &'a [Blob],
}

impl Weighted<'_> {
    fn draw(&self, stream: &mut Stream) -> u32 {
        let shard = pick(self.shards.columns(), stream.word()) as usize;
        self.ids[shard].get(pick(columns(&self.shuffled[shard]), stream.word()) as usize)
    }
}

impl Draft<'_> {
    /// Adds up to `missing` edges to a graph that should have `edges`, until draws stall. Returns how many still lack.
    pub fn top_up(&mut self, mut missing: u64, edges: u64, vertices: &Weighted, key: Key) -> Result<u64> {
        let (mut tries, mut round) = (patience(edges) as i64, 0);
        while missing > 0 && tries > 0 && !vertices.shards.columns().is_empty() {
            self.runner.check_cancelled()?;
            let (count, key) = (missing.min(ROUND) as usize, key.at(round));
            let claims = Striped::new(count);
            let drawn = in_batches(count, |index| {
                let stream = &mut key.at(index as u64).stream();
                let edge = Edge::new(vertices.draw(stream), vertices.draw(stream));
                (!self.is_taken(edge)).then_some(edge).inspect(|&edge| claims.claim(edge, index))
            });
            let commit = |index: usize| {
                drawn[index].filter(|&edge| claims.is_held_by(edge, index)).map(|edge| self.set(edge, true))
            };
            let placed = in_batches(count, commit).into_iter().flatten().count() as u64;
            tries += (TRIES_PER_SUCCESS * placed) as i64 - count as i64;
            (missing, round) = (missing - placed, round + 1);
        }
        Ok(missing)
    }

    /// Goes on with the same law where [`top_up`](Self::top_up) stalled. Returns how many edges have no pair left.
    pub fn exhaust(&mut self, missing: u64, ids: Ids, weights: &[f64], stream: &mut Stream) -> u64 {
        let global = |edge: Edge| Edge::new(ids.get(edge.low() as usize), ids.get(edge.high() as usize));
        let found = horizon::draw_absent(weights, missing as usize, |edge| self.contains(global(edge)), stream);
        for &edge in &found {
            self.set(global(edge), true);
        }
        missing - found.len() as u64
    }
}
