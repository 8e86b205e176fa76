//! One variant's trials on one graph, and the one number that they give for each measure.

use std::collections::BTreeMap;

use super::attempts::Attempt;
use super::rates::RATES;
use super::student::median;
use super::variant::Variant;
use crate::record::{MILLISECONDS, Record, SECONDS, Timed};

/// The trials that are summed up together.
#[derive(Default)]
pub(super) struct Trials<'a> {
    /// The first trial, and the later ones that ran the same program.
    attempts: Vec<&'a Attempt>,
    /// How many ran another program. Every `detect` starts from the first trial, so those are the outdated ones.
    pub outdated: usize,
}

impl<'a> Trials<'a> {
    /// Gathers the attempts of one graph, which are in the order of their trials.
    pub fn by_variant(attempts: &'a [Attempt]) -> BTreeMap<Variant, Self> {
        let mut all = BTreeMap::<Variant, Self>::new();
        for attempt in attempts {
            let trials = all.entry(attempt.variant()).or_default();
            if trials.attempts.first().is_none_or(|first| ran_same_program(first, attempt)) {
                trials.attempts.push(attempt);
            } else {
                trials.outdated += 1;
            }
        }
        all
    }

    pub fn first(&self) -> &'a Attempt {
        self.attempts[0]
    }

    pub fn completed(&self) -> impl Iterator<Item = &'a Attempt> {
        self.attempts.iter().copied().filter(|attempt| attempt.scores.is_ok())
    }

    /// A completed trial with the kind of time that counts: a reported one, if there is any.
    pub fn timed(&self) -> Option<&'a Attempt> {
        let reported = self.completed().find(|attempt| attempt.timed() == Some(Timed::Reported));
        reported.or_else(|| self.completed().next())
    }

    /// The median of a measure. A rate follows from the median time, which a median of the trials' rates does not.
    pub fn value(&self, key: &str) -> Option<f64> {
        let timed = self.timed()?;
        if RATES.contains(&key) {
            return timed.rates.at(key, self.value(SECONDS)?);
        }
        let counted = self.completed().filter(|attempt| key != SECONDS || attempt.timed() == timed.timed());
        let values = counted.filter_map(|attempt| attempt.value(key));
        median(&mut values.filter(|value| value.is_finite()).collect::<Vec<_>>())
    }
}

/// Whether nothing in their records says that two attempts ran different code, or were measured by different patterns.
///
/// What only one of them has is no difference: a parameter's value may name a file, and a failure has no library.
pub(super) fn ran_same_program(one: &Attempt, other: &Attempt) -> bool {
    let (Some(one), Some(other)) = (&one.record, &other.record) else { return true };
    // The versions of a record describe one function in different ways.
    let are_described_differently =
        one.is_of_function() && other.is_of_function() && one.is_first_version() != other.is_first_version();
    (are_described_differently || one.identity.command == other.identity.command)
        && time_patterns(one) == time_patterns(other)
        && agree(one.identity.edge_file.as_ref(), other.identity.edge_file.as_ref())
        && agree(one.library.as_ref(), other.library.as_ref())
        && one.identity.patterns.iter().all(|(name, pattern)| agree(Some(pattern), other.identity.patterns.get(name)))
        && one.files.iter().all(|(file, digest)| agree(Some(digest), other.files.get(file)))
}

fn time_patterns(record: &Record) -> [Option<&String>; 2] {
    [SECONDS, MILLISECONDS].map(|name| record.identity.patterns.get(name))
}

/// Whether they are equal, if both are known.
fn agree(one: Option<&String>, other: Option<&String>) -> bool {
    one.is_none() || other.is_none() || one == other
}
