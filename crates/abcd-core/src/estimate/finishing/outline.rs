//! The typical communities of a graph, as finishing finds them.

use std::collections::BTreeMap;

use crate::estimate::crowding::{Class, Crowding, Members, classes};
use crate::params::{Mixing, Model, Parameters, ParametersInternals as _};

/// Communities with a mixing of their own are sorted into this many bands by it.
const BANDS: f64 = 16.0;

/// A community that stands for those of about its size and mixing.
pub(super) struct Typical {
    /// How many it stands for. That may be less than one.
    pub count: f64,
    pub size: f64,
    pub members: Vec<Members>,
    /// The ξ or μ asked of it.
    pub asked: f64,
    /// The share of each degree that goes to the background, if the community can hold the rest.
    pub xi: f64,
    /// The chance that a member's background edge ends in one of that member's communities.
    pub share: f64,
    /// The loops and repeats among its own edges, as they are first paired.
    pub collisions: f64,
}

impl Typical {
    /// The sum of its members' degrees.
    pub fn volume(&self) -> f64 {
        self.members.iter().map(|class| class.count * class.degree).sum()
    }

    /// The ends that its members have in the background.
    pub fn background_ends(&self) -> f64 {
        self.members.iter().map(|class| class.count * class.background_degree).sum()
    }

    /// The ends that its members have on edges between communities.
    pub fn outside_ends(&self) -> f64 {
        self.background_ends() * (1.0 - self.share)
    }

    pub fn inside_edges(&self) -> f64 {
        (self.volume() - self.outside_ends()) / 2.0
    }
}

pub(super) struct Outline {
    pub communities: Vec<Typical>,
    /// The graph's edges, with those of the outliers.
    pub edges: f64,
    /// The mean number of a member's communities. Each of them gets an equal part of its degree.
    pub depth: f64,
    pub model: Model,
}

impl Outline {
    /// `sizes` has each size, with the share of all vertices in communities of that size.
    pub fn new(parameters: &Parameters, degrees: &[Class], sizes: &[Class]) -> Self {
        let vertices = f64::from(parameters.vertices);
        let depth = parameters.cover_depth().unwrap_or(1.0);
        let member_share = 1.0 - f64::from(parameters.outliers) / vertices;
        let all_shares: f64 = sizes.iter().map(|&(_, share)| share).sum();
        let chance_together: f64 = sizes.iter().map(|&(size, share)| share * size / vertices).sum();

        // Each band's sizes, with their slots and their mixing.
        let mut bands = BTreeMap::<u32, Vec<(Class, f64)>>::new();
        for (index, &(size, share)) in sizes.iter().enumerate() {
            let slots = vertices * depth * member_share * share / all_shares;
            let asked = parameters.mixing.asked(index);
            bands.entry((asked * BANDS) as u32).or_default().push(((size, slots), asked));
        }

        let mut communities = Vec::new();
        for band in bands.values() {
            let slots: f64 = band.iter().map(|&((_, slots), _)| slots).sum();
            let asked = band.iter().map(|&((_, own), asked)| asked * own / slots).sum::<f64>();
            let xi = match parameters.mixing {
                Mixing::Mu { mu, .. } if mu > 0.0 && parameters.cover_depth().is_none() => {
                    mu / (1.0 - chance_together).max(mu)
                }
                _ => asked,
            };
            let own_degrees: Vec<Class> =
                degrees.iter().map(|&(degree, count)| (degree / depth, count * slots / vertices)).collect();
            let crowding = Crowding::new(&own_degrees, &classes(band.iter().map(|&(class, _)| class)), xi);
            for ((graph, count), members) in crowding.communities.into_iter().zip(crowding.members) {
                let (size, collisions) = (graph.vertices, graph.collisions);
                let share = 1.0 - libm::pow((1.0 - size / vertices).max(0.0), depth);
                communities.push(Typical { count, size, members, asked, xi, share, collisions });
            }
        }
        let edges = parameters.degrees.volume(parameters.vertices) / 2.0;
        Self { communities, edges, depth, model: parameters.model }
    }
}
