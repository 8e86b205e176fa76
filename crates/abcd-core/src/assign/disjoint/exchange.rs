//! Evening the volumes of closed communities, so that at ξ = 0 no stub is forced out.
//!
//! Two communities of odd volume exchange a vertex of odd degree for one of even degree. The lightest are taken, since
//! they fit best and disturb the assignment least.

use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use crate::assign::members::Member;
use crate::assign::{STAGE, SavedMembers};
use crate::plan::Plan;

/// How many communities of about its size a community asks before it gives up.
const NEIGHBOURS: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Move {
    pub member: Member,
    pub to: u32,
}

/// What a community can give: its lightest odd vertex, and its two lightest even ones.
#[derive(Clone, Copy, Default)]
struct Offer {
    is_odd: bool,
    odd: Option<Member>,
    even: [Option<Member>; 2],
}

impl Offer {
    fn consider(&mut self, plan: &Plan, member: Member) {
        let lighter = |than: Option<Member>| than.is_none_or(|other| member.level > other.level);
        if plan.levels.weights[member.level as usize] as u32 % 2 == 1 {
            self.odd = if lighter(self.odd) { Some(member) } else { self.odd };
        } else if lighter(self.even[0]) {
            self.even = [Some(member), self.even[0]];
        } else if lighter(self.even[1]) {
            self.even[1] = Some(member);
        }
    }
}

result! {
    /// What the communities of one portion can give.
    struct Offered as SavedOffered {
        members: [Member],
    }
}

result! {
    pub(super) struct Moves as SavedMoves {
        pub moves: [Move],
    }
}

pub(super) fn plan_moves(plan: &Plan, runner: &Runner, members: &[SavedMembers]) -> Result<SavedMoves> {
    let offered = runner.stage(STAGE, plan.groups.portion_count(), |index, (), sink| {
        let communities = plan.groups.portion(index).communities;
        let mut offers = vec![Offer::default(); communities.len()];
        for member in members[index].get().iter() {
            offers[member.community as usize - communities.start].consider(plan, member);
        }
        let offered = offers.iter().flat_map(|offer| [offer.odd, offer.even[0], offer.even[1]]).flatten();
        Offered { members: &offered.collect::<Vec<_>>() }.save(sink)
    })?;
    let moves = runner.single(STAGE, |sink| {
        let mut offers = vec![Offer::default(); plan.communities.len()];
        for (index, (members, offered)) in members.iter().zip(&offered).enumerate() {
            for (community, volume) in plan.groups.portion(index).communities.zip(members.get().volumes) {
                offers[community].is_odd ^= volume % 2.0 == 1.0;
            }
            for &member in offered.get().members {
                offers[member.community as usize].consider(plan, member);
            }
        }
        let mut exchanges = Exchanges { plan, offers, moves: Vec::new() };
        exchanges.settle();
        Moves { moves: &exchanges.moves }.save(sink)
    })?;
    runner.retire(offered)?;
    Ok(moves)
}

struct Exchanges<'a> {
    plan: &'a Plan,
    offers: Vec<Offer>,
    moves: Vec<Move>,
}

impl Exchanges<'_> {
    fn settle(&mut self) {
        let all = 0..self.offers.len();
        let mut odd: Vec<usize> =
            all.clone().filter(|&index| self.offers[index].is_odd && self.plan.is_closed(index)).collect();
        // Those that can only give an odd vertex choose first.
        for needy_only in [true, false] {
            for (place, &giver) in odd.iter().enumerate() {
                if !needy_only || self.offers[giver].even[0].is_none() {
                    for &taker in &odd[place.saturating_sub(NEIGHBOURS)..(place + NEIGHBOURS).min(odd.len())] {
                        if giver != taker && self.offers[giver].is_odd && self.offers[taker].is_odd {
                            self.exchange(&[giver], taker);
                        }
                    }
                }
            }
            odd.retain(|&index| self.offers[index].is_odd);
        }
        // The rest turn to an open community, whose volume may be odd, or in twos to any that has two even vertices.
        let mut helpers: Vec<usize> = all.filter(|&index| self.offers[index].even[0].is_some()).collect();
        for givers in odd.chunks(2).chain(odd.chunks(1)) {
            if givers.iter().all(|&giver| self.offers[giver].is_odd) {
                let fit =
                    |helper: usize| !givers.contains(&helper) && (givers.len() == 2 || !self.plan.is_closed(helper));
                let places = (0..helpers.len()).rev().take(NEIGHBOURS * NEIGHBOURS);
                let willing: Vec<usize> = places.filter(|&place| fit(helpers[place])).collect();
                if let Some(place) = willing.into_iter().find(|&place| self.exchange(givers, helpers[place])) {
                    helpers.swap_remove(place);
                }
            }
        }
    }

    /// Each giver trades its odd vertex for an even one of the taker's, if all of them fit.
    fn exchange(&mut self, givers: &[usize], taker: usize) -> bool {
        let mut moves = Vec::new();
        for (&giver, even) in givers.iter().zip(self.offers[taker].even) {
            for (member, to) in [(self.offers[giver].odd, taker), (even, giver)] {
                let home = &self.plan.communities[to];
                let room = if self.plan.is_outliers(to) { f64::from(home.size - 1) } else { home.capacity };
                match member.filter(|member| self.plan.levels.weights[member.level as usize] <= room) {
                    Some(member) => moves.push(Move { member, to: to as u32 }),
                    None => return false,
                }
            }
        }
        for &giver in givers {
            self.offers[giver] = Offer { is_odd: false, odd: None, ..self.offers[giver] };
            let offer = &mut self.offers[taker];
            offer.is_odd = !offer.is_odd;
            offer.even = [offer.even[1], None];
        }
        self.moves.extend(moves);
        true
    }
}
