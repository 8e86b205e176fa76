//! The communities in cells: runs that admit the same vertices, and are small enough for one task.

use abcd_core::internal::model::VERTEX_COST;

use super::admission::Bounds;
use super::classes::{Class, background_stubs};
use crate::plan::Plan;

pub(super) struct Cell {
    pub communities: u32,
    pub slots: u32,
    /// The most stubs that a member can have, if its ξx was rounded down and if it was rounded up.
    pub capacities: [u32; 2],
}

/// In the communities' order.
pub(super) fn cut(plan: &Plan, classes: &[Class]) -> Vec<Cell> {
    let mut counts: Vec<u32> = classes.iter().map(Class::stubs).chain([0]).collect();
    counts.sort_unstable();
    counts.dedup();
    let mean_cost = plan.levels.volume() / f64::from(plan.vertices()) + VERTEX_COST;
    let most_slots = plan.grain.task / mean_cost;
    let mut cells = Vec::<Cell>::new();
    for equal in plan.sizes.chunk_by(u32::eq) {
        let capacities = capacities(plan, equal[0], &counts);
        for &size in equal {
            match cells.last_mut() {
                Some(cell) if cell.capacities == capacities && f64::from(cell.slots + size / 2) <= most_slots => {
                    cell.communities += 1;
                    cell.slots += size;
                }
                _ => cells.push(Cell { communities: 1, slots: size, capacities }),
            }
        }
    }
    cells
}

/// Under either rounding both parts of a degree grow with it, so the counts of stubs that fit are the lowest.
fn capacities(plan: &Plan, size: u32, counts: &[u32]) -> [u32; 2] {
    let bounds = Bounds::new(plan, size);
    [0, 1].map(|rounding| {
        let fits = |&stubs: &u32| {
            let background = background_stubs(plan.xi, stubs)[rounding];
            bounds.admits(stubs - background, background)
        };
        counts[counts.partition_point(fits) - 1]
    })
}
