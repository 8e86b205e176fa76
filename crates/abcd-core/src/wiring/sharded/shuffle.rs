//! Which of a shard's stubs go to each earlier shard.

use super::Engine;
use super::table::Tables;
use crate::cuts::{between, counts_to_starts};
use crate::error::Result;
use crate::params::Model;
use crate::random::{Alias, Column, Purpose, pick};
use crate::run::{Blob, Runner, save};
use crate::wiring::expand::front;
use crate::wiring::rows::Ids;

pub(super) struct Shuffled<'a> {
    /// The edges with both ends in the shard.
    pub own_edges: u32,
    bounds: &'a [u32],
    sent: &'a [u32],
    /// The stubs that each vertex kept.
    pub kept: &'a [u32],
}

impl<'a> Shuffled<'a> {
    pub fn of(blob: &'a Blob) -> Self {
        Self { own_edges: blob.note(), bounds: blob.section(1), sent: blob.section(2), kept: blob.section(3) }
    }

    /// The stubs for an earlier shard of the job, ascending. Where ids are listed, these are the ids.
    pub fn sent_to(&self, shard: usize) -> &'a [u32] {
        &self.sent[between(self.bounds, shard)]
    }
}

/// Chung-Lu's alias table for a shard's vertices.
pub(in crate::wiring) fn columns(shuffled: &Blob) -> &[Column] {
    shuffled.section(4)
}

#[derive(Default)]
struct Scratch {
    counts: Vec<u32>,
    weights: Vec<f64>,
    alias: Alias,
    stubs: Vec<u32>,
    labels: Vec<u16>,
    sorted: Vec<u32>,
}

pub(super) fn shuffle(engine: &Engine, runner: &Runner, tables: &Tables) -> Result<Vec<Blob>> {
    runner.stage(engine.names[0], engine.shard_count(), |shard, scratch: &mut Scratch, sink| {
        let Scratch { counts, weights, alias, stubs, labels, sorted } = scratch;
        let (index, place) = engine.locate(shard);
        let job = &engine.jobs[index];
        let (total, mut stream) = (job.stubs[place] as usize, job.key.of(Purpose::Shuffle).at(place as u64).stream());
        counts.clear();
        if engine.plan.parameters.model == Model::ChungLu {
            weights.clear();
            engine.source.weights(shard, weights);
            alias.rebuild(weights);
            counts.resize(weights.len(), 0);
            let (columns, counts) = (alias.columns(), &mut counts[..]);
            // Two loops: a store whose address waits for a cache miss can hold up the loads behind it.
            let mut picked = Vec::new();
            stream.words(total, |_, words| {
                picked.clear();
                picked.extend(words.iter().map(|&word| pick(columns, word)));
                picked.iter().for_each(|&vertex| counts[vertex as usize] += 1);
            });
        } else {
            engine.source.degrees(shard, counts);
        }

        // Shuffling the destinations, and not the stubs, leaves each destination's stubs sorted.
        let mut bounds = vec![0];
        bounds.extend(tables.edges_down_from(index, job.stubs.len(), place));
        let cursors = &mut bounds[1..];
        let own_edges = std::mem::take(&mut cursors[place]);
        let sent = cursors.iter().sum::<u32>() as usize;
        labels.clear();
        labels.resize(total - sent, place as u16);
        cursors.iter().zip(0..).for_each(|(&count, label)| labels.resize(labels.len() + count as usize, label));
        stream.shuffle_in(labels, total - sent);
        counts_to_starts(cursors);
        let sorted = front(sorted, total);
        for (&stub, &label) in engine.stubs(shard, counts, total, stubs).iter().zip(labels.iter()) {
            let cursor = &mut cursors[usize::from(label)];
            sorted[*cursor as usize] = stub;
            *cursor += 1;
        }

        let ((sent, kept), bits, counts) = (sorted.split_at_mut(sent), engine.tag_bits(), &mut counts[..]);
        if kept.len() < sent.len() {
            counts.fill(0);
            kept.iter().for_each(|stub| counts[(stub >> bits) as usize] += 1);
        } else {
            sent.iter().for_each(|stub| counts[(stub >> bits) as usize] -= 1);
        }
        if let Ids::Listed(ids) = engine.source.ids(shard) {
            sent.iter_mut().for_each(|stub| *stub = ids[*stub as usize]);
        }
        save!(sink, [own_edges], bounds, sent, counts, alias.columns())
    })
}
