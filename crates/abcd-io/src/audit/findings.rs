//! The violations that a check has found.

use abcd_read::error::Violation;

use crate::layout::MANIFEST;
use crate::read::Halt;

/// One fault tends to cause many more, so only the first are worth reading.
const VIOLATIONS_KEPT: usize = 10;
const SHARE_TOLERANCE: f64 = 1e-9;

/// Violations in the order found: all counted, the first few kept.
#[derive(Default)]
pub(crate) struct Findings {
    pub first: Vec<Violation>,
    pub count: u64,
}

impl Findings {
    #[cold]
    pub fn add(&mut self, file: impl std::fmt::Display, line: Option<u64>, cause: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < VIOLATIONS_KEPT {
            self.first.push(Violation::new(file, line, cause()));
        }
    }

    pub fn push(&mut self, violation: Violation) {
        self.merge(Self { first: vec![violation], count: 1 });
    }

    /// Adds the violation, if there is one.
    pub fn note(&mut self, verdict: Result<(), Violation>) {
        if let Err(violation) = verdict {
            self.push(violation);
        }
    }

    /// Notes a damaged file that need not end the check, since nothing else is judged by it. It then gives `None`.
    pub fn survive<T>(&mut self, outcome: Result<T, Halt>) -> Result<Option<T>, Halt> {
        match outcome {
            Err(Halt::Damaged(violation)) => {
                self.push(violation);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Holds a share that the files give against the one that the manifest records, if it records one.
    pub fn compare(&mut self, name: &str, recorded: Option<f64>, found: f64) {
        if let Some(recorded) = recorded.filter(|recorded| (recorded - found).abs() > SHARE_TOLERANCE) {
            self.add(MANIFEST, None, || format!("records the {name} {recorded}, but the files give {found}"));
        }
    }

    pub fn merge(&mut self, later: Self) {
        self.count += later.count;
        self.first.extend(later.first);
        self.first.truncate(VIOLATIONS_KEPT);
    }
}
