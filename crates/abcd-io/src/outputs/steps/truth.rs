//! The communities of one snapshot after another.

use std::collections::{HashMap, HashSet};

use abcd_core::edge_hash;
use abcd_read::error::Violation;
use abcd_time::{Event, EventKind, Step};

use super::events::EVENTS;
use super::files::moved_file;
use crate::read::membership_checksum;

/// Each vertex's community, with the figures that follow from those.
pub(super) struct Truth {
    pub communities: Vec<u32>,
    /// The size of each community that there has been.
    pub sizes: Vec<u32>,
    /// The number of communities that have members.
    pub living: u64,
    pub checksum: u64,
}

impl Truth {
    pub fn new(communities: Vec<u32>, sizes: Vec<u32>) -> Self {
        let of = |vertex: u32| std::slice::from_ref(&communities[vertex as usize]);
        let checksum = membership_checksum(communities.len() as u32, of);
        let living = sizes.iter().filter(|&&size| size > 0).count() as u64;
        Self { communities, sizes, living, checksum }
    }

    /// Moves the vertices of a step that is sound.
    pub fn apply(&mut self, step: &Step) {
        self.sizes.extend(step.events.iter().filter_map(|event| event.newborn()).map(|_| 0));
        for &[vertex, new] in &step.moved {
            let old = std::mem::replace(&mut self.communities[vertex as usize], new);
            self.checksum = self.checksum.wrapping_sub(edge_hash(vertex, old)).wrapping_add(edge_hash(vertex, new));
            self.sizes[old as usize] -= 1;
            self.living -= u64::from(self.sizes[old as usize] == 0);
            self.living += u64::from(self.sizes[new as usize] == 0);
            self.sizes[new as usize] += 1;
        }
    }

    /// Verifies that the next step's moves and events fit these communities, and each other.
    pub fn admit(&self, step: &Step, first_id: u32) -> Result<(), Violation> {
        let shown = |id: u32| u64::from(id) + u64::from(first_id);
        let of_events = |(community, fault): (u32, &str)| {
            Violation::new(EVENTS, None, format!("in step {}, community {} {fault}", step.number, shown(community)))
        };
        let newborn = self.newborn(&step.events).map_err(of_events)?;
        for (line, &[vertex, community]) in (1..).zip(&step.moved) {
            let fault = if community == self.communities[vertex as usize] {
                "which it is in already"
            } else if self.size(community) == 0 && !newborn.contains(&community) {
                "which does not exist at this step"
            } else {
                continue;
            };
            let cause = format!("moves vertex {} to community {}, {fault}", shown(vertex), shown(community));
            return Err(Violation::new(moved_file(step.number), Some(line), cause));
        }
        self.match_events(step).map_err(of_events)
    }

    fn size(&self, community: u32) -> u32 {
        self.sizes.get(community as usize).copied().unwrap_or(0)
    }

    /// The communities that begin with these events. The error is a community that cannot have its event, and why.
    fn newborn(&self, events: &[Event]) -> Result<HashSet<u32>, (u32, &'static str)> {
        let newborn: HashSet<u32> = events.iter().filter_map(|event| event.newborn()).collect();
        let unused = self.sizes.len()..self.sizes.len() + newborn.len();
        let mut seen = HashSet::new();
        for community in events.iter().flat_map(|event| event.communities()) {
            let is_newborn = newborn.contains(&community);
            if !seen.insert(community) {
                return Err((community, "has two events"));
            } else if is_newborn && !unused.contains(&(community as usize)) {
                return Err((community, "begins, but its number is not the next that is unused"));
            } else if !is_newborn && self.size(community) == 0 {
                return Err((community, "has an event, but does not exist"));
            }
        }
        Ok(newborn)
    }

    /// Finds a community for which the step's events and its moves tell different things.
    fn match_events(&self, step: &Step) -> Result<(), (u32, &'static str)> {
        let mut gains: HashMap<u32, i64> = HashMap::new();
        let mut unmatched: HashSet<[u32; 2]> = step.events.iter().filter_map(|&event| flow(event)).collect();
        for &[vertex, new] in &step.moved {
            let old = self.communities[vertex as usize];
            *gains.entry(old).or_default() -= 1;
            *gains.entry(new).or_default() += 1;
            unmatched.remove(&[old, new]);
        }
        let is_empty = |community| i64::from(self.size(community)) + gains.get(&community).unwrap_or(&0) == 0;
        for &event in &step.events {
            if let Some(community) = event.communities().find(|&own| is_empty(own) != (event.ended() == Some(own))) {
                let fault = if is_empty(community) { "is left with no member" } else { "ends, but keeps members" };
                return Err((community, fault));
            }
            if flow(event).is_some_and(|flow| unmatched.contains(&flow)) {
                return Err((event.community, "splits or merges, but no vertex moves between the two sides"));
            }
        }
        let ended: HashSet<u32> = step.events.iter().filter_map(|event| event.ended()).collect();
        match gains.keys().copied().filter(|&own| is_empty(own) && !ended.contains(&own)).min() {
            Some(community) => Err((community, "loses all its members, but no event ends it")),
            None => Ok(()),
        }
    }
}

/// The community that the members leave in a split or a merge, and the one that they enter.
fn flow(event: Event) -> Option<[u32; 2]> {
    let other = event.other?;
    Some(if event.kind == EventKind::Split { [event.community, other] } else { [other, event.community] })
}
