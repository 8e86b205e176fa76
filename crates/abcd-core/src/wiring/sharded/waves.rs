//! Shuffling and pairing in waves of consecutive shards, so that later waves use the memory of earlier ones.
//!
//! A shard's pairing reads what it and the later shards of its job have shuffled. So a wave's shuffled stubs can go
//! once that wave is paired. How the waves are cut decides nothing of the graph.

use std::ops::Range;

use abcd_base::random::Column;
use abcd_engine::{Result, Runner};

use super::pair::pair;
use super::shuffle::{SavedShuffled, shuffle};
use super::table::Tables;
use super::{Job, Pairing, Wired};
use crate::params::Model;
use crate::tuning::WAVE_SHARDS;

/// The alias table of each shard's vertices, from which Chung-Lu's repair draws.
pub(crate) struct WeightTables(Vec<SavedShuffled>);

impl WeightTables {
    pub fn of(&self, shard: usize) -> &[Column] {
        self.0[shard].get().columns
    }

    pub fn retire(self, runner: &Runner) -> Result<()> {
        runner.retire(self.0)
    }
}

pub(super) fn wire(pairing: &Pairing, runner: &Runner, tables: &Tables) -> Result<Wired> {
    let keeps_tables = pairing.plan.parameters.model == Model::ChungLu;
    // Chung-Lu takes one wave: it can retire nothing yet, so more would only make threads wait.
    let waves = cut(pairing.jobs, if keeps_tables { usize::MAX } else { WAVE_SHARDS });
    let mut shuffled = Vec::new();
    let mut paired = Vec::new();
    for (index, wave) in waves.iter().enumerate() {
        let reach = pairing.jobs[pairing.locate(wave.end - 1).0].shards.end;
        for later in waves[shuffled.len()..].iter().take_while(|later| later.start < reach) {
            shuffled.push(shuffle(pairing, runner, tables, later.clone())?);
        }
        let opened: Vec<_> = shuffled[index..].iter().flatten().map(SavedShuffled::get).collect();
        paired.extend(pair(pairing, runner, &opened, wave.clone())?);
        if !keeps_tables {
            runner.retire(std::mem::take(&mut shuffled[index]))?;
        }
    }
    Ok(Wired { weight_tables: keeps_tables.then(|| WeightTables(shuffled.pop().unwrap_or_default())), paired })
}

/// Waves of `least` shards up to twice as many. Each ends with a job if it can.
fn cut(jobs: &[Job], least: usize) -> Vec<Range<usize>> {
    let total = jobs.last().map_or(0, |job| job.shards.end);
    let mut waves = Vec::new();
    let mut start = 0;
    for end in jobs.iter().map(|job| job.shards.end) {
        while (end - start) / 2 >= least {
            waves.push(start..start + least);
            start += least;
        }
        if end - start >= least || end == total {
            waves.push(start..end);
            start = end;
        }
    }
    waves
}
