//! Filling one cluster graph's holes.
//!
//! The old members' edges and holes are a uniform pairing of their stubs, with a uniform set of those left out. In a
//! uniform pairing of all stubs, the newcomers' meet a uniform set of the old members'. So the holes can be that set, and
//! edges are cut only if the holes are too few.

use abcd_base::random::Rng;

use super::pairs::{pair_up, place};
use super::{Site, holes_of};
use crate::log::Log;
use crate::membership::{Community, Membership};
use crate::rows::{HOLE, Part, Rows};
use crate::tuning::{DRAWS_AT_ONCE, DRAWS_PER_TRY, MEMBERS_PER_NEIGHBOUR_OF_A_HUB, MOST_PASSES};

pub struct Wired {
    pub log: Log,
    /// An entry for each hole that is left in the cluster graph.
    pub unplaced: Vec<u32>,
    /// The ends of the background's edges that the cluster graph has displaced.
    pub displaced: Vec<u32>,
}

/// As in the model, a newcomer's background edge gives way if the cluster graph makes the same edge.
pub fn wire(rows: &Rows, membership: &Membership, site: Site, rng: &mut Rng) -> Wired {
    let mut log = Log::default();
    let mut lifted = Vec::new();
    for &newcomer in &site.newcomers {
        for other in rows.read(rows.slots_in(newcomer, Part::Background)) {
            if other != HOLE && membership.home(other) == site.community {
                rows.cut([newcomer, other], Part::Background, &mut log);
                lifted.push([newcomer, other]);
            }
        }
    }
    let unplaced = fill(rows, membership.get(site.community), site, rng, &mut log);
    let mut displaced = Vec::new();
    for [u, v] in lifted {
        if rows.can_join(u, v) { rows.join([u, v], Part::Background, &mut log) } else { displaced.extend([u, v]) }
    }
    Wired { log, unplaced, displaced }
}

/// Returns an entry for each hole that is left.
fn fill(rows: &Rows, community: &Community, site: Site, rng: &mut Rng, log: &mut Log) -> Vec<u32> {
    let Site { newcomers, mut touched, .. } = site;
    let is_newcomer = |vertex: u32| newcomers.binary_search(&vertex).is_ok();
    let new_stubs: u64 = newcomers.iter().map(|&vertex| u64::from(rows.cluster_degree(vertex))).sum();
    let among_newcomers = draw_own_edges(new_stubs, community.stubs - new_stubs, rng);
    let brought = thin_out(rows, &newcomers, among_newcomers, rng, log);
    let mut new_holes = holes_of(rows, &newcomers, Part::Cluster);
    rng.shuffle(&mut new_holes);
    let (own, outward) = new_holes.split_at(2 * (among_newcomers - brought));

    touched.sort_unstable();
    touched.dedup();
    touched.retain(|&vertex| !is_newcomer(vertex));
    let mut old_holes = holes_of(rows, &touched, Part::Cluster);
    while old_holes.len() < outward.len() {
        // Several are drawn at once, so that their cache misses overlap.
        let draws = (0..(outward.len() - old_holes.len()).min(DRAWS_AT_ONCE)).map(|_| community.draw_place(rng));
        let (members, places): (Vec<u32>, Vec<u32>) = draws.filter(|&(member, _)| !is_newcomer(member)).unzip();
        let edges = || {
            let stubs = members.iter().zip(&places).filter_map(|(&member, &place)| rows.cluster_stub(member, place));
            stubs.map(|stub| [stub.vertex, rows.get(stub.slot)])
        };
        rows.prefetch(&members);
        rows.prefetch(&edges().map(|[_, other]| other).collect::<Vec<_>>());
        for ends in edges().take((outward.len() - old_holes.len()).div_ceil(2)) {
            rows.cut(ends, Part::Cluster, log);
            old_holes.extend(ends);
        }
    }
    rng.shuffle(&mut old_holes);
    let (inward, others) = old_holes.split_at(outward.len());

    let between = outward.iter().zip(inward).map(|(&new, &old)| [new, old]);
    let mut pairs: Vec<[u32; 2]> = pair_up(own).chain(between).chain(pair_up(others)).collect();
    rng.shuffle(&mut pairs);
    let partner = |rng: &mut Rng| (0..DRAWS_PER_TRY).find_map(|_| community.try_stub(rows, rng));
    let mut unplaced = place(rows, pairs.as_flattened(), Part::Cluster, partner, rng, log);
    for _ in 0..MOST_PASSES {
        if !pass_on(rows, community, &mut unplaced, rng, log) {
            break;
        }
        rng.shuffle(&mut unplaced);
        unplaced = place(rows, &unplaced, Part::Cluster, partner, rng, log);
    }
    unplaced
}

/// Hands holes on to lighter members, which have more choice. Returns whether any has moved.
///
/// A hub's few non-neighbours are light, so a random edge is seldom theirs. Here they are listed, and each gives up an edge
/// to join the hub.
fn pass_on(rows: &Rows, community: &Community, holes: &mut [u32], rng: &mut Rng, log: &mut Log) -> bool {
    let before = log.added.len();
    holes.sort_unstable();
    for holes in holes.chunk_by_mut(|a, b| a == b) {
        let hub = holes[0];
        if rows.degree(hub) < community.size / MEMBERS_PER_NEIGHBOUR_OF_A_HUB {
            continue;
        }
        let mut neighbours: Vec<u32> = rows.read(rows.slots(hub)).chain([hub]).collect();
        neighbours.sort_unstable();
        let mut strangers: Vec<u32> =
            community.members().filter(|member| neighbours.binary_search(member).is_err()).collect();
        rng.shuffle(&mut strangers);
        let mut holes = holes.iter_mut();
        for stranger in strangers {
            let others = rows.read(rows.slots_in(stranger, Part::Cluster)).filter(|&other| other != HOLE);
            let lightest = others.min_by_key(|&other| rows.cluster_degree(other));
            let Some(other) = lightest.filter(|&other| rows.cluster_degree(other) < rows.cluster_degree(hub)) else {
                continue;
            };
            let Some(hole) = holes.next() else { break };
            rows.cut([stranger, other], Part::Cluster, log);
            rows.join([hub, stranger], Part::Cluster, log);
            *hole = other;
        }
    }
    log.added.len() > before
}

/// How many edges join two of so many new stubs, in a uniform pairing of those and the old ones.
fn draw_own_edges(mut new: u64, mut old: u64, rng: &mut Rng) -> usize {
    let mut edges = 0;
    while new > 1 {
        new -= 1;
        if rng.below(new + old) < new {
            new -= 1;
            edges += 1;
        } else {
            old -= 1;
        }
    }
    edges
}

/// Cuts random ones of the edges that the newcomers have brought, until at most so many are left. Returns their number.
fn thin_out(rows: &Rows, newcomers: &[u32], most: usize, rng: &mut Rng, log: &mut Log) -> usize {
    let edges_of = |&vertex: &u32| {
        let neighbours = rows.read(rows.slots_in(vertex, Part::Cluster));
        neighbours.filter(move |&other| other != HOLE && other > vertex).map(move |other| [vertex, other])
    };
    let mut edges: Vec<[u32; 2]> = newcomers.iter().flat_map(edges_of).collect();
    rng.shuffle(&mut edges);
    for &ends in edges.iter().skip(most) {
        rows.cut(ends, Part::Cluster, log);
    }
    edges.len().min(most)
}
