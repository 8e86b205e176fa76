//! The configuration model in one community: a uniform pairing, and the paper's switchings.

use abcd_base::buffers::{expand, front};
use abcd_base::random::Rng;
use abcd_base::vector;
use abcd_engine::Result;

use super::switch::Switcher;
use super::{Rules, Wirer, ends, narrow, pair, widen};
use crate::tuning::{COMPLEMENT_DENSITY, EDGES_PER_LEFTOVER};
use crate::wiring::ring::Geometry;
use crate::wiring::trails;

impl Wirer {
    /// Wires a graph with these degrees, whose sum is even, and lowers them to what it could place.
    ///
    /// Returns the number of edges that trails placed.
    pub fn configuration(&mut self, degrees: &mut [u32], rules: Rules, rng: &mut Rng) -> Result<u64> {
        let size = degrees.len();
        let stubs = degrees.iter().map(|&degree| degree as usize).sum::<usize>();
        if rules.multigraph {
            self.pair_stubs(degrees, stubs, rng);
            self.sort(size, Some(degrees));
            return Ok(0);
        }
        if stubs as f64 > COMPLEMENT_DENSITY * (size * (size - 1)) as f64 {
            return self.through_complement(degrees, rules, rng);
        }
        match rules.geometry {
            None => self.pair_stubs(degrees, stubs, rng),
            Some(geometry) => self.pair_on_ring(degrees, stubs, geometry, rng),
        }
        let mut is_stuck = false;
        self.simplify(size, Some(degrees), rules, Switcher { runner: rules.runner, rng, is_stuck: &mut is_stuck })?;
        if self.pending.is_empty() {
            return Ok(0);
        }

        let mut missing = vec![0; size];
        for (low, high) in self.pending.iter().copied().map(ends) {
            missing[low] += 1;
            missing[high] += 1;
        }
        let switched = self.count;
        // What the paper would leave goes to the background. Trails make up for the tries that we spared.
        if rules.closed || !is_stuck && self.pending.len() as u64 * EDGES_PER_LEFTOVER > stubs as u64 / 2 {
            let edges = self.edges().iter().copied().map(widen).collect();
            let changes = trails::complete(edges, &mut missing, rng, &|_| rules.runner.check_cancelled())?;
            self.toggles.clear();
            self.toggles.extend(changes.added.into_iter().chain(changes.removed).map(narrow));
            self.apply_toggles(size);
        }
        for (degree, missing) in degrees.iter_mut().zip(missing) {
            *degree -= missing;
        }
        Ok((self.count - switched) as u64)
    }

    /// Joins the stubs that the community's ring takes, and pairs the others at random.
    fn pair_on_ring(&mut self, degrees: &[u32], total: usize, geometry: Geometry, rng: &mut Rng) {
        let mut left = std::mem::take(&mut self.left);
        self.ring.wire(degrees, geometry, &mut left);
        self.pair_stubs(&left, left.iter().map(|&stubs| stubs as usize).sum(), rng);
        self.left = left;
        let pairs = front(&mut self.pairs, total / 2);
        for edges in self.ring.edges() {
            for (place, &[u, v]) in pairs[self.count..].iter_mut().zip(edges) {
                *place = pair(u as usize, v as usize);
            }
            self.count += edges.len();
        }
    }

    /// Joins the last stub to a random other one, until none is left.
    fn pair_stubs(&mut self, degrees: &[u32], total: usize, rng: &mut Rng) {
        self.count = total / 2;
        let stubs = &mut self.stubs;
        let pairs = front(&mut self.pairs, total / 2);
        vector::widest(
            #[inline(always)]
            || {
                let stubs = expand::<u16, 32>(
                    stubs,
                    total,
                    degrees.iter().enumerate().map(|(vertex, &count)| (vertex as u16, count)),
                );
                rng.indices(
                    total / 2,
                    (total as u32).wrapping_sub(1),
                    -2,
                    #[inline(always)]
                    |start, draws| {
                        let pairs = &mut pairs[start..start + draws.len()];
                        let mut left = &mut stubs[..total - 2 * start];
                        for (pair, &other) in pairs.iter_mut().zip(draws) {
                            let &mut [.., next, last] = left else { break };
                            *pair =
                                u32::from(last) << 16 | u32::from(std::mem::replace(&mut left[other as usize], next));
                            left = left.split_at_mut(left.len() - 2).0;
                        }
                        for pair in pairs.iter_mut() {
                            *pair = pair.rotate_left(16).min(*pair);
                        }
                    },
                );
            },
        );
    }

    /// Switchings stall in a very dense graph, so this wires the edges that it lacks.
    fn through_complement(&mut self, degrees: &mut [u32], rules: Rules, rng: &mut Rng) -> Result<u64> {
        let size = degrees.len();
        let mut gaps: Vec<u32> = degrees.iter().map(|degree| size as u32 - 1 - degree).collect();
        let trails = self.configuration(&mut gaps, Rules { closed: true, geometry: None, ..rules }, rng)?;
        let mut absent = self.edges().iter().copied().peekable();
        let all = (0..size).flat_map(|low| (low + 1..size).map(move |high| pair(low, high)));
        self.pairs = all.filter(|pair| absent.next_if_eq(pair).is_none()).collect();

        // Gaps that could not be wired leave edges too many. Those between two such vertices go first.
        let mut excess: Vec<u32> =
            degrees.iter().zip(gaps).map(|(degree, gaps)| size as u32 - 1 - gaps - degree).collect();
        if excess.iter().any(|&excess| excess > 0) {
            rng.shuffle(&mut self.pairs);
            for needed in [2, 1] {
                self.pairs.retain(|&pair| {
                    let ends = <[usize; 2]>::from(ends(pair));
                    let dropped = ends.iter().filter(|&&end| excess[end] > 0).count() >= needed;
                    for end in ends.into_iter().filter(|_| dropped) {
                        if excess[end] > 0 { excess[end] -= 1 } else { degrees[end] -= 1 }
                    }
                    !dropped
                });
            }
        }
        self.count = self.pairs.len();
        self.sort(size, Some(degrees));
        Ok(trails)
    }
}
