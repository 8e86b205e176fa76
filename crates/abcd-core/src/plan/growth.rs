//! With overlap, communities grow from their primary sizes.

use std::cmp::Reverse;

use abcd_base::random::{Key, Purpose};

use super::Community;
use crate::params::Overlap;

/// Grows each community to η times its size, puts them in descending order with their volumes, and returns their
/// primary sizes. Number 0 is kept for the outliers.
pub(super) fn grow(overlap: Overlap, key: Key, communities: &mut [Community], volumes: &mut [f64]) -> Vec<u32> {
    let mut rng = key.of(Purpose::Growth).rng();
    let members = communities.iter().map(|community| community.size).sum::<u32>();
    let grown = |(community, &volume): (&Community, &f64)| {
        (rng.round(overlap.eta * f64::from(community.size)).min(members.into()) as u32, community.size, volume)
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
