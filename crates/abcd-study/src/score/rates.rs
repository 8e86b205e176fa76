//! What follows from the times of one graph's attempts: edges a second, speed-up and efficiency.

use std::collections::HashMap;

use super::attempts::Attempt;
use crate::record::{SECONDS, THREADS, Timed};

/// What follows from a completed attempt's time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    pub edges_per_second: Option<f64>,
    pub speedup: Option<f64>,
    pub efficiency: Option<f64>,
}

/// Gives each of a graph's attempts its rates.
pub(super) fn fill(attempts: &mut [Attempt], edges: u64) {
    let mut series = HashMap::<(String, String), Vec<&mut Attempt>>::new();
    for attempt in attempts {
        attempt.rates.edges_per_second = time(attempt).map(|(seconds, _)| edges as f64 / seconds);
        if threads(attempt).is_some() {
            let mut others = attempt.parameters().clone();
            others.remove(THREADS);
            let key = (attempt.detector.clone(), serde_json::Value::from(others).to_string());
            series.entry(key).or_default().push(attempt);
        }
    }
    series.values_mut().for_each(|attempts| fill_speedups(attempts));
}

/// The attempts differ only in their threads and trials.
///
/// If those with the fewest threads all failed there is no speed-up, since one against more threads would mislead.
fn fill_speedups(attempts: &mut [&mut Attempt]) {
    let Some(fewest) = attempts.iter().filter_map(|attempt| threads(attempt)).min() else { return };
    // Times that cover different things are not compared.
    let mut base_times = HashMap::<Timed, Vec<f64>>::new();
    for attempt in attempts.iter().filter(|attempt| threads(attempt) == Some(fewest)) {
        if let Some((seconds, timed)) = time(attempt) {
            base_times.entry(timed).or_default().push(seconds);
        }
    }
    let bases: HashMap<Timed, f64> = base_times.into_iter().map(|(timed, times)| (timed, median(times))).collect();
    for attempt in attempts {
        if let Some((seconds, timed)) = time(attempt)
            && let Some(base) = bases.get(&timed)
            && let Some(threads) = threads(attempt)
        {
            let speedup = base / seconds;
            attempt.rates.speedup = Some(speedup);
            attempt.rates.efficiency = Some(speedup * fewest as f64 / threads as f64);
        }
    }
}

fn threads(attempt: &Attempt) -> Option<u64> {
    attempt.parameters().get(THREADS)?.as_u64()
}

/// A completed attempt's time, if it can divide, and what it covers.
fn time(attempt: &Attempt) -> Option<(f64, Timed)> {
    Some((attempt.value(SECONDS).filter(|&seconds| seconds > 0.0)?, attempt.record.as_ref()?.timed))
}

/// There is at least one time.
fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
}
