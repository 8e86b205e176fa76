//! The last steps, which are serial and hold the whole graph in memory. Only extreme degrees need them.

use abcd_base::edge::{self, Edge};
use abcd_base::random::Rng;
use abcd_engine::{Error, Result, Runner};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::places::Places;
use super::search_cost::Searches;
use super::{EDGES_PER_ITEM, Repair, Repaired, Unrepaired};
use crate::wiring::changes::Changes;
use crate::wiring::{horizon, trails};

/// What trails take at their peak, for each edge and vertex of the graph.
const TRAIL_BYTES: u64 = 32;
/// What Chung-Lu's clocks take, for each missing edge and each vertex.
const CLOCK_BYTES: u64 = 48;

impl Repair<'_> {
    /// Ends the repair by placing the pending pairs along alternating trails.
    pub fn trails(self, pending: &[Edge], mut rng: Rng) -> Result<Repaired> {
        let Self { runner, stored, .. } = self;
        let done = self.share_done(pending.len() as u64);
        let Repaired { changes, mut counts, .. } = self.leave(&[]);
        let items = stored.numbered.len() + (pending.len() + stored.vertex_count) as u64;
        require_room(runner, pending.len() as u64, TRAIL_BYTES * items)?;

        let places = Places::new(stored.ids);
        let edges = edges_by_place(stored, &changes, &places, pending.len());
        let mut missing = vec![0; stored.vertex_count];
        let mut unplaced = pending.to_vec();
        places.replace_all(&mut unplaced);
        unplaced.into_iter().flat_map(Edge::ends).for_each(|end| missing[end as usize] += 1);
        let advance = |placed: usize| runner.advance(done + (1.0 - done) * placed as f64 / pending.len() as f64);
        let mut last = trails::complete(edges, &mut missing, &mut rng, &advance)?;
        last.settle();
        last.added.iter_mut().chain(&mut last.removed).for_each(|edge| *edge = stored.ids.edge(*edge));

        let stubs = |(place, &count): (usize, &u32)| std::iter::repeat_n(stored.ids.get(place), count as usize);
        let leftover: Vec<u32> = missing.iter().enumerate().flat_map(stubs).collect();
        counts.trails += (pending.len() - leftover.len() / 2) as u64;
        Ok(Repaired { changes: changes.followed_by(last), counts, leftover })
    }

    /// Goes on with Chung-Lu's law where [`top_up`](Self::top_up) stalled. Returns how many edges have no pair left.
    pub fn exhaust(&mut self, missing: u64, weights: &[f64], rng: &mut Rng) -> Result<u64> {
        require_room(self.runner, missing, CLOCK_BYTES * (missing + weights.len() as u64))?;
        self.start_round(missing, Searches { coming: u64::MAX, made: 0 })?;
        let ids = self.stored.ids;
        let is_taken = |edge| self.lookup.contains(self.lookup.names.name(&mut [ids.edge(edge)])[0].key());
        let mut found = horizon::draw_absent(weights, missing as usize, is_taken, rng, self.runner)?;
        for edge in &mut found {
            *edge = ids.edge(*edge);
        }
        self.changes.added.extend(&found);
        self.lookup.names.name_keys(&mut found);
        self.lookup.set_all(&found, true);
        Ok(missing - found.len() as u64)
    }
}

/// The graph's edges after the settled changes, sorted, with each vertex as its place.
fn edges_by_place(stored: &Unrepaired, changes: &Changes, places: &Places, spare: usize) -> Vec<Edge> {
    let count = stored.numbered.len() as usize;
    let mut edges = zeroed(count + changes.added.len().saturating_sub(changes.removed.len()) + spare);
    edges.truncate(count);
    let firsts = (0..).step_by(EDGES_PER_ITEM);
    spread(edges.chunks_mut(EDGES_PER_ITEM).zip(firsts), |(edges, first)| stored.numbered.fill(first, edges));
    if stored.own_shards < stored.numbered.shards.len() {
        edge::sort(&mut edges);
    }
    if !stored.patches.is_empty() {
        let mut earlier = Changes::default();
        for patch in &stored.patches {
            patch.append_to(&mut earlier);
        }
        earlier.settle();
        earlier.apply(&mut edges);
    }
    changes.apply(&mut edges);
    spread(edges.chunks_mut(EDGES_PER_ITEM), |edges| places.replace_all(edges));
    edges
}

fn require_room(runner: &Runner, edges: u64, bytes: u64) -> Result<()> {
    runner.has_room(bytes).map_err(|shortage| {
        Error::Failed(format!(
            "these degrees leave so little choice that placing the last {edges} edges needs {shortage}; \
             lower the largest degree, or allow more memory"
        ))
    })
}
