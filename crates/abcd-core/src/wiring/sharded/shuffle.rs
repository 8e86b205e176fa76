//! Which of a shard's stubs go to each earlier shard.

use std::ops::Range;

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::random::{Alias, Column, Purpose, pick};
use abcd_base::sort::scatter;
use abcd_engine::{Result, Runner, result};

use super::Pairing;
use super::table::Tables;
use crate::params::Model;
use crate::wiring::packed::{Packed, pack};
use crate::wiring::rows::Ids;

result! {
    /// One shard's stubs, by where they go.
    pub(crate) struct Shuffled as SavedShuffled {
        /// The edges with both ends in the shard.
        pub own_edges: u32,
        bounds: [u32],
        sent: [u32],
        kept_bytes: [u8],
        kept_large: [[u32; 2]],
        /// Chung-Lu's alias table for the shard's vertices.
        pub columns: [Column],
    }
}

impl<'a> Shuffled<'a> {
    /// The stubs that each vertex kept.
    pub fn kept(&self) -> Packed<'a> {
        Packed { bytes: self.kept_bytes, large: self.kept_large }
    }

    /// The stubs for an earlier shard of the job, ascending. Where ids are listed, these are the ids.
    pub fn sent_to(&self, shard: usize) -> &'a [u32] {
        &self.sent[between(self.bounds, shard)]
    }
}

#[derive(Default)]
struct Buffers {
    counts: Vec<u32>,
    weights: Vec<f64>,
    alias: Alias,
    stubs: Vec<u32>,
    labels: Vec<u16>,
    sorted: Vec<u32>,
}

pub(super) fn shuffle(
    pairing: &Pairing,
    runner: &Runner,
    tables: &Tables,
    wave: Range<usize>,
) -> Result<Vec<SavedShuffled>> {
    runner.stage(pairing.names[0], wave.len(), |task, buffers: &mut Buffers, sink| {
        let shard = wave.start + task;
        let Buffers { counts, weights, alias, stubs, labels, sorted } = buffers;
        let (index, place) = pairing.locate(shard);
        let job = &pairing.jobs[index];
        let total = job.stubs[place] as usize;
        let mut rng = job.key.of(Purpose::Shuffle).at(place as u64).rng();
        counts.clear();
        if pairing.plan.parameters.model == Model::ChungLu {
            weights.clear();
            pairing.source.weights(shard, weights);
            alias.rebuild(weights);
            counts.resize(weights.len(), 0);
            let columns = alias.columns();
            let counts = &mut counts[..];
            // Two loops: a store whose address waits for a cache miss can hold up the loads behind it.
            let mut picked = Vec::new();
            rng.words(total, |_, words| {
                picked.clear();
                picked.extend(words.iter().map(|&word| pick(columns, word)));
                for &vertex in &picked {
                    counts[vertex as usize] += 1;
                }
            });
        } else {
            pairing.source.degrees(shard, counts);
        }

        // Shuffling the destinations, and not the stubs, leaves each destination's stubs sorted.
        let mut bounds = vec![0];
        bounds.extend(tables.edges_down_from(index, job.stubs.len(), place));
        let cursors = &mut bounds[1..];
        let own_edges = std::mem::take(&mut cursors[place]);
        let sent = cursors.iter().sum::<u32>() as usize;
        labels.clear();
        labels.resize(total - sent, place as u16);
        for (&count, label) in cursors.iter().zip(0..) {
            labels.resize(labels.len() + count as usize, label);
        }
        rng.shuffle_in(labels, total - sent);
        counts_to_starts(cursors);
        let sorted = front(sorted, total);
        let stubs = &pairing.stubs(shard, counts, total, stubs)[..total];
        let labels = &labels[..total];
        let labelled = |place: usize| (labels[place], stubs[place]);
        scatter(total, labelled, |(label, _)| label.into(), cursors, |at, (_, stub)| sorted[at] = stub);

        let (sent, kept) = sorted.split_at_mut(sent);
        let bits = pairing.tag_bits();
        let counts = &mut counts[..];
        if kept.len() < sent.len() {
            counts.fill(0);
            for stub in kept.iter() {
                counts[(stub >> bits) as usize] += 1;
            }
        } else {
            for stub in sent.iter() {
                counts[(stub >> bits) as usize] -= 1;
            }
        }
        if let Ids::Listed(ids) = pairing.source.ids(shard) {
            for stub in sent.iter_mut() {
                *stub = ids[*stub as usize];
            }
        }
        let (kept_bytes, kept_large) = &pack(counts);
        Shuffled { own_edges, bounds: &bounds, sent, kept_bytes, kept_large, columns: alias.columns() }.save(sink)
    })
}
