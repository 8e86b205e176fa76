//! The background graph, and the last repairs.

use super::repair::{Draft, Weighted};
use super::rows::{Ids, Rows, Sheet};
use super::sharded::{Engine, Job, Screen, Source, collisions};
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
        return Ok((rows, None));
    }

    let patch = runner.single("repair", |sink| {
        let stored: Vec<Rows> =
            rows.iter().enumerate().map(|(shard, blob)| Rows::of(blob, background.ids(shard))).collect();
        let contains = |edge: Edge| {
            stored[plan.ranges.find(edge.low())].contains(edge) || {
                let community = inside.community(edge.low());
                community == inside.community(edge.high()) && inside.contains(community, edge)
            }
        };
        let pending: Vec<Edge> = rows.iter().flat_map(collisions).copied().collect();
        let (mut draft, key) = (Draft::new(runner, &contains, pending.len()), key.of(Purpose::Repair));
        match plan.parameters.model {
            Model::Configuration => background.place(&mut draft, pending, &stored, key)?,
            Model::ChungLu => {
                let (edges, ids) = (shares.totals.edges - inside_edges, stored.iter().map(|rows| rows.ids).collect());
                let missing = edges - stored.iter().map(|rows| rows.targets.len() as u64).sum::<u64>();
                let vertices = Weighted { shards: Alias::new(&volumes), ids, shuffled: &shuffled };
                let missing = draft.top_up(missing, edges, &vertices, key)?;
                background.exhaust(&mut draft, missing, key);
            }
        }
        draft.save(&[], |edge| inside.community(edge.low()) != inside.community(edge.high()), sink)
    })?;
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
    /// Places every collision, by the gentlest method that works.
    fn place(&self, draft: &mut Draft, mut pending: Vec<Edge>, stored: &[Rows], key: Key) -> Result<()> {
        draft.counts.own_switchings = draft.switch(&mut pending, &Sheet::new(stored.to_vec()), key.at(0))?;
        if pending.is_empty() {
            return Ok(());
        }
        let all = Sheet::new([stored, &self.inside.parts].concat());
        draft.counts.any_edge_switchings = draft.switch(&mut pending, &all, key.at(1))?;
        if pending.is_empty() {
            return Ok(());
        }
        let patched = self.inside.layers.patches().flat_map(|patch| patch.added.iter().chain(patch.removed)).copied();
        let vertices = (Ids::From(0), self.plan.parameters.vertices as usize);
        match draft
            .trails(&pending, (all.edges().chain(patched), all.len()), vertices, key.of(Purpose::Trails).stream())?
            .len()
        {
            0 => Ok(()),
            stubs => Err(Error::Failed(format!(
                "{stubs} stubs of a graphical sequence found no place; this is a bug in abcd"
            ))),
        }
    }

    /// Draws what is missing by background weight, and by whole weight once those pairs are used up.
    fn exhaust(&self, draft: &mut Draft, missing: u64, key: Key) {
        if missing == 0 {
            return;
        }
        let (mut weights, mut stream) = (Vec::new(), key.of(Purpose::Trails).stream());
        (0..self.vertices.len()).for_each(|shard| self.weights(shard, &mut weights));
        let missing = draft.exhaust(missing, Ids::From(0), &weights, &mut stream);
        let levels = self.vertices.iter().flat_map(|range| range.levels);
        weights.iter_mut().zip(levels).for_each(|(weight, &level)| *weight = self.plan.levels.weights[level as usize]);
        draft.exhaust(missing, Ids::From(0), &weights, &mut stream);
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
        Some(self)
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

    fn is_taken(&self, community: u32, edge: Edge) -> bool {
        self.inside.contains(community, edge)
    }
}
