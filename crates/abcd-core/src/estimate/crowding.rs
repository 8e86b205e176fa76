//! How many edges collide, from an outline of the degrees and the sizes.

use std::collections::BTreeMap;

use crate::tuning::VERTEX_COST;

/// A value, and how many vertices have about that value.
pub(super) type Class = (f64, f64);

/// One graph to be wired.
#[derive(Clone, Copy)]
pub(super) struct GraphToWire {
    pub vertices: f64,
    pub edges: f64,
    /// The loops and repeats among them.
    pub collisions: f64,
}

/// A community's members of one class of degrees.
#[derive(Clone, Copy)]
pub(super) struct Members {
    pub degree: f64,
    pub background_degree: f64,
    pub count: f64,
}

pub(super) struct Crowding {
    /// A typical community of each class of sizes, the largest first, with the number of such communities.
    pub communities: Vec<(GraphToWire, f64)>,
    pub background: GraphToWire,
    /// The members of each typical community, the heaviest first.
    pub members: Vec<Vec<Members>>,
}

/// Merges values into two classes for each doubling, the largest first.
pub(super) fn classes(values: impl Iterator<Item = Class>) -> Vec<Class> {
    let mut sums = BTreeMap::<u64, Class>::new();
    for (value, count) in values.filter(|&(value, count)| value > 0.0 && count > 0.0) {
        let sum = sums.entry(value.to_bits() >> 51).or_default();
        sum.0 += value * count;
        sum.1 += count;
    }
    sums.into_values().rev().map(|(total, count)| (total / count, count)).collect()
}

impl Crowding {
    /// As in the assignment, each degree spreads over the free slots that admit it, or else takes the roomiest.
    pub fn new(degrees: &[Class], sizes: &[Class], xi: f64) -> Self {
        let mut free: Vec<f64> = sizes.iter().map(|&(_, slots)| slots).collect();
        let mut inside = vec![Vec::new(); sizes.len()];
        let mut members = vec![Vec::new(); sizes.len()];
        let mut background = Vec::new();
        for &(degree, count) in degrees {
            let mut open = sizes.iter().take_while(|&&(size, _)| size > (1.0 - xi) * degree).count();
            while open < sizes.len() && free[..open].iter().sum::<f64>() < count {
                open += 1;
            }
            let share = count / free[..open].iter().sum::<f64>().max(count);
            let mut kept = 0.0;
            for (class, &(size, slots)) in sizes.iter().enumerate().take(open) {
                let placed = share * free[class];
                let inside_degree = ((1.0 - xi) * degree).min(size - 1.0);
                free[class] -= placed;
                kept += placed * inside_degree / count;
                let in_each = placed * size / slots;
                inside[class].push((inside_degree, in_each));
                members[class].push(Members { degree, background_degree: degree - inside_degree, count: in_each });
            }
            background.push((degree - kept, count));
        }
        let community = |(members, &(size, slots)): (&Vec<Class>, &Class)| {
            (GraphToWire { vertices: size, ..GraphToWire::of(members) }, slots / size)
        };
        Self {
            communities: inside.iter().zip(sizes).map(community).collect(),
            background: GraphToWire::of(&background),
            members,
        }
    }

    /// The background stubs of the heaviest shard, when ids go community by community.
    ///
    /// A shard is cut as if its vertices had their community's mean degree. But the first one has all its hubs.
    pub fn heaviest_shard(&self, degrees: &[Class], outlier_share: f64, task: f64) -> f64 {
        let first_shard = |members: &[Members]| {
            let size: f64 = members.iter().map(|class| class.count).sum();
            let volume: f64 = members.iter().map(|class| class.degree * class.count).sum();
            let mut room = task / (volume / size.max(1.0) + VERTEX_COST);
            let mut stubs = 0.0;
            for class in members {
                stubs += class.count.min(room) * class.background_degree;
                room -= class.count.min(room);
            }
            stubs
        };
        let outlying =
            |&(degree, count): &Class| Members { degree, background_degree: degree, count: count * outlier_share };
        let outliers: Vec<_> = degrees.iter().map(outlying).collect();
        self.members.iter().chain([&outliers]).map(|members| first_shard(members)).fold(0.0, f64::max)
    }
}

impl GraphToWire {
    /// Two vertices are paired a Poisson number of times, and all but the first collide.
    fn of(degrees: &[Class]) -> Self {
        let volume: f64 = degrees.iter().map(|(degree, count)| degree * count).sum();
        let pairs =
            degrees.iter().flat_map(|a| degrees.iter().map(move |b| (a.0 * b.0 / volume.max(1.0), a.1 * b.1 / 2.0)));
        let collisions = pairs.map(|(rate, pairs)| pairs * (rate + libm::expm1(-rate))).sum();
        Self { vertices: degrees.iter().map(|(_, count)| count).sum(), edges: volume / 2.0, collisions }
    }
}
