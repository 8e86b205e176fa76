//! Each vertex's community and its out-degree, by range of ids.

use std::ops::Range;

use abcd_base::random::{Key, Permutation};
use abcd_engine::{Error, Result, Runner, result};
use abcd_system::spread::spread;

use crate::assign::SavedMembers;
use crate::error::refusal;
use crate::params::{Direction, OutDegrees, obstacle};
use crate::plan::Plan;
use crate::wiring::{Roster, Vertices};

const STAGE: &str = "out-degrees";

result! {
    /// The out-degrees of one range.
    struct Outs as SavedOuts {
        degrees: [u32],
    }
}

result! {
    /// The number of the first random order that gives the degrees of some directed graph.
    struct Chosen as SavedChosen {
        attempt: [u32],
    }
}

pub(super) struct OutDegreesByRange(Vec<SavedOuts>);

impl OutDegreesByRange {
    /// Stores every vertex's out-degree.
    pub fn store(plan: &Plan, degrees: &[u32], runner: &Runner) -> Result<Self> {
        let ranges = runner.stage(STAGE, plan.ranges.len(), |range, (), sink| {
            let ids = plan.ranges.range(range);
            Outs { degrees: &degrees[ids.start as usize..ids.end as usize] }.save(sink)
        })?;
        Ok(Self(ranges))
    }

    pub fn of_range(&self, range: usize) -> &[u32] {
        self.0[range].get().degrees
    }

    /// Replaces `out` by the out-degrees of these ascending ids.
    pub fn of_ids(&self, plan: &Plan, ids: &[u32], out: &mut Vec<u32>) {
        out.clear();
        let mut rest = ids;
        while let Some(&first) = rest.first() {
            let range = plan.ranges.find(first);
            let Range { start, end } = plan.ranges.range(range);
            let (own, later) = rest.split_at(rest.partition_point(|&id| id < end));
            let degrees = self.of_range(range);
            out.extend(own.iter().map(|&id| degrees[(id - start) as usize]));
            rest = later;
        }
    }
}

pub(super) fn roster(plan: &Plan, runner: &Runner, members: &[SavedMembers]) -> Result<Roster> {
    let ranges =
        runner.stage("assign", plan.ranges.len(), |range, [communities, levels]: &mut [Vec<u32>; 2], sink| {
            let ids = plan.ranges.range(range);
            communities.resize(ids.len(), 0);
            levels.resize(if Vertices::keep_levels(plan) { ids.len() } else { 0 }, 0);
            for members in members.iter().map(SavedMembers::get) {
                let first = members.ids.partition_point(|&id| id < ids.start);
                for (member, &id) in (first..).zip(members.ids[first..].iter().take_while(|&&id| id < ids.end)) {
                    communities[(id - ids.start) as usize] = members.communities[member];
                    if let Some(level) = levels.get_mut((id - ids.start) as usize) {
                        *level = members.levels[member];
                    }
                }
            }
            Vertices::without_stubs(communities, levels).save(sink)
        })?;
    Ok(Roster(ranges))
}

/// The in-degrees of one range.
pub(super) fn in_degrees(plan: &Plan, roster: &Roster, range: usize) -> Vec<u32> {
    let ids = plan.ranges.range(range);
    let degrees = roster.0[range].get().asked_degrees(plan, ids.clone(), 0..ids.len());
    degrees.into_iter().map(|degree| degree as u32).collect()
}

/// The out-degrees. It refuses those that no directed graph has beside the in-degrees.
pub(super) fn out_degrees(
    plan: &Plan,
    direction: &Direction,
    runner: &Runner,
    roster: &Roster,
    key: Key,
) -> Result<OutDegreesByRange> {
    let dealer = |attempt: u32| Dealer::new(plan, direction, roster, key.at(attempt.into()));
    // With so many arcs, any order of the degrees will do. Given ones were tested with the parameters.
    let is_roomy = (plan.levels.heaviest() + 1.0) * (plan.levels.heaviest() + 1.0) <= plan.levels.volume();
    let attempt = match direction {
        Direction::Named(rule) if !is_roomy => {
            let chosen =
                runner.single(STAGE, |sink| Chosen { attempt: &[choose(plan, *rule, runner, dealer)?] }.save(sink))?;
            chosen.get().attempt[0]
        }
        _ => 0,
    };
    let dealer = dealer(attempt);
    let ranges =
        runner.stage(STAGE, plan.ranges.len(), |range, (), sink| Outs { degrees: &dealer.deal(range) }.save(sink))?;
    Ok(OutDegreesByRange(ranges))
}

