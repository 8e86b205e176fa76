//! How many vertices of each class go to each cell, and the groups of cells that make one task each.

use std::cmp::Reverse;
use std::ops::Range;

use abcd_base::cuts::{Cuts, between};
use abcd_base::random::{Rng, multivariate_hypergeometric};
use abcd_core::internal::model::VERTEX_COST;
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use super::STAGE;
use super::cells::{self, Cell};
use super::classes::{self, Class, background_stubs};
use crate::plan::{Plan, Step, rejection};

/// A task counts its stubs in 32 bits.
const MOST_STUBS_IN_GROUP: f64 = 4e9;

/// So many vertices of one class go to one cell.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Quota {
    pub class: u32,
    pub cell: u32,
    pub count: u32,
    /// 1 if they fit no community with room, and else 0.
    pub misfit: u32,
}

result! {
    /// The assignment, but for which vertices fill each quota.
    pub(crate) struct Quotas as SavedQuotas {
        pub classes: [Class],
        /// By class, and so by level.
        pub quotas: [Quota],
        /// The bounds of each cell's communities.
        pub cell_communities: [u32],
        /// The bounds of each group's cells.
        pub group_cells: [u32],
    }
}

impl Quotas<'_> {
    pub fn group_count(&self) -> usize {
        self.group_cells.len() - 1
    }

    pub fn communities_of(&self, group: usize) -> Range<usize> {
        let cells = between(self.group_cells, group);
        self.cell_communities[cells.start] as usize..self.cell_communities[cells.end] as usize
    }

    /// The vertices that fit no community with room.
    pub fn misfits(&self) -> u32 {
        self.quotas.iter().map(|quota| quota.misfit * quota.count).sum()
    }
}

pub(super) fn draw(plan: &Plan, runner: &Runner) -> Result<SavedQuotas> {
    runner.single(STAGE, |sink| {
        let classes = classes::draw(plan, &mut plan.key(Step::Classes).rng());
        let cells = cells::cut(plan, &classes);
        let mut hall = CellSeats {
            free: cells.iter().map(|cell| cell.slots.into()).collect(),
            quotas: Vec::new(),
            rng: plan.key(Step::Quotas).rng(),
        };
        let mut order: Vec<u32> = (0..classes.len() as u32).collect();
        let stubs_of = |class: &u32| classes[*class as usize].stubs();
        order.sort_by_key(|class| Reverse(stubs_of(class)));
        for equal in order.chunk_by(|a, b| stubs_of(a) == stubs_of(b)) {
            runner.check_cancelled()?;
            let stubs = stubs_of(&equal[0]);
            let rounded_down = background_stubs(plan.xi, stubs)[0];
            let mut roundings = [Vec::new(), Vec::new()];
            for &index in equal {
                let class = classes[index as usize];
                roundings[usize::from(class.background > rounded_down)].push((index, u64::from(class.count)));
            }
            hall.admit(&cells, stubs, roundings);
        }
        let mut quotas = hall.quotas;
        quotas.sort_by_key(|quota| quota.class);
        let cell_communities = Cuts::from_lengths(cells.iter().map(|cell| cell.communities));
        let group_cells = group(plan, &classes, &quotas, cells.len())?;
        Quotas {
            classes: &classes,
            quotas: &quotas,
            cell_communities: cell_communities.bounds(),
            group_cells: &group_cells,
        }
        .save(sink)
    })
}

/// The cells as they fill.
struct CellSeats {
    free: Vec<u64>,
    quotas: Vec<Quota>,
    rng: Rng,
}

impl CellSeats {
    /// Seats the vertices that have this many stubs. For each rounding of ξx they are a list of (class, count).
    fn admit(&mut self, cells: &[Cell], stubs: u32, mut roundings: [Vec<(u32, u64)>; 2]) {
        // The open cells that admit only the first rounding, only the second, and both.
        let mut zones = [Vec::new(), Vec::new(), Vec::new()];
        for (index, cell) in cells.iter().enumerate().filter(|&(index, _)| self.free[index] > 0) {
            match cell.capacities.map(|capacity| stubs <= capacity) {
                [true, false] => zones[0].push(index),
                [false, true] => zones[1].push(index),
                [true, true] => zones[2].push(index),
                [false, false] => {}
            }
        }
        let room = zones.each_ref().map(|zone| zone.iter().map(|&cell| self.free[cell]).sum());
        let waiting = roundings.each_ref().map(|classes| classes.iter().map(|&(_, count)| count).sum());
        let seated = share_out(room, waiting, &mut self.rng);
        for (rounding, classes) in roundings.iter_mut().enumerate() {
            self.seat(classes, seated[rounding][0], &zones[rounding]);
            self.seat(classes, seated[rounding][1], &zones[2]);
        }
        for (class, count) in roundings.into_iter().flatten() {
            self.seat_misfits(class, count);
        }
    }

