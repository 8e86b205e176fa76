//! What follows from the times of one graph's attempts: edges a second, speed-up and efficiency.

use std::collections::BTreeMap;

use super::attempts::Attempt;
use super::trials::{Trials, ran_same_program};
use super::variant::Variant;
use crate::record::{SECONDS, THREADS};

/// The keys of the measures that [`Rates::at`] gives.
pub(super) const RATES: [&str; 3] = ["edges_per_second", "speedup", "efficiency"];

/// What turns an attempt's time into its rates.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    edges: u64,
    threads: Option<u64>,
    /// The fewest threads that its detector had on this graph, with the same other parameters.
    pub base_threads: Option<u64>,
    /// The median time on those threads, if it is of the same program and the same kind as the attempt's.
    base_seconds: Option<f64>,
}

impl Rates {
    /// One of [`RATES`], for this time.
    pub fn at(&self, key: &str, seconds: f64) -> Option<f64> {
        if seconds <= 0.0 {
            return None;
        }
        match key {
            "edges_per_second" => Some(self.edges as f64 / seconds),
            "speedup" => Some(self.base_seconds? / seconds),
            "efficiency" => Some(self.base_seconds? / seconds * self.base_threads? as f64 / self.threads? as f64),
            _ => None,
        }
    }
}

/// What a detector did on its fewest threads, which its speed-ups are against.
///
/// If those trials all failed there is no speed-up, since one against more threads would mislead.
struct Base<'a> {
    threads: u64,
    /// The median time, and one of the trials that it is over.
    time: Option<(f64, &'a Attempt)>,
}

impl Base<'_> {
    /// Its time, if that can be compared with this attempt's.
    fn seconds_for(&self, attempt: &Attempt) -> Option<f64> {
        let (seconds, trial) = self.time?;
        (seconds > 0.0 && trial.timed() == attempt.timed() && ran_same_program(trial, attempt)).then_some(seconds)
    }
}

/// Gives each of a graph's attempts its rates.
pub(super) fn fill(attempts: &mut [Attempt], edges: u64) {
    let bases = bases(attempts);
    let rates_of = |attempt: &Attempt| {
        let threads = threads(attempt);
        let base = threads.and_then(|_| bases.get(&attempt.variant().without(THREADS)));
        Rates {
            edges,
            threads,
            base_threads: base.map(|base| base.threads),
            base_seconds: base.and_then(|base| base.seconds_for(attempt)),
        }
    };
    let all_rates: Vec<Rates> = attempts.iter().map(rates_of).collect();
    for (attempt, rates) in attempts.iter_mut().zip(all_rates) {
        attempt.rates = rates;
    }
}

/// The base of each variant that has threads, under that variant without them.
fn bases(attempts: &[Attempt]) -> BTreeMap<Variant, Base<'_>> {
    let mut bases = BTreeMap::<Variant, Base>::new();
    for (variant, trials) in Trials::by_variant(attempts) {
        let Some(threads) = threads(trials.first()) else { continue };
        let series = variant.without(THREADS);
        if bases.get(&series).is_none_or(|base| threads < base.threads) {
            bases.insert(series, Base { threads, time: trials.value(SECONDS).zip(trials.timed()) });
        }
    }
    bases
}

fn threads(attempt: &Attempt) -> Option<u64> {
    attempt.parameters().get(THREADS)?.as_u64()
}
