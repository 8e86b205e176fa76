//! Making a directed graph's mixing exact, by switchings that keep every degree.
//!
//! | to | it turns | into |
//! |---|---|---|
//! | lower it | x→u and v→y, which enter and leave a community | v→u and x→y |
//! | raise it | v→u inside a community, and x→y elsewhere | x→u and v→y |
//!
//! A round samples arcs on all threads. One thread then makes each switching that brings the mixing nearer.

use abcd_base::counters::Counters;
use abcd_base::edge::{Edge, WordMap};
use abcd_base::random::{Key, Rng};
use abcd_engine::{Result, Runner};
use abcd_system::spread::spread;

use crate::communities::CommunitiesInternals as _;
use crate::graph::{Finished, Finishing, Graph};
use crate::kinds::lottery::{Lottery, Rate};
use crate::kinds::marks::Marks;
use crate::kinds::{CROSSING, INSIDE, KINDS, Kinds, Reach, looking_ahead};
use crate::tuning::{
    MOST_FINISHING_ROUNDS, MOST_FRUITLESS_ROUNDS, QUOTA_PER_FRUITFUL_SWITCHING, TRIES_PER_TURN, sample_size,
};
use crate::wiring::{Changes, Tally};

/// What a sampled arc is to its community. Each is also the lottery's draw for that, and a fourth draws the partners.
const LEAVING: usize = 0;
const ENTERING: usize = 1;
const WITHIN: usize = 2;
const AS_PARTNER: usize = 3;

/// The graph with its mixing met, if its parameters ask for that.
pub(super) fn meet(graph: Graph, runner: &Runner, key: Key) -> Result<Graph> {
    if !graph.parameters().exact_mixing() {
        return Ok(graph);
    }
    let finishing = runner.single("finish", |sink| {
        let mut switcher = Switcher::new(&graph, runner)?;
        let patches = switcher.arcs.state();
        switcher.switch(key)?;
        let is_off = |gap: &&i64| switcher.is_local && gap.abs() > 1;
        let communities_off = switcher.gaps.iter().filter(is_off).count() as u64;
        let figures = Finished { mixing_switchings: switcher.switchings, communities_off, ..Finished::default() };
        let inside: u64 = switcher.inside.iter().sum();
        let crossing = (graph.edge_count() - inside).wrapping_sub(graph.tally().crossing);
        let Changes { added, removed } = &switcher.arcs.changes_since(patches);
        Finishing { tally: Tally::of_changes(added, removed, crossing), figures, added, removed }.save(sink)
    })?;
    Ok(graph.finished(finishing))
}

struct Switcher<'a> {
    arcs: Kinds<'a>,
    /// Each community's sum of in-degrees, and its inside arcs.
    volumes: Vec<u64>,
    inside: Vec<u64>,
    /// Whether each community has a mixing of its own.
    is_local: bool,
    /// The inside arcs that are lacking: in each community, or else in all together. Below 0 there are too many.
    gaps: Vec<i64>,
    /// Whether each arc that this round has changed is there, and whether it was before.
    changed: WordMap<Edge, [bool; 2]>,
    switchings: u64,
}

/// The arcs that a round may switch.
struct Sample {
    /// Each with its community and what it is to that, sorted.
    own: Vec<(u32, u8, Edge)>,
    /// The partners for raising, of each kind.
    partners: [Vec<Edge>; 2],
}

impl<'a> Switcher<'a> {
    fn new(graph: &'a Graph, runner: &'a Runner<'a>) -> Result<Self> {
        let plan = graph.plan();
        let arcs = Kinds::new(graph, runner)?;
        let labels = arcs.homes.labels();
        let [volumes, entering] = [(); 2].map(|()| Counters::new(plan.communities.len()));
        spread(plan.ranges.ranges(), |ids| {
            let mut counts = volumes.own();
            for (id, degree) in ids.clone().zip(graph.degrees(ids)) {
                counts[labels[id as usize] as usize] += degree as u64;
            }
        });
        arcs.scan(CROSSING, Reach::All, |(), batch| {
            let counts = &mut entering.own()[..];
            looking_ahead(
                batch,
                |arc| arcs.prefetch(arc.high()),
                |arc| counts[labels[arc.high() as usize] as usize] += 1,
            );
        })?;
        let [volumes, entering] = [volumes, entering].map(Counters::totals);

        let is_local = plan.parameters.local() || plan.parameters.community_xi().is_some();
        let mut gaps = vec![0; if is_local { volumes.len() } else { 1 }];
        if is_local {
            // Rounding the running sum leaves each community within an arc of its ideal, and all of them too.
            let mut ideal = 0.0f64;
            for community in plan.first_community()..volumes.len() {
                let before = ideal.round();
                ideal += plan.communities[community].mixing * volumes[community] as f64;
                gaps[community] = entering[community] as i64 - (ideal.round() - before) as i64;
            }
        } else {
            let ideal = plan.parameters.mixing.asked(0) * graph.edge_count() as f64;
            gaps[0] = graph.tally().crossing as i64 - ideal.round() as i64;
        }
        let inside = volumes.iter().zip(entering).map(|(volume, entering)| volume - entering).collect();
        Ok(Self { arcs, volumes, inside, is_local, gaps, changed: WordMap::default(), switchings: 0 })
    }

