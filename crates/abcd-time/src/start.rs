//! Step 0: a graph's edges, divided between the cluster graphs and the background.
//!
//! A graph does not tell which of a community's edges the background made. So they are drawn, by the chance that the model
//! gives each vertex's cluster degree once its neighbours in the community are counted.

use abcd_base::buffers::front;
use abcd_base::random::{Key, Rng};
use abcd_core::{Error, Graph};
use abcd_system::memory::{with_capacity, zeroed};
use rayon::prelude::*;

use crate::aims::{Aims, LUCKS, unrounded};
use crate::membership::Membership;
use crate::rows::{Part, Rows, Stub};
use crate::tuning::VERTICES_PER_RNG;

pub fn start(graph: &Graph, key: Key) -> Result<(Rows, Membership, Aims), Error> {
    let rows = Rows::new(graph.to_csr()?);
    let homes = in_huge_pages(graph.communities(0..graph.vertex_count()).into_iter());
    let outliers = (graph.parameters().outliers() > 0).then_some(0);
    if graph.sizes().len() <= 1 << u16::BITS {
        // Half the bytes miss the cache far less often.
        let narrow = in_huge_pages(homes.iter().map(|&home| home as u16));
        put_inside_edges_first(&rows, &narrow, outliers);
    } else {
        put_inside_edges_first(&rows, &homes, outliers.map(u32::from));
    }
    let mut membership = Membership::new(graph, homes, &rows);
    let xi = graph.xi().unwrap_or(0.0);
    let mut aims = Aims { xi, mu: graph.parameters().mu(), lucks: zeroed(membership.homes.len()) };
    let misses = draw_lucks(&mut aims, &rows, &membership, key.at(0));

    let mut over = vec![Vec::new(); membership.communities.len()];
    for Miss { vertex, is_over } in misses {
        let home = membership.home(vertex);
        if is_over { over[home as usize].push(vertex) } else { membership.get_mut(home).short.push(vertex) }
    }
    membership.communities.par_iter_mut().zip(over).enumerate().for_each(|(number, (community, mut over))| {
        let mut rng = key.at(1).at(number as u64).rng();
        community.stubs -= 2 * give_to_background(&mut over, &rows, &aims, &mut rng);
    });
    Ok((rows, membership, aims))
}

/// A list for random accesses, which huge pages spare a walk through the page tables.
pub fn in_huge_pages<T>(values: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut list = with_capacity(values.len());
    list.extend(values);
    list
}

/// The rows that are read together, so that their neighbours' cache misses overlap.
const ROWS_AT_ONCE: usize = 1 << 7;

#[derive(Default)]
struct Buffers<Home> {
    neighbours: Vec<u32>,
    their_homes: Vec<Home>,
    inside: Vec<u32>,
    outside: Vec<u32>,
}

/// Makes every edge inside a community one of its cluster graph.
fn put_inside_edges_first<Home: Copy + Default + Eq + Sync>(rows: &Rows, homes: &[Home], outliers: Option<Home>) {
    homes.par_chunks(ROWS_AT_ONCE).enumerate().for_each_init(Buffers::default, |buffers, (item, own)| {
        let Buffers { neighbours, their_homes, inside, outside } = buffers;
        let first = (item * ROWS_AT_ONCE) as u32;
        let slots = rows.slots(first).start..rows.slots(first + own.len() as u32 - 1).end;
        neighbours.clear();
        neighbours.extend(rows.read(slots.clone()));
        their_homes.clear();
        their_homes.extend(neighbours.iter().map(|&neighbour| homes[neighbour as usize]));
        for (vertex, &home) in (first..).zip(own).filter(|&(_, &home)| Some(home) != outliers) {
            let start = rows.slots(vertex).start - slots.start;
            let degree = rows.degree(vertex) as usize;
            let (inside, outside) = (front(inside, degree), front(outside, degree));
            let mut count = 0;
            for (place, (&neighbour, &other)) in
                neighbours[start..start + degree].iter().zip(&their_homes[start..]).enumerate()
            {
                inside[count] = neighbour;
                outside[place - count] = neighbour;
                count += usize::from(other == home);
            }
            rows.rewrite(vertex, &inside[..count], &outside[..degree - count]);
        }
    });
}

/// A vertex that has more neighbours in its community than it aims at, or fewer.
struct Miss {
    vertex: u32,
    is_over: bool,
}

fn draw_lucks(aims: &mut Aims, rows: &Rows, membership: &Membership, key: Key) -> Vec<Miss> {
    let xi = aims.xi;
    let outliers = if membership.first > 0 { membership.get(0).volume as f64 } else { 0.0 };
    let background = (outliers + xi * (rows.volume() as f64 - outliers)).max(1.0);
    let shares: Vec<f64> = membership.communities.iter().map(|own| xi * own.volume as f64 / background).collect();
    let by_item = aims.lucks.par_chunks_mut(VERTICES_PER_RNG).enumerate().flat_map_iter(|(item, lucks)| {
        let mut rng = key.at(item as u64).rng();
        let mut misses = Vec::new();
        for (vertex, luck) in ((item * VERTICES_PER_RNG) as u32..).zip(lucks) {
            let home = membership.home(vertex);
            let inside = rows.cluster_degree(vertex);
            let aim;
            (aim, *luck) = draw_luck(rows.degree(vertex), inside, xi, shares[home as usize], &mut rng);
            if aim != inside && home >= membership.first {
                misses.push(Miss { vertex, is_over: inside > aim });
            }
        }
        misses
    });
    by_item.collect()
}

/// A vertex's aim and its luck, given its neighbours inside a community that has this share of the background's stubs.
#[inline]
fn draw_luck(degree: u32, inside: u32, xi: f64, share: f64, rng: &mut Rng) -> (u32, u16) {
    let ideal = unrounded(degree, xi);
    let lower = ideal as u32;
    // So many of the lucks round up.
    let upward = ((ideal - f64::from(lower)) * LUCKS) as u64;
    let downward = LUCKS as u64 - upward;
    // By Bayes' rule: if it was rounded down, one more of its background edges fell inside.
    let up = upward as f64 * f64::from(inside.saturating_sub(lower));
    let down = downward as f64 * f64::from(degree - lower) * share;
    if rng.unit() * (up + down) < up {
        (lower + 1, (downward + rng.below(upward)) as u16)
    } else {
        (lower, rng.below(downward) as u16)
    }
}

/// Hands the background the edges between these members of one community, while both ends are above their aims.
///
/// Returns their number.
fn give_to_background(over: &mut [u32], rows: &Rows, aims: &Aims, rng: &mut Rng) -> u64 {
    let sorted = over.to_vec();
    let is_over = |vertex: u32| rows.cluster_degree(vertex) > aims.at(aims.xi, vertex, rows);
    let mut given = 0;
    let mut neighbours = Vec::new();
    rng.shuffle(over);
    for &mut vertex in over {
        if !is_over(vertex) {
            continue;
        }
        neighbours.clear();
        neighbours.extend(
            rows.read(rows.slots_in(vertex, Part::Cluster)).filter(|other| sorted.binary_search(other).is_ok()),
        );
        rng.shuffle(&mut neighbours);
        for &other in &neighbours {
            if is_over(vertex) && is_over(other) {
                for [vertex, other] in [[vertex, other], [other, vertex]] {
                    let slot = rows.find(rows.slots(vertex), other).expect("each edge is in both its rows");
                    rows.shift(Stub { vertex, slot });
                }
                given += 1;
            }
        }
    }
    given
}
