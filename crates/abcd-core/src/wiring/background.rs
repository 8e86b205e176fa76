//! The background graph, and the last repairs.

use abcd_base::edge::Edge;
use abcd_base::random::{Alias, Key, Purpose};
use abcd_engine::{Error, Result};

use super::macros::MacroGraphs;
use super::repair::{Admits, Repair, Repaired, SavedPatch, Unrepaired, Weighted};
use super::rows::{Ids, NumberedEdges, Rows};
use super::sharded::{Job, Pairing, Screen, Screened, Source, WeightTables, Wired, collisions};
use super::{ClusterGraphs, Homes, Inside, Layers, Roster, Vertices, WiringInputs};
use crate::assign::Shares;
use crate::params::Model;
use crate::plan::Plan;
use crate::tuning::VANISHING_XI;

/// With one level, both are the same.
#[derive(Clone, Copy)]
pub(crate) struct Rosters<'a> {
    /// It has each vertex's community.
    pub lower: &'a Roster,
    /// It has the stubs that are left, and each vertex's macro community.
    pub upper: &'a Roster,
}

/// Pairs the stubs that the earlier graphs left. Each range is a shard.
pub(crate) fn pair(
    setting: WiringInputs,
    clusters: &ClusterGraphs,
    macros: Option<&MacroGraphs>,
    rosters: Rosters,
) -> Result<Wired> {
    let WiringInputs { plan, runner, shares, cover, .. } = setting;
    let background = Background::new(setting, rosters);
    let key = plan.key.of(Purpose::Background);
    let shards = 0..plan.ranges.len();
    let volumes = background.volumes();
    let job = match plan.parameters.model {
        Model::Configuration => Job { key, shards, stubs: volumes.iter().map(|&volume| volume as u64).collect() },
        Model::ChungLu => Job::weighted(key, shards, &volumes, shares.total_edges - clusters.tally().edges),
    };
    // A tag tells one community. With a cover, the union finds the edges that a cluster graph has too.
    let screening = cover.is_none().then(|| Screening::new(&background, Inside::new(plan, clusters), macros));
    let screen = screening.as_ref().map(|screening| screening as &dyn Screen);
    Pairing { plan, jobs: &[job], source: &background, screen, names: ["shuffle", "pair"] }.wire(runner)
}

/// The last patch, which places what collided. A multigraph needs none.
///
/// Chung-Lu draws new edges from its `weight_tables`. The configuration model has none, and switches.
pub(crate) fn repair(
    setting: WiringInputs,
    layers: &Layers,
    rosters: Rosters,
    weight_tables: Option<&WeightTables>,
) -> Result<Option<SavedPatch>> {
    let WiringInputs { plan, runner, shares, cover, .. } = setting;
    if plan.parameters.multigraph {
        return Ok(None);
    }
    let patch = runner.single("repair", |sink| {
        let background = Background::new(setting, rosters);
        let key = plan.key.of(Purpose::Background).of(Purpose::Repair);
        let inside = layers.inside(plan);
        let own: Vec<Rows> = (0..plan.ranges.len()).map(|range| layers.range_rows(plan, range)).collect();
        let macro_rows: Vec<Rows> = (0..plan.ranges.len()).filter_map(|range| layers.macro_rows(plan, range)).collect();
        let is_elsewhere = |edge: Edge| {
            let range = || plan.ranges.find(edge.low());
            !macro_rows.is_empty() && macro_rows[range()].contains(edge)
                || inside.as_ref().is_some_and(|inside| {
                    background.common_community(edge).is_some_and(|community| inside.contains(community, range(), edge))
                })
        };
        let others = inside.as_ref().map_or(&[][..], |inside| &inside.portions);
        let numbered = NumberedEdges::new([&own, others, &macro_rows].concat());
        let graph = Unrepaired {
            ids: Ids::From(0),
            vertex_count: plan.parameters.vertices as usize,
            weights: &|| background.rough_weights(plan.parameters.model, 0..plan.ranges.len()),
            communities: &|| background.vertices.iter().map(|range| range.communities).collect::<Vec<_>>().concat(),
            numbered,
            own_shards: own.len(),
            patches: layers.patches().collect(),
            macro_rows: macro_rows.clone(),
            shard_of: &|id| plan.ranges.find(id),
            is_elsewhere: &is_elsewhere,
        };
        let mut repaired = if let Some(tables) = weight_tables {
            let missing = shares.total_edges - layers.tally().edges;
            let mut repair = Repair::new(runner, &graph, missing)?;
            let shards = own.iter().enumerate().map(|(shard, rows)| (rows.ids, tables.of(shard))).collect();
            let weighted = Weighted { by_shard: Alias::new(&background.volumes()), shards };
            let missing = repair.top_up(missing, &weighted, key)?;
            background.exhaust(&mut repair, missing, key)?;
            repair.leave(&[])
        } else {
            let pending = collisions(layers.ranges());
            let crosses = |edge| background.common_community(edge).is_none();
            let preferred = plan.parameters.has_only_crossing_background().then_some(&crosses as Admits);
            place(Repair::new(runner, &graph, pending.len() as u64)?, pending, preferred, key)?
        };
        if inside.is_none() {
            // The repair's own edges were all the edges.
            repaired.counts.any_edge_switchings = std::mem::take(&mut repaired.counts.own_switchings);
        }
        let count_crossing = |edges: &[Edge]| match cover {
            Some(cover) => cover.count_crossing(edges),
            None => background.homes.count_crossing(edges),
        };
        repaired.save(count_crossing, sink)
    })?;
    Ok(Some(patch))
}

