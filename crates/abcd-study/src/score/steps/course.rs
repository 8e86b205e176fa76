//! One variant's way through a run's snapshots, and the one number that it gives for each measure.
//!
//! The snapshots of a run are much alike, so an interval or a test may count only the runs.

use std::collections::BTreeMap;

use super::LONGITUDINAL_AMI;
use crate::record::SECONDS;
use crate::score::attempts::{Attempt, Scored};
use crate::score::rates::RATES;
use crate::score::student::mean;
use crate::score::trials::Trials;
use crate::score::variant::Variant;

/// A variant's trials on each snapshot of a run that has some. A run without steps is its own only snapshot.
pub(in crate::score) struct Course<'a> {
    steps: Vec<Trials<'a>>,
    /// The number of the run's snapshots.
    snapshots: usize,
}

impl<'a> Course<'a> {
    pub fn by_variant(snapshots: &'a [Scored]) -> BTreeMap<Variant, Self> {
        let mut all = BTreeMap::<Variant, Self>::new();
        for (variant, trials) in snapshots.iter().flat_map(|scored| Trials::by_variant(&scored.attempts)) {
            let course = all.entry(variant).or_insert(Self { steps: Vec::new(), snapshots: snapshots.len() });
            course.steps.push(trials);
        }
        all
    }

    pub fn first(&self) -> &'a Attempt {
        self.steps[0].first()
    }

    /// Whether every snapshot has a clustering. A mean without the steps that failed would flatter the detector.
    ///
    /// A file that the user named stands for step 0 alone.
    pub fn is_completed(&self) -> bool {
        let is_whole = self.steps.len() == self.snapshots || self.first().record.is_none();
        is_whole && self.steps.iter().all(|trials| trials.completed().next().is_some())
    }

    /// For each snapshot, a trial with the kind of time that counts.
    pub fn timed(&self) -> impl Iterator<Item = &'a Attempt> {
        let counted = if self.is_completed() { &self.steps[..] } else { &[] };
        counted.iter().filter_map(Trials::timed)
    }

    /// The mean of a measure over the snapshots. A peak is their highest, and a rate is that of their whole time.
    pub fn value(&self, key: &str) -> Option<f64> {
        if !self.is_completed() {
            return None;
        }
        if self.steps.len() == 1 || key == LONGITUDINAL_AMI {
            return self.steps[0].value(key);
        }
        if key == "peak_memory" {
            return self.steps.iter().filter_map(|trials| trials.value(key)).reduce(f64::max);
        }
        let values = self.at_each_step(key)?;
        if !RATES.contains(&key) {
            return mean(&values);
        }
        let seconds = self.at_each_step(SECONDS)?;
        let weighted: f64 = values.iter().zip(&seconds).map(|(rate, seconds)| rate * seconds).sum();
        Some(weighted / seconds.iter().sum::<f64>())
    }

    fn at_each_step(&self, key: &str) -> Option<Vec<f64>> {
        self.steps.iter().map(|trials| trials.value(key)).collect()
    }
}
