//! The vertices in classes, by what becomes of their stubs.

use abcd_base::random::{Rng, binomial};
use abcd_core::internal::model::snap;
use bytemuck::{Pod, Zeroable};

use super::singletons;
use crate::plan::Plan;

/// Vertices whose degrees are split alike.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Class {
    /// The level of its degree.
    pub level: u32,
    /// Its number of vertices.
    pub count: u32,
    /// Each one's edges of one vertex.
    pub singletons: u32,
    /// Each one's stubs for its community: the paper's y.
    pub inside: u32,
    /// Each one's stubs for the background: the paper's z.
    pub background: u32,
}

impl Class {
    /// The paper's x.
    pub fn stubs(&self) -> u32 {
        self.inside + self.background
    }

    pub fn degree(&self) -> u32 {
        self.singletons + self.stubs()
    }
}

/// The background's stubs among so many, if ξx is rounded down and if it is rounded up.
pub(super) fn background_stubs(xi: f64, stubs: u32) -> [u32; 2] {
    let mean = snap(xi * f64::from(stubs));
    [mean.floor() as u32, mean.ceil() as u32]
}

/// The classes that have vertices, by level.
pub(super) fn draw(plan: &Plan, rng: &mut Rng) -> Vec<Class> {
    let mut classes = Vec::new();
    for ((histogram, &degree), level) in singletons::draw(plan, rng).into_iter().zip(&plan.levels.weights).zip(0..) {
        for (count, singletons) in histogram.into_iter().zip(0..).filter(|&(count, _)| count > 0) {
            let stubs = degree as u32 - singletons;
            let roundings = background_stubs(plan.xi, stubs);
            let rounded_up = binomial(rng, count.into(), snap(plan.xi * f64::from(stubs)).fract()) as u32;
            for (background, count) in roundings.into_iter().zip([count - rounded_up, rounded_up]) {
                if count > 0 {
                    classes.push(Class { level, count, singletons, inside: stubs - background, background });
                }
            }
        }
    }
    classes
}