/// Places every collision, by the gentlest method that works.
fn place(mut repair: Repair, mut pending: Vec<Edge>, preferred: Option<Admits>, key: Key) -> Result<Repaired> {
    repair.switch(&mut pending, preferred, key)?;
    if pending.is_empty() {
        return Ok(repair.leave(&[]));
    }
    let repaired = repair.trails(&pending, key.of(Purpose::Trails).rng())?;
    if !repaired.leftover.is_empty() {
        return Err(Error::Failed("a graphical sequence was not realised; this is a bug in abcd".to_owned()));
    }
    Ok(repaired)
}

struct Background<'a> {
    plan: &'a Plan,
    shares: Shares<'a>,
    vertices: Vec<Vertices<'a>>,
    homes: Homes<'a>,
}

impl<'a> Background<'a> {
    fn new(WiringInputs { plan, shares, .. }: WiringInputs<'a>, rosters: Rosters<'a>) -> Self {
        let vertices = rosters.upper.0.iter().map(|range| range.get()).collect();
        Self { plan, shares, vertices, homes: Homes::new(plan, rosters.lower) }
    }

    fn common_community(&self, edge: Edge) -> Option<u32> {
        Some(self.homes.of(edge.low())).filter(|&community| community == self.homes.of(edge.high()))
    }

    fn volumes(&self) -> Vec<f64> {
        self.vertices.iter().map(|range| range.volume).collect()
    }

    /// Draws what is missing by background weight. Once those pairs are used up, it draws as a ξ near 0 would: first
    /// pairs with one end of positive background weight, and then any.
    fn exhaust(&self, repair: &mut Repair, mut missing: u64, key: Key) -> Result<()> {
        let mut weights = Vec::new();
        let mut rng = key.of(Purpose::Trails).rng();
        if missing > 0 {
            for shard in 0..self.vertices.len() {
                self.weights(shard, &mut weights);
            }
            missing = repair.exhaust(missing, &weights, &mut rng)?;
        }
        if missing > 0 {
            let levels = self.vertices.iter().flat_map(|range| range.levels);
            for (weight, &level) in weights.iter_mut().zip(levels) {
                *weight += VANISHING_XI * self.plan.levels.weights[level as usize];
            }
            repair.exhaust(missing, &weights, &mut rng)?;
        }
        Ok(())
    }
}

impl Source for Background<'_> {
    fn ids(&self, shard: usize) -> Ids<'_> {
        Ids::From(self.plan.ranges.range(shard).start)
    }

    fn degrees(&self, shard: usize, out: &mut Vec<u32>) {
        self.vertices[shard].degrees().append_to(out);
    }

    fn weights(&self, shard: usize, out: &mut Vec<f64>) {
        out.extend(self.vertices[shard].weights(self.plan, self.shares));
    }
}

struct Screening<'a> {
    background: &'a Background<'a>,
    inside: Inside<'a>,
    macros: Option<&'a MacroGraphs>,
    tag_bits: u32,
}

impl<'a> Screening<'a> {
    fn new(background: &'a Background<'a>, inside: Inside<'a>, macros: Option<&'a MacroGraphs>) -> Self {
        let longest = background.plan.ranges.ranges().map(|range| range.len() as u32).max().unwrap_or(1);
        Self { background, inside, macros, tag_bits: longest.leading_zeros() }
    }
}

impl Screen for Screening<'_> {
    fn tag_bits(&self) -> u32 {
        self.tag_bits
    }

    fn communities(&self, shard: usize) -> &[u32] {
        self.background.vertices[shard].communities
    }

    fn is_in(&self, vertex: u32, community: u32) -> bool {
        let Background { plan, homes, .. } = self.background;
        match &plan.macros {
            None => plan.communities.len() <= 1 << self.tag_bits || homes.of(vertex) == community,
            Some(level) => {
                level.plan.communities.len() <= 1 << self.tag_bits
                    || level.parents[homes.of(vertex) as usize] == community
            }
        }
    }

    fn scan(&self, shard: usize) -> Box<dyn FnMut(u32, Edge) -> Screened + '_> {
        let mut is_in_cluster = self.inside.scan(shard);
        let mut inside =
            move |community, edge| if is_in_cluster(community, edge) { Screened::Taken } else { Screened::Inside };
        let Some(macros) = self.macros else { return Box::new(inside) };
        let macro_rows = macros.rows_in(self.background.plan, shard);
        Box::new(move |_, edge| match self.background.common_community(edge) {
            _ if macro_rows.contains(edge) => Screened::Taken,
            Some(community) => inside(community, edge),
            None => Screened::Sibling,
        })
    }
}
