//! One community's cluster graph, within one task: a uniform matching of out-stubs with in-stubs, and switchings.
//!
//! A switching exchanges the targets of two arcs. So every row keeps its length, and is mended where it stands.

mod hubs;

use abcd_base::buffers::{expand, front};
use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::edge::Edge;
use abcd_base::random::Rng;
use abcd_base::sort::scatter;
use abcd_engine::{Result, Runner};
use hubs::Hubs;

use super::trails;
use crate::tuning::{EDGES_PER_LEFTOVER, TRIES_PER_SUCCESS, TRIES_PER_TURN, directed_patience};

/// The tries between two looks at whether to stop.
const TRIES_PER_LOOK: u64 = 1 << 20;

/// Noting the hubs' arcs pays if at least one of so many arcs collides. It does not decide the graph.
const ARCS_PER_COLLISION_FOR_HUBS: usize = 12;

/// Its buffers are reused from one community to the next. Members are numbered from 0.
#[derive(Default)]
pub(super) struct Wirer {
    /// Each member's row is sorted. Until the end it may have loops and repeats.
    bounds: Vec<u32>,
    targets: Vec<u16>,
    /// The member whose row each place is in.
    sources: Vec<u16>,
    shuffled: Vec<u16>,
    in_stubs: Vec<u16>,
    /// An entry for each loop and each further copy of an arc. A switching with another may have mended it since.
    collisions: Vec<[u16; 2]>,
    hubs: Hubs,
}

impl Wirer {
    /// The rows' bounds, and the rows.
    pub fn rows(&self) -> (&[u32], &[u16]) {
        (&self.bounds, &self.targets[..self.bounds[self.bounds.len() - 1] as usize])
    }

    /// Wires a graph with these stubs, whose sums are equal, and lowers `ins` to what it could place.
    ///
    /// Returns the number of arcs that trails placed.
    pub fn wire(
        &mut self,
        outs: &[u32],
        ins: &mut [u32],
        is_thorough: bool,
        runner: &Runner,
        rng: &mut Rng,
    ) -> Result<u64> {
        let arcs = self.pair(outs, ins, rng);
        self.hubs.clear();
        if self.collisions.len() * ARCS_PER_COLLISION_FOR_HUBS > arcs {
            self.hubs.load(outs, ins, &self.sources[..arcs], &self.targets[..arcs]);
        }
        let is_stuck = self.switch(arcs as u64, runner, rng)?;
        if self.collisions.is_empty() {
            return Ok(0);
        }
        let mut lacking = [vec![0; outs.len()], vec![0; outs.len()]];
        let mut placed = self.drop_collisions(&mut lacking);
        let switched = placed.len();
        // What switchings would leave goes to the background. Trails make up for the tries that were spared.
        if is_thorough || !is_stuck && (arcs - switched) as u64 * EDGES_PER_LEFTOVER > arcs as u64 {
            placed = trails::complete(&placed, &mut lacking, runner, rng)?;
        }
        self.store(&placed);
        for (stubs, lacking) in ins.iter_mut().zip(&lacking[1]) {
            *stubs -= lacking;
        }
        Ok((placed.len() - switched) as u64)
    }

    /// Fills the rows and lists their collisions. Returns the number of arcs.
    ///
    /// The in-stubs stay in their order, so one counting pass leaves every row sorted.
    fn pair(&mut self, outs: &[u32], ins: &[u32], rng: &mut Rng) -> usize {
        self.bounds.clear();
        self.bounds.push(0);
        self.bounds.extend(outs);
        let arcs = counts_to_starts(&mut self.bounds[1..]) as usize;
        let sources = expand::<u16, 32>(&mut self.sources, arcs, (0..=u16::MAX).zip(outs.iter().copied()));
        let in_stubs = &*expand::<u16, 32>(&mut self.in_stubs, arcs, (0..=u16::MAX).zip(ins.iter().copied()));
        let shuffled = front(&mut self.shuffled, arcs);
        shuffled.copy_from_slice(sources);
        rng.shuffle(shuffled);
        let targets = front(&mut self.targets, arcs);
        let arc = |place: usize| (shuffled[place], in_stubs[place]);
        scatter(arcs, arc, |(source, _)| source.into(), &mut self.bounds[1..], |at, (_, target)| targets[at] = target);
        self.collisions.clear();
        find_collisions(sources, targets, &mut self.collisions);
        arcs
    }

    /// Returns whether every collision that is left has tried as many partners as there are arcs.
    ///
    /// Those long turns are quadratic when many collisions have no partner. So their tries are limited, and when they run
    /// out, short turns place the collisions that are easy.
    fn switch(&mut self, arcs: u64, runner: &Runner, rng: &mut Rng) -> Result<bool> {
        let mut collisions = std::mem::take(&mut self.collisions);
        // Sorted collisions would give the first members the first choice.
        rng.shuffle(&mut collisions);
        let mut is_stuck = false;
        let mut unwatched = 0;
        for (is_long, turn) in [(true, arcs), (false, TRIES_PER_TURN)] {
            let mut tries = directed_patience(arcs);
            while !collisions.is_empty() && tries > 0 && !is_stuck {
                let mut left = 0;
                for place in 0..collisions.len() {
                    let (is_placed, spent) =
                        if tries > 0 { self.take_turn(collisions[place], turn, rng) } else { (false, 0) };
                    tries = tries.saturating_sub(spent) + if is_placed { TRIES_PER_SUCCESS } else { 0 };
                    collisions[left] = collisions[place];
                    left += usize::from(!is_placed);
                    unwatched += spent;
                    if unwatched > TRIES_PER_LOOK {
                        unwatched = 0;
                        runner.check_cancelled()?;
                    }
                }
                is_stuck = is_long && left == collisions.len() && tries > 0;
                collisions.truncate(left);
            }
        }
        self.collisions = collisions;
        Ok(is_stuck)
    }

