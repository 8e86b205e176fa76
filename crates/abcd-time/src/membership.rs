//! Who is in which community. It changes first, and the edges follow.

use abcd_base::random::Rng;
use abcd_core::Graph;
use abcd_system::memory::zeroed;

use crate::rows::{Rows, Stub};

#[derive(Default)]
pub struct Community {
    /// The members by degree. Those of class k have degrees up to 2^k, and above half that.
    classes: Vec<Vec<u32>>,
    pub size: u32,
    /// The sum of the members' degrees.
    pub volume: u64,
    /// The sum of the members' cluster degrees.
    pub stubs: u64,
    /// Vertices that may have fewer stubs in this cluster graph than they aim at. Some may have left since.
    pub short: Vec<u32>,
    /// The vertex that was last given a stub above its aim, to make the sum even.
    pub over: Option<u32>,
}

fn class_of(degree: u32) -> usize {
    u64::from(degree).next_power_of_two().trailing_zeros() as usize
}

impl Community {
    pub fn members(&self) -> impl Iterator<Item = u32> {
        self.classes.iter().flatten().copied()
    }

    pub fn random_member(&self, rng: &mut Rng) -> u32 {
        let mut place = rng.index(self.size as usize);
        for class in &self.classes {
            match class.get(place) {
                Some(&member) => return member,
                None => place -= class.len(),
            }
        }
        unreachable!("the classes hold all members")
    }

    /// The members whose degree is above a bound.
    pub fn heavier_than(&self, bound: u32, rows: &Rows) -> impl Iterator<Item = u32> {
        let classes = self.classes.iter().skip(class_of(bound.saturating_add(1)));
        classes.flatten().copied().filter(move |&member| rows.degree(member) > bound)
    }

    /// A member, and a place in its cluster graph that it may lack. Every stub there has the same chance.
    ///
    /// The community must have a member.
    #[inline]
    pub fn draw_place(&self, rng: &mut Rng) -> (u32, u32) {
        let widths = self.classes.iter().zip(0..).map(|(class, bits)| (class.len() as u64) << bits);
        let mut drawn = rng.below(widths.clone().sum());
        for (bits, width) in widths.enumerate() {
            if drawn < width {
                return (self.classes[bits][(drawn >> bits) as usize], (drawn % (1 << bits)) as u32);
            }
            drawn -= width;
        }
        unreachable!("the draw is below the sum of the widths")
    }

    /// One try at a uniform stub of the cluster graph that is no hole.
    #[inline]
    pub fn try_stub(&self, rows: &Rows, rng: &mut Rng) -> Option<Stub> {
        let (member, place) = self.draw_place(rng);
        rows.cluster_stub(member, place)
    }
}

pub struct Membership {
    /// Each vertex's community.
    pub homes: Vec<u32>,
    /// Each vertex's place in its class.
    places: Vec<u32>,
    /// By number. One that has ended is empty.
    pub communities: Vec<Community>,
    /// The first number that is not the outliers'.
    pub first: u32,
    /// Over the communities but the outliers, the sums of the squares of their sizes and of their volumes.
    pub size_squares: u128,
    pub volume_squares: u128,
}

impl Membership {
    /// The graph's communities. Each vertex's community is given, and the rows have their cluster degrees.
    pub fn new(graph: &Graph, homes: Vec<u32>, rows: &Rows) -> Self {
        let mut membership = Self {
            places: zeroed(homes.len()),
            homes,
            communities: graph.sizes().iter().map(|_| Community::default()).collect(),
            first: u32::from(graph.parameters().outliers() > 0),
            size_squares: 0,
            volume_squares: 0,
        };
        for vertex in 0..rows.vertex_count() {
            membership.enter(vertex, rows);
        }
        for community in membership.first..membership.communities.len() as u32 {
            membership.count_squares(community, 1);
        }
        membership
    }

    #[inline]
    pub fn home(&self, vertex: u32) -> u32 {
        self.homes[vertex as usize]
    }

    #[inline]
    pub fn get(&self, community: u32) -> &Community {
        &self.communities[community as usize]
    }

    #[inline]
    pub fn get_mut(&mut self, community: u32) -> &mut Community {
        &mut self.communities[community as usize]
    }

    pub fn size(&self, community: u32) -> u32 {
        self.get(community).size
    }

    /// The communities that have members, without the outliers.
    pub fn living(&self) -> impl Iterator<Item = u32> {
        (self.first..self.communities.len() as u32).filter(|&community| self.size(community) > 0)
    }

    /// Adds an empty community, under a number that was never used.
    pub fn found(&mut self) -> u32 {
        self.communities.push(Community::default());
        self.communities.len() as u32 - 1
    }

    /// Puts a vertex that is no outlier in another community. Its edges stay as they are.
    pub fn reassign(&mut self, vertex: u32, community: u32, rows: &Rows) {
        let both = [self.home(vertex), community];
        for community in both {
            self.count_squares(community, -1);
        }
        self.leave(vertex, rows);
        self.homes[vertex as usize] = community;
        self.enter(vertex, rows);
        for community in both {
            self.count_squares(community, 1);
        }
    }

    fn count_squares(&mut self, community: u32, sign: i128) {
        let Community { size, volume, .. } = *self.get(community);
        self.size_squares = self.size_squares.wrapping_add_signed(sign * i128::from(size).pow(2));
        self.volume_squares = self.volume_squares.wrapping_add_signed(sign * i128::from(volume).pow(2));
    }

    #[inline]
    fn enter(&mut self, vertex: u32, rows: &Rows) {
        let community = &mut self.communities[self.homes[vertex as usize] as usize];
        let class = class_of(rows.degree(vertex));
        if community.classes.len() <= class {
            community.classes.resize(class + 1, Vec::new());
        }
        self.places[vertex as usize] = community.classes[class].len() as u32;
        community.classes[class].push(vertex);
        community.size += 1;
        community.volume += u64::from(rows.degree(vertex));
        community.stubs += u64::from(rows.cluster_degree(vertex));
    }

    fn leave(&mut self, vertex: u32, rows: &Rows) {
        let community = &mut self.communities[self.homes[vertex as usize] as usize];
        let class = &mut community.classes[class_of(rows.degree(vertex))];
        let place = self.places[vertex as usize];
        class.swap_remove(place as usize);
        if let Some(&shifted) = class.get(place as usize) {
            self.places[shifted as usize] = place;
        }
        community.size -= 1;
        community.volume -= u64::from(rows.degree(vertex));
        community.stubs -= u64::from(rows.cluster_degree(vertex));
        if community.size == 0 {
            community.classes = Vec::new();
        }
    }
}
