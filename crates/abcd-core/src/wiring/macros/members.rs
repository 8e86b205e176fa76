//! The vertices of each portion of the macro level.

use abcd_base::buffers::front;
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::sort::scatter;
use abcd_engine::{Result, Runner, result};

use super::STAGE;
use crate::assign::{Members, SavedMembers};
use crate::plan::MacroLevel;
use crate::wiring::Roster;

result! {
    /// The vertices of one range, by group and then by id.
    struct Grouped as SavedGrouped {
        bounds: [u32],
        ids: [u32],
        stubs: [u32],
        macros: [u32],
    }
}

/// Each member's level is the number of stubs that its cluster graph left.
pub(super) fn by_portion(level: &MacroLevel, runner: &Runner, roster: &Roster) -> Result<Vec<SavedMembers>> {
    let groups = &level.plan.groups;
    let saved = by_group(level, runner, roster)?;
    let ranges: Vec<Grouped> = saved.iter().map(SavedGrouped::get).collect();
    let members = runner.stage(STAGE, groups.portion_count(), |index, columns: &mut [Vec<u32>; 3], sink| {
        let portion = groups.portion(index);
        columns.iter_mut().for_each(Vec::clear);
        let [ids, levels, communities] = columns;
        for range in &ranges[portion.assign_ranges] {
            let own = between(range.bounds, portion.group);
            ids.extend(&range.ids[own.clone()]);
            levels.extend(&range.stubs[own.clone()]);
            communities.extend(&range.macros[own]);
        }
        Members { ids, levels, communities, volumes: &[], misfits: &[] }.save(sink)
    })?;
    runner.retire(saved)?;
    Ok(members)
}

fn by_group(level: &MacroLevel, runner: &Runner, roster: &Roster) -> Result<Vec<SavedGrouped>> {
    let plan = &level.plan;
    runner.stage(STAGE, plan.ranges.len(), |range, buffers: &mut [Vec<u32>; 4], sink| {
        let vertices = roster.0[range].get();
        let first = plan.ranges.range(range).start;
        let count = vertices.communities.len();
        let [groups, ids, stubs, macros] = buffers.each_mut().map(|buffer| front(buffer, count));
        let parent = |place: usize| level.parents[vertices.communities[place] as usize];

        // Each cursor moves from its group's start to its end, which leaves the bounds.
        let mut bounds = vec![0; plan.groups.len() + 1];
        let cursors = &mut bounds[1..];
        for (place, group) in groups.iter_mut().enumerate() {
            *group = plan.groups.of_community[parent(place) as usize];
            cursors[*group as usize] += 1;
        }
        counts_to_starts(cursors);
        scatter(
            count,
            |place| place,
            |place| groups[place] as usize,
            cursors,
            |at, place| ids[at] = first + place as u32,
        );
        for ((id, own_stubs), own_macro) in ids.iter().zip(stubs.iter_mut()).zip(macros.iter_mut()) {
            let place = (id - first) as usize;
            *own_stubs = vertices.degrees().get(place);
            *own_macro = parent(place);
        }
        Grouped { bounds: &bounds, ids, stubs, macros }.save(sink)
    })
}