    /// Takes `count` of the classes' vertices at random, and gives each a random free slot in these cells.
    fn seat(&mut self, classes: &mut [(u32, u64)], count: u64, zone: &[usize]) {
        let waiting: Vec<u64> = classes.iter().map(|&(_, count)| count).collect();
        let taken = multivariate_hypergeometric(&mut self.rng, &waiting, count);
        for ((class, waiting), taken) in classes.iter_mut().zip(taken).filter(|&(_, taken)| taken > 0) {
            *waiting -= taken;
            let free: Vec<u64> = zone.iter().map(|&cell| self.free[cell]).collect();
            for (&cell, count) in zone.iter().zip(multivariate_hypergeometric(&mut self.rng, &free, taken)) {
                self.fill(*class, cell, count, false);
            }
        }
    }

    /// The largest communities with room take them.
    fn seat_misfits(&mut self, class: u32, mut count: u64) {
        let mut cell = 0;
        while count > 0 {
            let taken = count.min(self.free[cell]);
            self.fill(class, cell, taken, true);
            count -= taken;
            cell += 1;
        }
    }

    fn fill(&mut self, class: u32, cell: usize, count: u64, is_misfit: bool) {
        if count > 0 {
            self.free[cell] -= count;
            self.quotas.push(Quota { class, cell: cell as u32, count: count as u32, misfit: is_misfit.into() });
        }
    }
}

/// For each rounding, how many of its waiting vertices sit in its own zone, and how many in the zone of both.
///
/// While the two compete for different slots the counts have no closed law, so the vertices come one by one.
fn share_out(mut room: [u64; 3], mut waiting: [u64; 2], rng: &mut Rng) -> [[u64; 2]; 2] {
    let mut seated = [[0; 2]; 2];
    while (0..2).any(|rounding| room[rounding] > 0 && waiting[rounding] > 0) {
        let rounding = usize::from(rng.below(waiting[0] + waiting[1]) >= waiting[0]);
        waiting[rounding] -= 1;
        let free = room[rounding] + room[2];
        if free > 0 {
            let is_common = rng.below(free) >= room[rounding];
            room[if is_common { 2 } else { rounding }] -= 1;
            seated[rounding][usize::from(is_common)] += 1;
        }
    }
    let last = multivariate_hypergeometric(rng, &waiting, room[2].min(waiting[0] + waiting[1]));
    for (seated, count) in seated.iter_mut().zip(last) {
        seated[1] += count;
    }
    seated
}

/// The bounds of runs of cells that cost about a task each.
fn group(plan: &Plan, classes: &[Class], quotas: &[Quota], cells: usize) -> Result<Vec<u32>> {
    let mut costs = vec![0.0; cells];
    for quota in quotas {
        let each = f64::from(classes[quota.class as usize].degree()) + VERTEX_COST;
        costs[quota.cell as usize] += f64::from(quota.count) * each;
    }
    if let Some(cost) = costs.iter().find(|&&cost| cost > MOST_STUBS_IN_GROUP) {
        let cause =
            format!("gives a community about {cost:.1e} stubs; in a hypergraph the limit is {MOST_STUBS_IN_GROUP:e}");
        return Err(rejection(if plan.parameters.beta().is_some() { "max_size" } else { "sizes" }, cause));
    }
    let mut bounds = vec![0];
    let mut spent = 0.0;
    for (cost, cell) in costs.into_iter().zip(0..) {
        if spent > 0.0 && spent + cost / 2.0 > plan.grain.task {
            bounds.push(cell);
            spent = 0.0;
        }
        spent += cost;
    }
    bounds.push(cells as u32);
    Ok(bounds)
}
