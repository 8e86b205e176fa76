//! The background graph, and the last repairs.

use super::repair::{Draft, Stored, Weighted};
use super::rows::{Ids, Rows, Sheet};
use super::sharded::{Engine, Job, Screen, Source, collisions, columns};
use super::{Inside, Tally, Vertices};
use crate::assign::Shares;
use crate::edge::Edge;
use crate::error::{Error, Result};
use crate::params::Model;
use crate::plan::Plan;
use crate::random::{Alias, Key, Purpose};
use crate::run::{Blob, Runner};

/// The rows of each range, and the last patch if the graph is simple.
pub(super) fn wire(plan: &Plan, runner: &Runner, inside: &Inside, shares: Shares) -> Result<(Vec<Blob>, Option<Blob>)> {
    let layers = inside.layers;
    let longest = plan.ranges.ranges().map(|range| range.len() as u32).max().unwrap_or(1);
    let vertices = layers.vertices.iter().map(Vertices::of).collect();
    let background = Background { plan, inside, shares, vertices, tag_bits: longest.leading_zeros() };

    let (key, shards) = (plan.key.of(Purpose::Background), 0..plan.ranges.len());
    let volumes: Vec<f64> = background.vertices.iter().map(|range| range.volume).collect();
    let wired = layers.clusters.iter().chain(&layers.giant_rows).chain(&layers.giant_patches);
    let inside_edges = wired.map(Blob::note).fold(Tally::default(), Tally::plus).edges;
    let job = match plan.parameters.model {
        Model::Configuration => Job { key, shards, stubs: volumes.iter().map(|&volume| volume as u64).collect() },
        Model::ChungLu => Job::weighted(key, shards, &volumes, shares.totals.edges - inside_edges),
    };
    let (shuffled, rows) =
        Engine { plan, jobs: &[job], source: &background, names: ["shuffle", "pair"] }.wire(runner)?;
    if plan.parameters.multigraph {
        return runner.retire(shuffled).map(|()| (rows, None));
    }

    let rows = match &layers.memberships {
        Some(memberships) => super::union::merge(plan, runner, inside, &rows, memberships)?,
        None => rows,
    };
    let patch = runner.single("repair", |sink| {
        let stored: Vec<Rows> =
            rows.iter().enumerate().map(|(shard, blob)| Rows::of(blob, background.ids(shard))).collect();
        let contains = |edge: Edge| {
            let range = plan.ranges.find(edge.low());
            stored[range].contains(edge)
                || layers.are_apart() && {
                    let community = inside.community(edge.low());
                    community == inside.community(edge.high()) && inside.contains(range, community, edge)
                }
        };
        let sheet = Sheet::new([&stored[..], if layers.are_apart() { &inside.parts } else { &[] }].concat());
        let graph =
            Stored { sheet, own_shards: stored.len(), patches: layers.patches().collect(), contains: &contains };
        let (collided, key) = (rows.iter().map(collisions), key.of(Purpose::Repair));
        let missing = match plan.parameters.model {
            Model::Configuration => collided.clone().map(|edges| edges.len() as u64).sum(),
            Model::ChungLu => shares.totals.edges - inside_edges - graph.sheet.len_of(stored.len()),
        };
        let (mut draft, mut last) = (Draft::new(runner, graph, missing)?, Vec::new());
        if plan.parameters.model == Model::ChungLu {
            let shards = stored.iter().zip(&shuffled).map(|(rows, blob)| (rows.ids, columns(blob))).collect();
            let missing = draft.top_up(missing, &Weighted { by_shard: Alias::new(&volumes), shards }, key)?;
            background.exhaust(&mut draft, missing, key)?;
        } else {
            last = background.place(&mut draft, collided.flatten().copied().collect(), key)?;
        }
        let crosses = |edge: Edge| match &layers.memberships {
            Some(memberships) => memberships.crosses(edge),
            None => inside.community(edge.low()) != inside.community(edge.high()),
        };
        draft.save(&last, &[], crosses, sink)
    })?;
    runner.retire(shuffled)?;
    Ok((rows, Some(patch)))
}

struct Background<'a> {
    plan: &'a Plan,
    inside: &'a Inside<'a>,
    shares: Shares<'a>,
    vertices: Vec<Vertices<'a>>,
    tag_bits: u32,
}

impl Background<'_> {
    /// Places every collision, by the gentlest method that works. Returns the edges that trails toggle.
    fn place(&self, draft: &mut Draft, mut pending: Vec<Edge>, key: Key) -> Result<Vec<Edge>> {
        draft.switch(&mut pending, key)?;
        if pending.is_empty() {
            return Ok(Vec::new());
        }
        match draft.trails(
            &pending,
            Ids::From(0),
            self.plan.parameters.vertices as usize,
            key.of(Purpose::Trails).stream(),
        )? {
            (toggles, leftover) if leftover.is_empty() => Ok(toggles),
            _ => Err(Error::Failed("a graphical sequence was not realised; this is a bug in abcd".to_owned())),
        }
    }

    /// Draws what is missing by background weight, and by whole weight once those pairs are used up.
    fn exhaust(&self, draft: &mut Draft, mut missing: u64, key: Key) -> Result<()> {
        let (mut weights, mut stream) = (Vec::new(), key.of(Purpose::Trails).stream());
        if missing > 0 {
            (0..self.vertices.len()).for_each(|shard| self.weights(shard, &mut weights));
            missing = draft.exhaust(missing, Ids::From(0), &weights, &mut stream)?;
        }
        if missing > 0 {
            let levels = self.vertices.iter().flat_map(|range| range.levels);
            weights
                .iter_mut()
                .zip(levels)
                .for_each(|(weight, &level)| *weight = self.plan.levels.weights[level as usize]);
            draft.exhaust(missing, Ids::From(0), &weights, &mut stream)?;
        }
        Ok(())
    }
}

impl Source for Background<'_> {
    fn ids(&self, shard: usize) -> Ids<'_> {
        Ids::From(self.plan.ranges.range(shard).start)
    }

    fn degrees(&self, shard: usize, out: &mut Vec<u32>) {
        out.extend(self.vertices[shard].degrees);
    }

    fn weights(&self, shard: usize, out: &mut Vec<f64>) {
        out.extend(self.vertices[shard].weights(self.plan, self.shares));
    }

    fn screen(&self) -> Option<&dyn Screen> {
        self.inside.layers.are_apart().then_some(self)
    }
}

impl Screen for Background<'_> {
    fn tag_bits(&self) -> u32 {
        self.tag_bits
    }

    fn communities(&self, shard: usize) -> &[u32] {
        self.vertices[shard].communities
    }

    fn is_in(&self, vertex: u32, community: u32) -> bool {
        self.plan.communities.len() <= 1 << self.tag_bits || self.inside.community(vertex) == community
    }

    fn scan(&self, shard: usize) -> Box<dyn FnMut(u32, Edge) -> bool + '_> {
        Box::new(self.inside.scan(shard))
    }
}
