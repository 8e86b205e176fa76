//! Counting the pairs class by class. Vertices with the same groups form a *class*, and only classes that share a group
//! are ever paired.

use abcd_base::common::common_places;
use abcd_base::edge::WordMap;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_core::{Communities, edge_hash};
use abcd_engine::{Result, Runner};
use rayon::prelude::*;

use super::{Pairs, Tally, pairs};
use crate::score::STAGE;
use crate::score::counts::Counts;
use crate::score::lists::Lists;

/// A class's pair of groups is stored and sorted, which costs as much as this many steps.
const STEPS_PER_CELL: u64 = 25;
const ITEMS_PER_TASK: usize = if cfg!(test) { 5 } else { 1 << 20 };
const MOST_TASKS: usize = if cfg!(test) { 3 } else { 256 };

/// Vertices with the same groups.
#[derive(Clone, Copy)]
struct Class {
    example: u32,
    size: u32,
}

/// It gives nothing if it would take more steps than `limit`.
pub(super) fn count(covers: [&Communities; 2], limit: u64, runner: &Runner) -> Result<Option<Pairs>> {
    let vertices = covers[0].vertex_count();
    let joint = classes(vertices as usize, |vertex| Class { example: vertex as u32, size: 1 }, covers);
    let cells_of = |class: &Class| covers.iter().map(|cover| cover.of(class.example).len() as u64).product::<u64>();
    let cells: u64 = joint.iter().map(cells_of).sum();
    let Some(mut allowed) = limit.checked_sub(cells.saturating_mul(STEPS_PER_CELL)).filter(|_| cells < 1 << 32) else {
        return Ok(None);
    };
    let mut sides = Vec::new();
    for cover in covers {
        let own = classes(joint.len(), |class| joint[class], [cover]);
        let groups = Lists::of_rows(own.iter().map(|class| cover.of(class.example).iter().copied()));
        let Some(pairing) = Pairing::within(&mut allowed, own, groups, cover.label_count() as usize) else {
            return Ok(None);
        };
        sides.push(pairing);
    }
    let (groups, count) = cells_as_groups(&joint, covers);
    let Some(both) = Pairing::within(&mut allowed, joint, groups, count) else { return Ok(None) };

    let [truth, found] = [0, 1].map(|side| sides[side].tally(runner, |_, shared| shared));
    let [truth, found] = [truth?, found?];
    // Two vertices that share a groups of one cover and b of the other share a·b cells.
    let is_agreed = |[u, v]: [u32; 2], cells: u32| {
        cells == 1
            || cells.isqrt().pow(2) == cells
                && common_places([covers[0].of(u), covers[0].of(v)]).count() == cells.isqrt() as usize
    };
    let both = both.tally(runner, |pair, cells| u32::from(is_agreed(pair, cells)))?;

    let together = |tally: &Tally| tally.values().sum::<u64>();
    let apart_in_both = pairs(vertices) + together(&both) - together(&truth) - together(&found);
    Ok(Some(Pairs { agreed: apart_in_both + both.get(&1).copied().unwrap_or(0), together: [truth, found] }))
}

/// Joins the items that have the same groups in these covers. Rare ones with equal hashes stay apart, which only costs steps.
fn classes<const N: usize>(
    items: usize,
    item: impl Fn(usize) -> Class + Sync,
    covers: [&Communities; N],
) -> Vec<Class> {
    let groups = |class: Class| covers.map(|cover| cover.of(class.example));
    let mix = |hash: u64, &label: &u32| edge_hash((hash >> 32) as u32 ^ label, hash as u32);
    let hash = |class: Class| groups(class).iter().fold(0, |hash, own| own.iter().fold(mix(hash, &u32::MAX), mix));
    let of_task = |task: usize| {
        let mut places = WordMap::<u64, usize>::default();
        let mut own: Vec<(u64, Class)> = Vec::new();
        for next in (task * ITEMS_PER_TASK..items.min((task + 1) * ITEMS_PER_TASK)).map(&item) {
            let hash = hash(next);
            let place = *places.entry(hash).or_insert(own.len());
            match own.get_mut(place) {
                Some((_, known)) if groups(*known) == groups(next) => known.size += next.size,
                _ => own.push((hash, next)),
            }
        }
        own
    };
    let mut all: Vec<(u64, Class)> =
        (0..items.div_ceil(ITEMS_PER_TASK)).into_par_iter().flat_map_iter(of_task).collect();
    all.par_sort_unstable_by_key(|&(hash, class)| (hash, class.example));
    all.dedup_by(|(hash, later), (first_hash, first)| {
        let is_same = hash == first_hash && groups(*later) == groups(*first);
        if is_same {
            first.size += later.size;
        }
        is_same
    });
    all.into_iter().map(|(_, class)| class).collect()
}

/// For each class, a number for each pair of its groups, one of each cover. Then the count of those numbers.
fn cells_as_groups(classes: &[Class], covers: [&Communities; 2]) -> (Lists, usize) {
    let mut numbers = WordMap::<u64, u32>::default();
    let mut cells_of = |class: &Class| {
        let mut own = Vec::new();
        for &community in covers[0].of(class.example) {
            for &cluster in covers[1].of(class.example) {
                let next = numbers.len() as u32;
                own.push(*numbers.entry(u64::from(community) << 32 | u64::from(cluster)).or_insert(next));
            }
        }
        own
    };
    let cells = Lists::of_rows(classes.iter().map(&mut cells_of));
    (cells, numbers.len())
}

/// Classes and their groups, both ways round.
struct Pairing {
    classes: Vec<Class>,
    groups: Lists,
    members: Lists,
}

impl Pairing {
    /// Takes its steps from those that are `allowed`, if there are enough.
    fn within(allowed: &mut u64, classes: Vec<Class>, groups: Lists, group_count: usize) -> Option<Self> {
        let members = Lists::transposed(group_count, groups.iter());
        let steps = members.iter().map(|own| pairs(own.len() as u32)).fold(0, u64::saturating_add);
        *allowed = allowed.checked_sub(steps)?;
        Some(Self { classes, groups, members })
    }

    /// Counts the pairs that share a group. `key` takes an example of a pair, and the number of groups that it shares.
    fn tally(&self, runner: &Runner, key: impl Fn([u32; 2], u32) -> u32 + Sync) -> Result<Tally> {
        let tasks = self.classes.len().min(MOST_TASKS);
        let tallies = runner.each(STAGE, tasks, |task, shared: &mut Counts| {
            let mut tally = Vec::new();
            let mut add = |key: u32, pairs: u64| {
                tally.resize(tally.len().max(key as usize + 1), 0);
                tally[key as usize] += pairs;
            };
            for place in (task as u32..self.classes.len() as u32).step_by(tasks) {
                let own = self.classes[place as usize];
                let groups = self.groups.of(place);
                if !groups.is_empty() && own.size > 1 {
                    add(key([own.example; 2], groups.len() as u32), pairs(own.size));
                }
                shared.reset(self.classes.len());
                for &group in groups {
                    for &earlier in self.members.of(group).iter().take_while(|&&other| other < place) {
                        shared.add(earlier, 1);
                    }
                }
                for (earlier, count) in shared.iter() {
                    let other = self.classes[earlier as usize];
                    add(key([own.example, other.example], count), u64::from(own.size) * u64::from(other.size));
                }
            }
            Ok(tally)
        })?;
        let mut total = Tally::new();
        for (key, pairs) in tallies.into_iter().flat_map(|tally| (0..).zip(tally)) {
            *total.entry(key).or_default() += pairs;
        }
        Ok(total)
    }
}
