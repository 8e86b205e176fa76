//! One stretch of a ring: its members by class of degree, and the search for their partners in one round.

use std::ops::Range;

use abcd_base::buffers::front;
use abcd_base::random::Rng;

/// A member's class is its ring degree's logarithm to the base 2, rounded at random. Fixed bounds would show as steps in
/// the coefficient against the degree.
pub(super) const CLASSES: usize = 32;

/// A member that has stubs on the ring.
#[derive(Clone, Copy, Default)]
pub(super) struct Member {
    /// Where it stands on the ring.
    place: u32,
    /// Its stubs on the ring that are not joined yet.
    pub lacking: u32,
    /// All its stubs on the ring.
    degree: f32,
    /// Its place among the community's degrees.
    number: u32,
}

/// What one round reaches.
pub(super) struct Round {
    /// The round joins the pairs whose distance over the product of their degrees is above the first, up to the second.
    pub thresholds: [f32; 2],
    /// Each class's mean degree, which stands in for the degree of the pair's member in the lower class.
    pub means: [f32; CLASSES],
    /// The greatest distance of any pair.
    pub furthest: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    Ahead,
    Behind,
}

/// A member's search in one class and direction, which goes on past the end of its stretch.
pub(super) struct Search {
    /// Its place among the stretch's `members`.
    pub member: u32,
    pub side: Side,
    class: usize,
    /// It takes partners at a distance above the first, up to the second.
    radii: [u32; 2],
}

#[derive(Default)]
pub(super) struct Stretch {
    /// The number of the member at each of its places.
    pub order: Vec<u32>,
    places: Range<u32>,
    /// By class, and in each by place.
    pub members: Vec<Member>,
    /// Where each class has its members that lacked a stub when the round began.
    classes: Vec<Range<usize>>,
    /// The members of each class, and their stubs on the ring.
    pub class_totals: Vec<[u64; 2]>,
    /// The stubs on the ring of all its members.
    pub volume: u64,
    /// The stubs that each place's member keeps off the ring.
    kept: Vec<u32>,
    /// The first `edge_count` are its edges.
    edges: Vec<[u32; 2]>,
    edge_count: usize,
    pub searches: Vec<Search>,
}

impl Stretch {
    /// Seats the members of `order` from this place on, each with a share of its degree that is rounded at random.
    pub fn seat(&mut self, start: u32, degrees: &[u32], ring_share: f64, rng: &mut Rng) {
        let Self { order, members, classes, class_totals, kept, .. } = self;
        kept.clear();
        kept.extend(order.iter().map(|&number| degrees[number as usize]));
        class_totals.clear();
        let fixed_share = (ring_share * (1u64 << 32) as f64) as u64;
        let mut seated = Vec::with_capacity(order.len());
        for ((kept, &number), place) in kept.iter_mut().zip(order.iter()).zip(start..) {
            let word = rng.word();
            let lacking = ((u64::from(*kept) * fixed_share + (word >> 32)) >> 32) as u32;
            let Some(floor) = lacking.checked_ilog2() else { continue };
            let class = floor + u32::from((word as u32 & ((1 << floor) - 1)) < lacking - (1 << floor));
            *kept -= lacking;
            if class_totals.len() <= class as usize {
                class_totals.resize(class as usize + 1, [0; 2]);
            }
            class_totals[class as usize][0] += 1;
            class_totals[class as usize][1] += u64::from(lacking);
            seated.push((class, Member { place, lacking, degree: lacking as f32, number }));
        }
        classes.clear();
        let mut before = 0;
        for &[count, _] in class_totals.iter() {
            classes.push(before..before);
            before += count as usize;
        }
        front(members, before);
        for (class, member) in seated {
            let class = &mut classes[class as usize];
            members[class.end] = member;
            class.end += 1;
        }
        self.places = start..start + self.order.len() as u32;
        self.volume = self.class_totals.iter().map(|totals| totals[1]).sum();
        self.edge_count = 0;
        front(&mut self.edges, self.volume as usize / 2 + 1);
    }

    pub fn edges(&self) -> &[[u32; 2]] {
        &self.edges[..self.edge_count]
    }

