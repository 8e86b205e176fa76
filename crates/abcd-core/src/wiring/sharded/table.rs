//! How many edges join each two shards.
//!
//! A uniform pairing is a random half of the stubs, matched uniformly with the other half. The table counts the edges
//! from each shard's left stubs to each shard's right stubs.

use abcd_base::random::{Purpose, contingency_rows, multivariate_hypergeometric};
use abcd_engine::{Result, Runner, result};

use super::Pairing;

result! {
    /// Some rows of one job's table, end to end.
    pub(super) struct Band as SavedBand {
        counts: [u32],
    }
}

/// Every job's table, in bands of rows.
pub(super) struct Tables {
    pub bands: Vec<SavedBand>,
    first_bands: Vec<usize>,
    band: usize,
}

impl Tables {
    /// The edges between `shard` and each shard of its job up to itself.
    pub fn edges_down_from(&self, job: usize, shards: usize, shard: usize) -> Vec<u32> {
        let row =
            |row: usize| &self.bands[self.first_bands[job] + row / self.band].get().counts[row % self.band * shards..];
        let own = row(shard);
        (0..shard).map(|other| own[other] + row(other)[shard]).chain([own[shard]]).collect()
    }
}

pub(super) fn draw(pairing: &Pairing, runner: &Runner) -> Result<Tables> {
    let band = pairing.plan.parameters.tuning.table_band;
    let mut first_bands = Vec::new();
    let mut tasks = Vec::new();
    for job in pairing.jobs {
        first_bands.push(tasks.len());
        tasks.extend((0..job.stubs.len()).step_by(band).map(|first| (job, first..(first + band).min(job.stubs.len()))));
    }
    let bands = runner.stage(pairing.names[0], tasks.len(), |index, (), sink| {
        let (job, rows) = &tasks[index];
        let key = job.key.of(Purpose::Table);
        let left = multivariate_hypergeometric(&mut key.rng(), &job.stubs, job.stubs.iter().sum::<u64>() / 2);
        let right: Vec<u64> = job.stubs.iter().zip(&left).map(|(all, left)| all - left).collect();
        let counts = contingency_rows(key.at(0), &left, &right, rows.clone());
        Band { counts: &counts.into_iter().map(|count| count as u32).collect::<Vec<_>>() }.save(sink)
    })?;
    Ok(Tables { bands, first_bands, band })
}
