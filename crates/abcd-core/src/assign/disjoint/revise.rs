//! The last word on the members: exchanges at ξ = 0, and ids in community order.

use abcd_base::cuts::counts_to_starts;
use abcd_engine::{Result, Runner};

use super::exchange::{Move, plan_moves};
use crate::assign::members::{Columns, Member};
use crate::assign::{STAGE, SavedMembers};
use crate::params::{Model, Order, traits_of};
use crate::plan::Plan;

pub(super) fn revise(plan: &Plan, runner: &Runner, members: Vec<SavedMembers>) -> Result<Vec<SavedMembers>> {
    let parameters = &plan.parameters;
    let has_parity = parameters.model == Model::Configuration && traits_of(parameters.family).needs_even_volume;
    let exchanges = has_parity && plan.communities.iter().any(|community| community.mixing == 0.0);
    let members = if exchanges { exchange(plan, runner, members)? } else { members };
    if parameters.order == Order::Community { renumber(plan, runner, members) } else { Ok(members) }
}

fn exchange(plan: &Plan, runner: &Runner, members: Vec<SavedMembers>) -> Result<Vec<SavedMembers>> {
    let planned = plan_moves(plan, runner, &members)?;
    let mut leaving = vec![Vec::new(); plan.groups.len()];
    let mut arriving = vec![Vec::new(); plan.groups.len()];
    for &Move { member, to } in planned.get().moves {
        leaving[plan.groups.of_community[member.community as usize] as usize].push(member.id);
        arriving[plan.groups.of_community[to as usize] as usize].push(Member { community: to, ..member });
    }
    for ids in &mut leaving {
        ids.sort_unstable();
    }
    rewrite(plan, runner, members, |index, list| {
        let portion = plan.groups.portion(index);
        list.retain(|member| leaving[portion.group].binary_search(&member.id).is_err());
        let belongs = |member: &&Member| portion.assign_ranges.contains(&plan.assign_ranges.find(member.id));
        list.extend(arriving[portion.group].iter().filter(belongs));
        list.sort_by_key(|member| member.id);
    })
}

fn renumber(plan: &Plan, runner: &Runner, members: Vec<SavedMembers>) -> Result<Vec<SavedMembers>> {
    let mut first_ids = vec![0; plan.communities.len()];
    for community in &plan.communities {
        first_ids[community.number as usize] = community.size;
    }
    counts_to_starts(&mut first_ids);
    let lengths: Vec<u32> = members.iter().map(|members| members.get().ids.len() as u32).collect();
    rewrite(plan, runner, members, |index, list| {
        let number = |member: &Member| plan.communities[member.community as usize].number;
        list.sort_by_key(number);
        let earlier: u32 = lengths[plan.groups.portions_of(plan.groups.portion(index).group).start..index].iter().sum();
        for community in list.chunk_by_mut(|a, b| a.community == b.community) {
            let first = first_ids[number(&community[0]) as usize] + earlier;
            for (member, id) in community.iter_mut().zip(first..) {
                member.id = id;
            }
        }
    })
}

fn rewrite(
    plan: &Plan,
    runner: &Runner,
    members: Vec<SavedMembers>,
    edit: impl Fn(usize, &mut Vec<Member>) + Sync,
) -> Result<Vec<SavedMembers>> {
    let rewritten = runner.stage(STAGE, plan.groups.portion_count(), |index, list: &mut Vec<Member>, sink| {
        list.clear();
        list.extend(members[index].get().iter());
        edit(index, list);
        let column = |field: fn(&Member) -> u32| list.iter().map(field).collect::<Vec<_>>();
        let ids = column(|m| m.id);
        let levels = column(|m| m.level);
        let communities = column(|m| m.community);
        let columns = Columns { ids: &ids, levels: &levels, communities: &communities };
        columns.save(plan, &plan.groups.portion(index), &plan.levels.weights, sink)
    })?;
    runner.retire(members)?;
    Ok(rewritten)
}