    /// Members' numbers, each with some of its stubs that the ring did not join.
    pub fn unjoined(&self) -> impl Iterator<Item = (u32, u32)> {
        let lacking = self.classes.iter().flat_map(|class| &self.members[class.clone()]);
        let kept = self.order.iter().copied().zip(self.kept.iter().copied());
        kept.chain(lacking.map(|member| (member.number, member.lacking)))
    }

    /// Joins the round's pairs that lie within the stretch, and lists the searches that pass its ends.
    pub fn join_own_pairs(&mut self, round: &Round) {
        self.drop_full_members();
        self.searches.clear();
        for own in (0..self.classes.len()).rev() {
            if self.classes[own].is_empty() {
                continue;
            }
            for class in (0..=own).rev().filter(|&class| round.means[class] > 0.0) {
                self.sweep(own, class, round);
            }
        }
    }

    fn drop_full_members(&mut self) {
        for class in &mut self.classes {
            let members = &mut self.members[class.clone()];
            let mut count = 0;
            for index in 0..members.len() {
                members[count] = members[index];
                count += usize::from(members[index].lacking > 0);
            }
            class.end = class.start + count;
        }
    }

    /// Lets each member of the class `own` seek partners in `class`, which is no higher.
    ///
    /// Within one class each looks only ahead, so that every pair has one seeker.
    fn sweep(&mut self, own: usize, class: usize, round: &Round) {
        let Self { members, edges, edge_count, searches, places, .. } = self;
        let partners = self.classes[class].clone();
        let scales = round.thresholds.map(|threshold| threshold * round.means[class]);
        let mut ahead = partners.start;
        let mut count = *edge_count;
        for index in self.classes[own].clone() {
            let mut seeker = members[index];
            let radii = scales.map(|scale| ((scale * seeker.degree) as u32).min(round.furthest));
            if seeker.lacking == 0 || radii[0] == radii[1] {
                continue;
            }
            if own == class {
                ahead = index + 1;
            } else {
                ahead += members[ahead..partners.end].iter().take_while(|other| other.place < seeker.place).count();
            }
            let mut meet = |other: &mut Member| {
                let distance = other.place.abs_diff(seeker.place);
                let goes_on = distance <= radii[1] && seeker.lacking > 0;
                // No branch decides whether they join, since that is as good as random.
                let joins = u32::from(goes_on & (distance > radii[0]) & (other.lacking > 0));
                edges[count] = [seeker.number, other.number];
                count += joins as usize;
                other.lacking -= joins;
                seeker.lacking -= joins;
                goes_on
            };
            members[ahead..partners.end].iter_mut().all(&mut meet);
            if own != class {
                members[partners.start..ahead].iter_mut().rev().all(&mut meet);
            }
            members[index].lacking = seeker.lacking;
            let member = index as u32;
            if radii[1] >= places.end - seeker.place {
                searches.push(Search { member, side: Side::Ahead, class, radii });
            }
            if own != class && radii[1] > seeker.place - places.start {
                searches.push(Search { member, side: Side::Behind, class, radii });
            }
        }
        *edge_count = count;
    }

    /// Goes on with a search from another stretch. `shift` is added to this stretch's places.
    ///
    /// Returns whether the search reaches past this stretch too.
    pub fn meet(&mut self, seeker: &mut Member, search: &Search, shift: i64, edges: &mut Vec<[u32; 2]>) -> bool {
        let origin = i64::from(seeker.place) - shift;
        let distance = |place: u32| i64::from(place).abs_diff(origin);
        let [inner, outer] = search.radii.map(u64::from);
        let meet = |other: &mut Member| {
            let goes_on = distance(other.place) <= outer && seeker.lacking > 0;
            if goes_on && distance(other.place) > inner && other.lacking > 0 {
                edges.push([seeker.number, other.number]);
                other.lacking -= 1;
                seeker.lacking -= 1;
            }
            goes_on
        };
        let partners = &mut self.members[self.classes.get(search.class).cloned().unwrap_or_default()];
        let far_end = match search.side {
            Side::Ahead => {
                partners.iter_mut().all(meet);
                self.places.end - 1
            }
            Side::Behind => {
                partners.iter_mut().rev().all(meet);
                self.places.start
            }
        };
        distance(far_end) < outer
    }
}