    /// Switches until the mixing is met, or as near as it gets.
    fn switch(&mut self, key: Key) -> Result<()> {
        let mut fruitless = vec![0; self.volumes.len()];
        fruitless[..self.arcs.plan.first_community()].fill(MOST_FRUITLESS_ROUNDS);
        for round in 0..MOST_FINISHING_ROUNDS {
            let mut rng = key.at(round).rng();
            let quotas = self.quotas(&fruitless, round, &mut rng);
            if quotas.iter().all(|&quota| quota == 0) {
                break;
            }
            let Sample { mut own, partners } = self.sample(&quotas, &fruitless, Lottery::new(key.at(round).at(0)))?;
            let mut by_community: Vec<_> = own.chunk_by_mut(|a, b| a.0 == b.0).collect();
            rng.shuffle(&mut by_community);
            let mut made = vec![0; quotas.len()];
            for entries in by_community {
                self.arcs.runner.check_cancelled()?;
                let community = entries[0].0 as usize;
                made[community] = self.serve(entries, quotas[community], &partners, &mut rng);
            }
            for ((fruitless, quota), made) in fruitless.iter_mut().zip(&quotas).zip(made) {
                *fruitless += u32::from(made * QUOTA_PER_FRUITFUL_SWITCHING < quota.unsigned_abs());
            }
            self.commit();
        }
        Ok(())
    }

    /// The inside arcs that each community should gain in a round, or below 0 lose.
    fn quotas(&self, fruitless: &[u32], round: u64, rng: &mut Rng) -> Vec<i64> {
        let is_open = |community: usize| fruitless[community] < MOST_FRUITLESS_ROUNDS;
        let communities = 0..self.volumes.len();
        if self.is_local {
            return communities.map(|community| if is_open(community) { self.gaps[community] } else { 0 }).collect();
        }
        let gap = self.gaps[0];
        let room = |community: usize| match is_open(community) {
            false => 0,
            true if gap > 0 => self.volumes[community] - self.inside[community],
            true => self.inside[community],
        };
        let all: u64 = communities.clone().map(room).sum();
        // If the gap lasts, most communities can do nothing, so ever more are asked.
        let asked = gap.unsigned_abs().saturating_mul(1 << (round / 2)).min(all);
        let whole = u128::from(all.max(1));
        let mut carried = u128::from(rng.below(all.max(1)));
        let share = |community: usize| {
            carried += u128::from(room(community)) * u128::from(asked);
            let quota = carried / whole;
            carried %= whole;
            gap.signum() * quota as i64
        };
        communities.map(share).collect()
    }

    fn sample(&self, quotas: &[i64], fruitless: &[u32], lottery: Lottery) -> Result<Sample> {
        let rate = |community: usize| {
            let inside = self.inside[community];
            let among = if quotas[community] > 0 { self.volumes[community] - inside } else { inside };
            Rate::giving(sample_size(quotas[community].unsigned_abs(), fruitless[community]), among)
        };
        let rates: Vec<Rate> = (0..quotas.len()).map(rate).collect();
        let raising = || (0..quotas.len()).filter(|&community| quotas[community] < 0);
        let effort = raising().map(|community| fruitless[community]).max();
        let wanted =
            effort.map_or(0, |effort| sample_size(raising().map(|own| quotas[own].unsigned_abs()).sum(), effort));
        let inside: u64 = self.inside.iter().sum();
        let crossing = self.volumes.iter().sum::<u64>() - inside;
        let of_inside = if effort > Some(0) || wanted > crossing { wanted } else { 0 };
        let partner_rates = [Rate::giving(of_inside, inside), Rate::giving(wanted, crossing)];

        let labels = self.arcs.homes.labels();
        let mut sample = Sample { own: Vec::new(), partners: Default::default() };
        for kind in KINDS {
            let is_drawing: Vec<bool> =
                quotas.iter().map(|&quota| if kind == INSIDE { quota < 0 } else { quota > 0 }).collect();
            let members = Marks::of_members(&self.arcs.homes, &is_drawing);
            let reach = if kind == INSIDE && of_inside == 0 { Reach::Within(&is_drawing) } else { Reach::All };
            let draw = |own: &mut Vec<_>, arc: Edge, vertex: u32, role: usize| {
                if members.has(vertex) && lottery.wins(arc, role, rates[labels[vertex as usize] as usize]) {
                    own.push((labels[vertex as usize], role as u8, arc));
                }
            };
            let found = self.arcs.scan(kind, reach, |(own, partners): &mut (Vec<_>, Vec<Edge>), batch| {
                partners.extend(batch.iter().filter(|&&arc| lottery.wins(arc, AS_PARTNER, partner_rates[kind])));
                for &arc in batch {
                    if kind == INSIDE {
                        draw(own, arc, arc.low(), WITHIN);
                    } else {
                        draw(own, arc, arc.low(), LEAVING);
                        draw(own, arc, arc.high(), ENTERING);
                    }
                }
            })?;
            for (own, partners) in found {
                sample.own.extend(own);
                sample.partners[kind].extend(partners);
            }
            abcd_base::edge::sort(&mut sample.partners[kind]);
        }
        rayon::slice::ParallelSliceMut::par_sort_unstable(&mut sample.own[..]);
        Ok(sample)
    }

