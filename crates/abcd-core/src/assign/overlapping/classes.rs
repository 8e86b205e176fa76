//! The points by their number of communities.

use abcd_base::cuts::{Cuts, carve};
use abcd_base::vector;
use abcd_engine::{Result, Runner};
use abcd_system::memory::zeroed;
use abcd_system::spread::spread;

use super::STAGE;
use super::owners::Owners;
use super::regions::Region;
use crate::plan::Community;

const POINTS_PER_TASK: f64 = if cfg!(test) { 50.0 } else { (1 << 17) as f64 };

/// The points in k communities, by descending size of their smallest.
#[derive(Default)]
pub(super) struct Class {
    pub k: f64,
    /// The points, in several lists.
    lists: Vec<Vec<u32>>,
    /// Each size of a smallest community, with the number of points whose smallest is no smaller.
    stretches: Vec<(u32, usize)>,
}

impl Class {
    pub fn len(&self) -> usize {
        self.stretches.last().map_or(0, |&(_, end)| end)
    }

    /// The number of points, from the first, whose smallest community's size passes the test.
    pub fn count_while(&self, test: impl Fn(u32) -> bool) -> usize {
        self.stretches[..self.stretches.partition_point(|&(size, _)| test(size))].last().map_or(0, |&(_, end)| end)
    }

    /// The size of the smallest community of the point at this place.
    pub fn smallest(&self, place: usize) -> Option<u32> {
        self.stretches.get(self.stretches.partition_point(|&(_, end)| end <= place)).map(|&(size, _)| size)
    }
}

/// One task's share of a class.
#[derive(Clone, Default)]
struct Share {
    points: Vec<u32>,
    stretches: Vec<(u32, usize)>,
}

/// The classes that have points, by ascending k. The regions' communities descend by size.
pub(super) fn classify(
    regions: &[Region],
    communities: &[Community],
    owners: &Owners,
    runner: &Runner,
) -> Result<Vec<Class>> {
    let tasks = Cuts::balanced(communities.iter().map(|community| (1, community.size.into())), POINTS_PER_TASK);
    let by_task = runner.each(STAGE, tasks.len(), |task, ()| {
        let mut shares = Vec::new();
        for region in tasks.range(task) {
            add_points(&regions[region as usize], region, owners, &mut shares);
            for Share { points, stretches } in &mut shares {
                if points.len() > stretches.last().map_or(0, |&(_, end)| end) {
                    stretches.push((communities[region as usize].size, points.len()));
                }
            }
        }
        Ok(shares)
    })?;
    let mut classes = Vec::<Class>::new();
    for shares in by_task {
        classes.extend((classes.len()..shares.len()).map(|k| Class { k: k as f64, ..Class::default() }));
        for (class, share) in classes.iter_mut().zip(shares).filter(|(_, share)| !share.points.is_empty()) {
            let before = class.len();
            class.stretches.extend(share.stretches.iter().map(|&(size, end)| (size, before + end)));
            class.lists.push(share.points);
        }
    }
    classes.retain(|class| class.len() > 0);
    Ok(classes)
}

/// Adds the points whose smallest community this region is, each to the share at its k.
fn add_points(region: &Region, index: u32, owners: &Owners, shares: &mut Vec<Share>) {
    vector::widest(
        #[inline(always)]
        || {
            for piece in region.pieces() {
                for point in owners.last_held(piece, index).points() {
                    let k = owners.count(point) as usize;
                    if k >= shares.len() {
                        shares.resize(k + 1, Share::default());
                    }
                    shares[k].points.push(point);
                }
            }
        },
    );
}

/// All the classes' points, end to end.
pub(super) fn pool(classes: &[Class]) -> Vec<u32> {
    let mut pool = zeroed(classes.iter().map(Class::len).sum());
    let lists = || classes.iter().flat_map(|class| &class.lists);
    spread(carve(&mut pool, lists().map(Vec::len)).zip(lists()), |(to, from)| to.copy_from_slice(from));
    pool
}
