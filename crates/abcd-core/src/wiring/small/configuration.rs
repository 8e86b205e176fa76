//! The configuration model in one community: a uniform pairing, and the paper's switchings.

use super::sets::{EdgeSet, Mender, apply};
use super::{Pair, Rules, Wirer, ends, narrow, pair, widen};
use crate::random::Stream;
use crate::tuning::{COMPLEMENT_DENSITY, EDGES_PER_LEFTOVER, TRIES_PER_SUCCESS, TRIES_PER_TURN, patience};
use crate::wiring::expand::expand;
use crate::wiring::trails;

impl Wirer {
    /// Wires a graph with these degrees, whose sum is even, and lowers them to what it could place.
    ///
    /// Returns the number of edges that trails placed.
    pub fn configuration(&mut self, degrees: &mut [u32], rules: Rules, stream: &mut Stream) -> u64 {
        let (size, stubs) = (degrees.len(), degrees.iter().map(|&degree| degree as usize).sum::<usize>());
        if rules.multigraph {
            self.pair_stubs(degrees, stubs, stream);
            self.sorter.sort(&mut self.edges, size);
            return 0;
        }
        if stubs as f64 > COMPLEMENT_DENSITY * (size * (size - 1)) as f64 {
            return self.through_complement(degrees, rules, stream);
        }
        self.pair_stubs(degrees, stubs, stream);
        self.simplify(size, rules.use_matrix(size, stubs / 2), Switcher(stream));
        if self.pending.is_empty() {
            return 0;
        }

        let mut missing = vec![0; size];
        for (low, high) in self.pending.iter().copied().map(ends) {
            missing[low] += 1;
            missing[high] += 1;
        }
        let switched = self.edges.len();
        if rules.closed || self.pending.len() as u64 * EDGES_PER_LEFTOVER > stubs as u64 / 2 {
            let edges: Vec<_> = self.edges.iter().copied().map(widen).collect();
            let mut toggles: Vec<Pair> =
                trails::complete(&edges, &mut missing, stream).into_iter().map(narrow).collect();
            self.sorter.sort(&mut toggles, size);
            apply(&self.edges.clone(), &toggles, &mut self.edges);
        }
        degrees.iter_mut().zip(missing).for_each(|(degree, missing)| *degree -= missing);
        (self.edges.len() - switched) as u64
    }

    /// Joins the last stub to a random other one, until none is left.
    fn pair_stubs(&mut self, degrees: &[u32], total: usize, stream: &mut Stream) {
        let stubs = expand::<u16, 32>(&mut self.stubs, total, (0..=u16::MAX).zip(degrees.iter().copied()));
        self.edges.resize(total / 2, 0);
        let (mut local, mut left) = (stream.clone(), total);
        let mut join = |left: usize, other: usize| {
            let joined = pair(stubs[left - 1].into(), stubs[other].into());
            stubs[other] = stubs[left - 2];
            joined
        };
        for edges in self.edges.chunks_mut(2) {
            if let [first, second] = edges {
                let others = local.two_indices(left - 1, left - 3);
                (*first, *second) = (join(left, others.0), join(left - 2, others.1));
                left -= 4;
            } else {
                edges[0] = join(2, 0);
            }
        }
        *stream = local;
    }

    /// Switchings stall in a very dense graph, so this wires the edges that it lacks.
    fn through_complement(&mut self, degrees: &mut [u32], rules: Rules, stream: &mut Stream) -> u64 {
        let size = degrees.len();
        let mut gaps: Vec<u32> = degrees.iter().map(|degree| size as u32 - 1 - degree).collect();
        let trails = self.configuration(&mut gaps, Rules { closed: true, ..rules }, stream);
        let mut absent = std::mem::take(&mut self.edges).into_iter().peekable();
        let all = (0..size).flat_map(|low| (low + 1..size).map(move |high| pair(low, high)));
        self.edges.extend(all.filter(|pair| absent.next_if_eq(pair).is_none()));

        // Gaps that could not be wired leave edges too many. Those between two such vertices go first.
        let mut excess: Vec<u32> =
            degrees.iter().zip(gaps).map(|(degree, gaps)| size as u32 - 1 - gaps - degree).collect();
        if excess.iter().any(|&excess| excess > 0) {
            stream.shuffle(&mut self.edges);
            for needed in [2, 1] {
                self.edges.retain(|&pair| {
                    let ends = <[usize; 2]>::from(ends(pair));
                    let dropped = ends.iter().filter(|&&end| excess[end] > 0).count() >= needed;
                    for end in ends.into_iter().filter(|_| dropped) {
                        if excess[end] > 0 { excess[end] -= 1 } else { degrees[end] -= 1 }
                    }
                    !dropped
                });
            }
            self.sorter.sort(&mut self.edges, size);
        }
        trails
    }
}

/// The paper's switching: a collision and a random other edge, placed or not, exchange one end each.
///
/// It ends because the tries are limited, and only a success, which shortens the list, earns more.
struct Switcher<'a>(&'a mut Stream);

impl Mender for Switcher<'_> {
    fn mend(self, set: &mut impl EdgeSet, edges: &mut Vec<Pair>, pending: &mut Vec<Pair>) {
        let total = edges.len() + pending.len();
        let (mut stream, mut tries, mut waiting) = (self.0.clone(), patience(total as u64), Vec::new());
        // Sorted collisions would give the first vertices the first choice.
        stream.shuffle(pending);
        while tries >= TRIES_PER_TURN && total > 1 {
            if pending.is_empty() {
                std::mem::swap(pending, &mut waiting);
            }
            let Some(collision) = pending.pop() else { break };
            // The edge that it repeated may have been switched away.
            if !set.is_taken(collision) {
                set.toggle(collision);
                edges.push(collision);
                continue;
            }
            let (a, b) = ends(collision);
            let placed = (0..TRIES_PER_TURN).any(|_| {
                tries -= 1;
                let draw = stream.index(2 * (total - 1));
                let index = draw / 2;
                let unplaced = |at: usize| pending.get(at).copied().unwrap_or_else(|| waiting[at - pending.len()]);
                let partner = edges.get(index).copied().unwrap_or_else(|| unplaced(index - edges.len()));
                let (x, y) = ends(partner.rotate_left(16 * (draw % 2) as u32));
                let (first, second) = (pair(a, x), pair(b, y));
                if first == second || set.is_either_taken(first, second) {
                    return false;
                }
                match index.checked_sub(edges.len()) {
                    None => set.toggle(std::mem::replace(&mut edges[index], first)),
                    Some(at) => {
                        if at < pending.len() {
                            pending.swap_remove(at)
                        } else {
                            waiting.swap_remove(at - pending.len())
                        };
                        edges.push(first);
                    }
                }
                edges.push(second);
                set.toggle(first);
                set.toggle(second);
                true
            });
            if placed { tries += TRIES_PER_SUCCESS } else { waiting.push(collision) }
        }
        pending.append(&mut waiting);
        *self.0 = stream;
    }
}