    /// Makes up to one community's quota of switchings from its sampled arcs, and returns their number.
    fn serve(&mut self, entries: &mut [(u32, u8, Edge)], quota: i64, partners: &[Vec<Edge>; 2], rng: &mut Rng) -> u64 {
        let leaving = entries.partition_point(|entry| usize::from(entry.1) == LEAVING);
        let (leaving, others) = entries.split_at_mut(leaving);
        let leaving: Vec<Edge> = leaving.iter().map(|entry| entry.2).collect();
        let lists = if quota > 0 { [&leaving, &leaving] } else { [&partners[CROSSING], &partners[INSIDE]] };
        rng.shuffle(others);
        let mut made = 0;
        for &mut (community, _, arc) in others {
            if made == quota.unsigned_abs() || self.account_of(community).is_none_or(|own| self.gaps[own] * quota <= 0)
            {
                break;
            }
            let mut tries = lists
                .iter()
                .filter(|list| !list.is_empty())
                .flat_map(|list| std::iter::repeat_n(list, TRIES_PER_TURN as usize));
            made += u64::from(tries.any(|list| self.exchange(arc, list[rng.index(list.len())])));
        }
        made
    }

    /// Exchanges the targets of two arcs, if the graph allows that and it brings the mixing nearer.
    fn exchange(&mut self, first: Edge, second: Edge) -> bool {
        let new = [Edge::arc(first.low(), second.high()), Edge::arc(second.low(), first.high())];
        let was_removed = |arc: &Edge| self.changed.get(arc).is_some_and(|&[is_there, _]| !is_there);
        if new.iter().any(|arc| arc.is_loop()) || [first, second].iter().any(was_removed) {
            return false;
        }
        let labels = self.arcs.homes.labels();
        let changes = [(first, -1), (second, -1), (new[0], 1), (new[1], 1)];
        let gains =
            changes.map(|(arc, gain)| (self.arcs.kind_of(arc) == INSIDE).then(|| (labels[arc.low() as usize], gain)));
        let has =
            |arc: &Edge| self.changed.get(arc).map_or_else(|| self.arcs.contains(*arc), |&[is_there, _]| is_there);
        if gains.iter().all(Option::is_none) || new.iter().any(has) {
            return false;
        }
        let squares: i64 = gains.iter().flatten().map(|&(community, gain)| self.count(community, gain)).sum();
        if squares >= 0 {
            for &(community, gain) in gains.iter().flatten() {
                self.count(community, -gain);
            }
            return false;
        }
        for (arc, gain) in changes {
            self.changed.entry(arc).or_insert([false, gain < 0])[0] = gain > 0;
        }
        self.switchings += 1;
        true
    }

    /// The place among the gaps that a community's arcs count in. Among own mixings, the outliers have none.
    fn account_of(&self, community: u32) -> Option<usize> {
        if self.is_local { Some(community as usize).filter(|&own| !self.arcs.plan.is_outliers(own)) } else { Some(0) }
    }

    /// Counts an inside arc more or less. Returns what that adds to the sum of the gaps' squares.
    fn count(&mut self, community: u32, gain: i64) -> i64 {
        self.inside[community as usize] = self.inside[community as usize].wrapping_add_signed(gain);
        let Some(account) = self.account_of(community) else { return 0 };
        self.gaps[account] -= gain;
        -gain * (2 * self.gaps[account] + gain)
    }

    fn commit(&mut self) {
        let mut changes = KINDS.map(|_| Changes::default());
        for (arc, [is_there, was_there]) in self.changed.drain() {
            let own = &mut changes[self.arcs.kind_of(arc)];
            match (is_there, was_there) {
                (true, false) => own.added.push(arc),
                (false, true) => own.removed.push(arc),
                _ => {}
            }
        }
        changes.iter_mut().for_each(Changes::settle);
        self.arcs.amend(changes);
    }
}
