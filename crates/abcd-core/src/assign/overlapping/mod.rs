//! Overlapping communities (ABCD+o²): a plan goes in, and each vertex's communities come out. It all happens in memory.
//!
//! Communities are regions of a cloud of points in a ball. Each point stands for a vertex that is no outlier. `points`
//! draws them, `tree` indexes them, and `regions` finds each community's. `degrees` then gives the points their degrees,
//! which makes them vertices.

mod classes;
mod deal;
mod degrees;
mod free;
mod halving;
mod owners;
mod pieces;
mod points;
mod regions;
mod search;
mod split;
mod tree;

use abcd_base::random::Purpose;
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use degrees::NO_POINT;
use owners::Owners;
use regions::Region;
use tree::Tree;

use super::cover::{self, Listed, Primaries};
use super::{Assignment, Cover, seats};
use crate::communities::Communities;
use crate::params::Overlap;
use crate::plan::Plan;

const STAGE: &str = "overlap";

pub(super) fn assign(plan: &Plan, asked: Overlap, runner: &Runner) -> Result<Assignment> {
    let count = (plan.parameters.vertices - plan.parameters.outliers) as usize;
    let regions = if count > 0 { find_regions(plan, count, asked.dimensions as usize, runner)? } else { Vec::new() };
    let owners = Owners::new(&regions, count);
    let classes = classes::classify(&regions, &plan.communities[plan.first_community()..], &owners, runner)?;
    drop(regions);
    let matching = runner.once(STAGE, || degrees::give(plan, asked.rho, &classes, runner))?;
    drop(classes);
    let (lists, primaries) = list_communities(plan, &owners, &matching.points, runner)?;
    drop(matching.points);
    seats::assign(plan, Cover::new(plan, lists, matching.dealt.correlation), primaries, matching.dealt.misfits, runner)
}

/// The region of each community but the outliers.
fn find_regions(plan: &Plan, count: usize, dimensions: usize, runner: &Runner) -> Result<Vec<Region>> {
    let key = plan.key.of(Purpose::Points);
    let points = runner.once(STAGE, || points::draw(key, count, dimensions, runner))?;
    let tree = runner.once(STAGE, || Tree::new(points, count, dimensions, runner))?;
    let primary_sizes = plan.primary_sizes.as_deref().unwrap_or_default();
    let mut regions = runner.once(STAGE, || regions::cores(&tree, primary_sizes, key, runner))?;
    let communities = plan.communities[plan.first_community()..].iter().zip(primary_sizes);
    let growths: Vec<usize> = communities.map(|(community, primary)| (community.size - primary) as usize).collect();
    regions::grow(&tree, &mut regions, &growths, runner)?;
    Ok(regions)
}

/// Each vertex's communities, from each rank's point.
fn list_communities(plan: &Plan, owners: &Owners, points: &[u32], runner: &Runner) -> Result<(Communities, Primaries)> {
    const AHEAD: usize = 8;
    let first = plan.first_community() as u32;
    cover::collect(plan, runner, STAGE, |ids, Listed { counts, communities, primary }| {
        let mut own = Vec::with_capacity(ids.len());
        plan.numbering.ranks(ids, &mut own);
        for rank in &mut own {
            *rank = points[*rank as usize];
        }
        vector::widest(
            #[inline(always)]
            || {
                for (index, &point) in own.iter().enumerate() {
                    if let Some(&far) = own.get(index + 2 * AHEAD) {
                        owners.prefetch(far, own[index + AHEAD]);
                    }
                    let before = communities.len();
                    if point == NO_POINT {
                        communities.push(0);
                        primary.push(0);
                    } else {
                        primary.push(owners.append(point, first, communities));
                    }
                    counts.push((communities.len() - before) as u32);
                }
            },
        );
    })
}
