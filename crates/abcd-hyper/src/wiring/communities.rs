//! Each community's edges by type, and which of its stubs are their majorities.

use abcd_base::random::Rng;
use abcd_core::internal::majorities;
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use crate::assign::{Class, Member, Quotas, SavedSeated};
use crate::plan::{Plan, Step};

/// So many edges of one size, each with so many members from one community.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Type {
    pub size: u16,
    pub majority: u16,
    pub edges: u32,
}

result! {
    /// The stubs of one group, each as its vertex. Majorities are shuffled within each community, and the others throughout.
    pub(super) struct Stubs as SavedStubs {
        /// Those that went to the background, since they were too few for another edge.
        pub moved: u64,
        /// The types of each community in turn.
        pub types: [Type],
        pub singletons: [u32],
        pub majorities: [u32],
        pub minorities: [u32],
        pub background: [u32],
    }
}

/// A group's stubs so far, and one community's work.
#[derive(Default)]
struct Cutter {
    moved: u64,
    types: Vec<Type>,
    singletons: List,
    majorities: List,
    minorities: List,
    background: List,
    /// Each member's stubs for its community.
    inside: Vec<u32>,
    /// How many of those are for majorities, and what the division left.
    given: Vec<(u32, u32)>,
}

pub(super) fn cut(plan: &Plan, runner: &Runner, quotas: Quotas, seated: &[SavedSeated]) -> Result<Vec<SavedStubs>> {
    runner.stage("communities", quotas.group_count(), |group, cutter: &mut Cutter, sink| {
        cutter.clear();
        let mut members = seated[group].get().by_community;
        for community in quotas.communities_of(group) {
            let own;
            (own, members) = members.split_at(plan.sizes[community] as usize);
            cutter.add(plan, quotas.classes, own, plan.key(Step::Community).at(community as u64).rng());
        }
        let mut rng = plan.key(Step::Pools).at(group as u64).rng();
        rng.shuffle(cutter.minorities.stubs());
        rng.shuffle(cutter.background.stubs());
        let Cutter { moved, types, singletons, majorities, minorities, background, .. } = cutter;
        Stubs {
            moved: *moved,
            types,
            singletons: singletons.stubs(),
            majorities: majorities.stubs(),
            minorities: minorities.stubs(),
            background: background.stubs(),
        }
        .save(sink)
    })
}

impl Cutter {
    fn clear(&mut self) {
        self.moved = 0;
        self.types.clear();
        for list in [&mut self.singletons, &mut self.majorities, &mut self.minorities, &mut self.background] {
            list.len = 0;
        }
    }

    fn add(&mut self, plan: &Plan, classes: &[Class], members: &[Member], mut rng: Rng) {
        self.inside.clear();
        for member in members {
            let class = classes[member.class as usize];
            self.inside.push(class.inside);
            self.background.push(member.id, class.background);
            if class.singletons > 0 {
                self.singletons.push(member.id, class.singletons);
            }
        }
        let volume: u32 = self.inside.iter().sum();
        let (needed, left) = self.count_types(plan, volume, &mut rng);
        self.move_to_background(members, volume, left, &mut rng);
        if needed == 0 {
            return;
        }
        self.choose_majorities(needed, volume - left, &mut rng);
        let start = self.majorities.len;
        for ((member, &inside), &(given, _)) in members.iter().zip(&self.inside).zip(&self.given) {
            self.majorities.push(member.id, given);
            self.minorities.push(member.id, inside - given);
        }
        rng.shuffle(&mut self.majorities.stubs()[start..]);
    }

    /// Adds the types that so many stubs make. Returns the stubs that their majorities need, and those that are left.
    fn count_types(&mut self, plan: &Plan, volume: u32, rng: &mut Rng) -> (u32, u32) {
        let mut needed = 0;
        let left = plan.count_edges(volume.into(), |own, mut untyped| {
            for (majority, share) in majorities(own.size).rev().zip(own.weights_of_rest.iter().rev()) {
                let edges = rng.round(untyped as f64 * share);
                if edges > 0 {
                    self.types.push(Type { size: own.size as u16, majority: majority as u16, edges: edges as u32 });
                    needed += majority as u32 * edges as u32;
                    untyped -= edges;
                }
            }
        });
        (needed, left as u32)
    }

    /// Moves `count` of the community's `volume` stubs, chosen at random.
    fn move_to_background(&mut self, members: &[Member], volume: u32, count: u32, rng: &mut Rng) {
        // Floyd's sample, kept in order, so that one pass finds all their vertices.
        let mut chosen: Vec<u32> = Vec::new();
        for last in volume - count..volume {
            let stub = rng.below(u64::from(last) + 1) as u32;
            match chosen.binary_search(&stub) {
                Ok(_) => chosen.push(last),
                Err(place) => chosen.insert(place, stub),
            }
        }
        let mut chosen = chosen.into_iter().peekable();
        let mut end = 0;
        for (member, inside) in members.iter().zip(&mut self.inside) {
            end += *inside;
            while chosen.next_if(|&stub| stub < end).is_some() {
                *inside -= 1;
                self.background.push(member.id, 1);
            }
        }
        self.moved += u64::from(count);
    }

    /// Each member gives its share of the `needed` stubs, rounded down. The rest come from distinct members, who are
    /// drawn one after another with what was rounded away as their weight.
    fn choose_majorities(&mut self, needed: u32, volume: u32, rng: &mut Rng) {
        let volume = u64::from(volume);
        let divide = |&inside: &u32| {
            let product = u64::from(inside) * u64::from(needed);
            ((product / volume) as u32, (product % volume) as u32)
        };
        self.given.clear();
        self.given.extend(self.inside.iter().map(divide));
        let mut missing = needed - self.given.iter().map(|&(given, _)| given).sum::<u32>();
        // The weights that remain sum to `missing` at least, so the rejections are few.
        while missing > 0 {
            let member = rng.index(self.given.len());
            let (given, remainder) = &mut self.given[member];
            let is_taken = u32::from(rng.below(volume) < u64::from(*remainder));
            *given += is_taken;
            *remainder *= 1 - is_taken;
            missing -= is_taken;
        }
    }
}

/// A list of stubs with room past its end, so that a short run of one vertex is a single store of any length.
#[derive(Default)]
struct List {
    room: Vec<u32>,
    len: usize,
}

impl List {
    const SHORT_RUN: usize = 16;

    #[inline(always)]
    fn push(&mut self, vertex: u32, times: u32) {
        let end = self.len + times as usize;
        if self.room.len() < end + Self::SHORT_RUN {
            self.room.resize(end + end / 8 + Self::SHORT_RUN, 0);
        }
        if times as usize <= Self::SHORT_RUN {
            self.room[self.len..][..Self::SHORT_RUN].fill(vertex);
        } else {
            self.room[self.len..end].fill(vertex);
        }
        self.len = end;
    }

    fn stubs(&mut self) -> &mut [u32] {
        &mut self.room[..self.len]
    }
}
