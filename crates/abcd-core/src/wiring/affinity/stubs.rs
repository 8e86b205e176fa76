//! The background stubs of each portion, by community.

use abcd_base::cuts::counts_to_starts;
use abcd_engine::{Result, result};

use super::STAGE;
use crate::wiring::{Inside, Roster, WiringInputs};

result! {
    /// One portion's members that have background stubs, by community.
    pub(super) struct Stubs as SavedStubs {
        /// Each one's id and its number of stubs.
        pub members: [[u32; 2]],
        /// The stubs that the portion has of each of its communities.
        pub volumes: [u64],
    }
}

/// The [`Stubs`] of each portion.
pub(super) fn by_portion(inputs: WiringInputs, inside: &Inside, roster: &Roster) -> Result<Vec<SavedStubs>> {
    let WiringInputs { plan, runner, .. } = inputs;
    let ranges: Vec<_> = plan.ranges.ranges().zip(&roster.0).map(|(ids, own)| (ids.start, own.get())).collect();
    runner.stage(STAGE, plan.groups.portion_count(), |portion, found: &mut Vec<[u32; 3]>, sink| {
        let communities = plan.groups.portion(portion).communities;
        let mut range_of = plan.ranges.finder();
        found.clear();
        found.extend(inside.ids(portion).iter().map(|&id| {
            let (first, vertices) = &ranges[range_of(id)];
            let at = (id - first) as usize;
            [id, vertices.degrees().get(at), vertices.communities[at] - communities.start as u32]
        }));
        found.retain(|&[_, degree, _]| degree > 0);

        let mut cursors = vec![0; communities.len()];
        let mut volumes = vec![0; communities.len()];
        for &[_, degree, home] in found.iter() {
            cursors[home as usize] += 1;
            volumes[home as usize] += u64::from(degree);
        }
        counts_to_starts(&mut cursors);
        let mut members = vec![[0; 2]; found.len()];
        for &[id, degree, home] in found.iter() {
            members[cursors[home as usize] as usize] = [id, degree];
            cursors[home as usize] += 1;
        }
        Stubs { members: &members, volumes: &volumes }.save(sink)
    })
}
