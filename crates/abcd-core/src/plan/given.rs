//! What the plan learns from a given membership, where it otherwise expects what a random assignment would give.

use abcd_base::cuts::Cuts;
use abcd_base::laws::Levels;

use super::communities::open_to_cover;
use super::{Community, Groups, Numbering};
use crate::communities::Communities;
use crate::tuning::VERTEX_COST;

pub(super) struct Given<'a> {
    membership: &'a Communities,
    levels: &'a Levels,
    ranks: &'a [u32],
    /// The place among the plan's communities of each number.
    places: Vec<u32>,
}

/// The place among these communities of each of their numbers.
pub(crate) fn places(communities: &[Community]) -> Vec<u32> {
    let mut places = vec![0; communities.len() + 1];
    for (community, place) in communities.iter().zip(0..) {
        places[community.number as usize] = place;
    }
    places
}

impl<'a> Given<'a> {
    /// In a cover, it also gives the communities their numbers from 1, and room for any degree.
    pub fn new(
        membership: &'a Communities,
        levels: &'a Levels,
        numbering: &'a Numbering,
        communities: &mut [Community],
        first: usize,
    ) -> Self {
        if membership.is_cover() {
            open_to_cover(&mut communities[first..]);
        }
        let Numbering::Stored(ranks) = numbering else { unreachable!("a membership keeps the order of its degrees") };
        Self { membership, levels, ranks, places: places(communities) }
    }

    /// Calls `visit` with each of a vertex's communities, and that one's even share of its weight.
    fn share_out(&self, id: u32, mut visit: impl FnMut(usize, f64)) {
        let own = self.membership.of(id);
        let weight = self.levels.weight_of(self.ranks[id as usize]);
        for &number in own {
            visit(self.places[number as usize] as usize, weight / own.len() as f64);
        }
    }

    pub fn volumes(&self) -> Vec<f64> {
        let mut volumes = vec![0.0; self.places.len() - 1];
        for id in 0..self.ranks.len() as u32 {
            self.share_out(id, |community, weight| volumes[community] += weight);
        }
        volumes
    }

    /// A community's members may all have near ids, so its portions must follow where they are.
    pub fn recut(&self, groups: &mut Groups, ranges: &Cuts) {
        let is_shared = |group: usize| groups.portions_of(group).len() > 1;
        let mut costs: Vec<Vec<f64>> =
            (0..groups.len()).map(|group| vec![0.0; if is_shared(group) { ranges.len() } else { 0 }]).collect();
        if costs.iter().all(Vec::is_empty) {
            return;
        }
        for (range, ids) in ranges.ranges().enumerate() {
            for id in ids {
                self.share_out(id, |community, weight| {
                    if let Some(cost) = costs[groups.of_community[community] as usize].get_mut(range) {
                        *cost += weight + VERTEX_COST;
                    }
                });
            }
        }
        for (group, costs) in costs.iter().enumerate() {
            if !costs.is_empty() {
                groups.recut(group, costs);
            }
        }
    }
}
