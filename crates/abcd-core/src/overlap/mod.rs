//! Overlapping communities (ABCD+o²): another assignment, ahead of the same wiring.
//!
//! Communities are regions of a cloud of points in a ball. Each point stands for a vertex that is no outlier. `regions`
//! finds each point's communities, `degrees` gives the points their degrees, and `seats` shares each degree among its
//! vertex's communities. It all happens in memory.

mod degrees;
mod regions;
mod seats;
mod tree;

use std::cmp::Reverse;

use crate::assign::Community;
use crate::cuts::{between, counts_to_starts};
use crate::edge::Edge;
use crate::error::Result;
use crate::params::Overlap;
use crate::plan::Plan;
use crate::random::{Key, Purpose};
use crate::run::{Blob, Runner};

const STAGE: &str = "overlap";

/// A list of numbers for each index.
#[derive(Default)]
pub(crate) struct Lists {
    bounds: Vec<u32>,
    values: Vec<u32>,
}

impl Lists {
    pub fn get(&self, index: usize) -> &[u32] {
        &self.values[between(&self.bounds, index)]
    }

    /// For each of `items` items, the ascending numbers of the sets that hold it. The sets are numbered from `first`.
    fn inverse(sets: &[Vec<u32>], first: u32, items: usize) -> Self {
        let mut bounds = vec![0; items + 1];
        let cursors = &mut bounds[1..];
        sets.iter().flatten().for_each(|&item| cursors[item as usize] += 1);
        let mut values = vec![0; counts_to_starts(cursors) as usize];
        for (set, number) in sets.iter().zip(first..) {
            for &item in set {
                values[cursors[item as usize] as usize] = number;
                cursors[item as usize] += 1;
            }
        }
        Self { bounds, values }
    }
}

/// Each vertex's communities, by id.
pub(crate) struct Memberships {
    pub lists: Lists,
    pub primary: Vec<u32>,
    /// The η and ρ that were reached.
    pub reached: (f64, f64),
    pub misfits: u32,
}

impl Memberships {
    pub fn crosses(&self, edge: Edge) -> bool {
        let others = self.lists.get(edge.high() as usize);
        !self.lists.get(edge.low() as usize).iter().any(|community| others.contains(community))
    }
}

/// Grows each community to η times its size, puts them in descending order with their volumes, and returns their
/// primary sizes. Number 0 is kept for the outliers.
pub(crate) fn grow(overlap: Overlap, key: Key, communities: &mut [Community], volumes: &mut [f64]) -> Vec<u32> {
    let (mut stream, members) =
        (key.of(Purpose::Growth).stream(), communities.iter().map(|community| community.size).sum::<u32>());
    let grown = |(community, &volume): (&Community, &f64)| {
        (stream.round(overlap.eta * f64::from(community.size)).min(members.into()) as u32, community.size, volume)
    };
    let mut sizes: Vec<_> = communities.iter().zip(volumes.iter()).map(grown).collect();
    sizes.sort_by_key(|&(grown, ..)| Reverse(grown));
    for (index, &(size, _, volume)) in sizes.iter().enumerate() {
        communities[index] =
            Community { number: index as u32 + 1, size, capacity: f64::INFINITY, ..communities[index] };
        volumes[index] = volume;
    }
    sizes.into_iter().map(|(_, primary, _)| primary).collect()
}

/// The members of each part, whose levels are their inside degrees, and each vertex's communities.
pub(crate) fn assign(plan: &Plan, overlap: Overlap, runner: &Runner) -> Result<(Vec<Blob>, Memberships)> {
    let regions = regions::find(plan, overlap.dimensions as usize, runner)?;
    let lists = Lists::inverse(&regions.points, plan.first_community() as u32, regions.primary.len());
    let matching = degrees::give(plan, overlap.rho, &regions.points, &lists, runner)?;
    let eta = lists.values.len() as f64 / regions.primary.len().max(1) as f64;

    let (mut ranks, mut by_id, mut primary) = (Vec::new(), Lists { bounds: vec![0], values: Vec::new() }, Vec::new());
    plan.numbering.ranks(0..plan.parameters.vertices, &mut ranks);
    for point in ranks.iter().map(|&rank| matching.points[rank as usize] as usize) {
        let home = regions.primary.get(point).map(|&home| home + plan.first_community() as u32);
        primary.push(home.unwrap_or(0));
        by_id.values.extend(if home.is_some() { lists.get(point) } else { &[0] });
        by_id.bounds.push(by_id.values.len() as u32);
    }
    let members = seats::seat(plan, &by_id, &ranks, runner)?;
    Ok((
        members,
        Memberships { lists: by_id, primary, reached: (eta, matching.correlation), misfits: matching.misfits },
    ))
}
