//! Geometry: a community's members stand on a ring in a random order, and near ones meet. It is not in the paper.
//! Inside degrees go in. The ring's edges come out, with the stubs that are left to be paired at random.
//!
//! Pairs are joined in the order of their distance over the product of their degrees, while both still lack an edge. To
//! make that linear, the order is rounded: the smaller degree to its class's mean, and the quotient to a few rounds. Each
//! round reaches further, and looks only at pairs that no earlier one did, so no pair is joined twice.
//!
//! The ring is cut into stretches. In each round they join their own pairs in parallel, and then the few that cross a cut.

pub(crate) mod giants;
pub(crate) mod pilot;
mod stretch;

use abcd_base::random::{Key, Permutation};
use abcd_system::spread::spread;
use stretch::{CLASSES, Round, Side, Stretch};

use crate::tuning::RING_REACHES;

/// How the communities are put on their rings.
#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    /// The share of each inside degree that is wired on the ring.
    pub ring_share: f64,
    pub key: Key,
    /// The most members in one stretch.
    pub stretch_size: u32,
}

impl Geometry {
    /// The geometry of one community, with its own stream.
    pub fn of(self, community: usize) -> Self {
        Self { key: self.key.at(community as u64), ..self }
    }
}

/// One community's ring. Its buffers are reused from one community to the next.
#[derive(Default)]
pub(super) struct Ring {
    stretches: Vec<Stretch>,
    /// The edges that cross a cut.
    crossing: Vec<[u32; 2]>,
}

impl Ring {
    /// Wires the ring of members that have these inside degrees. `left` gets each one's stubs that it did not join.
    pub fn wire(&mut self, degrees: &[u32], geometry: Geometry, left: &mut Vec<u32>) {
        let size = degrees.len() as u32;
        self.seat(degrees, geometry);
        self.crossing.clear();
        let mut round = self.round_zero(size);
        let volume: u64 = self.stretches.iter().map(|stretch| stretch.volume).sum();
        for reach in RING_REACHES {
            // A member of degree d has 2·t·d·w / size pairs within the threshold t among members of degree w.
            round.thresholds = [round.thresholds[1], reach * size as f32 / (2 * volume.max(1)) as f32];
            self.for_each_stretch(|_, stretch| stretch.join_own_pairs(&round));
            for index in 0..self.stretches.len() {
                self.join_across_cuts(index, size);
            }
        }
        left.clear();
        left.resize(degrees.len(), 0);
        for (member, stubs) in self.stretches.iter().flat_map(Stretch::unjoined) {
            left[member as usize] += stubs;
        }
    }

    /// The edges, in stretches. Their ends are places among the degrees that were given.
    pub fn edges(&self) -> impl Iterator<Item = &[[u32; 2]]> {
        self.stretches.iter().map(Stretch::edges).chain([&self.crossing[..]])
    }

    /// Puts the members in a random order, and cuts that into stretches.
    fn seat(&mut self, degrees: &[u32], geometry: Geometry) {
        let size = degrees.len() as u32;
        let count = size.div_ceil(geometry.stretch_size);
        self.stretches.resize_with(count as usize, Stretch::default);
        let order = (count > 1).then(|| Permutation::new(geometry.key, size));
        self.for_each_stretch(|index, stretch| {
            let [start, end] = [index, index + 1].map(|cut| (cut as u64 * u64::from(size) / u64::from(count)) as u32);
            let mut rng = geometry.key.at(index as u64).rng();
            stretch.order.clear();
            if let Some(order) = &order {
                order.extend(start..end, &mut stretch.order);
            } else {
                stretch.order.extend(start..end);
                rng.shuffle(&mut stretch.order);
            }
            stretch.seat(start, degrees, geometry.ring_share, &mut rng);
        });
    }

    /// A round that reaches no pair, with each class's mean degree.
    fn round_zero(&self, size: u32) -> Round {
        let mut means = [0.0; CLASSES];
        let classes = self.stretches.iter().map(|stretch| stretch.class_totals.len()).max().unwrap_or(0);
        for (class, mean) in means.iter_mut().enumerate().take(classes) {
            let totals = self.stretches.iter().filter_map(|stretch| stretch.class_totals.get(class));
            let [members, volume] = totals.fold([0, 0], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
            *mean = volume as f32 / members.max(1) as f32;
        }
        // Within less than half the ring, a pair is near in one direction only.
        Round { thresholds: [0.0; 2], means, furthest: size.saturating_sub(1) / 2 }
    }

    fn for_each_stretch(&mut self, work: impl Fn(usize, &mut Stretch) + Sync) {
        match &mut self.stretches[..] {
            [only] => work(0, only),
            stretches => drop(spread(stretches.iter_mut().enumerate(), |(index, stretch)| work(index, stretch))),
        }
    }

    /// Goes on with each search that reached an end of this stretch, through the stretches beyond. A ring of one stretch meets itself.
    fn join_across_cuts(&mut self, index: usize, size: u32) {
        let count = self.stretches.len();
        let searches = std::mem::take(&mut self.stretches[index].searches);
        for search in &searches {
            let mut seeker = self.stretches[index].members[search.member as usize];
            for step in 1..=count {
                // Places go on counting past the ring's last, and before its first.
                let (other, shift) = match search.side {
                    Side::Ahead if index + step < count => (index + step, 0),
                    Side::Ahead => (index + step - count, i64::from(size)),
                    Side::Behind if step <= index => (index - step, 0),
                    Side::Behind => (index + count - step, -i64::from(size)),
                };
                if seeker.lacking == 0 || !self.stretches[other].meet(&mut seeker, search, shift, &mut self.crossing) {
                    break;
                }
            }
            self.stretches[index].members[search.member as usize].lacking = seeker.lacking;
        }
        self.stretches[index].searches = searches;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn wired(degrees: &[u32], ring_share: f64, stretch_size: u32, seed: u64) -> (Vec<[u32; 2]>, Vec<u32>) {
        let mut ring = Ring::default();
        let mut left = Vec::new();
        ring.wire(degrees, Geometry { ring_share, key: Key::new(seed), stretch_size }, &mut left);
        (ring.edges().flatten().map(|&[u, v]| [u.min(v), u.max(v)]).collect(), left)
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn a_ring_is_simple_and_loses_no_stub(
            degrees in prop::collection::vec(prop_oneof![9 => 0..8u32, 1 => 0..200u32], 1..120),
            ring_share in prop_oneof![Just(1.0), 0.0..1.0],
            stretch_size in 1..150u32,
            seed: u64,
        ) {
            let (mut edges, mut stubs) = wired(&degrees, ring_share, stretch_size, seed);
            edges.sort_unstable();
            prop_assert!(edges.is_sorted_by(|a, b| a < b) && edges.iter().all(|[u, v]| u != v));
            for &end in edges.as_flattened() {
                stubs[end as usize] += 1;
            }
            prop_assert_eq!(stubs, degrees);
        }
    }

    #[test]
    fn equal_degrees_give_the_ring_lattice_however_it_is_cut() {
        for stretch_size in [2, 17, 1000] {
            let (edges, left) = wired(&[6; 101], 1.0, stretch_size, 1);
            let is_joined = |u: u32, v: u32| edges.contains(&[u.min(v), u.max(v)]);
            let corners = |&[u, v]: &[u32; 2]| (0..101).filter(|&w| is_joined(u, w) && is_joined(v, w)).count();
            // Each member of that lattice is in 9 triangles, and a triangle has as many edges as members.
            assert_eq!((left, edges.iter().map(corners).sum::<usize>()), (vec![0; 101], 9 * 101), "{stretch_size}");
        }
    }
}