    /// Returns whether the collision is gone, and the partners that it has tried.
    #[inline]
    fn take_turn(&mut self, [source, target]: [u16; 2], tries: u64, rng: &mut Rng) -> (bool, u64) {
        let own = self.place_of(source, target);
        let last_copy = own + usize::from(source != target);
        if last_copy >= self.bounds[usize::from(source) + 1] as usize || self.targets[last_copy] != target {
            return (true, 0);
        }
        let arcs = self.bounds[self.bounds.len() - 1] as usize;
        for spent in 1..=tries {
            let partner = rng.index(arcs);
            let [other_source, other_target] = [self.sources[partner], self.targets[partner]];
            if self.hubs.has(source, other_target) | self.hubs.has(other_source, target) {
                continue;
            }
            let Some(first) = self.gap_for(source, other_target) else { continue };
            let Some(second) = self.gap_for(other_source, target) else { continue };
            self.replace(own, first, other_target);
            self.replace(partner, second, target);
            if self.hubs.is_loaded() {
                self.hubs.set(source, other_target, true);
                self.hubs.set(other_source, target, true);
                self.hubs.set(other_source, other_target, self.gap_for(other_source, other_target).is_none());
            }
            return (true, spent);
        }
        (false, tries)
    }

    /// The first place in the source's row whose target is not below this one.
    #[inline(always)]
    fn place_of(&self, source: u16, target: u16) -> usize {
        let row = between(&self.bounds, source.into());
        row.start + self.targets[row].partition_point(|&other| other < target)
    }

    /// The place before which a new arc belongs, unless it would collide.
    #[inline(always)]
    fn gap_for(&self, source: u16, target: u16) -> Option<usize> {
        let place = self.place_of(source, target);
        let is_there = place < self.bounds[usize::from(source) + 1] as usize && self.targets[place] == target;
        (source != target && !is_there).then_some(place)
    }

    /// Takes the target at `old` out of its row, and puts a new one into that row before `gap`.
    #[inline(always)]
    fn replace(&mut self, old: usize, gap: usize, target: u16) {
        let (moved, to, place) = if gap > old { (old + 1..gap, old, gap - 1) } else { (gap..old, gap + 1, gap) };
        self.targets.copy_within(moved, to);
        self.targets[place] = target;
    }

    /// The sorted arcs without loops and repeats. `lacking` counts the stubs of those: out-stubs, and then in-stubs.
    fn drop_collisions(&self, lacking: &mut [Vec<u32>; 2]) -> Vec<Edge> {
        let mut placed: Vec<Edge> = Vec::new();
        for (&source, &target) in self.sources.iter().zip(self.rows().1) {
            let arc = Edge::arc(source.into(), target.into());
            if source == target || placed.last() == Some(&arc) {
                lacking[0][usize::from(source)] += 1;
                lacking[1][usize::from(target)] += 1;
            } else {
                placed.push(arc);
            }
        }
        placed
    }

    fn store(&mut self, arcs: &[Edge]) {
        self.bounds.fill(0);
        for (target, arc) in self.targets.iter_mut().zip(arcs) {
            self.bounds[arc.low() as usize] += 1;
            *target = arc.high() as u16;
        }
        counts_to_starts(&mut self.bounds);
    }
}

/// Appends each loop, and each arc that repeats the one before it.
fn find_collisions(sources: &[u16], targets: &[u16], collisions: &mut Vec<[u16; 2]>) {
    if sources.first().is_some_and(|&source| source == targets[0]) {
        collisions.push([sources[0]; 2]);
    }
    abcd_base::vector::widest(
        #[inline(always)]
        || {
            for start in (1..sources.len()).step_by(64) {
                let end = (start + 64).min(sources.len());
                let arcs = |from: usize, to: usize| sources[from..to].iter().zip(&targets[from..to]);
                let mut marks = [0u8; 64];
                for (mark, (arc, last)) in marks.iter_mut().zip(arcs(start, end).zip(arcs(start - 1, end - 1))) {
                    *mark = u8::from((arc.0 == arc.1) | (arc.0 == last.0) & (arc.1 == last.1));
                }
                // A product gathers the low bit of each of eight bytes in the top byte.
                let eights = marks
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&bytes| u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56);
                let mut word = eights.rev().fold(0, |word, eight| word << 8 | eight);
                while word != 0 {
                    let place = start + word.trailing_zeros() as usize;
                    collisions.push([sources[place], targets[place]]);
                    word &= word - 1;
                }
            }
        },
    );
}
