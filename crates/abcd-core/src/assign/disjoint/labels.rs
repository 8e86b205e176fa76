//! The group of each vertex.

use abcd_base::cuts::between;
use abcd_base::random::{Purpose, contingency_rows, multivariate_hypergeometric};
use abcd_engine::{Result, Runner, result};
use bytemuck::{Pod, Zeroable};

use crate::assign::STAGE;
use crate::assign::scatter::{SavedScattered, by_group};
use crate::plan::Plan;
use crate::tuning::LABEL_CHUNKS;

/// How many vertices of one cohort go to one group.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Quota {
    group: u32,
    count: u32,
}

result! {
    /// The positive quotas of each cohort.
    struct Quotas as SavedQuotas {
        bounds: [u32],
        quotas: [Quota],
    }
}

result! {
    /// The group of each rank in one chunk.
    pub(super) struct Labels as SavedLabels {
        groups: [u32],
    }
}

/// Ranks are cut into chunks of 2 to this power.
fn chunk_bits(plan: &Plan) -> u32 {
    plan.parameters.vertices.div_ceil(LABEL_CHUNKS).max(plan.parameters.tuning.label_chunk).next_power_of_two().ilog2()
}

/// Each rank's group, by chunk.
pub(super) fn draw(plan: &Plan, runner: &Runner) -> Result<Vec<SavedLabels>> {
    let table = runner.single(STAGE, |sink| {
        let (bounds, quotas) = quotas(plan);
        Quotas { bounds: &bounds, quotas: &quotas }.save(sink)
    })?;
    let Quotas { bounds, quotas } = table.get();
    let bits = chunk_bits(plan);
    let vertices = plan.parameters.vertices;
    let chunk_ranks = |chunk: u32| chunk << bits..(chunk << bits).saturating_add(1 << bits).min(vertices);
    let key = plan.key.of(Purpose::Labels);

    runner.stage(STAGE, vertices.div_ceil(1 << bits) as usize, |chunk, labels: &mut Vec<u32>, sink| {
        labels.clear();
        let mut rng = key.of(Purpose::Shuffle).at(chunk as u64).rng();
        for (cohort, _) in plan.cohorts.ranks.overlaps(chunk_ranks(chunk as u32)) {
            let ranks = plan.cohorts.ranks.range(cohort);
            let quotas = &quotas[between(bounds, cohort)];
            let chunks = ranks.start >> bits..=(ranks.end - 1) >> bits;
            let row = chunk - *chunks.start() as usize;
            let shares =
                chunks.map(chunk_ranks).map(|all| (all.end.min(ranks.end) - all.start.max(ranks.start)).into());
            let columns: Vec<u64> = quotas.iter().map(|quota| quota.count.into()).collect();
            let counts = contingency_rows(key.at(cohort as u64), &shares.collect::<Vec<_>>(), &columns, row..row + 1);
            let start = labels.len();
            for (quota, &count) in quotas.iter().zip(&counts) {
                labels.resize(labels.len() + count as usize, quota.group);
            }
            rng.shuffle_in(&mut labels[start..], counts[0] as usize);
        }
        Labels { groups: labels }.save(sink)
    })
}

/// The positive quotas of each cohort, and the bounds of each cohort's among them.
fn quotas(plan: &Plan) -> (Vec<u32>, Vec<Quota>) {
    let slots = &plan.groups.slots;
    let mut rng = plan.key.of(Purpose::Groups).rng();
    let mut bounds = vec![0];
    let mut quotas = Vec::new();
    let mut taken = vec![0; slots.len()];
    // The first group with a free slot for a member.
    let mut open = plan.first_community();
    for cohort in &plan.cohorts.list {
        if cohort.outliers > 0 {
            quotas.push(Quota { group: 0, count: cohort.outliers });
        }
        if cohort.members > 0 {
            while taken[open] == slots.range(open).len() as u64 {
                open += 1;
            }
            let admissible = slots.overlaps(slots.range(open).start..cohort.bound);
            let free: Vec<u64> = admissible.map(|(group, slots)| slots.len() as u64 - taken[group]).collect();
            let counts = multivariate_hypergeometric(&mut rng, &free, cohort.members.into());
            for (group, count) in (open..).zip(counts).filter(|&(_, count)| count > 0) {
                taken[group] += count;
                quotas.push(Quota { group: group as u32, count: count as u32 });
            }
        }
        bounds.push(quotas.len() as u32);
    }
    (bounds, quotas)
}

/// The [`Scattered`](crate::assign::scatter::Scattered) vertices of each assign range.
pub(super) fn scatter(plan: &Plan, runner: &Runner, labels: &[SavedLabels]) -> Result<Vec<SavedScattered>> {
    let bits = chunk_bits(plan);
    let labels: Vec<&[u32]> = labels.iter().map(|chunk| chunk.get().groups).collect();
    let labels = &labels[..];
    by_group(plan, runner, move |_, rank| labels[(rank >> bits) as usize][(rank & ((1 << bits) - 1)) as usize])
}
