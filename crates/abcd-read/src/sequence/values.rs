//! The values read so far, each checked as it comes.

use abcd_core::MAX_VERTICES;

use super::doubts::{Doubt, Doubts};
use crate::error::excerpt;
use crate::input::push;
use crate::spelling::{digits, may_be_thousands, number};
use crate::table::Role;

/// Why a line is refused.
pub(super) type Cause = String;

/// What a file's values stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Degree,
    ExpectedDegree,
    InDegree,
    OutDegree,
    InsideDegree,
    Size,
    Xi,
}

impl Kind {
    pub fn expected(self) -> &'static str {
        match self {
            Self::Degree => "a degree (a whole number, 0 or more; only Chung-Lu takes fractions)",
            Self::ExpectedDegree => "a degree (a number, 0 or more)",
            Self::InDegree => "an in-degree (a whole number, 0 or more)",
            Self::OutDegree => "an out-degree (a whole number, 0 or more)",
            Self::InsideDegree => "an inside degree (a whole number, 0 or more)",
            Self::Size => "a community size (a whole number of vertices)",
            Self::Xi => "a value of xi (a number from 0 to 1)",
        }
    }

    /// What a warning calls the sequence.
    pub fn plural(self) -> &'static str {
        match self {
            Self::Degree | Self::ExpectedDegree => "degrees",
            Self::InDegree => "in-degrees",
            Self::OutDegree => "out-degrees",
            Self::InsideDegree => "inside degrees",
            Self::Size => "sizes",
            Self::Xi => "values of xi",
        }
    }

    /// The values' column in a table.
    pub fn role(self) -> Role {
        match self {
            Self::Degree | Self::ExpectedDegree | Self::InDegree | Self::OutDegree => Role::Degree,
            Self::InsideDegree => Role::InsideDegree,
            Self::Size => Role::Size,
            Self::Xi => Role::Xi,
        }
    }

    /// The values' column in a table that has degrees of both directions. It goes before [`role`](Self::role).
    pub fn directed_role(self) -> Role {
        match self {
            Self::InDegree => Role::InDegree,
            Self::OutDegree => Role::OutDegree,
            other => other.role(),
        }
    }

    #[inline]
    pub fn accepts(self, value: f64) -> bool {
        match self {
            Self::Degree | Self::InDegree | Self::OutDegree | Self::InsideDegree | Self::Size => {
                value <= MAX_VERTICES as f64 && f64::from(value as u32) == value
            }
            Self::ExpectedDegree => (0.0..=MAX_VERTICES as f64).contains(&value),
            Self::Xi => (0.0..=1.0).contains(&value),
        }
    }
}

pub(super) struct Values {
    pub kind: Kind,
    pub all: Vec<f64>,
    pub doubts: Doubts,
    /// `2.000` is two among values like `5.000`, but may be two thousand among values like `5`.
    has_bare: bool,
    /// A value like `0.500` or `2.5` shows that the point is a decimal one.
    has_fraction: bool,
    ambiguous: Option<(u64, Cause)>,
}

impl Values {
    pub fn new(kind: Kind) -> Self {
        Self { kind, all: Vec::new(), doubts: Doubts::default(), has_bare: false, has_fraction: false, ambiguous: None }
    }

    /// Takes a text of digits alone. False leaves any other text, and every error, to [`push`](Self::push).
    #[inline]
    pub fn push_bare(&mut self, text: &[u8]) -> bool {
        let fits = |value: &f64| self.kind.accepts(*value) && self.all.len() < self.all.capacity();
        let Some(value) = digits(text).map(|value| value as f64).filter(fits) else { return false };
        self.all.push(value);
        self.has_bare = true;
        true
    }

    pub fn push(&mut self, line: u64, field: &str) -> Result<(), Cause> {
        if field.is_empty() {
            return Err(format!("the value is missing; each row needs {}", self.kind.expected()));
        }
        let shown = || excerpt(field.as_bytes());
        let ambiguous = || format!("{} is ambiguous: write thousands with no separator", shown());
        if self.kind != Kind::Xi {
            if may_be_thousands(field, ',') {
                return Err(ambiguous() + ", and fractions with a point");
            }
            if self.ambiguous.is_none() && field.ends_with(".000") && may_be_thousands(field, '.') {
                self.ambiguous = Some((line, ambiguous()));
            }
        }
        self.has_bare |= digits(field.as_bytes()).is_some();
        let value = number(field.as_bytes()).or_else(|| number(field.replacen(',', ".", 1).as_bytes()));
        let value = value.filter(|&value| self.kind.accepts(value));
        let value = value.ok_or_else(|| format!("{} is not {}", shown(), self.kind.expected()))?;
        self.has_fraction |= value.fract() != 0.0 && !may_be_thousands(field, '.');
        push(&mut self.all, value)
    }

    /// Refuses or doubts a point that may separate thousands, now that all values are known.
    pub fn settle_thousands(&mut self) -> Result<(), (u64, Cause)> {
        match self.ambiguous.take() {
            Some(fault) if self.has_bare => return Err(fault),
            Some((line, _)) if !self.has_fraction => self.doubts.raise(Doubt::Thousands, line),
            _ => {}
        }
        Ok(())
    }
}
