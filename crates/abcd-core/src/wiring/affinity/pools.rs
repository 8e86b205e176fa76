//! The communities in pools, and the pools in sections.
//!
//! Without an affinity every two different communities may meet. Listing those pairs would be quadratic, so the small
//! communities of a block share a pool. Few of a pool's own edges then fall inside a community, and those are mended.

use std::ops::Range;

use abcd_base::cuts::{Cuts, between};
use abcd_engine::{Error, Result};

use super::stubs::SavedStubs;
use crate::plan::Plan;
use crate::tuning::LEAST_LONE_SHARE;

pub(super) struct Pools {
    /// Each pool's communities.
    pub communities: Cuts,
    /// Each pool's stubs.
    pub stubs: Vec<u64>,
    /// For each pool, the chance that two of its stubs are in different communities.
    pub chances_apart: Vec<f64>,
    /// Each pool's sections. Only a giant and the outliers have several.
    pub sections: Cuts,
    pub section_stubs: Vec<u64>,
    /// Each portion's sections.
    pub by_portion: Cuts,
}

impl Pools {
    pub fn new(plan: &Plan, stubs: &[SavedStubs]) -> Result<Self> {
        let volume_of = |portion: &SavedStubs| portion.get().volumes.iter().sum::<u64>();
        if stubs.iter().any(|portion| volume_of(portion) > u32::MAX.into()) {
            let cause = format!("a community has over {} background stubs in one task; lower its degrees", u32::MAX);
            return Err(Error::Failed(cause));
        }
        let total = stubs.iter().map(volume_of).sum::<u64>() as f64;
        let may_share = |volume: u64| !plan.parameters.has_affinity() && (volume as f64) < LEAST_LONE_SHARE * total;

        let mut community_counts = Vec::new();
        let mut chances_apart = Vec::new();
        let mut section_counts = Vec::new();
        let mut section_stubs = Vec::new();
        let mut by_portion = Vec::new();
        for group in 0..plan.groups.len() {
            let portions = &stubs[plan.groups.portions_of(group)];
            if let [only] = portions {
                let before = section_stubs.len();
                for volumes in only.get().volumes.chunk_by(|&a, &b| may_share(a) && may_share(b)) {
                    community_counts.push(volumes.len() as u32);
                    chances_apart.push(chance_apart(volumes));
                    section_counts.push(1);
                    section_stubs.push(volumes.iter().sum());
                }
                by_portion.push((section_stubs.len() - before) as u32);
            } else {
                community_counts.push(1);
                chances_apart.push(0.0);
                section_counts.push(portions.len() as u32);
                section_stubs.extend(portions.iter().map(volume_of));
                by_portion.extend(portions.iter().map(|_| 1));
            }
        }
        let sections = Cuts::from_lengths(section_counts);
        let stubs_of = |pool| section_stubs[between(sections.bounds(), pool)].iter().sum();
        Ok(Self {
            communities: Cuts::from_lengths(community_counts),
            stubs: (0..sections.len()).map(stubs_of).collect(),
            chances_apart,
            sections,
            section_stubs,
            by_portion: Cuts::from_lengths(by_portion),
        })
    }

    pub fn sections_of(&self, pool: u32) -> Range<usize> {
        between(self.sections.bounds(), pool as usize)
    }

    /// Whether the pool has several communities.
    pub fn is_mixed(&self, pool: usize) -> bool {
        self.communities.range(pool).len() > 1
    }
}

/// The chance that two stubs are in different communities, when those have so many.
fn chance_apart(volumes: &[u64]) -> f64 {
    let total = volumes.iter().sum::<u64>().max(1) as f64;
    let chance = |&volume: &u64| volume as f64 * (total - volume as f64) / (total * total);
    volumes.iter().map(chance).sum()
}
