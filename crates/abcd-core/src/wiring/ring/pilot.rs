//! The pilot of a large graph: a sample of its communities, wired alone to foretell the clustering coefficient.
//!
//! It misses the triangles that the background closes and those that finishing opens, so it gives only a first guess.

use abcd_base::cuts::{between, counts_to_starts};
use abcd_base::random::Key;
use abcd_engine::Result;
use abcd_system::spread::spread;

use super::Geometry;
use crate::assign::SavedMembers;
use crate::plan::Plan;
use crate::tuning::{PILOT_MEMBERS, PILOT_PICKS, PILOT_TASKS, PILOT_WEDGES};
use crate::wiring::WiringInputs;
use crate::wiring::small::{self, Wirer};
use crate::wiring::split::{round_inside, take_given};

/// The communities of vertices that are evenly spaced among all, so each stands for as many vertices.
pub(crate) struct Pilot<'a> {
    inputs: WiringInputs<'a>,
    key: Key,
    picks: Vec<Pick>,
}

/// A community's members, or evenly spaced ones of a large one.
struct Pick {
    degrees: Vec<f64>,
    inside_degrees: Vec<u32>,
}

impl<'a> Pilot<'a> {
    /// Whether a graph is so large that a pilot costs much less than it does.
    pub fn pays(plan: &Plan) -> bool {
        plan.levels.volume() > PILOT_TASKS * plan.parameters.tuning.cache_task
            && plan.communities.len() > plan.first_community()
    }

    pub fn new(inputs: WiringInputs<'a>, members: &[SavedMembers], key: Key) -> Self {
        let plan = inputs.plan;
        let sizes = || plan.communities[plan.first_community()..].iter().map(|community| u64::from(community.size));
        let seats: u64 = sizes().sum();
        let mean_pick = sizes().map(|size| (size * size.min(PILOT_MEMBERS as u64)) as f64).sum::<f64>() / seats as f64;
        let pick_stubs = mean_pick * plan.levels.volume() / f64::from(plan.parameters.vertices);
        let count =
            (PILOT_TASKS * plan.parameters.tuning.cache_task / pick_stubs).clamp(PILOT_PICKS[0], PILOT_PICKS[1]) as u64;
        let before = abcd_base::cuts::running_sums(sizes());
        let picks = spread(0..count, |pick| {
            let seat = (2 * pick + 1) * seats / (2 * count);
            let community = plan.first_community() + before.partition_point(|&first| first <= seat) - 1;
            Pick::new(inputs, members, community, key.at(pick))
        });
        Self { inputs, key, picks }
    }

    /// The coefficient that the whole graph is expected to have with this geometry, or with none.
    pub fn coefficient(&self, geometry: Option<Geometry>) -> Result<f64> {
        let WiringInputs { plan, runner, .. } = self.inputs;
        let means = spread(self.picks.iter().enumerate(), |(index, pick)| {
            let geometry = geometry.map(|geometry| geometry.of(index));
            let rules = small::Rules {
                runner,
                multigraph: false,
                closed: false,
                matrix_size: plan.parameters.tuning.matrix_size,
                geometry,
            };
            pick.coefficient(rules, self.key.at(!(index as u64)))
        });
        let sum = means.into_iter().sum::<Result<f64>>()?;
        let in_communities = 1.0 - f64::from(plan.parameters.outliers) / f64::from(plan.parameters.vertices);
        Ok(in_communities * sum / self.picks.len() as f64)
    }
}

impl Pick {
    fn new(inputs: WiringInputs, members: &[SavedMembers], community: usize, key: Key) -> Self {
        let WiringInputs { plan, shares, weights, .. } = inputs;
        let mut rng = key.rng();
        let step = (plan.communities[community].size as usize).div_ceil(PILOT_MEMBERS);
        let portions = members[plan.groups.portions_of(plan.groups.of_community[community] as usize)].iter();
        let seats =
            portions.map(SavedMembers::get).flat_map(|own| own.communities.iter().zip(own.ids.iter().zip(own.levels)));
        let picked = seats.filter(|&(&home, _)| home as usize == community).skip(rng.index(step)).step_by(step);
        let (ids, degrees): (Vec<u32>, Vec<f64>) =
            picked.map(|(_, (&id, &level))| (id, weights[level as usize])).unzip();
        let most = degrees.len() as u32 - 1;
        let mut inside_degrees = Vec::new();
        if take_given(plan, ids.into_iter(), &mut inside_degrees) {
            for degree in &mut inside_degrees {
                *degree = most.min(*degree);
            }
        } else {
            let inside = shares.inside(plan, community);
            round_inside(|degree| inside(degree).min(most.into()), &degrees, &mut rng, &mut inside_degrees);
        }
        if inside_degrees.iter().map(|degree| degree % 2).sum::<u32>() % 2 == 1
            && let Some(degree) = inside_degrees.iter_mut().find(|degree| **degree > 0)
        {
            *degree -= 1;
        }
        Self { degrees, inside_degrees }
    }

    /// The members' mean local coefficient, from some random pairs of each one's neighbours.
    fn coefficient(&self, rules: small::Rules, key: Key) -> Result<f64> {
        let mut rng = key.rng();
        let mut wirer = Wirer::default();
        let mut bounds = self.inside_degrees.clone();
        wirer.configuration(&mut bounds, rules, &mut rng)?;
        bounds.push(0);
        let mut neighbours = vec![0; counts_to_starts(&mut bounds) as usize];
        let mut cursors = bounds.clone();
        // The edges are sorted, so each row comes out sorted too.
        for (low, high) in wirer.edges().iter().copied().map(small::ends) {
            for (member, other) in [(low, high), (high, low)] {
                neighbours[cursors[member] as usize] = other as u16;
                cursors[member] += 1;
            }
        }
        let wedges = PILOT_WEDGES.div_ceil(self.degrees.len());
        let mut sum = 0.0;
        for (member, &degree) in self.degrees.iter().enumerate() {
            let row = &neighbours[between(&bounds, member)];
            if row.len() < 2 {
                continue;
            }
            let mut closed = 0.0;
            for _ in 0..wedges {
                let [u, v] = crate::triangles::random_pair(row, &mut rng);
                closed += f64::from(neighbours[between(&bounds, u.into())].binary_search(&v).is_ok());
            }
            sum += closed / wedges as f64 * (row.len() * (row.len() - 1)) as f64 / (degree * (degree - 1.0));
        }
        Ok(sum / self.degrees.len() as f64)
    }
}
