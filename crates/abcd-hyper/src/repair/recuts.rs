//! The paper's repair: a bad edge and a random good one are shuffled together and cut anew, if that makes them better.
//!
//! It is a serial process, and we keep to it exactly. But most of its time goes to looking up edges, and an edge's turn
//! seldom depends on the turns just before it. So each round makes the first try of many turns in parallel. Then it takes
//! the turns in order, and makes a try again only if its partner has changed meanwhile. The rounds' length changes nothing.

use std::collections::VecDeque;

use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use super::Effort;
use super::state::{Facts, State};
use crate::edge;
use crate::plan::{Plan, Step};

/// The paper's limit on the tries, for each edge that is bad at first.
const TRIES_PER_EDGE: u64 = 100;
/// A round has at most one turn for this many good edges, so that few of its tries are in vain.
const EDGES_PER_TURN: u64 = 16;
const MOST_TURNS: u64 = 1 << 14;
const TURNS_PER_ITEM: usize = if cfg!(test) { 4 } else { 128 };
/// Finding a good edge takes many draws when nearly all are bad. Below one good edge in this many, swaps take over.
const MOST_EDGES_PER_GOOD_ONE: u64 = 1000;
/// How many turns ahead the cache is asked for their places.
const AHEAD: usize = 8;

/// A bad edge, and the number that its try's generators follow from.
#[derive(Clone, Copy)]
struct Turn {
    place: u64,
    number: u64,
}

/// A bad edge and its partner, cut anew.
struct Try {
    own: Facts,
    partner: u64,
    /// The members of both, with the bad edge's first.
    members: Vec<u32>,
    own_size: usize,
    pair: [Facts; 2],
}

struct Repair<'a, 'b> {
    plan: &'a Plan,
    state: &'a mut State<'b>,
    queue: VecDeque<Turn>,
    numbers: u64,
    tries_left: u64,
    recuts: u64,
}

/// Returns the places that may still be bad.
pub(super) fn recut(
    plan: &Plan,
    runner: &Runner,
    state: &mut State,
    mut bad: Vec<u64>,
    effort: &mut Effort,
) -> Result<Vec<u64>> {
    plan.key(Step::Partner).rng().shuffle(&mut bad);
    let count = bad.len() as u64;
    let queue = bad.into_iter().zip(0..).map(|(place, number)| Turn { place, number }).collect();
    let mut repair = Repair { plan, state, queue, numbers: count, tries_left: TRIES_PER_EDGE * count, recuts: 0 };
    while !repair.queue.is_empty() && repair.can_try() {
        runner.advance(1.0 - (repair.queue.len() as f64 / count as f64).min(1.0))?;
        repair.round();
    }
    effort.recuts = repair.recuts;
    Ok(repair.queue.into_iter().map(|turn| turn.place).collect())
}

impl Repair<'_, '_> {
    fn can_try(&self) -> bool {
        self.tries_left > 0 && self.state.good_count() * MOST_EDGES_PER_GOOD_ONE >= self.state.base.places()
    }

    fn round(&mut self) {
        let length = (self.state.good_count() / EDGES_PER_TURN).clamp(1, MOST_TURNS) as usize;
        let turns: Vec<Turn> = self.queue.iter().take(length).copied().collect();
        let tries = spread(turns.chunks(TURNS_PER_ITEM), |turns| {
            turns.iter().map(|&turn| self.attempt(turn, self.partner(turn))).collect::<Vec<_>>()
        });
        let tries: Vec<&Try> = tries.iter().flatten().collect();
        for (index, (&turn, &early)) in turns.iter().zip(&tries).enumerate() {
            if let Some(later) = tries.get(index + AHEAD) {
                self.state.prefetch(later.partner);
                self.state.prefetch(turns[index + AHEAD].place);
            }
            if !self.can_try() {
                return;
            }
            self.queue.pop_front();
            self.take_turn(turn, early);
        }
    }

    /// Goes on with the bad edges that the turn makes, the last first, until each is good or has failed a try.
    fn take_turn(&mut self, turn: Turn, early: &Try) {
        let partner = self.partner(turn);
        let mut stack = Vec::new();
        if partner == early.partner && !self.state.is_changed(partner) {
            self.judge(turn.place, early, &mut stack);
        } else {
            self.judge(turn.place, &self.attempt(turn, partner), &mut stack);
        }
        while let Some(place) = stack.pop() {
            let turn = self.new_turn(place);
            if self.can_try() {
                self.judge(place, &self.attempt(turn, self.partner(turn)), &mut stack);
            } else {
                self.queue.push_back(turn);
            }
        }
    }

    fn new_turn(&mut self, place: u64) -> Turn {
        self.numbers += 1;
        Turn { place, number: self.numbers - 1 }
    }

    /// A uniform good edge.
    fn partner(&self, turn: Turn) -> u64 {
        let mut rng = self.plan.key(Step::Partner).at(turn.number).rng();
        loop {
            let place = rng.below(self.state.base.places());
            if !self.state.is_bad(place) {
                return place;
            }
        }
    }

    fn attempt(&self, turn: Turn, partner: u64) -> Try {
        let own = self.state.edge(turn.place);
        let mut members = [own, self.state.edge(partner)].concat();
        let mut rng = self.plan.key(Step::Recut).at(turn.number).rng();
        for place in 0..own.len() {
            let other = place + rng.index(members.len() - place);
            members.swap(place, other);
        }
        let pair = <[_; 2]>::from(members.split_at_mut(own.len())).map(|members| {
            edge::sort(members);
            self.state.base.facts(members)
        });
        Try { own: self.state.base.facts(own), partner, members, own_size: own.len(), pair }
    }

    /// Keeps the new edges if they are better, and puts those that are still bad on the stack.
    fn judge(&mut self, place: u64, tried: &Try, stack: &mut Vec<u64>) {
        self.tries_left -= 1;
        let badness = self.state.badness(tried.own, None);
        if badness == 0 {
            return self.state.acquit(place, tried.own);
        }
        if self.state.badness_of_pair(tried.pair, Some(tried.partner)) >= badness {
            let turn = self.new_turn(place);
            return self.queue.push_back(turn);
        }
        self.recuts += 1;
        let places = [place, tried.partner];
        for place in places {
            self.state.withdraw(place);
        }
        let edges = <[_; 2]>::from(tried.members.split_at(tried.own_size));
        for ((place, members), facts) in places.into_iter().zip(edges).zip(tried.pair) {
            if !self.state.put(place, members, facts) {
                stack.push(place);
            }
        }
    }
}