/// The first attempt whose degrees some directed graph has.
fn choose<'a>(plan: &Plan, rule: OutDegrees, runner: &Runner, dealer: impl Fn(u32) -> Dealer<'a>) -> Result<u32> {
    let tries = if rule == OutDegrees::Same { 1 } else { plan.parameters.max_iter };
    let mut last_cause = String::new();
    for attempt in 0..tries {
        runner.check_cancelled()?;
        let dealer = dealer(attempt);
        let pairs = spread(0..plan.ranges.len(), |range| {
            let pairs = dealer.deal(range).into_iter().zip(in_degrees(plan, dealer.roster, range));
            pairs.map(<[u32; 2]>::from).collect::<Vec<_>>()
        });
        match obstacle(pairs.concat()) {
            None => return Ok(attempt),
            Some(cause) => last_cause = cause,
        }
    }
    let orders = if tries > 1 { format!(" in any of {tries} random orders") } else { String::new() };
    let remedy =
        if plan.parameters.gamma().is_some() { "lower `max_degree`" } else { "lower the largest of `degrees`" };
    let cause = format!("is {rule}, which fits these in-degrees in no directed graph{orders}: {last_cause}; {remedy}");
    Err(Error::Rejected(refusal("out_degrees", cause).into()))
}

/// Tells each range its out-degrees.
struct Dealer<'a> {
    plan: &'a Plan,
    direction: &'a Direction,
    roster: &'a Roster,
    order: RandomOrder,
}

/// Each id's place in a random order.
enum RandomOrder {
    Stored(Vec<u32>),
    Computed(Permutation),
}

impl<'a> Dealer<'a> {
    fn new(plan: &'a Plan, direction: &'a Direction, roster: &'a Roster, key: Key) -> Self {
        let vertices = plan.parameters.vertices;
        let order = if vertices > plan.parameters.tuning.stored_order {
            RandomOrder::Computed(Permutation::new(key, vertices))
        } else {
            let mut places: Vec<u32> = (0..vertices).collect();
            key.rng().shuffle(&mut places);
            RandomOrder::Stored(places)
        };
        Self { plan, direction, roster, order }
    }

    fn deal(&self, range: usize) -> Vec<u32> {
        let levels = &self.plan.levels;
        let ids = self.plan.ranges.range(range);
        match self.direction {
            Direction::Given(degrees) => degrees[ids.start as usize..ids.end as usize].to_vec(),
            Direction::Named(OutDegrees::Same) => in_degrees(self.plan, self.roster, range),
            Direction::Named(OutDegrees::Shuffled) => self.by_place(ids, |place| levels.weight_of(place) as u32),
            Direction::Named(OutDegrees::Even) => {
                let [arcs, vertices] = [levels.volume() as u64, self.plan.parameters.vertices.into()];
                self.by_place(ids, |place| (arcs / vertices) as u32 + u32::from(u64::from(place) < arcs % vertices))
            }
        }
    }

    /// The degree that each of these ids gets from its place in the random order.
    fn by_place(&self, ids: Range<u32>, degree: impl Fn(u32) -> u32) -> Vec<u32> {
        let mut places = Vec::with_capacity(ids.len());
        match &self.order {
            RandomOrder::Stored(all) => places.extend(&all[ids.start as usize..ids.end as usize]),
            RandomOrder::Computed(permutation) => permutation.extend(ids, &mut places),
        }
        places.into_iter().map(degree).collect()
    }
}
